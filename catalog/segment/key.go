package segment

import (
	"iter"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Key finds rows by the values of some of their columns. One goroutine uses it at a time.
type Key struct {
	k        *kernels.Set
	ordinals []int
	types    []types.Type
	// nullsMatch lets a NULL equal a NULL. Otherwise a key with one equals no other.
	nullsMatch bool

	scratch []byte
}

// NewKey returns the key made of the given columns of rows with the given types.
func NewKey(k *kernels.Set, row []types.Type, ordinals []int, nullsMatch bool) *Key {
	key := &Key{k: k, ordinals: ordinals, nullsMatch: nullsMatch}
	for _, ordinal := range ordinals {
		key.types = append(key.types, row[ordinal])
	}
	return key
}

// Of picks the key from a whole row. It reports false if that can equal no other key.
func (key *Key) Of(row []types.Value) ([]types.Value, bool) {
	values := make([]types.Value, len(key.ordinals))
	for i, ordinal := range key.ordinals {
		if values[i] = row[ordinal]; values[i].Null && !key.nullsMatch {
			return nil, false
		}
	}
	return values, true
}

// At returns the key of a stored row, reusing values.
func (key *Key) At(values []types.Value, s *Segment, row int) []types.Value {
	values = values[:0]
	for i, ordinal := range key.ordinals {
		values = append(values, s.Columns[ordinal].Value(key.types[i], row))
	}
	return values
}

// matchable reports whether the key of a stored row can equal another.
func (key *Key) matchable(s *Segment, row int) bool {
	for _, ordinal := range key.ordinals {
		if !key.nullsMatch && s.Columns[ordinal].Nulls.Has(row) {
			return false
		}
	}
	return true
}

func (key *Key) equal(values []types.Value, s *Segment, row int) bool {
	for i, a := range values {
		t := key.types[i]
		if b := s.Columns[key.ordinals[i]].Value(t, row); a.Null != b.Null || !a.Null && types.Compare(t, a, b) != 0 {
			return false
		}
	}
	return true
}

// nullHash stands for a NULL.
const nullHash = 0x5bd1e9955bd1e995

func (key *Key) hash(values []types.Value, seed uint64) uint64 {
	for i, value := range values {
		seed = key.mix(key.types[i], value, seed)
	}
	return seed
}

// mix adds a value to a hash. Equal values have the same effect, however they are held.
func (key *Key) mix(t types.Type, value types.Value, hash uint64) uint64 {
	switch {
	case value.Null:
		return kernels.HashInt(nullHash, hash)
	case t.Rep() == types.RepInt:
		return kernels.HashInt(value.Int, hash)
	case t.Rep() == types.RepDecimal:
		return hashDecimal(value.Dec, hash)
	case t.Bytewise():
		return xxh3.HashStringSeed(value.Str, hash)
	default:
		key.scratch = types.AppendKey(key.scratch[:0], t, value)
		return xxh3.HashSeed(key.scratch, hash)
	}
}

func hashDecimal(d types.Decimal, seed uint64) uint64 {
	d = d.Reduce()
	if coef, scale, ok := d.Scaled(); ok {
		return kernels.HashInt(coef, kernels.HashInt(int64(scale), seed))
	}
	var buf [64]byte
	return xxh3.HashSeed(d.Append(buf[:0]), seed)
}

// hashes yields the numbers of the live rows and the hashes of their keys, a batch at a time.
func (key *Key) hashes(s *Segment, seed uint64) iter.Seq2[[]uint32, []uint64] {
	return func(yield func([]uint32, []uint64) bool) {
		var hashes []uint64
		for batch, rows := range s.Batches(key.k, key.ordinals) {
			hashes = vector.Resize(hashes, batch.N)
			vector.Fill(hashes, seed)
			for i, t := range key.types {
				v := batch.Col(i)
				if t.Rep() == types.RepInt && v.Nulls == nil {
					key.k.CombineInts(hashes, v.Ints)
					continue
				}
				for row, hash := range hashes {
					hashes[row] = key.mix(t, v.Value(t, row), hash)
				}
			}
			if !yield(rows.List(), hashes) {
				return
			}
		}
	}
}

// LookupBytes is the memory that a row takes in the hash table that Find builds for its segment.
const LookupBytes = 5

// lookup is a chained hash table of all rows of a segment. Versions with different deletions share it.
type lookup struct {
	columns []*derived
	seed    uint64
	// Every chain ends at row 0, whether or not that belongs to it.
	heads, next []uint16
	tags        []uint8
}

func tagOf(hash uint64) uint8 { return uint8(hash >> 56) }

// lookupOf returns the segment's hash table for the key, which it builds on first use.
func (key *Key) lookupOf(s *Segment) *lookup {
	home := s.Columns[key.ordinals[0]].derived
	home.mu.Lock()
	defer home.mu.Unlock()
	for _, l := range home.lookups {
		if slices.EqualFunc(l.columns, key.ordinals, func(d *derived, i int) bool { return d == s.Columns[i].derived }) {
			return l
		}
	}
	l := &lookup{
		seed:  rand.Uint64(),
		heads: make([]uint16, 1<<(bits.Len(uint(s.Rows))-1)), next: make([]uint16, s.Rows), tags: make([]uint8, s.Rows),
	}
	for _, ordinal := range key.ordinals {
		l.columns = append(l.columns, s.Columns[ordinal].derived)
	}
	for rows, hashes := range key.hashes(&Segment{Rows: s.Rows, Columns: s.Columns}, l.seed) {
		for i, row := range rows {
			head := &l.heads[hashes[i]&uint64(len(l.heads)-1)]
			l.next[row], l.tags[row], *head = *head, tagOf(hashes[i]), uint16(row)
		}
	}
	home.lookups = append(home.lookups, l)
	return l
}

// Find returns a live row of s that has the given key, or -1.
func (key *Key) Find(s *Segment, values []types.Value) int {
	if first := values[0]; !first.Null && key.outside(s, first.Int, first.Int) {
		return -1
	}
	l := key.lookupOf(s)
	hash := key.hash(values, l.seed)
	for row := int(l.heads[hash&uint64(len(l.heads)-1)]); ; row = int(l.next[row]) {
		if l.tags[row] == tagOf(hash) && !s.Deleted.Has(row) && key.equal(values, s, row) {
			return row
		}
		if row == 0 {
			return -1
		}
	}
}

// outside reports whether the key starts with an integer, of which s has none from lo to hi.
func (key *Key) outside(s *Segment, lo, hi int64) bool {
	c := s.Columns[key.ordinals[0]]
	return key.types[0].Rep() == types.RepInt && (hi < c.Min || lo > c.Max)
}
