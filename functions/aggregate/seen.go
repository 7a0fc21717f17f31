package aggregate

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/vector"
)

// seen records which groups have had a row: the others' results are NULL.
type seen struct {
	flags []uint8
	// unseen counts the groups that have had none. While it is zero, rows cost nothing here.
	unseen int
}

func (s *seen) grow(account *vector.Account, n int) {
	s.unseen += max(0, n-len(s.flags))
	s.flags = vector.Grow(account, s.flags, n)
}

func (s *seen) has(group uint32) bool { return s.flags[group] != 0 }

func (s *seen) add(group uint32) {
	s.unseen -= int(1 - s.flags[group])
	s.flags[group] = 1
}

func (s *seen) addAll(groups []uint32) {
	if s.unseen == 0 {
		return
	}
	flags, unseen := s.flags, s.unseen
	for _, g := range groups {
		unseen -= int(1 - flags[g])
		flags[g] = 1
	}
	s.unseen = unseen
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

// setInts makes out a copy of values, with tight bounds.
func setInts(site *functions.Site, out *vector.Vector, values []int64) {
	copy(out.ResetInts(len(values)), values)
	if len(values) > 0 {
		out.Min, out.Max = site.Env.Kernels.MinMax(values)
	}
}
