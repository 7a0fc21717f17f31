package celltree

import (
	"math"
	"math/bits"

	"github.com/simdsrv/simdsrv/sql/geometry"
)

// parts is a set of the parts of a cell, with a bit for each slot of its node.
type parts uint16

func (p parts) has(slot int) bool { return p>>slot&1 != 0 }

func (a *area) center(slot int) point {
	return point{X: a.Low.X + (float64(slot%side)+0.5)*a.step.X, Y: a.Low.Y + (float64(slot/side)+0.5)*a.step.Y}
}

// between returns the parts that, with their margins, overlap the box that has two opposite corners.
func (a *area) between(p, q point) parts {
	columns := lines(p.X-a.Low.X, q.X-a.Low.X, a.margin.X, a.density.X)
	rows := lines(p.Y-a.Low.Y, q.Y-a.Low.Y, a.margin.Y, a.density.Y)
	return columns * (rows&1 | rows&2<<3 | rows&4<<6 | rows&8<<9)
}

// lines is between for one axis.
func lines(p, q, margin, density float64) parts {
	if p > q {
		p, q = q, p
	}
	low, high := (p-margin)*density, (q+margin)*density
	if high < 0 || low >= side {
		return 0
	}
	return 2<<min(int(high), side-1) - 1<<max(int(low), 0)
}

// near returns the parts that an edge of a closed ring passes, with their margins. An edge also takes up the places
// within its bounds that make a triangle of at most half the given area with it.
func (a *area) near(ring []point, thickness float64) (found parts) {
	reach := point{X: a.step.X/2 + a.margin.X, Y: a.step.Y/2 + a.margin.Y}
	for i, to := range ring[1:] {
		from := ring[i]
		dx, dy := to.X-from.X, to.Y-from.Y
		limit := thickness + math.Abs(dx)*reach.Y + math.Abs(dy)*reach.X
		for open := a.between(from, to) &^ found; open != 0; open &= open - 1 {
			if c := a.center(bits.TrailingZeros16(uint16(open))); math.Abs(dx*(c.Y-from.Y)-dy*(c.X-from.X)) <= limit {
				found |= open & -open
			}
		}
	}
	return found
}

// enclosed returns the parts in a ring's interior, given those on its boundary and those within its bounds.
// The answer is the same throughout a part that is not on the boundary, and in its neighbors that are not either.
func (a *area) enclosed(ring []point, boundary, bounded parts) (inside parts) {
	for open := bounded &^ boundary; open != 0; open &= open - 1 {
		var in bool
		switch slot := bits.TrailingZeros16(uint16(open)); {
		case slot%side > 0 && !boundary.has(slot-1):
			in = inside.has(slot - 1)
		case slot >= side && !boundary.has(slot-side):
			in = inside.has(slot - side)
		default:
			in = geometry.Encloses(ring, a.center(slot))
		}
		if in {
			inside |= open & -open
		}
	}
	return inside
}

// shortcut appends a closed ring that gives the same answers as the given one for the points of the cell. It skips
// each vertex that lies beyond the same side of the cell as both its neighbors; geometry.Encloses tells why it may.
func (a *area) shortcut(dst, ring []point) []point {
	// Twice the margin keeps the new edges from ever seeming near.
	b := grown(a.box, point{X: 2 * a.margin.X, Y: 2 * a.margin.Y})
	beyond := func(p point) int {
		return bit(p.X < b.Low.X) | bit(p.X > b.High.X)<<1 | bit(p.Y < b.Low.Y)<<2 | bit(p.Y > b.High.Y)<<3
	}
	// These are the sides beyond which the last two vertices of dst lie.
	var previous, last int
	for _, v := range ring {
		sides := beyond(v)
		if previous&last&sides != 0 {
			dst[len(dst)-1], last = v, sides
		} else {
			dst, previous, last = append(dst, v), last, sides
		}
	}
	return dst
}

// bit converts without a branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
