package mysql

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
)

var numericPrefix = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)

// leadingNumber returns the number that a string starts with, which is all that MySQL reads of it.
func leadingNumber(s string) string {
	if prefix := numericPrefix.FindString(strings.TrimLeft(s, " \t\r\n")); prefix != "" {
		return prefix
	}
	return "0"
}

func textToDouble(s string) float64 {
	f, _ := strconv.ParseFloat(leadingNumber(s), 64) // an infinity if it is too large
	return max(-math.MaxFloat64, min(f, math.MaxFloat64))
}

func textToInteger(s string) (int64, error) {
	digits := leadingNumber(s)
	if end := strings.IndexAny(digits, ".eE"); end >= 0 {
		digits = digits[:end]
	}
	if strings.Trim(digits, "+-") == "" {
		return 0, nil
	}
	return types.ParseInt(bigint, digits)
}

func decimalToInteger(d types.Decimal) (int64, error) {
	if n, _, ok := d.Round(0).Scaled(); ok {
		return n, nil
	}
	return 0, types.ErrIntRange(bigint)
}

func doubleToInteger(f float64) (int64, error) {
	if f = math.RoundToEven(f); f >= math.MinInt64 && f < math.MaxInt64 {
		return int64(f), nil
	}
	return 0, types.ErrIntRange(bigint)
}

func toDecimal[T int64 | types.Decimal](x T) types.Decimal {
	if n, ok := any(x).(int64); ok {
		return types.NewDecimal(n, 0)
	}
	return any(x).(types.Decimal)
}

// conversions returns number, which widens a value as arithmetic does; truth, which makes a condition of it;
// and signed and decimal, for CAST.
func conversions() []*functions.Function {
	var fns []*functions.Function
	add := func(name string, eval scalar.Eval, result, from types.Kind) {
		fns = append(fns, define(name, eval, result, from))
	}
	safe := func(name string, eval scalar.Eval, result, from types.Kind) {
		fns = append(fns, scalar.Infallible(define(name, eval, result, from)))
	}
	for _, k := range []types.Kind{boolean, types.Int2, integer, bigint} {
		safe("number", scalar.Identity, bigint, k)
		safe("truth", scalar.Total(func(n int64) int64 { return truthValue(n != 0) }), boolean, k)
		safe("signed", scalar.Identity, bigint, k)
		safe("decimal", scalar.Identity, bigint, k)
	}
	for _, k := range []types.Kind{types.Float4, double} {
		safe("number", scalar.Identity, double, k)
		safe("truth", scalar.Total(func(f float64) int64 { return truthValue(f != 0) }), boolean, k)
		add("signed", scalar.Unary(doubleToInteger), bigint, k)
		safe("decimal", scalar.Identity, double, k)
	}
	safe("number", scalar.Identity, numeric, numeric)
	safe("truth", scalar.Total(func(d types.Decimal) int64 { return truthValue(!d.IsZero()) }), boolean, numeric)
	add("signed", scalar.Unary(decimalToInteger), bigint, numeric)
	safe("decimal", scalar.Identity, numeric, numeric)

	safe("number", scalar.Total(textToDouble), double, text)
	safe("truth", scalar.Total(func(s string) int64 { return truthValue(textToDouble(s) != 0) }), boolean, text)
	add("signed", scalar.Unary(textToInteger), bigint, text)
	add("decimal", scalar.Unary(func(s string) (types.Decimal, error) { return types.ParseDecimal(leadingNumber(s)) }), numeric, text)
	return fns
}
