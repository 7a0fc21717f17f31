package segment

import (
	"math"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// maxEntries is the size of the largest dictionary.
const maxEntries = 1 << 16

// entryOrder returns the order of a type's dictionaries, or nil if its columns have none.
func entryOrder(t types.Type) func(a, b string) int {
	switch {
	case t.Bytewise():
		return strings.Compare
	case t.Is(types.Char):
		return func(a, b string) int { return types.Compare(t, types.Value{Str: a}, types.Value{Str: b}) }
	default:
		return nil
	}
}

// dictionary is a dictionary with the memory that it takes.
type dictionary struct {
	*vector.Dictionary
	bytes int64
}

// newDictionary takes entries, which ascend strictly, and copies their bytes into one block.
func newDictionary(entries []string) dictionary {
	var block strings.Builder
	block.Grow(totalLength(entries))
	for i, s := range entries {
		block.WriteString(s)
		entries[i] = block.String()[block.Len()-len(s):]
	}
	return dictionary{&vector.Dictionary{Values: entries}, int64(block.Len()) + bytesOf(entries)}
}

// attach makes d the dictionary of a column whose codes run from lo to hi.
func (d dictionary) attach(c *Column, lo, hi int64) {
	c.Dict, c.dictBytes, c.Base, c.Min, c.Max = d.Dictionary, d.bytes, lo, lo, hi
}

// setCodes stores offsets[x] for each x of codes in a column whose bounds are set.
func setCodes[T offset](c *Column, codes []T, offsets []uint16) {
	c.bytes -= c.intBytes()
	var sorted, strict bool
	if c.Max-c.Min <= math.MaxUint8 {
		c.U8, c.U16 = translate[uint8](codes, offsets), nil
		sorted, strict = order(c.U8)
	} else {
		c.U8, c.U16 = nil, translate[uint16](codes, offsets)
		sorted, strict = order(c.U16)
	}
	c.Sorted, c.Strict = sorted && c.Nulls == nil, strict && c.Nulls == nil
	c.bytes += c.intBytes()
}

func translate[To, From offset](codes []From, table []uint16) []To {
	out := make([]To, len(codes))
	for i, code := range codes {
		out[i] = To(table[code])
	}
	return out
}

// vocabulary is the strings that a column uses, in order.
type vocabulary struct {
	// column is not packed, even if it was.
	column  *Column
	packed  bool
	entries []string
	// offsets holds the stored offset of each entry, if the column has a dictionary.
	offsets []uint16
}

// vocabularyOf reports false if the strings cannot be ordered strictly.
func vocabularyOf(c *Column, compare func(a, b string) int) (vocabulary, bool) {
	v := vocabulary{column: c.unpacked(), packed: c.Packed != nil}
	c = v.column
	if c.Dict != nil {
		for offset, used := range c.present() {
			if used {
				v.entries = append(v.entries, c.Dict.Values[c.Base+int64(offset)])
				v.offsets = append(v.offsets, uint16(offset))
			}
		}
		return v, true
	}
	for row := range len(c.Offsets) - 1 {
		if !c.Nulls.Has(row) {
			v.entries = append(v.entries, c.text(row))
		}
	}
	slices.SortFunc(v.entries, compare)
	v.entries = slices.Compact(v.entries)
	for i := 1; i < len(v.entries); i++ {
		if compare(v.entries[i-1], v.entries[i]) == 0 {
			return v, false
		}
	}
	return v, true
}

// recode returns the column with codes into d, or nil if d lacks one of its strings.
func (v vocabulary) recode(d dictionary, compare func(a, b string) int) *Column {
	codes, ok := locate(d.Values, v.entries, compare)
	if !ok {
		return nil
	}
	old, c := v.column, *v.column
	d.attach(&c, 0, 0)
	if len(codes) > 0 {
		d.attach(&c, int64(codes[0]), int64(codes[len(codes)-1]))
	}
	for i := range codes {
		codes[i] -= uint16(c.Base)
	}
	switch {
	case old.Dict == nil:
		c.Slab, c.Offsets = "", nil
		c.bytes -= int64(len(old.Slab)) + bytesOf(old.Offsets)
		setCodes(&c, v.ranks(compare), append(codes, 0))
	case !slices.Equal(codes, v.offsets):
		table := make([]uint16, old.Max-old.Base+1)
		for i, offset := range v.offsets {
			table[offset] = codes[i]
		}
		if old.U8 != nil {
			setCodes(&c, old.U8, table)
		} else {
			setCodes(&c, old.U16, table)
		}
	}
	if v.packed {
		return c.packed()
	}
	return &c
}

// ranks returns the index in entries of each row of a column without a dictionary. That of a NULL is zero.
func (v vocabulary) ranks(compare func(a, b string) int) []uint16 {
	c := v.column
	ranks := make([]uint16, len(c.Offsets)-1)
	for row := range ranks {
		if !c.Nulls.Has(row) {
			rank, _ := slices.BinarySearchFunc(v.entries, c.text(row), compare)
			ranks[row] = uint16(rank)
		}
	}
	return ranks
}

// locate returns the position in all of each of some. Both ascend.
func locate(all, some []string, compare func(a, b string) int) ([]uint16, bool) {
	positions, at := make([]uint16, len(some)), 0
	for i, s := range some {
		// Galloping keeps the search short whether some is sparse in all or dense.
		step := 1
		for at+step < len(all) && compare(all[at+step], s) < 0 {
			at, step = at+step, 2*step
		}
		skip, _ := slices.BinarySearchFunc(all[at:min(at+step, len(all))], s, compare)
		if at += skip; at == len(all) || all[at] != s {
			return nil, false
		}
		positions[i] = uint16(at)
		at++
	}
	return positions, true
}

// union merges two ascending lists, unless the result is no valid dictionary.
func union(a, b []string, compare func(a, b string) int) ([]string, bool) {
	out := make([]string, 0, max(len(a), len(b)))
	for len(a) > 0 && len(b) > 0 {
		if a[0] == b[0] {
			out, a, b = append(out, a[0]), a[1:], b[1:]
			continue
		}
		switch order := compare(a[0], b[0]); {
		case order < 0:
			out, a = append(out, a[0]), a[1:]
		case order > 0:
			out, b = append(out, b[0]), b[1:]
		default:
			return nil, false
		}
	}
	out = append(append(out, a...), b...)
	return out, len(out) <= maxEntries
}
