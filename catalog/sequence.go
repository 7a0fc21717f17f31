package catalog

import (
	"sync"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Sequence is the definition of a sequence.
type Sequence struct {
	Type                              types.Type
	Start, Increment, Min, Max, Cache int64
	Cycle                             bool
	// OwnerTable and OwnerColumn name the column with which the sequence is dropped, if OwnerTable is not zero.
	OwnerTable  uint32
	OwnerColumn string
	// Counter is shared by all versions, as no rollback takes back a value that was drawn.
	Counter *Counter
}

// Position is a sequence's last value, and whether that has been drawn.
type Position struct {
	Last   int64
	Called bool
}

// Keeper makes sure that a sequence goes on from a position after a crash, and then calls its counter's SetKept.
// It is nil where nothing outlasts a crash.
type Keeper func(sequence *Table, p Position) error

// A counter keeps a position that is some values ahead: more of them each time, so that a bulk load seldom waits.
const minStride, maxStride = 32, 1 << 16

// Counter is the position of a sequence: the one thing in a catalog that changes in place.
type Counter struct {
	kept atomic.Pointer[Position]

	mu sync.Mutex
	at Position
	// spare values of the definition keptFor can be drawn without passing kept.
	spare, stride int
	keptFor       *Sequence
}

// NewCounter returns a counter whose first value is start.
func NewCounter(start int64) *Counter { return CounterAt(Position{Last: start}) }

// CounterAt returns a counter that goes on from a position.
func CounterAt(p Position) *Counter {
	c := &Counter{at: p}
	c.SetKept(p)
	return c
}

// Position returns the last value, and whether it has been drawn.
func (c *Counter) Position() (last int64, called bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.at.Last, c.at.Called
}

// Kept returns the position from which the counter would go on after a crash. It never waits.
func (c *Counter) Kept() Position { return *c.kept.Load() }

// SetKept is for a Keeper to call.
func (c *Counter) SetKept(p Position) { c.kept.Store(&p) }

// NextValue draws a value from a sequence.
func (t *Table) NextValue(keep Keeper) (int64, error) {
	s, c := t.Sequence, t.Sequence.Counter
	c.mu.Lock()
	defer c.mu.Unlock()
	value, err := t.following(c.at)
	if err != nil {
		return 0, err
	}
	if keep != nil && !t.Temporary {
		if c.spare == 0 || c.keptFor != s {
			if err := t.keepAhead(value, keep); err != nil {
				return 0, err
			}
		}
		c.spare--
	}
	c.at = Position{value, true}
	return value, nil
}

func (t *Table) following(p Position) (int64, error) {
	s := t.Sequence
	if !p.Called {
		return p.Last, nil
	}
	switch next, ok := s.step(p.Last); {
	case ok:
		return next, nil
	case s.Cycle && s.Increment > 0:
		return s.Min, nil
	case s.Cycle:
		return s.Max, nil
	case s.Increment > 0:
		return 0, t.exhausted("maximum", s.Max)
	default:
		return 0, t.exhausted("minimum", s.Min)
	}
}

// step returns the value after another, and whether it is within the bounds.
func (s *Sequence) step(value int64) (int64, bool) {
	next := value + s.Increment
	return next, next > value == (s.Increment > 0) && s.Min <= next && next <= s.Max
}

// keepAhead makes value and some of those after it safe to hand out.
func (t *Table) keepAhead(value int64, keep Keeper) error {
	s, c := t.Sequence, t.Sequence.Counter
	if c.keptFor != s {
		c.keptFor, c.stride = s, minStride
	}
	c.spare = 0
	count := 1
	for next, ok := s.step(value); ok && count < c.stride; next, ok = s.step(value) {
		value, count = next, count+1
	}
	if err := keep(t, Position{value, true}); err != nil {
		return err
	}
	c.spare, c.stride = count, min(2*c.stride, maxStride)
	return nil
}

func (t *Table) exhausted(which string, bound int64) error {
	return sqlerr.New(sqlerr.SequenceGeneratorLimitExceeded,
		`nextval: reached %s value of sequence "%s" (%d)`, which, t.Name, bound)
}

// SetValue moves a sequence. If called is false, value is the next to be drawn; otherwise the last that was.
func (t *Table) SetValue(value int64, called bool, keep Keeper) error {
	s, c := t.Sequence, t.Sequence.Counter
	if value < s.Min || value > s.Max {
		return sqlerr.New(sqlerr.NumericValueOutOfRange,
			`setval: value %d is out of bounds for sequence "%s" (%d..%d)`, value, t.Name, s.Min, s.Max)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.keptFor = nil; keep != nil && !t.Temporary {
		if err := keep(t, Position{value, called}); err != nil {
			return err
		}
	}
	c.at = Position{value, called}
	return nil
}
