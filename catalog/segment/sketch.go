package segment

import (
	"math"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/simdsrv/simdsrv/sql/types"
)

const (
	// sketchBits gives a standard error of 1.6%.
	sketchBits      = 12
	sketchRegisters = 1 << sketchBits
	// sketchedRows is the length from which a column keeps a sketch.
	sketchedRows = 1024
)

// sketch is a HyperLogLog counter of distinct values. Its hashes have no seed, so that plans are repeatable.
// Data folders hold sketches, so the hashes never change.
type sketch [sketchRegisters]uint8

func (s *sketch) add(hash uint64) {
	register := &s[hash%sketchRegisters]
	if rank := uint8(bits.LeadingZeros64(hash|sketchRegisters)) + 1; rank > *register {
		*register = rank
	}
}

func (s *sketch) addInt(x int64) { s.add(scramble(uint64(x))) }

// scramble is the finalizer of SplitMix64.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30 + 1) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// addColumn adds the values of a column with the given number of rows.
func (s *sketch) addColumn(c *Column, rows int) {
	switch c = c.unpacked(); {
	case c.NullCount == rows:
	case c.U8 != nil || c.U16 != nil:
		present := make([]bool, c.Max-c.Base+1)
		c.markOffsets(present)
		for offset, used := range present {
			if x := c.Base + int64(offset); used && c.Dict != nil {
				s.add(xxh3.HashString(c.Dict.Values[x]))
			} else if used {
				s.addInt(x)
			}
		}
	case c.U32 != nil && c.Dict == nil:
		for _, offset := range c.U32 {
			s.addInt(c.Base + int64(offset))
		}
	case c.Ints != nil:
		for _, x := range c.Ints {
			s.addInt(x)
		}
	default:
		for row := range rows {
			if !c.Nulls.Has(row) {
				s.addRow(c, row)
			}
		}
	}
}

func (s *sketch) addRow(c *Column, row int) {
	switch {
	case c.Floats != nil:
		s.addInt(types.FloatKey(c.Floats[row]))
	case c.Decs != nil:
		s.addDecimal(c.Decs[row].Reduce())
	default:
		s.add(xxh3.HashString(c.text(row)))
	}
}

func (s *sketch) addDecimal(d types.Decimal) {
	if coef, scale, ok := d.Scaled(); ok {
		s.addInt(coef + int64(scramble(uint64(scale))))
		return
	}
	var buf [64]byte
	s.add(xxh3.Hash(d.Append(buf[:0])))
}

func (s *sketch) merge(other *sketch) {
	for i, rank := range other {
		s[i] = max(s[i], rank)
	}
}

// estimate is unbiased from small counts to large (Ertl, "New cardinality estimation algorithms for HyperLogLog
// sketches", 2017, without the correction for counts near 2^64).
func (s *sketch) estimate() float64 {
	var histogram [64]int
	for _, rank := range s {
		histogram[rank%64]++
	}
	if histogram[0] == sketchRegisters {
		return 0
	}
	sum := 0.0
	for rank := len(histogram) - 1; rank > 0; rank-- {
		sum = (sum + float64(histogram[rank])) / 2
	}
	empty := float64(histogram[0]) / sketchRegisters
	sigma := empty
	for weight := 1.0; empty > 0; weight *= 2 {
		empty *= empty
		sigma += empty * weight
	}
	return sketchRegisters * sketchRegisters / (2 * math.Ln2 * (sum + sketchRegisters*sigma))
}
