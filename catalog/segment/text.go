package segment

import (
	"hash/maphash"
	"slices"
	"unsafe"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// fewEntries is the size up to which a dictionary is kept even if nothing repeats.
	fewEntries = 256
	// trialRows is the number of rows after which a column that has hardly repeated stops looking for repeats.
	trialRows = 4096
	minSlots  = 16
)

// textBuilder stages a column of strings. It holds each distinct one once, for as long as they repeat.
type textBuilder struct {
	account *vector.Account
	t       types.Type
	seed    maphash.Seed

	rows int
	// size is the length of all rows together.
	size  int
	nulls vector.Bitmap

	// held has a string for each row or, while coded, for each code.
	held  slab
	coded bool
	codes []uint16
	// slots is a hash table of codes plus one, with linear probing.
	slots []uint32
}

// slab is a growing list of strings, in accounted memory.
type slab struct {
	bytes []byte
	// offsets has an entry more than there are strings.
	offsets []uint32
}

func (s *slab) len() int { return len(s.offsets) - 1 }

// at returns a string that holds only until the slab changes.
func (s *slab) at(i int) string {
	b := s.bytes[s.offsets[i]:s.offsets[i+1]]
	return unsafe.String(unsafe.SliceData(b), len(b))
}

// reserve makes room to add the given strings without allocating.
func (s *slab) reserve(account *vector.Account, strings, bytes int) {
	s.bytes = reserve(account, s.bytes, bytes)
	s.offsets = reserve(account, s.offsets, strings+1)
	if len(s.offsets) == 0 {
		s.offsets = append(s.offsets, 0)
	}
}

func (s *slab) add(value string) {
	s.bytes = append(s.bytes, value...)
	s.offsets = append(s.offsets, uint32(len(s.bytes)))
}

func (s *slab) free(account *vector.Account) {
	vector.Free(account, s.bytes)
	vector.Free(account, s.offsets)
	*s = slab{}
}

// reserve returns s with room for more elements.
func reserve[T any](account *vector.Account, s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return vector.Grow(account, s, len(s)+more)[:len(s)]
}

func newTextBuilder(account *vector.Account, t types.Type) *textBuilder {
	return &textBuilder{account: account, t: t, seed: maphash.MakeSeed(), coded: entryOrder(t) != nil}
}

func (b *textBuilder) append(values []string, nulls vector.Bitmap) {
	size := totalLength(values)
	b.held.reserve(b.account, len(values), size)
	if b.coded {
		b.appendCodes(values, nulls)
	} else {
		for i, s := range values {
			if nulls.Has(i) {
				s = ""
			}
			b.held.add(s)
		}
	}
	b.nulls = vector.Grow(b.account, b.nulls, vector.Words(b.rows+len(values)))
	for i := range nulls.All() {
		b.nulls.Set(b.rows + i)
	}
	b.rows += len(values)
	b.size += size
	if entries := b.held.len(); b.coded && b.rows >= trialRows && (entries > b.rows-b.rows/20 || entries > MaxRows/2) {
		b.spellOut()
	}
}

func (b *textBuilder) appendCodes(values []string, nulls vector.Bitmap) {
	if need := 2 * (b.held.len() + len(values)); need > len(b.slots) {
		b.rehash(need)
	}
	at := len(b.codes)
	b.codes = reserve(b.account, b.codes, len(values))[:at+len(values)]
	codes := b.codes[at:]
	// letters spares the hashing of one-letter flags. It holds codes plus one.
	var letters [256]uint32
	// recent does the same for a few longer strings, by some of their bytes.
	var recent [256]uint32
	few := b.held.len() <= len(recent)/8
	for i, s := range values {
		switch {
		case nulls.Has(i):
			codes[i] = 0
		case len(s) == 1:
			if letters[s[0]] == 0 {
				letters[s[0]] = b.intern(s) + 1
			}
			codes[i] = uint16(letters[s[0]] - 1)
		case few && len(s) > 1:
			code := &recent[s[0]*31+s[1]*7+s[len(s)/2]+s[len(s)-1]*3]
			if *code == 0 || b.held.at(int(*code-1)) != s {
				*code = b.intern(s) + 1
			}
			codes[i] = uint16(*code - 1)
		default:
			codes[i] = uint16(b.intern(s))
		}
	}
}

// intern returns the code of s, which it adds if it is new.
func (b *textBuilder) intern(s string) uint32 {
	mask := uint64(len(b.slots) - 1)
	for at := maphash.String(b.seed, s); ; at++ {
		slot := &b.slots[at&mask]
		if *slot == 0 {
			b.held.add(s)
			*slot = uint32(b.held.len())
			return *slot - 1
		}
		if b.held.at(int(*slot-1)) == s {
			return *slot - 1
		}
	}
}

func (b *textBuilder) rehash(need int) {
	size := minSlots
	for size < need {
		size *= 2
	}
	b.slots = vector.Grow(b.account, b.slots[:0], size)
	for code := range b.held.len() {
		at := int(maphash.String(b.seed, b.held.at(code))) & (size - 1)
		for b.slots[at] != 0 {
			at = (at + 1) & (size - 1)
		}
		b.slots[at] = uint32(code + 1)
	}
}

// spellOut replaces the codes with their strings.
func (b *textBuilder) spellOut() {
	var entries slab
	entries.reserve(b.account, b.held.len(), len(b.held.bytes))
	for code := range b.held.len() {
		entries.add(b.held.at(code))
	}
	b.held.bytes, b.held.offsets = b.held.bytes[:0], b.held.offsets[:0]
	b.held.reserve(b.account, b.rows, b.size)
	for row, code := range b.codes {
		if b.nulls.Has(row) {
			b.held.add("")
		} else {
			b.held.add(entries.at(int(code)))
		}
	}
	entries.free(b.account)
	b.coded = false
}

// build encodes the rows and empties the builder. It charges for the text before it copies that, and returns how much.
func (b *textBuilder) build() (c *Column, charged int64) {
	c, charged = newColumn(types.RepString, b.nulls), int64(len(b.held.bytes))
	b.account.Charge(charged)
	if b.coded && !b.buildCodes(c) {
		b.spellOut()
	}
	if !b.coded {
		b.account.Charge(int64(len(b.held.bytes)) - charged)
		charged = int64(len(b.held.bytes))
		c.Slab, c.Offsets = string(b.held.bytes), slices.Clone(b.held.offsets)
		c.bytes += int64(len(c.Slab)) + bytesOf(c.Offsets)
	}
	b.held.bytes, b.held.offsets = b.held.bytes[:0], b.held.offsets[:0]
	b.rows, b.size, b.nulls, b.codes, b.slots = 0, 0, b.nulls[:0], b.codes[:0], b.slots[:0]
	b.coded = entryOrder(b.t) != nil
	return c, charged
}

// buildCodes gives c a dictionary and codes, unless the strings repeat too little or cannot be ordered strictly.
func (b *textBuilder) buildCodes(c *Column) bool {
	n := b.held.len()
	if n == 0 || n > max(fewEntries, b.rows/2) {
		return false
	}
	entries, ranks, ok := sortEntries(b.t, n, b.held.at)
	if !ok {
		return false
	}
	newDictionary(entries).attach(c, 0, int64(n-1))
	setCodes(c, b.codes, ranks)
	return true
}

func (b *textBuilder) free() {
	b.held.free(b.account)
	vector.Free(b.account, b.nulls)
	vector.Free(b.account, b.codes)
	vector.Free(b.account, b.slots)
	b.nulls, b.codes, b.slots = nil, nil, nil
}
