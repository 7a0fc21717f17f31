package tuning

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// Usage records the algorithms that one operator chose, and how full it kept its vectors. It is safe for
// concurrent use, and a nil one records nothing.
type Usage struct {
	mu            sync.Mutex
	chosen        []Choice
	active, lanes atomic.Int64
}

// Choice is a value of a setting, whether it was forced or not.
type Choice struct{ Setting, Value string }

// Chose records a choice, once however often it is made. Both strings become labels of a metric.
func (u *Usage) Chose(setting, value string) {
	if u == nil {
		return
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if c := (Choice{setting, value}); !slices.Contains(u.chosen, c) {
		u.chosen = append(u.chosen, c)
	}
}

// Chosen returns the choices in the order in which they were made.
func (u *Usage) Chosen() []Choice {
	u.mu.Lock()
	defer u.mu.Unlock()
	return slices.Clone(u.chosen)
}

// AddLanes counts the lanes of vector steps, and those of them that held a live row.
func (u *Usage) AddLanes(active, lanes int) {
	if u != nil && lanes > 0 {
		u.active.Add(int64(active))
		u.lanes.Add(int64(lanes))
	}
}

// Lanes returns the sums of AddLanes.
func (u *Usage) Lanes() (active, lanes int64) { return u.active.Load(), u.lanes.Load() }

// String returns the record as EXPLAIN ANALYZE shows it.
func (u *Usage) String() string {
	var parts []string
	for _, c := range u.Chosen() {
		parts = append(parts, c.Setting+"="+c.Value)
	}
	if active, lanes := u.Lanes(); lanes > 0 {
		parts = append(parts, fmt.Sprintf("lane utilization %.0f%%", 100*float64(active)/float64(lanes)))
	}
	return strings.Join(parts, ", ")
}
