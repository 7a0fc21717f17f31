package kernels

import mathbits "math/bits"

// Scheme is the order in which a key tries the slots of a GroupTable.
type Scheme uint8

const (
	// LinearProbing tries the slots from the key's home on.
	LinearProbing Scheme = iota
	// TwoChoice does so from two homes, in turn.
	TwoChoice
	// Cuckoo tries two buckets of four slots. If they are full, the key evicts another, which tries its own.
	Cuckoo
)

const (
	// GroupRows is the most keys that one call takes.
	GroupRows = 1024
	// MaxGroupSlots is the size of the largest GroupTable, as gathers have signed 32-bit indexes.
	MaxGroupSlots = 1 << 28

	cuckooProbes = 8
	// Evictions are taken for a cycle once they have cost this many lanes. A round costs roundLanes beside its own.
	evictionBudget = 512 << 10
	roundLanes     = 64
)

// GroupTable numbers distinct keys of 32 or 64 bits, with a key in each lane (Nijalingappa et al., "Vertical
// Vectorized Hashing for Faster Group-By Aggregation"). In a round, each pending key tries one slot, and those
// left are packed together, so the lanes stay full. No key is reserved: an empty slot has the group Miss.
//
// The order in which the new keys of one call are numbered depends on the tier.
type GroupTable struct {
	// Len is the number of groups.
	Len int

	scheme Scheme
	// wide is 1 for keys of 64 bits. A slot is then a group, two halves and a gap; otherwise a group and a key.
	wide  int
	seed  uint32
	slots []uint32
	probe probe
	// lanes has, of the pending keys, the rows or the groups, then the low halves, then the high halves.
	lanes []uint32
	// homeless numbers the new keys that find both their buckets full.
	homeless *GroupTable
}

// probe says which slot a round tries: ((low*factor>>shift ^ flip) + step) & last. Lanes that must write
// nothing write to the element sink. If evict is Miss, a full slot is taken too.
type probe = [7]uint32

const (
	probeFactor = iota
	probeShift
	probeFlip
	probeStep
	probeLast
	probeSink
	probeEvict
)

// GroupTableWords returns the length of the memory of a table, whose slots are a power of two, and at least 4.
func GroupTableWords(slots int, wide bool) int { return (slots + 1) << (1 + bit(wide)) }

// NewGroupTable returns an empty table in the given memory. Unless it is wide, it ignores the high halves of keys.
// It places keys by their low halves, so wide keys should be hashes, such as those of HashInt.
func NewGroupTable(scheme Scheme, wide bool, memory []uint32, seed uint32) *GroupTable {
	t := &GroupTable{scheme: scheme, wide: int(bit(wide)), seed: seed, lanes: make([]uint32, 3*GroupRows)}
	t.reset(memory)
	return t
}

func (t *GroupTable) reset(memory []uint32) {
	t.slots = memory
	if needPowerOfTwo(t.Slots()); t.Slots() < 4 || t.Slots() > MaxGroupSlots {
		panic("kernels: a group table of an impossible size")
	}
	for i := range memory {
		memory[i] = Miss
	}
	t.probe[probeShift] = uint32(33 - mathbits.Len(uint(t.Slots())))
	t.probe[probeLast], t.probe[probeSink] = uint32(t.Slots()-1), uint32(t.Slots())<<(1+t.wide)
}

// Slots returns the number of slots.
func (t *GroupTable) Slots() int { return len(t.slots)>>(1+t.wide) - 1 }

// aim sets the probe to a key's nth slot. Slots never empty again, so an empty one shows that the key is absent.
func (t *GroupTable) aim(n uint32) {
	p, factors := &t.probe, [2]uint32{0x9e3779b1, 0x85ebca6b}
	p[probeEvict] = 0
	switch t.scheme {
	case LinearProbing:
		p[probeFactor], p[probeStep] = factors[0], n
	case TwoChoice:
		p[probeFactor], p[probeStep] = factors[n%2], n/2
	case Cuckoo:
		p[probeFactor], p[probeFlip] = factors[n%2], n/2
	}
}

// MapGroups sets groups[i] to the group of keys[i]. New keys get the next numbers, and fresh lists a row of each,
// in that order. The table must have more empty slots than there are keys. If a cuckoo table meets a cycle, the
// results are right but ok is false, and the table is of no further use.
func (s *Set) MapGroups(t *GroupTable, groups, fresh []uint32, keys []uint64) (added int, ok bool) {
	groups, fresh = first(groups, len(keys)), first(fresh, len(keys))
	pending, added := s.findAll(t, s.load(t, keys, 0), groups, fresh)
	if pending == 0 {
		return added, true
	}
	side := t.sideTable(pending)
	_, more := s.findAll(side, pending, groups, fresh[added:])
	t.Len += more
	return added + more, s.placeAll(t, side.unload())
}

// AddGroups gives the next numbers to keys that are new and distinct, in order. It fails as MapGroups does.
func (s *Set) AddGroups(t *GroupTable, keys []uint64) (ok bool) {
	pending := s.load(t, keys, uint32(t.Len))
	t.Len += pending
	return s.placeAll(t, pending)
}

