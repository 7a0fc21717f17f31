package datetime

import (
	"cmp"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func intervalFunctions() []*functions.Function {
	unary := func(name string, f func(types.Span) (types.Span, error)) *functions.Function {
		return scalar.Define(name, func(c *functions.Call) error {
			a := vector.Values[string](c.Args[0])
			return eachSpan(c, func(i int) (types.Span, error) { return f(types.UnpackSpan(a[i])) })
		}, interval, interval)
	}
	binary := func(name string, f func(a, b types.Span) (types.Span, error)) *functions.Function {
		return scalar.Define(name, spans2(func(a, b string) (types.Span, error) {
			return f(types.UnpackSpan(a), types.UnpackSpan(b))
		}), interval, interval, interval)
	}
	multiply := spans2(func(a string, factor float64) (types.Span, error) { return types.UnpackSpan(a).Mul(factor) })
	divide := spans2(func(a string, divisor float64) (types.Span, error) { return types.UnpackSpan(a).Div(divisor) })
	return []*functions.Function{
		binary("+", types.Span.Add), binary("-", types.Span.Sub), unary("-", types.Span{}.Sub),
		unary("justify_hours", justifyHours), unary("justify_days", justifyDays), unary("justify_interval", justify),
		scalar.Define("*", multiply, interval, interval, float8),
		scalar.Define("*", scalar.Swapped(multiply), interval, float8, interval),
		scalar.Define("/", divide, interval, interval, float8),
		scalar.Infallible(scalar.Define("isfinite", scalar.Total(func(string) int64 { return 1 }), types.Bool, interval)),
	}
}

// eachSpan is functions.Each for a function that returns an interval.
func eachSpan(c *functions.Call, f func(row int) (types.Span, error)) error {
	var buf [16]byte
	return functions.Each(c, func(i int) (string, error) {
		span, err := f(i)
		return c.Out.Intern(span.AppendPacked(buf[:0])), err
	})
}

// spans2 is scalar.Binary for a function that returns an interval.
func spans2[A, B vector.Scalar](f func(A, B) (types.Span, error)) scalar.Eval {
	return func(c *functions.Call) error {
		a, b := vector.Values[A](c.Args[0]), vector.Values[B](c.Args[1])
		return eachSpan(c, func(i int) (types.Span, error) { return f(a[i], b[i]) })
	}
}

// carry moves whole units from small to large, and leaves the two with the same sign.
func carry(large, small, unit int64) (newLarge, newSmall int64) {
	large, small = large+small/unit, small%unit
	if sign := int64(cmp.Compare(large, 0)); sign*small < 0 {
		return large - sign, small + sign*unit
	}
	return large, small
}

func justifyHours(s types.Span) (types.Span, error) {
	days, micros := carry(int64(s.Days), s.Micros, types.MicrosPerDay)
	return types.NewSpan(int64(s.Months), days, micros)
}

func justifyDays(s types.Span) (types.Span, error) {
	months, days := carry(int64(s.Months), int64(s.Days), types.DaysPerMonth)
	return types.NewSpan(months, days, s.Micros)
}

func justify(s types.Span) (types.Span, error) {
	days, micros := carry(int64(s.Months)*types.DaysPerMonth+int64(s.Days), s.Micros, types.MicrosPerDay)
	return types.NewSpan(days/types.DaysPerMonth, days%types.DaysPerMonth, micros)
}
