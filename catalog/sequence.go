package catalog

import (
	"sync"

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

// Counter is the position of a sequence: the one thing in a catalog that changes in place.
type Counter struct {
	mu     sync.Mutex
	last   int64
	called bool
}

// NewCounter returns a counter whose first value is start.
func NewCounter(start int64) *Counter { return &Counter{last: start} }

// Position returns the last value, and whether it has been drawn.
func (c *Counter) Position() (last int64, called bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.last, c.called
}

// NextValue draws a value from a sequence.
func (t *Table) NextValue() (int64, error) {
	s, c := t.Sequence, t.Sequence.Counter
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.called {
		c.called = true
		return c.last, nil
	}
	next := c.last + s.Increment
	overflowed := next > c.last != (s.Increment > 0)
	switch {
	case !overflowed && s.Min <= next && next <= s.Max:
		c.last = next
	case s.Cycle && s.Increment > 0:
		c.last = s.Min
	case s.Cycle:
		c.last = s.Max
	case s.Increment > 0:
		return 0, t.exhausted("maximum", s.Max)
	default:
		return 0, t.exhausted("minimum", s.Min)
	}
	return c.last, nil
}

func (t *Table) exhausted(which string, bound int64) error {
	return sqlerr.New(sqlerr.SequenceGeneratorLimitExceeded,
		`nextval: reached %s value of sequence "%s" (%d)`, which, t.Name, bound)
}

// SetValue moves a sequence. If called is false, value is the next to be drawn; otherwise the last that was.
func (t *Table) SetValue(value int64, called bool) error {
	s, c := t.Sequence, t.Sequence.Counter
	if value < s.Min || value > s.Max {
		return sqlerr.New(sqlerr.NumericValueOutOfRange,
			`setval: value %d is out of bounds for sequence "%s" (%d..%d)`, value, t.Name, s.Min, s.Max)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.last, c.called = value, called
	return nil
}
