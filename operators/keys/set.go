package keys

import (
	"sync/atomic"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// IntSet holds integers for fast membership tests: in a bitmap if they are dense, else in a Bloom filter,
// which lets a few other integers through.
type IntSet struct {
	// Range bounds the members.
	Range Range
	// IsRange says that all the integers within the bounds are members, as the dates of a month are.
	IsRange bool
	// Bits, unless it is nil, has a bit for each integer from Range.Lo on.
	Bits  vector.Bitmap
	bloom []uint64
	// classic replaces bloom if it is forced.
	classic *classicFilter
	seed    uint64
}

const (
	// A bitmap is used up to this many bits, which stay in the L2 or L3 cache, or this many a member.
	smallBitmap   = 1 << 23
	bitsPerMember = 512
	largestBitmap = 1 << 30
	// bloomBitsPerMember gives about one false positive in a hundred.
	bloomBitsPerMember = 16
)

// BoundsOf returns the tight bounds of a flat vector's integers. Those in NULL lanes count.
func BoundsOf(k *kernels.Set, v *vector.Vector) Range {
	if v.N == 0 {
		return Nothing()
	}
	lo, hi := k.MinMax(v.Ints)
	return Range{lo, hi}
}

// UsesBitmap reports whether a set of so many members in such a range is exact.
func UsesBitmap(run *operators.Run, r Range, members int) bool {
	if run.Forced.Bloom != "" && run.Forced.Join != tuning.JoinDense {
		return false
	}
	return r.Empty() || r.Span() < uint64(min(max(smallBitmap, members*bitsPerMember), largestBitmap))
}

// NewIntSet returns the set of the integers of a flat vector that are not NULL. They lie within bounds.
func NewIntSet(r *operators.Run, v *vector.Vector, bounds Range) (*IntSet, error) {
	s := &IntSet{Range: bounds, seed: r.Seed}
	add := s.addToBloom
	switch {
	case bounds.Empty():
		return s, nil
	case UsesBitmap(r, bounds, v.N):
		s.Bits, add = vector.AllocZeroed[uint64](r.Memory, vector.Words(int(bounds.Span())+1)), s.addToBitmap
	case r.Forced.Bloom == tuning.BloomVertical:
		s.classic = newClassicFilter(r, v.N)
		add = s.classic.add
	default:
		r.Usage.Chose("bloom_filter", string(tuning.BloomBlocked))
		s.bloom = vector.AllocZeroed[uint64](r.Memory, PowerOfTwo(vector.Words(v.N*bloomBitsPerMember)))
	}
	err := r.Each(operators.MorselCount(v.N), func(w *operators.Worker, morsel int) error {
		return w.Batches(morsel, v.N, func(from, count int) error {
			add(v, from, from+count)
			return nil
		})
	})
	s.IsRange = s.Bits != nil && bounds.Span() < uint64(v.N) && uint64(r.Kernels.Count(s.Bits)) == bounds.Span()+1
	return s, err
}

// addToBitmap gathers a word's bits before it writes them, as keys often come in order.
func (s *IntSet) addToBitmap(v *vector.Vector, from, to int) {
	var at, word uint64
	for i := from; i < to; i++ {
		if v.IsNull(i) {
			continue
		}
		bit := uint64(v.Ints[i] - s.Range.Lo)
		if bit>>6 != at {
			setBits(&s.Bits[at], word)
			at, word = bit>>6, 0
		}
		word |= 1 << (bit & 63)
	}
	setBits(&s.Bits[at], word)
}

func (s *IntSet) addToBloom(v *vector.Vector, from, to int) {
	for i := from; i < to; i++ {
		if !v.IsNull(i) {
			hash := kernels.HashInt(v.Ints[i], s.seed)
			setBits(&s.bloom[kernels.BloomWord(hash, len(s.bloom))], kernels.BloomMask(hash))
		}
	}
}

func setBits(word *uint64, bits uint64) {
	if atomic.LoadUint64(word)&bits != bits {
		atomic.OrUint64(word, bits)
	}
}

// Keep clears the bits of values that are not members. It returns hashes, its scratch space, for reuse.
func (s *IntSet) Keep(k *kernels.Set, bits vector.Bitmap, values []int64, hashes []uint64) []uint64 {
	switch {
	case s.IsRange:
		k.RangeInts(bits, values, s.Range.Lo, s.Range.Hi)
	case s.Bits != nil:
		k.MemberInts(bits, values, -s.Range.Lo, s.Bits)
	case s.bloom != nil:
		hashes = vector.Resize(hashes, len(values))
		k.HashInts(hashes, values, s.seed)
		k.BloomProbe(bits, hashes, s.bloom)
	case s.classic != nil:
		hashes = vector.Resize(hashes, len(values))
		k.HashInts(hashes, values, s.seed)
		s.classic.keep(k, bits, hashes)
	default:
		clear(bits)
	}
	return hashes
}

// PowerOfTwo returns the least power of two that is at least n.
func PowerOfTwo(n int) int {
	p := 1
	for p < n {
		p *= 2
	}
	return p
}
