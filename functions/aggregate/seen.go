package aggregate

import (
	"bytes"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/vector"
)

// seen records which groups have had a row: the others' results are NULL.
type seen struct {
	flags []uint8
	// unseen counts the groups that have had none. While it is zero, rows cost nothing here.
	unseen int
	// No group before recent is unseen.
	recent int
}

func (s *seen) grow(account *vector.Account, n int) {
	if s.unseen == 0 {
		s.recent = len(s.flags)
	}
	s.unseen += max(0, n-len(s.flags))
	s.flags = vector.Grow(account, s.flags, n)
}

func (s *seen) has(group uint32) bool { return s.flags[group] != 0 }

func (s *seen) add(group uint32) {
	s.unseen -= int(1 - s.flags[group])
	s.flags[group] = 1
}

func (s *seen) addAll(groups []uint32) { s.raiseAll(groups, 1) }

// raiseAll gives groups the highest flag, which those that are not unseen have already.
func (s *seen) raiseAll(groups []uint32, flag uint8) {
	// A vector of flags is counted in the time that one is tested.
	const flagsPerRow = 16
	switch flags, recent := s.flags, s.flags[s.recent:]; {
	case s.unseen == 0:
	case len(recent) <= flagsPerRow*len(groups):
		for _, g := range groups {
			flags[g] = flag
		}
		s.unseen = len(recent) - bytes.Count(recent, []byte{flag})
	default:
		raised := 0
		for _, g := range groups {
			raised += int((uint32(flags[g]) - uint32(flag)) >> 31)
			flags[g] = flag
		}
		s.unseen -= raised
	}
}

// merge takes in the flags of other groups.
func (s *seen) merge(groups []uint32, other *seen, from []uint32) {
	if other.unseen == 0 {
		s.addAll(groups)
		return
	}
	for i, g := range groups {
		flag := other.flags[from[i]]
		s.unseen -= int(flag &^ s.flags[g])
		s.flags[g] |= flag
	}
}

// nullify makes NULL the rows of out, which start at group from, whose group has had no row.
func (s *seen) nullify(out *vector.Vector, from int) {
	if s.unseen == 0 {
		return
	}
	for i, flag := range s.flags[from : from+out.N] {
		if flag == 0 {
			out.SetNull(i)
		}
	}
}

// shownScales is a seen whose flag is one more than the largest scale of a group's values, and whose unseen
// counts the groups that are below top, the largest of all.
type shownScales struct {
	seen
	top int
}

func (s *shownScales) raiseTop(scale int) { s.top, s.unseen, s.recent = scale, len(s.flags), 0 }

func (s *shownScales) of(group uint32) (scale int, ok bool) {
	return max(int(s.flags[group])-1, 0), s.has(group)
}

func (s *shownScales) add(group uint32, scale int) {
	if int(s.flags[group]) <= scale {
		if s.flags[group] = uint8(scale + 1); scale == s.top {
			s.unseen--
		}
	}
}

func (s *shownScales) addAll(groups []uint32, scale int) {
	switch flags, flag := s.flags, uint8(scale+1); {
	case scale == s.top:
		s.raiseAll(groups, flag)
	case s.unseen > 0:
		for _, g := range groups {
			flags[g] = max(flags[g], flag)
		}
	}
}

// merge takes in the flags of other groups with the same top.
func (s *shownScales) merge(groups []uint32, other *shownScales, from []uint32) {
	if other.unseen == 0 {
		s.addAll(groups, s.top)
		return
	}
	flags, top := s.flags, uint32(s.top)
	for i, g := range groups {
		before := flags[g]
		flags[g] = max(before, other.flags[from[i]])
		s.unseen -= int((top-uint32(flags[g]))>>31 - (top-uint32(before))>>31)
	}
}

// uniform reports whether those of n groups that have had a row are all at the top scale.
func (s *shownScales) uniform(from, n int) bool {
	return s.unseen == 0 || !slices.ContainsFunc(s.flags[from:from+n], func(flag uint8) bool { return flag != 0 && int(flag) <= s.top })
}

// setInts makes out a copy of values, with tight bounds.
func setInts(site *functions.Site, out *vector.Vector, values []int64) {
	copy(out.ResetInts(len(values)), values)
	if len(values) > 0 {
		out.Min, out.Max = site.Env.Kernels.MinMax(values)
	}
}
