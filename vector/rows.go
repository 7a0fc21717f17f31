package vector

import "github.com/simdsrv/simdsrv/kernels"

// Rows names rows of a Source: a range, the set bits of a mask, or a list in any order, with repeats.
// Each worker has its own. It keeps the slices that it is given.
type Rows struct {
	// K is the tier that sources read with.
	K *kernels.Set
	// N is the number of rows named.
	N int

	form       rowsForm
	from, span int
	mask       Bitmap
	list       []uint32
	spare      []uint32
	idle       []uint32

	// A composed list is outer's rows at inner's positions. It is worked out on first use.
	outer, inner *Rows
	composed     []*Rows
	inUse        int
}

type rowsForm uint8

const (
	formRange rowsForm = iota
	formRangeExcept
	formMask
	formList
)

func (r *Rows) set(form rowsForm, n int) {
	r.form, r.N, r.list, r.outer, r.inUse = form, n, nil, nil, 0
}

// SetRange names n rows in a run.
func (r *Rows) SetRange(from, n int) {
	r.set(formRange, n)
	r.from = from
}

// SetRangeExcept names n rows in a run, but at the idle positions, which are not zero, repeats the row before.
func (r *Rows) SetRangeExcept(from, n int, idle []uint32) {
	if r.SetRange(from, n); len(idle) > 0 {
		r.form, r.idle = formRangeExcept, idle
	}
}

// RangeExcept returns the first row and the idle positions, if the rows are one run but for those.
func (r *Rows) RangeExcept() (from int, idle []uint32, ok bool) {
	if r.form == formRangeExcept {
		return r.from, r.idle, true
	}
	return r.from, nil, r.form == formRange
}

// RepeatAt makes the elements at some ascending positions repeat the ones before them.
func RepeatAt[T any](s []T, positions []uint32) {
	for _, i := range positions {
		s[i] = s[i-1]
	}
}

// SetMask names, of the span rows that start at from, the n whose bit is set.
func (r *Rows) SetMask(from, span int, mask Bitmap, n int) {
	if n == span {
		r.SetRange(from, n)
		return
	}
	r.set(formMask, n)
	r.from, r.span, r.mask = from, span, mask
}

// SetList names the listed rows.
func (r *Rows) SetList(list []uint32) {
	r.set(formList, len(list))
	r.list = list
}

// Range returns the first row, if the rows are one run.
func (r *Rows) Range() (from int, ok bool) { return r.from, r.form == formRange }

// denseMask is the share of live rows, as a divisor, above which compressing a span beats gathering from it.
const denseMask = 4

// Mask returns the rows as a mask over a span, if that is the faster way to read them.
func (r *Rows) Mask() (from, span int, mask Bitmap, ok bool) {
	return r.from, r.span, r.mask, r.form == formMask && r.N*denseMask >= r.span
}

// List returns the rows as a list, whatever their form.
func (r *Rows) List() []uint32 {
	if r.list != nil || r.N == 0 {
		return r.list
	}
	r.spare = Resize(r.spare, r.N)
	r.list = r.spare
	switch r.form {
	case formRange, formRangeExcept:
		from, idle, _ := r.RangeExcept()
		for i := range r.list {
			r.list[i] = uint32(from + i)
		}
		RepeatAt(r.list, idle)
	case formMask:
		r.K.Positions(r.list[:cap(r.list)], r.mask, uint32(r.from))
	case formList:
		r.composeList()
	}
	return r.list
}

func (r *Rows) composeList() {
	positions := r.inner.List()
	from, ok := r.outer.Range()
	if !ok {
		r.K.GatherRows(r.list, r.outer.List(), positions)
		return
	}
	for i, p := range positions {
		r.list[i] = p + uint32(from)
	}
}

// within returns the rows of outer that stand at r's positions. Columns that share outer share the result.
func (r *Rows) within(outer *Rows) *Rows {
	for _, c := range r.composed[:r.inUse] {
		if c.outer == outer {
			return c
		}
	}
	if r.inUse == len(r.composed) {
		r.composed = append(r.composed, &Rows{K: r.K})
	}
	c := r.composed[r.inUse]
	r.inUse++
	switch {
	case outer.form == formRange && r.form == formRange:
		c.SetRange(outer.from+r.from, r.N)
	case outer.form == formRange && r.form == formMask:
		c.SetMask(outer.from+r.from, r.span, r.mask, r.N)
	default:
		c.set(formList, r.N)
	}
	c.outer, c.inner = outer, r
	return c
}

// Source is a column that rows can be read from: a stored one, or a Vector. Workers read it concurrently.
type Source interface {
	// Read makes dst hold the named rows. dst may end up aliasing the source.
	Read(dst *Vector, rows *Rows)
}

// Read implements Source.
func (v *Vector) Read(dst *Vector, rows *Rows) {
	if v.Const {
		dst.Share(v)
		dst.Repeat(rows.N)
		return
	}
	dst.reset(v.Rep, rows.N)
	dst.Dict, dst.Scale, dst.Min, dst.Max, dst.Resident = v.Dict, v.Scale, v.Min, v.Max, v.Resident
	switch {
	case v.Ints != nil:
		dst.Ints = readInts(v.Ints, rows, &dst.own.ints)
	case v.Floats != nil:
		dst.Floats = cast[float64](readInts(cast[int64](v.Floats), rows, &dst.own.ints))
	case v.Decs != nil:
		dst.Decs = read(v.Decs, rows, &dst.own.decs)
	default:
		dst.Strs = read(v.Strs, rows, &dst.own.strs)
	}
	dst.ReadNulls(v.Nulls, rows)
}

func readInts(src []int64, rows *Rows, spare *[]int64) []int64 {
	if from, ok := rows.Range(); ok {
		return src[from : from+rows.N]
	}
	*spare = Resize(*spare, rows.N)
	if from, span, mask, ok := rows.Mask(); ok {
		rows.K.CompressInts((*spare)[:cap(*spare)], src[from:from+span], mask)
	} else if from, idle, ok := rows.RangeExcept(); ok {
		copy(*spare, src[from:])
		RepeatAt(*spare, idle)
	} else {
		rows.K.GatherInts(*spare, src, rows.List())
	}
	return *spare
}

func read[T any](src []T, rows *Rows, spare *[]T) []T {
	if from, ok := rows.Range(); ok {
		return src[from : from+rows.N]
	}
	*spare = Resize(*spare, rows.N)
	out := *spare
	for i, row := range rows.List() {
		out[i] = src[row]
	}
	return out
}

// ReadNulls sets v.Nulls to the named rows' bits of nulls, which may be nil.
func (v *Vector) ReadNulls(nulls Bitmap, rows *Rows) {
	v.Nulls = nil
	if nulls == nil {
		return
	}
	if from, ok := rows.Range(); ok {
		v.own.nulls = Extract(v.own.nulls, nulls, from, rows.N)
	} else {
		v.own.nulls = Ones(v.own.nulls, rows.N)
		rows.K.Member32(v.own.nulls, rows.List(), 0, nulls)
	}
	if v.own.nulls.Any() {
		v.Nulls = v.own.nulls
	}
}
