package types

import (
	"math/bits"
	"strconv"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// AddInt returns a + b, and whether an int64 holds it.
func AddInt(a, b int64) (sum int64, ok bool) {
	sum = a + b
	return sum, (sum^a)&(sum^b) >= 0
}

// SubInt returns a - b, and whether an int64 holds it.
func SubInt(a, b int64) (difference int64, ok bool) {
	difference = a - b
	return difference, (a^b)&(a^difference) >= 0
}

// MulInt returns a × b, and whether an int64 holds it.
func MulInt(a, b int64) (product int64, ok bool) {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	return int64(lo), int64(hi)-a>>63&b-b>>63&a == int64(lo)>>63
}

// ErrIntRange is the error for a computed integer that its kind cannot hold.
func ErrIntRange(k Kind) error {
	name := kinds[k].display
	if k == OID {
		name = "OID"
	}
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "%s out of range", name)
}

// ParseInt reads the text form of an Int2, Int4, Int8 or OID.
func ParseInt(k Kind, s string) (int64, error) {
	body, sign := cutSign(s)
	v, ok := digitsValue(body)
	if v *= int64(sign); !ok {
		text := trimSpace(s)
		if body, _ = cutSign(text); !allDigits(body) {
			return 0, errSyntax(kinds[k].display, s)
		}
		var err error
		v, err = strconv.ParseInt(text, 10, 64)
		ok = err == nil
	}
	if k == OID && v < 0 && v == int64(int32(v)) {
		v = int64(uint32(v))
	}
	if lo, hi := Bounds(k); !ok || v < lo || v > hi {
		return 0, sqlerr.New(sqlerr.NumericValueOutOfRange, `value "%s" is out of range for type %s`, s, kinds[k].display)
	}
	return v, nil
}
