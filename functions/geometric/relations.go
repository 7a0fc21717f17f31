package geometric

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

func pointRelations() []*functions.Function {
	below := func(a, b point) bool { return less(a.Y, b.Y) }
	above := func(a, b point) bool { return greater(a.Y, b.Y) }
	horizontal := func(a, b point) bool { return equal(a.Y, b.Y) }
	vertical := func(a, b point) bool { return equal(a.X, b.X) }
	return []*functions.Function{
		test("~=", same), test("<>", func(a, b point) bool { return !same(a, b) }),
		test("<<", func(a, b point) bool { return less(a.X, b.X) }),
		test(">>", func(a, b point) bool { return greater(a.X, b.X) }),
		test("<<|", below), test("<^", below), test("|>>", above), test(">^", above),
		test("?-", horizontal), test("ishorizontal", horizontal), test("?|", vertical), test("isvertical", vertical),
	}
}

// same is fuzzy, unless there is a NaN.
func same(a, b point) bool {
	if math.IsNaN(a.X) || math.IsNaN(a.Y) || math.IsNaN(b.X) || math.IsNaN(b.Y) {
		return types.CompareFloats(a.X, b.X) == 0 && types.CompareFloats(a.Y, b.Y) == 0
	}
	return equal(a.X, b.X) && equal(a.Y, b.Y)
}

func boxRelations() []*functions.Function {
	contains := test("@>", covers)
	all := append(positions(func(b box) box { return b }, less, atMost),
		contains, commuted("<@", contains), test("&&", overlap), test("?#", overlap),
		test("~=", func(a, b box) bool { return same(a.High, b.High) && same(a.Low, b.Low) }),
		test("<^", func(a, b box) bool { return atMost(a.High.Y, b.Low.Y) }),
		test(">^", func(a, b box) bool { return atLeast(a.Low.Y, b.High.Y) }))
	for name, compare := range map[string]func(a, b float64) bool{"=": equal, "<": less, "<=": atMost, ">": greater, ">=": atLeast} {
		all = append(all, binary(name, func(a, b box) bool { return compare(area(a), area(b)) }))
	}
	return all
}

// positions returns the operators that tell on which side of each other the bounds of two shapes are.
func positions[T shape](bounds func(T) box, less, atMost func(a, b float64) bool) []*functions.Function {
	var all []*functions.Function
	for name, holds := range map[string]func(a, b box) bool{
		"<<":  func(a, b box) bool { return less(a.High.X, b.Low.X) },
		">>":  func(a, b box) bool { return less(b.High.X, a.Low.X) },
		"<<|": func(a, b box) bool { return less(a.High.Y, b.Low.Y) },
		"|>>": func(a, b box) bool { return less(b.High.Y, a.Low.Y) },
		"&<":  func(a, b box) bool { return atMost(a.High.X, b.High.X) },
		"&>":  func(a, b box) bool { return atMost(b.Low.X, a.Low.X) },
		"&<|": func(a, b box) bool { return atMost(a.High.Y, b.High.Y) },
		"|&>": func(a, b box) bool { return atMost(b.Low.Y, a.Low.Y) },
	} {
		all = append(all, test(name, func(a, b T) bool { return holds(bounds(a), bounds(b)) }))
	}
	return all
}

func overlap(a, b box) bool {
	return atMost(a.Low.X, b.High.X) && atMost(b.Low.X, a.High.X) && atMost(a.Low.Y, b.High.Y) && atMost(b.Low.Y, a.High.Y)
}

func covers(a, b box) bool {
	return atMost(b.High.X, a.High.X) && atMost(a.Low.X, b.Low.X) && atMost(b.High.Y, a.High.Y) && atMost(a.Low.Y, b.Low.Y)
}
