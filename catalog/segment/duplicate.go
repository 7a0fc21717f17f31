package segment

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// NoPlace is greater than the place of any row.
const NoPlace Place = math.MaxInt64

// probeCost is how many rows can be hashed in the time that Find takes.
const probeCost = 8

// FirstDuplicate returns the first live row of fresh whose key an earlier one has, or a live row of old. If there
// is none it returns NoPlace. The keys of old are known to differ.
func (key *Key) FirstDuplicate(ctx context.Context, account *vector.Account, old, fresh []*Segment) (Place, error) {
	set := keySet{key: key, account: account, segments: fresh, seed: rand.Uint64(), first: NoPlace}
	defer func() { vector.Free(account, set.slots) }()
	lo, hi, nulls := int64(math.MaxInt64), int64(math.MinInt64), false
	for _, s := range fresh {
		c := s.Columns[key.ordinals[0]]
		lo, hi, nulls = min(lo, c.Min), max(hi, c.Max), nulls || c.Nulls != nil && key.nullsMatch
		set.rows += s.Live()
	}
	if set.rows > 1 && !key.ascends(fresh) {
		set.fill(ctx)
	}
	for _, s := range old {
		switch {
		case !nulls && key.outside(s, lo, hi):
		case ctx.Err() != nil:
		case set.rows*probeCost < s.Rows:
			set.findIn(s)
		default:
			set.fill(ctx)
			set.probeWith(s)
		}
	}
	return set.first, context.Cause(ctx)
}

// ascends reports whether the bounds alone show that the key's first column never repeats.
func (key *Key) ascends(segments []*Segment) bool {
	var last types.Value
	for i, s := range segments {
		c, t := s.Columns[key.ordinals[0]], key.types[0]
		if !c.Strict {
			return false
		}
		lo, hi := c.bounds(t)
		if i > 0 && types.Compare(t, last, lo) >= 0 {
			return false
		}
		last = hi
	}
	return true
}

// keySet is a hash table of the rows of some segments, with linear probing. It notes the first whose key it
// meets twice.
type keySet struct {
	key      *Key
	account  *vector.Account
	segments []*Segment
	rows     int
	seed     uint64
	// A slot that is not zero holds, from the top, a set bit, some bits of the hash, a segment and a row.
	slots  []uint64
	first  Place
	values []types.Value
	// touched keeps the loads that fetch slots ahead from being optimized away.
	touched uint64
}

const (
	rowBits   = 16
	placeBits = 44
)

// fill adds the rows, unless that has been done.
func (set *keySet) fill(ctx context.Context) {
	if set.slots != nil {
		return
	}
	set.slots = vector.AllocZeroed[uint64](set.account, set.rows+set.rows/2+2)
	for i, s := range set.segments {
		if ctx.Err() != nil {
			return
		}
		for rows, hashes := range set.key.hashes(s, set.seed) {
			set.prefetch(hashes)
			for n, row := range rows {
				if !set.key.matchable(s, int(row)) {
					continue
				}
				if slot := set.find(hashes[n], s, int(row)); *slot == 0 {
					*slot = markOf(hashes[n])<<placeBits | uint64(i)<<rowBits | uint64(row)
				} else {
					set.first = min(set.first, PlaceOf(i, int(row)))
				}
			}
		}
	}
}

func markOf(hash uint64) uint64 { return (hash<<placeBits | 1<<63) >> placeBits }

func placeIn(slot uint64) Place {
	return PlaceOf(int(slot&(1<<placeBits-1)>>rowBits), int(uint16(slot)))
}

func (set *keySet) home(hash uint64) int {
	at, _ := bits.Mul64(hash, uint64(len(set.slots)))
	return int(at)
}

// prefetch lets the cache misses of a batch overlap.
func (set *keySet) prefetch(hashes []uint64) {
	var all uint64
	for _, hash := range hashes {
		all |= set.slots[set.home(hash)]
	}
	set.touched = all
}

// find returns the slot that has the key of a row, or else the empty one where it belongs.
func (set *keySet) find(hash uint64, s *Segment, row int) *uint64 {
	for at := set.home(hash); ; at++ {
		if at == len(set.slots) {
			at = 0
		}
		slot := &set.slots[at]
		if *slot == 0 {
			return slot
		}
		if *slot>>placeBits == markOf(hash) {
			segment, other := placeIn(*slot).Split()
			if set.values = set.key.At(set.values, s, row); set.key.equal(set.values, set.segments[segment], other) {
				return slot
			}
		}
	}
}

// probeWith looks up the rows of s in the set.
func (set *keySet) probeWith(s *Segment) {
	for rows, hashes := range set.key.hashes(s, set.seed) {
		set.prefetch(hashes)
		for n, row := range rows {
			if slot := *set.find(hashes[n], s, int(row)); slot != 0 {
				set.first = min(set.first, placeIn(slot))
			}
		}
	}
}

// findIn looks up the set's rows in s.
func (set *keySet) findIn(s *Segment) {
	for i, own := range set.segments {
		for row := range own.Rows {
			if own.Deleted.Has(row) || !set.key.matchable(own, row) {
				continue
			}
			if set.values = set.key.At(set.values, own, row); set.key.Find(s, set.values) >= 0 {
				set.first = min(set.first, PlaceOf(i, row))
				return
			}
		}
	}
}
