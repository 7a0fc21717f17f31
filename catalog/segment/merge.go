package segment

import (
	"errors"
	"hash/maphash"
	"math/bits"
	"slices"
)

// Vocabularies merge as in a sample sort: sampled strings divide them into ranges, each of which one worker rids of
// repeats and sorts in cache.

const (
	// rangeStrings is the number of strings, repeats included, that a range is meant to have.
	rangeStrings    = 32 << 10
	samplesPerRange = 8
)

// errNoDictionary says that strings are too many for a dictionary, or that two differ but compare as equal.
var errNoDictionary = errors.New("the strings can have no dictionary")

// merge returns the distinct strings of the vocabularies in order, and gives those their codes.
func (u unifier) merge(all []*vocabulary) ([]string, error) {
	splitters := u.splitters(all)
	if err := u.each(len(all), func(i int) error { all[i].cut(splitters, u.compare); return nil }); err != nil {
		return nil, err
	}
	ranges := make([][]string, len(splitters)+1)
	err := u.each(len(ranges), func(i int) (err error) {
		ranges[i], err = u.mergeRange(all, i)
		return err
	})
	if err != nil {
		return nil, err
	}
	entries := slices.Concat(ranges...)
	if len(entries) == 0 || len(entries) > maxEntries {
		return nil, errNoDictionary
	}
	return entries, u.each(len(all), func(i int) error {
		v, before := all[i], 0
		for r := range ranges {
			for _, index := range v.inRange(r) {
				v.codes[index] += uint32(before)
			}
			before += len(ranges[r])
		}
		return nil
	})
}

func (u unifier) splitters(all []*vocabulary) (splitters []string) {
	var sample []string
	const stride = rangeStrings / samplesPerRange
	next := stride
	for _, v := range all {
		for ; next < len(v.used); next += stride/2 + int(scramble(uint64(len(sample)))%stride) {
			sample = append(sample, v.at(v.used[next]))
		}
		next -= len(v.used)
	}
	slices.SortFunc(sample, u.compare)
	for i := samplesPerRange; i < len(sample); i += samplesPerRange {
		splitters = append(splitters, sample[i])
	}
	return slices.CompactFunc(splitters, func(a, b string) bool { return u.compare(a, b) == 0 })
}

// mergeRange is merge for one range, whose codes start at zero.
func (u unifier) mergeRange(all []*vocabulary, r int) ([]string, error) {
	distinct := numberRange(all, r)
	entries, ranks, ok := sortEntries(u.t, len(distinct), func(i int) string { return distinct[i] })
	if !ok {
		return nil, errNoDictionary
	}
	for _, v := range all {
		for _, index := range v.inRange(r) {
			v.codes[index] = ranks[v.codes[index]]
		}
	}
	return entries, nil
}

// numberRange returns the distinct strings of a range, and makes the codes their positions in that list.
func numberRange(all []*vocabulary, r int) (distinct []string) {
	seed := maphash.MakeSeed()
	// A slot has the high half of a string's hash, and its position plus one.
	var slots []uint64
	for _, v := range all {
		for _, index := range v.inRange(r) {
			if 2*len(distinct) >= len(slots) {
				slots = regrow(slots)
			}
			s := v.at(index)
			hash, mask := maphash.String(seed, s)>>32, uint64(len(slots)-1)
			at := hash & mask
			for slots[at] != 0 && (slots[at]>>32 != hash || distinct[uint32(slots[at])-1] != s) {
				at = (at + 1) & mask
			}
			if slots[at] == 0 {
				distinct = append(distinct, s)
				slots[at] = hash<<32 | uint64(len(distinct))
			}
			v.codes[index] = uint32(slots[at]) - 1
		}
	}
	return distinct
}

func regrow(old []uint64) []uint64 {
	slots := make([]uint64, max(minSlots, 2<<bits.Len(uint(len(old)))))
	mask := uint64(len(slots) - 1)
	for _, slot := range old {
		at := slot >> 32 & mask
		for slot != 0 && slots[at] != 0 {
			at = (at + 1) & mask
		}
		slots[at] |= slot
	}
	return slots
}
