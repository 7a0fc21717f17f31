package segment

import (
	"strconv"

	"github.com/simdsrv/simdsrv/vector"
)

// Footprint tells how one column is stored in a list of segments.
type Footprint struct {
	// Encodings counts the segments that use each.
	Encodings map[string]int
	// Bytes includes DictionaryBytes, which counts each dictionary once.
	Bytes, DictionaryBytes, DictionaryEntries int64
}

// FootprintOf measures the column with the given ordinal.
func FootprintOf(segments []*Segment, ordinal int) Footprint {
	f, seen := Footprint{Encodings: map[string]int{}}, map[*vector.Dictionary]bool{}
	for _, s := range segments {
		c := s.Columns[ordinal]
		f.Encodings[c.encoding()]++
		f.Bytes += c.bytes
		if c.Dict != nil && !seen[c.Dict] {
			seen[c.Dict] = true
			f.DictionaryBytes += c.dictBytes
			f.DictionaryEntries += int64(len(c.Dict.Values))
		}
	}
	f.Bytes += f.DictionaryBytes
	return f
}

// encoding names the column's form, with the bits that a row takes where that is fixed.
func (c *Column) encoding() string {
	narrow := "offset"
	if c.Dict != nil {
		narrow = "dictionary"
	}
	switch {
	case c.U8 != nil:
		return narrow + "8"
	case c.U16 != nil:
		return narrow + "16"
	case c.U32 != nil:
		return narrow + "32"
	case c.Packed != nil:
		return narrow + strconv.Itoa(c.Packed.Width())
	case c.Ints != nil:
		return "integer64"
	case c.Floats != nil:
		return "float64"
	case c.Decs != nil:
		return "decimal"
	default:
		return "slab"
	}
}
