package joinorder

import (
	"math"

	"github.com/simdsrv/simdsrv/planner/optimize/estimate"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// composite is a pair of relations that are joined on several columns, which match more often than if they were
// independent.
type composite struct {
	first, second set
	factor        float64
}

func (g *graph) findComposites() {
	var keys [][2]estimate.Values
	for j := range g.relations {
		for i := range j {
			keys = keys[:0]
			for _, c := range g.classes {
				if c.relations.includes(1<<i | 1<<j) {
					a, _ := c.in(1 << i)
					b, _ := c.in(1 << j)
					keys = append(keys, [2]estimate.Values{a.values, b.values})
				}
			}
			if len(keys) > 1 {
				g.composites = append(g.composites, composite{first: 1 << i, second: 1 << j, factor: estimate.CompositeFactor(keys)})
			}
		}
	}
}

// wideProduct is a product that many large factors, to be followed by many small ones, do not overflow.
type wideProduct struct {
	fraction float64
	exponent int
}

func (p *wideProduct) multiply(factor float64) {
	fraction, exponent := math.Frexp(p.fraction * factor)
	p.fraction, p.exponent = fraction, p.exponent+exponent
}

// cardinality returns the rows that joining a set of relations makes, in whatever order.
func (g *graph) cardinality(s set, leaves []tree) float64 {
	product := wideProduct{fraction: 1}
	for rest := s; rest != 0; rest &= rest - 1 {
		if r := &g.relations[rest.first()]; r.join != nil {
			product.multiply(r.fanout)
		} else {
			product.multiply(leaves[rest.first()].rows)
		}
	}
	for i := range g.classes {
		if c := &g.classes[i]; !(c.relations & s).single() {
			c.multiplyShare(&product, s)
		}
	}
	var corrected set
	for _, c := range g.composites {
		if s.includes(c.first|c.second) && corrected&c.second == 0 {
			corrected |= c.second
			product.multiply(c.factor)
		}
	}
	for i := range g.predicates {
		if p := &g.predicates[i]; s.includes(p.relations) {
			product.multiply(p.share)
		}
	}
	return estimate.Clamp(math.Ldexp(product.fraction, product.exponent))
}

// multiplyShare applies the share of combinations in which the members among s are all equal.
func (c *class) multiplyShare(product *wideProduct, s set) {
	domain := math.Inf(1)
	for i := range c.members {
		if m := &c.members[i]; s&(1<<m.relation) != 0 {
			domain = min(domain, m.values.Domain)
		}
	}
	product.multiply(domain)
	for i := range c.members {
		if m := &c.members[i]; s&(1<<m.relation) != 0 {
			product.multiply(1 / max(domain, m.values.Distinct))
		}
	}
}

// within describes the class's values in the rows of a tree.
func (c *class) within(t *tree) estimate.Values {
	v := estimate.Values{Distinct: t.rows, Domain: math.Inf(1)}
	for i := range c.members {
		if m := &c.members[i]; t.relations&(1<<m.relation) != 0 {
			v.Distinct, v.Domain = min(v.Distinct, m.values.Distinct), min(v.Domain, m.values.Domain)
		}
	}
	return v
}

// link describes the conditions between two trees, and reports whether there is any.
func (g *graph) link(left, right *tree) (link, bool) {
	var l link
	if g.attached(right.relations) {
		r := &g.relations[right.relations.first()]
		for _, e := range r.keys {
			e.values[0].Distinct = min(e.values[0].Distinct, left.rows)
			l.addKey(e.key, [2]set{e.relations, right.relations}, e.values)
		}
		if _, _, ok := r.join.FindContainment(); ok {
			l.shapes = right.relations
		}
		return l, true
	}
	for i := range g.classes {
		if c := &g.classes[i]; c.relations&left.relations != 0 && c.relations&right.relations != 0 {
			key := plan.JoinKey{Left: c.members[0].col, Right: c.members[1].col}
			l.addKey(key, [2]set{c.relations, c.relations}, [2]estimate.Values{c.within(left), c.within(right)})
		}
	}
	linked := l.keys > 0
	for i := range g.predicates {
		if p := &g.predicates[i]; g.startsAt(p, left.relations, right.relations) {
			linked = true
			if opposite(p.sides[0], p.sides[1], left.relations, right.relations) {
				l.keys, l.integer = l.keys+1, false
			}
			if opposite(p.shapes, p.points, left.relations, right.relations) {
				l.shapes = p.shapes
			}
		}
	}
	return l, linked
}

// opposite reports whether the relations a are on one side of a join, and b on the other.
func opposite(a, b, left, right set) bool {
	return a != 0 && b != 0 && (left.includes(a) && right.includes(b) || left.includes(b) && right.includes(a))
}

// startsAt reports whether the join of left and right is the first that can evaluate p.
func (g *graph) startsAt(p *predicate, left, right set) bool {
	return (left | right).includes(p.relations) && !left.includes(p.relations) && (!right.includes(p.relations) || g.attached(right))
}
