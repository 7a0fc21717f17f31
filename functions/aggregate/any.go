package aggregate

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// anyValue keeps the first value of each group that is not NULL.
type anyValue struct {
	site *functions.Site
	// values starts with a NULL, so that the zero in places stands for a group without a value.
	values *vector.Builder
	places []uint32

	firsts []uint32
	rows   vector.Rows
	picked vector.Vector
}

func newAnyValue(site *functions.Site) functions.Accumulator {
	a := &anyValue{site: site, values: vector.NewBuilder(site.Env.Memory), rows: vector.Rows{K: site.Env.Kernels}}
	a.picked.SetConst(site.Types[0], types.Null(), 1)
	a.values.Append(&a.picked)
	return a
}

func (a *anyValue) Grow(n int) { a.places = vector.Grow(a.site.Env.Memory, a.places, n) }

// take gives the group the row's value unless it has one. keep copies the values that were taken.
func (a *anyValue) take(group, row uint32) {
	if a.places[group] == 0 {
		a.places[group] = uint32(a.values.N + len(a.firsts))
		a.firsts = append(a.firsts, row)
	}
}

func (a *anyValue) keep(v *vector.Vector) {
	if len(a.firsts) > 0 {
		a.rows.SetList(a.firsts)
		v.Read(&a.picked, &a.rows)
		a.values.Append(&a.picked)
		a.firsts = a.firsts[:0]
	}
}

func (a *anyValue) Update(groups []uint32, args []*vector.Vector) error {
	for row, g := range groups {
		a.take(g, uint32(row))
	}
	a.keep(args[0])
	return nil
}

func (a *anyValue) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	o := other.(*anyValue)
	for i, f := range from {
		if o.places[f] != 0 {
			a.take(groups[i], o.places[f])
		}
	}
	a.keep(&o.values.Vector)
	return nil
}

func (a *anyValue) Result(out *vector.Vector, from, n int) error {
	rows := vector.Rows{K: a.site.Env.Kernels}
	rows.SetList(a.places[from : from+n])
	a.values.Read(out, &rows)
	return nil
}
