//go:build unix

package kernels

import (
	"fmt"
	"math"
	"testing"
)

func TestCellKeys(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		grid := Grid{Left: -3, Bottom: 40, ScaleX: 1 << 20, ScaleY: 1 << 24}
		want := expected(tr, func(int) int64 { return int64(pick(tr, 0, math.MaxUint64, tr.Uint64(), tr.Uint64())) })
		xs := filled(tr, tr.n, func(i int) float64 { return grid.Left + (float64(uint32(want[i]))+0.25)/grid.ScaleX })
		ys := filled(tr, tr.n, func(i int) float64 { return grid.Bottom + float64(uint64(want[i])>>32)/grid.ScaleY })
		got := buffer[int64](tr, tr.n)
		tr.set.CellKeys(got, xs, ys, grid)
		same(tr, "CellKeys", got, want)
	})
}

// cellModel is a tree of cells that is made as keys ask for its parts.
type cellModel struct {
	slots   []uint32
	decided map[int]bool
}

func (c *cellModel) leafOf(tr *trial, key uint64, rootBits uint) uint32 {
	row, column := uint32(key>>32), uint32(key)
	at := int(row>>(32-rootBits)<<rootBits | column>>(32-rootBits))
	for used := rootBits; ; used += 2 {
		if !c.decided[at] {
			c.decided[at], c.slots[at] = true, pick(tr, 0, 1, CellBranch-1, tr.Uint32()>>1)
			if used < 30 && len(c.slots) < 2000 && tr.IntN(3) > 0 {
				c.slots[at] = CellBranch | uint32(len(c.slots))
				c.slots = append(c.slots, make([]uint32, CellFanout)...)
			}
		}
		if c.slots[at] < CellBranch {
			return c.slots[at]
		}
		at = int(c.slots[at]-CellBranch) + int(row<<used>>30*4+column<<used>>30)
	}
}

func TestCellTreeWalks(t *testing.T) {
	eachWalk(t, func(tr *trial) {
		rootBits := pick[uint](tr, 1, 2, 4)
		model := cellModel{make([]uint32, 1<<(2*rootBits)), map[int]bool{}}
		keys := integers[int64](tr, tr.n)
		want := expected(tr, func(i int) uint32 { return model.leafOf(tr, uint64(keys[i]), rootBits) })
		slots := buffer[uint32](tr, len(model.slots)+1)
		slots[copy(slots, model.slots)] = 0
		tree, m := tr.set.NewCellTree(slots, rootBits), &buffer[Matches](tr, 1)[0]
		for walk := range walks {
			tree.Walk(m, keys, walk, tr.IntN(tree.Lanes()+2))
			got := make([]uint32, tr.n)
			for i, row := range m.Rows() {
				if got[row] != 0 || m.Found()[i] == 0 || m.Active > m.Lanes {
					tr.Fatalf("walk %d: row %d has no leaf or two, or %d of %d lanes are active", walk, row, m.Active, m.Lanes)
				}
				got[row] = m.Found()[i]
			}
			same(tr, fmt.Sprint("walk ", walk), got, want)
		}
	})
}

func TestInRings(t *testing.T) {
	const tolerance, vertexCount = 0x1p-20, 200
	eachWalk(t, func(tr *trial) {
		// Vertices are on whole numbers. Points are between them, so often on an edge, and now and then in line with one.
		vertices := filled(tr, 2*vertexCount, func(int) float64 { return float64(tr.IntN(9) - 4) })
		var closed []uint64
		for from, edges := 0, 1; from+edges < vertexCount; from, edges = from+edges+1, 1+tr.IntN(20) {
			copy(vertices[2*(from+edges):], vertices[2*from:][:2])
			closed = append(closed, uint64(edges)<<32|uint64(from))
		}
		points := filled(tr, 2*tr.n, func(int) float64 {
			return float64(tr.IntN(9)-4) + pick(tr, 0.5, 0.5, 0.5, 0.5+tolerance/4, tr.Float64(), tr.Float64(), pick(tr, 0, tolerance, 2*tolerance))
		})
		rings := filled(tr, tr.n, func(int) uint64 {
			return pick(tr, pick(tr, closed...), pick(tr, closed...), pick(tr, closed...), math.MaxUint64)
		})
		got, want := buffer[uint8](tr, tr.n), make([]uint8, tr.n)
		tr.set.InRings(got, points, rings, vertices, tolerance)
		new(Set).InRings(want, points, rings, vertices, tolerance)
		same(tr, "InRings", got, want)
	})
}
