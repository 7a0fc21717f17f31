package scan

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// selectionKey returns the index of the filter that a selection scan would test, or -1. It tests that one last, so
// no filter may be pinned behind it.
func selectionKey(filters []Filter) int {
	if slices.ContainsFunc(filters, func(f Filter) bool { return f.Pinned }) {
		return -1
	}
	return slices.IndexFunc(filters, func(f Filter) bool {
		_, ok := f.Stored.(Between)
		return ok
	})
}

// selector is a worker's state for a selection scan (Rethinking, section 4). It tests a range of one column, the key,
// and materializes a morsel's qualifying rows, through buffers in the cache and streaming stores.
type selector struct {
	*reader
	next   operators.Consumer
	key    *step
	direct bool

	payloads []payload
	// qualifiers has the numbers of the rows, for gathering and for the columns that are no payload.
	qualifiers []uint32
	// The payloads have flushed rows in their output, and held more in their buffers.
	flushed, held int
	output        *vector.Rows
}

// payload is a narrow column without NULLs.
type payload struct {
	index  int
	base   int64
	stored kernels.Packed
	buffer []int64
	out    vector.Vector
}

// selectionBlock is the rows tested at a time. A buffer is flushed once it holds as many.
const selectionBlock = 1024

func newSelector(r *reader, key int, next operators.Consumer) *selector {
	s := &selector{reader: r, next: next, key: r.steps[key], direct: r.strategy == tuning.ScanDirect, output: r.w.NewRows()}
	r.steps = slices.Delete(r.steps, key, key+1)
	return s
}

// pass tests the key in the rows that the other filters have left, and passes on the qualifiers.
func (s *selector) pass() error {
	c := s.stored(s.key)
	keys, ok := c.Narrow()
	if !ok || c.Rep != types.RepInt {
		if err := s.keepAll([]*step{s.key}); err != nil {
			return err
		}
		return s.pushLive(s.next, 0, len(s.live))
	}
	// The range is not empty, or the segment would have been pruned.
	wanted := s.key.Stored.(Between).within(c)
	s.live.AndNot(s.window(c.Nulls))
	s.openPayloads()
	defer s.freePayloads()
	for from := 0; from < s.morsel.rows; from += selectionBlock {
		first, end := s.from+from, s.from+min(from+selectionBlock, s.morsel.rows)
		s.selectBlock(first, end, kernels.Selection{
			Bits: s.live[from>>6:], Keys: keys.Slice(first, end), Lo: uint32(wanted.Lo - c.Base), Hi: uint32(wanted.Hi - c.Base),
		})
		if s.held >= selectionBlock {
			s.flush()
		}
	}
	s.flush()
	return s.push()
}

func (s *selector) openPayloads() {
	s.payloads, s.flushed = s.payloads[:0], 0
	s.qualifiers = vector.Resize(s.qualifiers, s.morsel.rows)
	for i, ordinal := range s.ordinals {
		if ordinal != RowID {
			s.addPayload(i, s.columnsOf(s.segment).at(i))
		}
	}
}

func (s *selector) addPayload(index int, c *segment.Column) {
	if stored, ok := c.Narrow(); ok && c.Nulls == nil {
		s.payloads = append(s.payloads, payload{
			index: index, base: c.Base, stored: stored, buffer: vector.Alloc[int64](s.w.Memory, min(2*selectionBlock, s.morsel.rows)),
			out: vector.Vector{
				Rep: c.Rep, Ints: vector.Alloc[int64](s.w.Memory, s.morsel.rows),
				Dict: c.Dict, Resident: c.Dict != nil, Scale: c.Scale, Min: c.Min, Max: c.Max,
			},
		})
	}
}

func (s *selector) freePayloads() {
	for i := range s.payloads {
		vector.Free(s.w.Memory, s.payloads[i].buffer)
		vector.Free(s.w.Memory, s.payloads[i].out.Ints)
	}
}

func (s *selector) needsQualifiers() bool { return !s.direct || len(s.payloads) < len(s.ordinals) }

func (s *selector) selectBlock(first, end int, selection kernels.Selection) {
	k, count := s.w.Kernels, 0
	if s.needsQualifiers() {
		count = k.SelectIndirect(s.qualifiers[s.flushed+s.held:], selection, uint32(first))
	}
	for i := 0; s.direct && i < len(s.payloads); i++ {
		p := &s.payloads[i]
		count = k.SelectDirect(p.buffer[s.held:], selection, p.stored.Slice(first, end), p.base)
	}
	s.held += count
}

func (s *selector) flush() {
	for i := range s.payloads {
		p := &s.payloads[i]
		if !s.direct {
			s.w.Kernels.GatherPacked(p.buffer, p.stored, s.qualifiers[s.flushed:][:s.held], p.base)
		}
		s.w.Kernels.StreamInts(p.out.Ints[s.flushed:], p.buffer[:s.held])
	}
	s.flushed, s.held = s.flushed+s.held, 0
}

func (s *selector) push() error {
	for from := 0; from < s.flushed; from += vector.BatchRows {
		n := min(vector.BatchRows, s.flushed-from)
		if s.needsQualifiers() {
			s.rows.SetList(s.qualifiers[from:][:n])
			s.view()
		}
		s.batch.N = n
		s.output.SetRange(from, n)
		for i := range s.payloads {
			s.batch.Defer(s.payloads[i].index, &s.payloads[i].out, s.output)
		}
		if err := s.next.Push(s.batch); err != nil {
			return err
		}
		if err := s.w.Check(); err != nil {
			return err
		}
	}
	return nil
}
