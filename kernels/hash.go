package kernels

import mathbits "math/bits"

type hashLoops struct {
	hashInts        func(dst []uint64, src []int64, seed uint64)
	combineInts     func(hashes []uint64, src []int64)
	probeBuckets    func(dst []uint32, table []Bucket, hashes []uint64, prefetch bool)
	prefetchBuckets func(table []Bucket, hashes []uint64)
}

func portableHashing() hashLoops {
	return hashLoops{
		hashInts: hashInts, combineInts: combineInts,
		probeBuckets:    probeBuckets,
		prefetchBuckets: func([]Bucket, []uint64) {},
	}
}

// HashInt mixes x into all 64 bits. For one seed it is a bijection: equal hashes mean equal keys.
//
// A round multiplies the low half by an even constant, which keeps it invertible, XORs the product
// in and swaps the halves. That is three instructions on AVX2, which has no 64-bit multiply.
func HashInt(x int64, seed uint64) uint64 {
	h := uint64(x) ^ seed
	h = mathbits.RotateLeft64(h^uint64(uint32(h))*0x9e3779b6, 32)
	h = mathbits.RotateLeft64(h^uint64(uint32(h))*0xd6e8feba, 32)
	h = mathbits.RotateLeft64(h^uint64(uint32(h))*0xb5297a4e, 32)
	h = mathbits.RotateLeft64(h^uint64(uint32(h))*0xe46b9c96, 32)
	return h ^ uint64(uint32(h))*0xc2b2ae3a
}

// HashInts sets dst[i] = HashInt(src[i], seed) for each element of src.
func (s *Set) HashInts(dst []uint64, src []int64, seed uint64) {
	dst = first(dst, len(src))
	n := wholeBlocks(len(src))
	s.hashInts(dst[:n], src[:n], seed)
	hashInts(dst[n:], src[n:], seed)
}

func hashInts(dst []uint64, src []int64, seed uint64) {
	for i, x := range src {
		dst[i] = HashInt(x, seed)
	}
}

// CombineInts sets hashes[i] = HashInt(src[i], hashes[i]) for each element of src.
func (s *Set) CombineInts(hashes []uint64, src []int64) {
	hashes = first(hashes, len(src))
	n := wholeBlocks(len(src))
	s.combineInts(hashes[:n], src[:n])
	combineInts(hashes[n:], src[n:])
}

func combineInts(hashes []uint64, src []int64) {
	for i, x := range src {
		hashes[i] = HashInt(x, hashes[i])
	}
}

// Bucket is one cache line of a hash table. Slots fill from 0 up, and an empty slot has tag 0.
//
// A table has a power-of-two number of buckets and at least one empty slot. The home of hash h is
// bucket (h>>32) & (len-1), and a full bucket overflows into the next, wrapping at the end.
type Bucket struct{ Tags, Values [8]uint32 }

// Tag returns the part of a hash that its slot holds. It is never 0.
func Tag(hash uint64) uint32 { return uint32(hash) | 1 }

// ProbeBuckets sets dst[i] to the value of the first slot that has the tag of hashes[i], or to Miss.
// It compares a bucket at a time (Ross, "Efficient Hash Probes on Modern Processors", 2007).
func (s *Set) ProbeBuckets(dst []uint32, table []Bucket, hashes []uint64) {
	dst = first(dst, len(hashes))
	needPowerOfTwo(len(table))
	n := wholeBlocks(len(hashes))
	s.probeBuckets(dst[:n], table, hashes[:n], exceedsCache(table))
	probeBuckets(dst[n:], table, hashes[n:], false)
}

func probeBuckets(dst []uint32, table []Bucket, hashes []uint64, _ bool) {
	for i, hash := range hashes {
		dst[i] = probeBucket(table, hash)
	}
}

func probeBucket(table []Bucket, hash uint64) uint32 {
	for at := hash >> 32; ; at++ {
		bucket := &table[at&uint64(len(table)-1)]
		for slot, tag := range &bucket.Tags {
			switch tag {
			case Tag(hash):
				return bucket.Values[slot]
			case 0:
				return Miss
			}
		}
	}
}

// PrefetchBuckets starts to bring the home bucket of each hash into the L2 cache, ahead of inserts.
// It reads nothing of the table, which others may be writing. On the portable tier it does nothing.
func (s *Set) PrefetchBuckets(table []Bucket, hashes []uint64) {
	needPowerOfTwo(len(table))
	s.prefetchBuckets(table, hashes)
}
