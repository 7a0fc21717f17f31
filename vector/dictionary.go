package vector

import (
	"hash/maphash"
	"sync"
)

// Dictionary is an immutable, non-empty list of strings that ascend strictly in their type's order. So two
// codes into one dictionary compare as their strings do. The type compares by bytes, perhaps but for padding.
type Dictionary struct {
	Values []string

	hashOnce, sizeOnce sync.Once
	hashes             []int64
	bytes              int
}

// Hashes returns HashString of each entry.
func (d *Dictionary) Hashes() []int64 {
	d.hashOnce.Do(func() {
		d.hashes = make([]int64, len(d.Values))
		for i, s := range d.Values {
			d.hashes[i] = HashString(s)
		}
	})
	return d.hashes
}

// Bytes returns the memory that the dictionary takes, with its hashes.
func (d *Dictionary) Bytes() int64 {
	d.sizeOnce.Do(func() {
		d.bytes = len(d.Values) * (sizeOf[string]() + sizeOf[int64]())
		for _, s := range d.Values {
			d.bytes += len(s)
		}
	})
	return int64(d.bytes)
}

var stringSeed = maphash.MakeSeed()

// HashString is seeded for each process. It leaves out trailing spaces, so it serves char(n) too.
func HashString(s string) int64 {
	for s != "" && s[len(s)-1] == ' ' {
		s = s[:len(s)-1]
	}
	return int64(maphash.String(stringSeed, s))
}
