package datetime

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
)

func overlapFunctions() (fns []*functions.Function) {
	for _, k := range []types.Kind{clock, timestamp, timestamptz} {
		for _, firstEnd := range []types.Kind{k, interval} {
			for _, secondEnd := range []types.Kind{k, interval} {
				f := scalar.Define("overlaps", overlaps, types.Bool, k, firstEnd, k, secondEnd)
				f.AcceptsNull = true
				fns = append(fns, f)
			}
		}
	}
	return fns
}

// period has its start before its end. If only one of them is known, it is the start.
type period struct{ start, end types.Value }

func periodAt(c *functions.Call, arg, row int) (p period, err error) {
	k := c.Types[arg].Kind
	p = period{c.Args[arg].Value(c.Types[arg], row), c.Args[arg+1].Value(c.Types[arg+1], row)}
	if c.Types[arg+1].Kind == interval && !p.end.Null {
		switch span := types.UnpackSpan(p.end.Str); {
		case p.start.Null:
			p.end = p.start
		case k == clock:
			p.end.Int = shiftTime(p.start.Int, span.Micros)
		default:
			p.end.Int, err = Shift(p.start.Int, span, zoneOf(c, k))
		}
	}
	if p.start.Null || !p.end.Null && p.end.Int < p.start.Int {
		p.start, p.end = p.end, p.start
	}
	return p, err
}

func overlaps(c *functions.Call) error {
	return functions.Each(c, func(i int) (int64, error) {
		a, err := periodAt(c, 0, i)
		if err != nil {
			return 0, err
		}
		b, err := periodAt(c, 2, i)
		if b.start.Int < a.start.Int {
			a, b = b, a
		}
		within := !b.start.Null && !a.end.Null && a.start.Int < b.start.Int && b.start.Int < a.end.Int
		if !within && (a.end.Null || b.end.Null) {
			c.Out.SetNull(i)
		}
		return types.BoolValue(within || a.start.Int == b.start.Int).Int, err
	})
}
