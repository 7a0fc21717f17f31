package segment

import (
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/vector"
)

// vocabulary is the strings of the columns that share a dictionary, or of one column that has none. A string's
// index is its old code or its row.
type vocabulary struct {
	columns []*Column
	dict    *vector.Dictionary
	// used lists the indexes of the strings that rows have, and codes has the new code of each of those.
	used, codes []uint32
	// starts cuts used into ranges of strings.
	starts []int
}

// size returns the number of indexes.
func (v *vocabulary) size() int {
	if v.dict != nil {
		return len(v.dict.Values)
	}
	return v.columns[0].rows()
}

func (v *vocabulary) at(index uint32) string {
	if v.dict != nil {
		return v.dict.Values[index]
	}
	return v.columns[0].text(int(index))
}

// rows returns the length of a column of strings.
func (c *Column) rows() int {
	if codes, ok := c.Narrow(); ok {
		return codes.Len()
	}
	return len(c.Offsets) - 1
}

// findUsed fills v.used, in the order of the indexes.
func (v *vocabulary) findUsed() {
	flags := make([]bool, v.size())
	for _, c := range v.columns {
		switch {
		case c.NullCount == c.rows():
		case c.Dict != nil:
			c.unpacked().markOffsets(flags[c.Base:])
		default:
			for row := range flags {
				flags[row] = !c.Nulls.Has(row)
			}
		}
	}
	v.used, v.codes = make([]uint32, 0, len(flags)), make([]uint32, len(flags))
	for index, used := range flags {
		if used {
			v.used = append(v.used, uint32(index))
		}
	}
}

// cut arranges v.used by the ranges that some ascending strings divide all strings into.
func (v *vocabulary) cut(splitters []string, compare func(a, b string) int) {
	v.starts = make([]int, len(splitters)+2)
	if v.dict != nil || len(splitters) == 0 {
		for i, s := range splitters {
			v.starts[i+1], _ = slices.BinarySearchFunc(v.used, s, func(index uint32, s string) int { return compare(v.at(index), s) })
		}
		v.starts[len(splitters)+1] = len(v.used)
		return
	}
	rangeOf := v.codes
	for _, index := range v.used {
		i, exact := slices.BinarySearchFunc(splitters, v.at(index), compare)
		if exact {
			i++
		}
		rangeOf[index] = uint32(i)
		v.starts[i+1]++
	}
	for i := range len(splitters) + 1 {
		v.starts[i+1] += v.starts[i]
	}
	next := slices.Clone(v.starts)
	for _, index := range slices.Clone(v.used) {
		v.used[next[rangeOf[index]]] = index
		next[rangeOf[index]]++
	}
}

func (v *vocabulary) inRange(i int) []uint32 { return v.used[v.starts[i]:v.starts[i+1]] }

// locate gives the strings their codes in a dictionary, and reports whether it has them all.
func (v *vocabulary) locate(all []string, compare func(a, b string) int) bool {
	at := 0
	for _, index := range v.used {
		s, step := v.at(index), 1
		if v.dict == nil {
			at, step = 0, len(all)
		}
		// Galloping keeps the search for ascending strings short, whether they are sparse in all or dense.
		for at+step < len(all) && compare(all[at+step], s) < 0 {
			at, step = at+step, 2*step
		}
		skip, _ := slices.BinarySearchFunc(all[at:min(at+step, len(all))], s, compare)
		if at += skip; at == len(all) || all[at] != s {
			return false
		}
		v.codes[index] = uint32(at)
	}
	return true
}

// recode returns one of the vocabulary's columns with its new codes, which are into d.
func (v *vocabulary) recode(column *Column, d dictionary) *Column {
	old := column.unpacked()
	c := *old
	if old.Dict == nil {
		v.encode(&c, d)
		return &c
	}
	table := v.codes[old.Base : old.Max+1]
	if d.attach(&c, 0, 0); old.NullCount < old.rows() {
		d.attach(&c, int64(table[0]), int64(table[len(table)-1]))
	}
	switch {
	case old.U8 != nil:
		setCodes(&c, old.U8, table)
	case old.U16 != nil:
		setCodes(&c, old.U16, table)
	default:
		setCodes(&c, old.U32, table)
	}
	if column.Packed != nil {
		return c.packed()
	}
	return &c
}

// encode replaces the slab of c with codes.
func (v *vocabulary) encode(c *Column, d dictionary) {
	lo, hi := uint32(math.MaxUint32), uint32(0)
	for _, row := range v.used {
		lo, hi = min(lo, v.codes[row]), max(hi, v.codes[row])
	}
	d.attach(c, int64(min(lo, hi)), int64(hi))
	rows := make([]uint32, len(v.codes))
	for row := range rows {
		rows[row] = uint32(row)
	}
	c.bytes -= int64(len(c.Slab)) + bytesOf(c.Offsets)
	c.Slab, c.Offsets = "", nil
	setCodes(c, rows, v.codes)
}
