package cast

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// total is a conversion that cannot fail.
func total(context functions.CastContext, eval scalar.Eval) conversion {
	return conversion{eval: eval, context: context, infallible: true}
}

func assignment(eval scalar.Eval) conversion {
	return conversion{eval: eval, context: functions.Assignment}
}

func explicit(eval scalar.Eval) conversion {
	return conversion{eval: eval, context: functions.Explicit}
}

func (m conversions) addNumbers() {
	const implicit = functions.Implicit
	integers := []types.Kind{types.Int2, types.Int4, types.Int8}
	for i, k := range integers {
		for _, wider := range integers[i+1:] {
			m.add(k, wider, conversion{})
			m.add(wider, k, assignment(narrowInt(k)))
		}
		m.add(k, types.Numeric, total(implicit, scalar.Identity)) // a scaled integer of scale 0
		m.add(k, types.Float4, total(implicit, scalar.Total(func(x int64) float64 { return float64(float32(x)) })))
		m.add(k, types.Float8, total(implicit, intToFloat))
		m.add(types.Numeric, k, assignment(rescaled(0, scalar.RangeOf(k), scalar.Unary(decimalToInt(k)))))
		m.add(types.Float4, k, assignment(floatToInt(k)))
		m.add(types.Float8, k, assignment(floatToInt(k)))
	}
	m.add(types.Float4, types.Float8, conversion{})
	m.add(types.Float8, types.Float4, assignment(scalar.Unary(func(x float64) (float64, error) {
		return scalar.CheckFloat(float64(float32(x)), scalar.Infinite(x), x == 0)
	})))
	for k, bitSize := range map[types.Kind]int{types.Float4: 32, types.Float8: 64} {
		m.add(k, types.Numeric, total(functions.Assignment,
			scalar.Total(func(x float64) types.Decimal { return types.DecimalFromFloat(x, bitSize) })))
		m.add(types.Numeric, k, conversion{eval: numericToFloat(k)})
	}

	toOID := total(implicit, scalar.Total(func(x int64) int64 { return int64(uint32(x)) }))
	m.add(types.Int2, types.OID, toOID)
	m.add(types.Int4, types.OID, toOID)
	m.add(types.Int8, types.OID, conversion{eval: narrowInt(types.OID)})
	m.add(types.OID, types.Int4, total(functions.Assignment, scalar.Total(func(x int64) int64 { return int64(int32(x)) })))
	m.add(types.OID, types.Int8, assignment(nil))

	m.add(types.Bool, types.Int4, explicit(nil))
	m.add(types.Int4, types.Bool, total(functions.Explicit,
		scalar.Tight(scalar.Total(func(x int64) int64 { return types.BoolValue(x != 0).Int }))))
	m.add(types.Byte, types.Int4, total(functions.Explicit, scalar.Total(func(x int64) int64 { return int64(int8(x)) })))
	m.add(types.Int4, types.Byte, explicit(scalar.Unary(func(x int64) (int64, error) {
		if x != int64(int8(x)) {
			return 0, types.ErrIntRange(types.Byte)
		}
		return x & math.MaxUint8, nil
	})))
}

func narrowInt(k types.Kind) scalar.Eval {
	limit := scalar.RangeOf(k)
	return rescaled(0, limit, scalar.Unary(func(x int64) (int64, error) {
		if !limit.Has(x) {
			return 0, types.ErrIntRange(k)
		}
		return x, nil
	}))
}

func intToFloat(c *functions.Call) error {
	out := c.Out.ResetFloats(c.N)
	for i, x := range vector.Values[int64](c.Args[0]) {
		out[i] = float64(x)
	}
	return nil
}

func floatToInt(k types.Kind) scalar.Eval {
	limit := scalar.RangeOf(k)
	return scalar.Tight(scalar.Unary(func(f float64) (int64, error) {
		x, ok := scalar.FloatToInt(f)
		if !ok || !limit.Has(x) {
			return 0, types.ErrIntRange(k)
		}
		return x, nil
	}))
}

func decimalToInt(k types.Kind) func(types.Decimal) (int64, error) {
	return func(d types.Decimal) (int64, error) {
		x, _, ok := d.Round(0).Scaled()
		switch {
		case d.IsNaN():
			return 0, sqlerr.New(sqlerr.FeatureNotSupported, "cannot convert NaN to %s", types.Of(k))
		case d.IsInf():
			return 0, sqlerr.New(sqlerr.FeatureNotSupported, "cannot convert infinity to %s", types.Of(k))
		case !ok || !scalar.RangeOf(k).Has(x):
			return 0, types.ErrIntRange(k)
		}
		return x, nil
	}
}

func decimalToFloat(k types.Kind, d types.Decimal) (float64, error) {
	f := d.Float64()
	if k == types.Float4 {
		f = d.Float32()
	}
	if scalar.Infinite(f) != d.IsInf() || (f == 0) != d.IsZero() {
		return 0, sqlerr.New(sqlerr.NumericValueOutOfRange, `"%s" is out of range for type %s`, d, types.Of(k))
	}
	return f, nil
}

func numericToFloat(k types.Kind) scalar.Eval {
	general := scalar.Unary(func(d types.Decimal) (float64, error) { return decimalToFloat(k, d) })
	return func(c *functions.Call) error {
		a := c.Args[0]
		if k != types.Float8 || a.Rep != types.RepInt || a.Scale > scalar.MaxShift {
			return general(c)
		}
		// A quotient of two exact floats is correctly rounded.
		if _, exact := scalar.Within(c, a, scalar.Range{Min: -1 << 53, Max: 1 << 53}); !exact {
			return general(c)
		}
		out, unit := c.Out.ResetFloats(c.N), float64(types.Pow10(a.Scale))
		for i, x := range vector.Values[int64](a) {
			out[i] = float64(x) / unit
		}
		return nil
	}
}
