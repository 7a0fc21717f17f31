package aggregate

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/vector"
)

type count struct {
	site   *functions.Site
	counts []int64
}

func newCount(site *functions.Site) functions.Accumulator { return &count{site: site} }

func (c *count) Grow(n int) { c.counts = vector.Grow(c.site.Env.Memory, c.counts, n) }

func (c *count) Update(groups []uint32, _ []*vector.Vector) error {
	if len(c.counts) == 1 {
		c.counts[0] += int64(len(groups))
	} else {
		c.site.Env.Kernels.CountByGroup(c.counts, groups)
	}
	return nil
}

func (c *count) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	counts := other.(*count).counts
	for i, g := range groups {
		c.counts[g] += counts[from[i]]
	}
	return nil
}

func (c *count) Result(out *vector.Vector, from, n int) error {
	setInts(c.site, out, c.counts[from:from+n])
	return nil
}
