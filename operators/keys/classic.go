package keys

import (
	"sync"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// classicFilter is a Bloom filter whose keys' bits lie anywhere, probed with a key in each lane (Rethinking SIMD
// Vectorization, section 6).
type classicFilter struct {
	run     *operators.Run
	bits    []uint32
	scratch sync.Pool
}

type classicScratch struct {
	words   [kernels.WalkRows]uint32
	passed  [kernels.WalkRows / 64]uint64
	matches kernels.Matches
}

func newClassicFilter(r *operators.Run, members int) *classicFilter {
	// A word of 32 bits addresses no more.
	const mostElements = 1 << 27
	r.Usage.Chose("bloom_filter", string(tuning.BloomVertical))
	return &classicFilter{
		run: r, bits: vector.AllocZeroed[uint32](r.Memory, min(PowerOfTwo(members*bloomBitsPerMember/32), mostElements)),
		scratch: sync.Pool{New: func() any { return new(classicScratch) }},
	}
}

func (f *classicFilter) add(v *vector.Vector, from, to int) {
	for i := from; i < to; i++ {
		if !v.IsNull(i) {
			for _, bit := range kernels.FilterBits(uint32(kernels.HashInt(v.Ints[i], f.run.Seed)), len(f.bits)) {
				atomic.OrUint32(&f.bits[bit/32], 1<<(bit%32))
			}
		}
	}
}

func (f *classicFilter) keep(k *kernels.Set, bits vector.Bitmap, hashes []uint64) {
	s, _ := f.scratch.Get().(*classicScratch)
	defer f.scratch.Put(s)
	for from := 0; from < len(hashes); from += kernels.WalkRows {
		n := min(kernels.WalkRows, len(hashes)-from)
		k.LowHalves(s.words[:], hashes[from:from+n])
		k.ProbeFilter(&s.matches, s.words[:n], f.bits)
		f.run.Usage.AddLanes(s.matches.Active, s.matches.Lanes)
		passed := vector.Zeros(s.passed[:], n)
		for _, row := range s.matches.Rows() {
			passed.Set(int(row))
		}
		bits[from/64:][:len(passed)].And(passed)
	}
}
