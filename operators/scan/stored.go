package scan

import (
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Stored is a test of one column that runs without decoding it.
type Stored interface {
	// excludes reports whether the column's bounds show that no row passes.
	excludes(c *segment.Column) bool
	// apply filters the reader's morsel, of which live rows are left. It reports false if the column is stored
	// in a form that it cannot test.
	apply(r *reader, s *step, live int) (done bool, err error)
}

func (r *reader) stored(s *step) *segment.Column { return r.columnsOf(r.segment).at(s.Column) }

func boundsOf(c *segment.Column) keys.Range { return keys.Range{Lo: c.Min, Hi: c.Max} }

// Bound is a comparison, other than Ne, with a constant integer or numeric.
type Bound struct {
	Op    kernels.Op
	Value types.Decimal
}

// Between passes the values that meet all its bounds.
type Between []Bound

func (b Between) within(c *segment.Column) keys.Range {
	wanted := boundsOf(c)
	for _, bound := range b {
		wanted = wanted.Intersect(keys.RangeOf(bound.Op, bound.Value, c.Scale))
	}
	return wanted
}

func (b Between) excludes(c *segment.Column) bool {
	return c.Rep == types.RepInt && b.within(c).Empty()
}

func (b Between) apply(r *reader, s *step, _ int) (bool, error) {
	c := r.stored(s)
	if c.Rep != types.RepInt {
		return false, nil
	}
	r.keepRange(c, b.within(c))
	return true, nil
}

// keepRange keeps the rows whose integer or code lies in wanted, which lies within the column's bounds.
func (r *reader) keepRange(c *segment.Column, wanted keys.Range) {
	k, from, to := r.w.Kernels, r.from, r.from+r.morsel.rows
	lo, hi := wanted.Lo-c.Base, wanted.Hi-c.Base
	switch {
	case wanted.Empty():
		clear(r.live)
	case wanted == boundsOf(c):
	case c.U8 != nil:
		k.Range8(r.live, c.U8[from:to], uint8(lo), uint8(hi))
	case c.U16 != nil:
		k.Range16(r.live, c.U16[from:to], uint16(lo), uint16(hi))
	case c.U32 != nil:
		k.Range32(r.live, c.U32[from:to], uint32(lo), uint32(hi))
	case c.Packed != nil:
		k.RangePacked(r.live, c.Packed.Slice(from, to), uint32(lo), uint32(hi))
	default:
		k.RangeInts(r.live, c.Ints[from:to], lo, hi)
	}
	r.live.AndNot(r.window(c.Nulls))
}

// keepMembers keeps the rows whose integer or code, less lowest, is a bit of set.
func (r *reader) keepMembers(c *segment.Column, set vector.Bitmap, lowest int64) {
	k, from, to, offset := r.w.Kernels, r.from, r.from+r.morsel.rows, c.Base-lowest
	switch {
	case c.U8 != nil:
		small := smallSet(c, set, offset)
		k.InSet8(r.live, c.U8[from:to], &small)
	case c.U16 != nil:
		k.Member16(r.live, c.U16[from:to], offset, set)
	case c.U32 != nil:
		k.Member32(r.live, c.U32[from:to], offset, set)
	case c.Ints != nil:
		k.MemberInts(r.live, c.Ints[from:to], offset, set)
	case c.Packed.Width() <= 8:
		small := smallSet(c, set, offset)
		k.InSetPacked(r.live, c.Packed.Slice(from, to), &small)
	default:
		r.keepPackedMembers(c.Packed.Slice(from, to), offset, set)
	}
	r.live.AndNot(r.window(c.Nulls))
}

// smallSet returns the bits of set from offset on, for a column of at most 256 values.
func smallSet(c *segment.Column, set vector.Bitmap, offset int64) (small [4]uint64) {
	for x := range int(c.Max-c.Base) + 1 {
		if bit := uint64(int64(x) + offset); bit < uint64(64*len(set)) && set.Has(int(bit)) {
			small[x>>6] |= 1 << (x & 63)
		}
	}
	return small
}

// keepPackedMembers unpacks the blocks of codes that have live rows, since their set is too large for a register.
func (r *reader) keepPackedMembers(codes kernels.Packed, offset int64, set vector.Bitmap) {
	for from := 0; from < codes.Len(); from += vector.BatchRows {
		n := min(vector.BatchRows, codes.Len()-from)
		if live := r.live[from>>6:][:vector.Words(n)]; live.Any() {
			r.codes = vector.Resize(r.codes, n)
			r.w.Kernels.WidenPacked(r.codes, codes.Slice(from, from+n), 0)
			r.w.Kernels.MemberInts(live, r.codes, offset, set)
		}
	}
}

// Among passes the members of a set, in a column of an integer type.
type Among struct{ Set *keys.IntSet }

// sparseMembers is the share of live rows, as a divisor, below which only they are looked up.
const sparseMembers = 6

func (a Among) excludes(c *segment.Column) bool {
	overlap := a.Set.Range.Intersect(boundsOf(c))
	if overlap.Empty() || a.Set.Bits == nil {
		return overlap.Empty()
	}
	first, last := (overlap.Lo-a.Set.Range.Lo)>>6, (overlap.Hi-a.Set.Range.Lo)>>6
	return last-first < segment.MaxRows/16 && !a.Set.Bits[first:last+1].Any()
}

func (a Among) apply(r *reader, s *step, live int) (bool, error) {
	c := r.stored(s)
	if a.Set.IsRange {
		r.keepRange(c, a.Set.Range.Intersect(boundsOf(c)))
		return true, nil
	}
	if a.Set.Bits != nil && (c.U8 != nil || live*sparseMembers >= r.morsel.rows) {
		r.keepMembers(c, a.Set.Bits, a.Set.Range.Lo)
		return true, nil
	}
	return true, r.refine(func(passed vector.Bitmap) error {
		v := r.batch.Col(s.Column)
		r.hashes = a.Set.Keep(r.w.Kernels, passed, v.Ints, r.hashes)
		passed.AndNot(v.Nulls)
		return nil
	})
}

// Text is a condition on one string column. It runs once for each entry of a dictionary.
type Text struct {
	Entries *expr.PerEntry
	// Needle, unless it is empty, occurs in each string for which the condition's value is not Absent.
	// A column without a dictionary is searched for it as a whole.
	Needle string
	Absent bool
	// Codes, if it is set, returns the entries that pass without a look at each. No NULL passes then.
	Codes func(*vector.Dictionary) keys.Range
}

func (t Text) excludes(c *segment.Column) bool {
	return t.Codes != nil && c.Dict != nil && t.Codes(c.Dict).Intersect(boundsOf(c)).Empty()
}

func (t Text) apply(r *reader, s *step, live int) (bool, error) {
	c := r.stored(s)
	if c.Dict == nil {
		return t.search(r, s, live)
	}
	if t.Codes != nil {
		r.keepRange(c, t.Codes(c.Dict).Intersect(boundsOf(c)))
		return true, nil
	}
	expected := live
	if c.Dict == r.columnsOf(r.morsels[len(r.morsels)/2].segment).at(s.Column).Dict {
		expected *= len(r.morsels)
	}
	table := t.Entries.Table(r.w, c.Dict, live, expected)
	if table == nil {
		return false, nil
	}
	if table.TrueOfNull && c.Nulls != nil {
		nulls := r.save()
		defer r.release(1)
		nulls.And(r.window(c.Nulls))
		defer r.live.Or(nulls)
	}
	if table.IsRun {
		r.keepRange(c, table.Run.Intersect(boundsOf(c)))
	} else {
		r.keepMembers(c, table.True, 0)
	}
	return true, nil
}
