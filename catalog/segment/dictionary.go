package segment

import (
	"math"
	"strings"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// maxEntries is the size of the largest dictionary.
const maxEntries = 1 << 24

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

// newDictionary takes entries, which ascend strictly and are packed.
func newDictionary(entries []string) dictionary {
	d := &vector.Dictionary{Values: entries}
	return dictionary{d, d.Bytes()}
}

// pack copies the bytes of some strings into one block.
func pack(entries []string) []string {
	var block strings.Builder
	block.Grow(totalLength(entries))
	for i, s := range entries {
		block.WriteString(s)
		entries[i] = block.String()[block.Len()-len(s):]
	}
	return entries
}

// attach makes d the dictionary of a column whose codes run from lo to hi.
func (d dictionary) attach(c *Column, lo, hi int64) {
	c.Dict, c.dictBytes, c.Base, c.Min, c.Max = d.Dictionary, d.bytes, lo, lo, hi
}

// setCodes stores table[x], less Base, for each x of old in a column whose bounds are set.
func setCodes[T offset](c *Column, old []T, table []uint32) {
	c.bytes -= c.intBytes()
	c.U8, c.U16, c.U32 = nil, nil, nil
	switch span := c.Max - c.Min; {
	case span <= math.MaxUint8:
		c.U8 = translate[uint8](c, old, table)
	case span <= math.MaxUint16:
		c.U16 = translate[uint16](c, old, table)
	default:
		c.U32 = translate[uint32](c, old, table)
	}
	c.bytes += c.intBytes()
}

func translate[To, From offset](c *Column, old []From, table []uint32) []To {
	out, base := make([]To, len(old)), uint32(c.Base)
	for i, x := range old {
		out[i] = To(table[x] - base)
	}
	fillNulls(out, c.Nulls, 0)
	if c.Sorted, c.Strict = false, false; c.Nulls == nil {
		c.Sorted, c.Strict = order(out)
	}
	return out
}
