package statistics

import (
	"cmp"
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// pairs holds the moments of two variables, and the sum of the products of their deviations.
type pairs struct {
	x, y     moments
	products float64
}

// regressions gives each measure of a group that is not empty, and whether it is defined.
var regressions = map[string]func(p *pairs) (float64, bool){
	"regr_avgx":  func(p *pairs) (float64, bool) { return p.x.mean(), true },
	"regr_avgy":  func(p *pairs) (float64, bool) { return p.y.mean(), true },
	"regr_sxx":   func(p *pairs) (float64, bool) { return p.x.squares, true },
	"regr_syy":   func(p *pairs) (float64, bool) { return p.y.squares, true },
	"regr_sxy":   func(p *pairs) (float64, bool) { return p.products, true },
	"covar_pop":  func(p *pairs) (float64, bool) { return p.products / p.x.n, true },
	"covar_samp": func(p *pairs) (float64, bool) { return p.products / (p.x.n - 1), p.x.n > 1 },
	"regr_slope": func(p *pairs) (float64, bool) { return p.products / p.x.squares, p.x.squares != 0 },
	"regr_intercept": func(p *pairs) (float64, bool) {
		return (p.y.sum - p.x.sum*p.products/p.x.squares) / p.x.n, p.x.squares != 0
	},
	"corr": func(p *pairs) (float64, bool) {
		return p.products / math.Sqrt(p.x.squares*p.y.squares), p.x.squares != 0 && p.y.squares != 0
	},
	"regr_r2": func(p *pairs) (float64, bool) {
		if p.y.squares == 0 {
			return 1, p.x.squares != 0
		}
		return p.products * p.products / (p.x.squares * p.y.squares), p.x.squares != 0
	},
}

func regressionFunctions() []*functions.Function {
	const f8 = types.Float8
	count := fold[int64]{
		update: eachValue(func(n *int64, _ float64) error { *n++; return nil }),
		merge:  func(n, other *int64) error { *n += *other; return nil },
		result: func(_ *functions.Site, n *int64) (types.Value, error) { return types.Value{Int: *n}, nil },
	}
	fns := []*functions.Function{count.define("regr_count", types.Int8, f8, f8)}
	for name, measure := range regressions {
		result := func(_ *functions.Site, p *pairs) (types.Value, error) {
			value, defined := measure(p)
			return types.Value{Float: value, Null: !defined || p.x.n == 0}, nil
		}
		fns = append(fns, fold[pairs]{updatePairs, (*pairs).merge, result}.define(name, f8, f8, f8))
	}
	return fns
}

func updatePairs(_ *functions.Site, states []pairs, groups []uint32, args []*vector.Vector) error {
	y, x := vector.Values[float64](args[0]), vector.Values[float64](args[1])
	for i, g := range groups {
		if err := states[g].add(x[i], y[i]); err != nil {
			return err
		}
	}
	return nil
}

func (p *pairs) add(x, y float64) error {
	xBefore, yBefore := p.x.count(x), p.y.count(y)
	if n := p.x.n; n > 1 {
		dx, dy, weight := p.x.deviation(x), p.y.deviation(y), 1/(n*(n-1))
		p.x.squares += float64(dx * dx * weight)
		p.y.squares += float64(dy * dy * weight)
		p.products += float64(dx * dy * weight)
	} else {
		p.products = p.x.squares + p.y.squares
	}
	return p.check(cmp.Or(p.x.check(xBefore, x), p.y.check(yBefore, y)))
}

// check follows the checks of the two variables: products are no larger than the squares, so they overflow with them.
func (p *pairs) check(err error) error {
	if scalar.Infinite(p.products) {
		p.products = math.NaN()
	}
	return err
}

func (p *pairs) merge(other *pairs) error {
	p.products += other.products
	if n, m := p.x.n, other.x.n; n > 0 && m > 0 {
		p.products += n * m * (p.x.mean() - other.x.mean()) * (p.y.mean() - other.y.mean()) / (n + m)
	}
	return p.check(cmp.Or(p.x.merge(&other.x), p.y.merge(&other.y)))
}
