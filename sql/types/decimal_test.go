package types

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func dec(t testing.TB, s string) Decimal {
	t.Helper()
	d, err := ParseDecimal(s)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestDecimalArithmetic(t *testing.T) {
	ops := map[string]func(Decimal, Decimal) (Decimal, error){
		"+": Decimal.Add, "-": Decimal.Sub, "*": Decimal.Mul, "/": Decimal.Div, "%": Decimal.Mod, "div": Decimal.DivTrunc,
	}
	for _, c := range [][4]string{
		{"1.5", "+", "-1.50", "0.00"},
		{"inf", "-", "inf", "NaN"},
		{"1", "-", "inf", "-Infinity"},
		{"1.10", "*", "-2.5", "-2.750"},
		{"inf", "*", "0", "NaN"},
		{"1e131071", "*", "10", "22003"},
		{"1", "/", "3.0", "0.33333333333333333333"},
		{"10.0", "/", "4", "2.5000000000000000"},
		{"1", "/", "1", "1.00000000000000000000"},
		{"100000", "/", "3.00", "33333.333333333333"},
		{"2", "/", "30000.0", "0.000066666666666666666667"},
		{"12345678901234567890", "/", "7", "1763668414462081127"},
		{"0.0", "/", "5", "0.00000000000000000000"},
		{"1", "/", "-inf", "0"},
		{"1", "/", "0.0", "22012"},
		{"NaN", "/", "0", "NaN"},
		{"-7.5", "%", "2", "-1.5"},
		{"7.5", "%", "inf", "7.5"},
		{"-7.5", "div", "2", "-3"},
	} {
		d, err := ops[c[1]](dec(t, c[0]), dec(t, c[2]))
		got := d.String()
		if err != nil {
			got = string(sqlerr.From(err).Code)
		}
		if got != c[3] {
			t.Errorf("%s %s %s = %s, want %s", c[0], c[1], c[2], got, c[3])
		}
	}
}

// randomDecimal favors the widths and the values at which the representation changes.
func randomDecimal(r *rand.Rand) Decimal {
	coef := new(big.Int)
	switch r.IntN(4) {
	case 0:
		coef.Lsh(big.NewInt(1), []uint{0, 63, 64, 127, 128}[r.IntN(5)]).Sub(coef, big.NewInt(r.Int64N(3)))
	case 1:
		coef.Sub(BigPow10(r.IntN(42)), big.NewInt(r.Int64N(2)))
	default:
		for range 3 {
			coef.Lsh(coef, 64).Or(coef, new(big.Int).SetUint64(r.Uint64()))
		}
		coef.Rsh(coef, 50+r.UintN(142))
	}
	if r.IntN(2) == 0 {
		coef.Neg(coef)
	}
	return fromBig(coef, r.IntN(1+r.IntN(45)))
}

func rat(d Decimal) *big.Rat { return new(big.Rat).SetFrac(d.Coefficient(), BigPow10(d.Scale())) }

func TestDecimalAgainstRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		a, b := randomDecimal(r), randomDecimal(r)
		x, y := rat(a), rat(b)
		check := func(op string, want *big.Rat) func(Decimal, error) {
			return func(got Decimal, err error) {
				if err != nil || got.String() != dec(t, want.FloatString(got.Scale())).String() {
					t.Fatalf("%s %s %s = %s, %v; want %s", a, op, b, got, err, want.FloatString(got.Scale()))
				}
			}
		}
		check("+", new(big.Rat).Add(x, y))(a.Add(b))
		check("-", new(big.Rat).Sub(x, y))(a.Sub(b))
		check("*", new(big.Rat).Mul(x, y))(a.Mul(b))
		check("round", x)(a.Round(b.Scale()), nil)
		check("floor", new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())))(a.Floor(), nil)
		check("repack", x)(unpackDecimal(string(a.appendPacked(nil))), nil)
		check("resend", x)(parseBinaryDecimal(a.appendBinary(nil)))
		if !b.IsZero() {
			q := new(big.Rat).Quo(x, y)
			whole := new(big.Rat).SetInt(new(big.Int).Quo(q.Num(), q.Denom()))
			check("/", q)(a.Div(b))
			check("div", whole)(a.DivTrunc(b))
			check("%", new(big.Rat).Sub(x, new(big.Rat).Mul(whole, y)))(a.Mod(b))
		}
		if want := x.Cmp(y); a.Cmp(b) != want || bytes.Compare(a.appendKey(nil), b.appendKey(nil)) != want {
			t.Fatalf("%s and %s are out of order", a, b)
		}
		if f, _ := x.Float64(); a.Float64() != f || a.Round(60).Reduce().String() != a.Reduce().String() || a.Reduce().Cmp(a) != 0 {
			t.Fatalf("%s is %v as a float and %s reduced", a, a.Float64(), a.Reduce())
		}
	}
}

func TestDecimalIsCheap(t *testing.T) {
	a, b := dec(t, "123456789012345678901234567.89"), dec(t, "1234567")
	allocations := testing.AllocsPerRun(10, func() {
		sum, _ := a.Add(b)
		product, _ := sum.Mul(b)
		quotient, _ := product.Div(b)
		if quotient.Cmp(sum) != 0 {
			t.Fatal(quotient, sum)
		}
	})
	if size := unsafe.Sizeof(a); allocations != 0 || size > 32 {
		t.Errorf("%v allocations, %d bytes", allocations, size)
	}
}

func BenchmarkDecimalDiv(b *testing.B) {
	sum, count := NewDecimal(76543210, 2), NewDecimal(31, 0)
	for b.Loop() {
		if _, err := sum.Div(count); err != nil {
			b.Fatal(err)
		}
	}
}

func TestRootMatchesBig(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 20000 {
		x := r.Uint64() >> (1 + r.IntN(64))
		square, _ := uint128{lo: x}.mul(uint128{lo: x})
		above, _ := square.add(uint128{lo: 2 * x})
		for _, a := range []uint128{square, above, {r.Uint64() >> (1 + r.IntN(64)), x}} {
			if want := new(big.Int).Sqrt(a.big()); a.root() != want.Uint64() {
				t.Fatalf("the root of %v is %v, not %d", a.big(), want, a.root())
			}
		}
	}
}