// load makes keys pending, with numbers from tag on.
func (s *Set) load(t *GroupTable, keys []uint64, tag uint32) (pending int) {
	if len(keys) > GroupRows || t.Len+len(keys) >= t.Slots() {
		panic("kernels: too many keys for a group table")
	}
	n := s.vectorLanes(len(keys))
	if n > 0 {
		s.loadLanes(t.lanes, keys[:n], tag, t.seed)
	}
	for i := n; i < len(keys); i++ {
		// The mix is a bijection, so the low half still tells keys apart.
		low := uint32(keys[i]) ^ t.seed
		low = (low ^ low>>16) * 0x7feb352d
		low = (low ^ low>>16) * 0x846ca68b
		t.setLane(i, tag+uint32(i), low^low>>16, uint32(keys[i]>>32))
	}
	return len(keys)
}

// vectorLanes returns how many of n lanes the assembly takes. The portable round goes on from there.
func (s *Set) vectorLanes(n int) int {
	if s.tier == Portable {
		return 0
	}
	return wholeBlocks(n)
}

// findAll runs rounds until no key is pending, or none has a slot left to try.
func (s *Set) findAll(t *GroupTable, pending int, groups, fresh []uint32) (left, added int) {
	had := t.Len
	for round := uint32(0); pending > 0 && (t.scheme != Cuckoo || round < cuckooProbes); round++ {
		t.aim(round)
		var kept, more int
		n := s.vectorLanes(pending)
		if n > 0 {
			kept, more = s.findGroups[t.wide](t.slots, t.lanes, n, &t.probe, groups, fresh[t.Len-had:], uint32(t.Len))
			t.Len += more
		}
		pending = t.find(kept, n, pending, groups, fresh[t.Len-had:])
	}
	return pending, t.Len - had
}

// placeAll finds a slot for each pending group.
func (s *Set) placeAll(t *GroupTable, pending int) (ok bool) {
	for round, evictions := uint32(0), 0; pending > 0; round++ {
		if t.scheme != Cuckoo || round < cuckooProbes {
			t.aim(round)
		} else {
			if evictions += roundLanes + pending; evictions > evictionBudget {
				return false
			}
			t.aim(uint32(HashInt(int64(evictions), uint64(t.seed)) % cuckooProbes))
			t.probe[probeEvict], round = Miss, Miss
		}
		n, kept := s.vectorLanes(pending), 0
		if n > 0 {
			kept = s.placeGroups[t.wide](t.slots, t.lanes, n, &t.probe)
		}
		pending = t.place(kept, n, pending)
	}
	return true
}

// sideTable returns an empty table with room for the pending keys. It shares the lanes, and numbers on from t.
func (t *GroupTable) sideTable(pending int) *GroupTable {
	if t.homeless == nil {
		t.homeless = &GroupTable{wide: t.wide, lanes: t.lanes, slots: make([]uint32, GroupTableWords(4*GroupRows, t.wide == 1))}
	}
	side := t.homeless
	side.reset(side.slots[:GroupTableWords(2<<mathbits.Len(uint(pending)), t.wide == 1)])
	side.Len = t.Len
	return side
}

// unload makes the table's groups pending.
func (t *GroupTable) unload() (pending int) {
	for i := range t.Slots() {
		if slot := t.slots[i<<(1+t.wide):]; slot[0] != Miss {
			t.setLane(pending, slot[0], slot[1], slot[1+t.wide])
			pending++
		}
	}
	return pending
}

func (t *GroupTable) setLane(i int, number, low, high uint32) {
	t.lanes[i], t.lanes[GroupRows+i], t.lanes[2*GroupRows+i] = number, low, high
}

// lane returns what is pending in lane i, and the slot that it tries. A narrow key is both of its halves.
func (t *GroupTable) lane(i int) (number, low, high uint32, slot []uint32) {
	p, low := &t.probe, t.lanes[GroupRows+i]
	at := (low*p[probeFactor]>>p[probeShift] ^ p[probeFlip] + p[probeStep]) & p[probeLast]
	return t.lanes[i], low, t.lanes[GroupRows<<t.wide+i], t.slots[at<<(1+t.wide):]
}

// find is the portable round of MapGroups, over some of the lanes. It returns the number kept in all.
func (t *GroupTable) find(kept, from, to int, groups, fresh []uint32) int {
	for i := from; i < to; i++ {
		row, low, high, slot := t.lane(i)
		if slot[0] == Miss {
			slot[0], slot[1], slot[1+t.wide] = uint32(t.Len), low, high
			fresh[0], fresh = row, fresh[1:]
			t.Len++
		}
		groups[row] = slot[0]
		t.setLane(kept, row, low, high)
		kept += int(bit(slot[1]^low|(slot[1+t.wide]^high) != 0))
	}
	return kept
}

// place is the portable round of AddGroups.
func (t *GroupTable) place(kept, from, to int) int {
	for i := from; i < to; i++ {
		group, low, high, slot := t.lane(i)
		if slot[0]|t.probe[probeEvict] == Miss {
			group, low, high, slot[0], slot[1], slot[1+t.wide] = slot[0], slot[1], slot[1+t.wide], group, low, high
		}
		t.setLane(kept, group, low, high)
		kept += int(bit(group != Miss))
	}
	return kept
}
