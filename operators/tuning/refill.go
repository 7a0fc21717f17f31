package tuning

import (
	"strconv"
	"time"
)

// Refill is what a vector pipeline does about lanes whose rows are done (Lang et al., "Make the most out of your
// SIMD investments", section 5).
type Refill string

// The ways to deal with idle lanes.
const (
	// RefillDivergent leaves them idle until the whole vector is done.
	RefillDivergent Refill = "divergent"
	// RefillPartial keeps the live lanes where they are, and refills the others from memory.
	RefillPartial Refill = "partial"
	// RefillBuffered parks the live lanes in spare registers, from which it refills later vectors.
	RefillBuffered Refill = "buffered"
	// RefillMaterialize writes the live rows to memory after each step, and reads full vectors back.
	RefillMaterialize Refill = "materialize"
)

// Percent is a whole number from 1 to 100, in digits.
type Percent string

// Or returns the number, or a default if none is forced.
func (p Percent) Or(otherwise int) int {
	if percent, err := strconv.Atoi(string(p)); err == nil {
		return percent
	}
	return otherwise
}

func refillSettings() []Setting {
	return []Setting{
		setting("refill_strategy", "What a vector pipeline does about idle lanes.", func(c *Choices) *Refill { return &c.Refill },
			RefillDivergent, RefillPartial, RefillBuffered, RefillMaterialize),
		setting("refill_threshold", "Percentage of live lanes below which a vector is refilled; auto adapts while a query runs.",
			func(c *Choices) *Percent { return &c.RefillThreshold }, "25", "50", "75", "100"),
	}
}

// Threshold is one worker's refill threshold. Unless it is forced, it times each candidate on a few batches, keeps
// the fastest for many more, and starts over, so that it follows data that changes while a query runs.
type Threshold struct {
	lanes, current int
	forced         bool
	batches        int
	trials         [candidates]struct {
		rows    int
		elapsed time.Duration
	}
}

const (
	// The candidates are the quarters of a vector.
	candidates   = 4
	trialBatches = 4 * candidates
	roundBatches = 256
)

// NewThreshold returns a threshold for vectors of so many lanes.
func (c *Choices) NewThreshold(lanes int) *Threshold {
	t := &Threshold{lanes: lanes}
	t.choose(0)
	if percent, err := strconv.Atoi(string(c.RefillThreshold)); err == nil {
		t.current, t.forced = max(1, lanes*percent/100), true
	}
	return t
}

// Lanes returns the fewest live lanes with which the next batch's vectors go on. It is at least 1.
func (t *Threshold) Lanes() int { return t.current }

func (t *Threshold) choose(candidate int) { t.current = max(1, t.lanes*(candidate+1)/candidates) }

// Observe takes the time that a batch took with Lanes.
func (t *Threshold) Observe(rows int, elapsed time.Duration) {
	if t.forced {
		return
	}
	if t.batches < trialBatches {
		trial := &t.trials[t.batches%candidates]
		trial.rows += rows
		trial.elapsed += elapsed
	}
	switch t.batches = (t.batches + 1) % roundBatches; {
	case t.batches < trialBatches:
		t.choose(t.batches % candidates)
	case t.batches == trialBatches:
		best := 0
		for i, trial := range t.trials {
			if trial.elapsed*time.Duration(t.trials[best].rows) < t.trials[best].elapsed*time.Duration(trial.rows) {
				best = i
			}
		}
		t.choose(best)
		clear(t.trials[:])
	}
}
