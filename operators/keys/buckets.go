package keys

import (
	"sync/atomic"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/vector"
)

// Buckets is a hash table from the tags of hashes to numbers, laid out for kernels.ProbeBuckets: a bucket is a
// cache line, searched with one compare. Its user verifies the keys. The value of an empty slot is kernels.Miss.
type Buckets []kernels.Bucket

const bucketSlots = len(kernels.Bucket{}.Tags)

// NewBuckets returns an empty table with room for n entries.
func NewBuckets(account *vector.Account, n int) Buckets {
	table := vector.Alloc[kernels.Bucket](account, PowerOfTwo(2*n/bucketSlots+1))
	var empty kernels.Bucket
	vector.Fill(empty.Values[:], kernels.Miss)
	for i := range table {
		table[i] = empty
	}
	return table
}

// Room returns how many entries the table takes. It is then half full, and few buckets overflow.
func (t Buckets) Room() int { return len(t) * bucketSlots / 2 }

// Cursor is a slot of a table, on the path that a hash's entries lie on.
type Cursor uint64

// Start returns the first slot of a hash's path.
func (t Buckets) Start(hash uint64) Cursor { return Cursor(hash>>32) * Cursor(bucketSlots) }

// At returns the tag and the value of a slot.
func (t Buckets) At(c Cursor) (tag, value *uint32) {
	b := &t[int(c/Cursor(bucketSlots))&(len(t)-1)]
	return &b.Tags[c%Cursor(bucketSlots)], &b.Values[c%Cursor(bucketSlots)]
}

// Claim returns the value of the first slot with the hash's tag, taking an empty one if there is none.
func (t Buckets) Claim(hash uint64) *uint32 {
	want := kernels.Tag(hash)
	for c := t.Start(hash); ; c++ {
		if tag, value := t.At(c); *tag == want || *tag == 0 {
			*tag = want
			return value
		}
	}
}

// ClaimShared is Claim for a table that several workers fill at once.
func (t Buckets) ClaimShared(hash uint64) *uint32 {
	want := kernels.Tag(hash)
	for c := t.Start(hash); ; c++ {
		tag, value := t.At(c)
		if atomic.LoadUint32(tag) == 0 {
			atomic.CompareAndSwapUint32(tag, 0, want)
		}
		if atomic.LoadUint32(tag) == want {
			return value
		}
	}
}

// Add takes an empty slot, even if another has the hash's tag.
func (t Buckets) Add(hash uint64, value uint32) {
	for at := int(hash >> 32); ; at++ {
		// Tags are odd and slots fill in order, so a sum finds the first empty one without a branch.
		b := &t[at&(len(t)-1)]
		tags := &b.Tags
		if slot := tags[0]&1 + tags[1]&1 + tags[2]&1 + tags[3]&1 + tags[4]&1 + tags[5]&1 + tags[6]&1 + tags[7]&1; slot < uint32(bucketSlots) {
			b.Tags[slot], b.Values[slot] = kernels.Tag(hash), value
			return
		}
	}
}
