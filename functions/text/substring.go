package text

import (
	"math"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// unit is what positions and lengths count: the characters of text or the bytes of bytea.
type unit types.Kind

const (
	inCharacters = unit(text)
	inBytes      = unit(bytea)
)

func (u unit) length(s string) int64 {
	n := len(s)
	if u == inBytes {
		return int64(n)
	}
	// A character has one byte that is not of the form 10xxxxxx.
	for ; len(s) >= 8; s = s[8:] {
		w := uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
			uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
		n -= bits.OnesCount64(w &^ (w << 1) & 0x8080808080808080)
	}
	for i := range len(s) {
		if !utf8.RuneStart(s[i]) {
			n--
		}
	}
	return int64(n)
}

// offset returns the size in bytes of the first n units of s, or of all if it has fewer.
func (u unit) offset(s string, n int64) int {
	if n <= 0 || n >= int64(len(s)) || u == inBytes {
		return int(min(max(n, 0), int64(len(s))))
	}
	for i := range len(s) {
		if utf8.RuneStart(s[i]) {
			if n == 0 {
				return i
			}
			n--
		}
	}
	return len(s)
}

func lengthFunctions() []*functions.Function {
	octets := scalar.Total(inBytes.length)
	bitLength := functions.Map1(func(_ *functions.Call, s string) (int64, error) {
		if len(s) > math.MaxInt32/8 {
			return 0, types.ErrIntRange(integer)
		}
		return 8 * int64(len(s)), nil
	})
	fns := []*functions.Function{
		scalar.Infallible(scalar.Define("length", octets, integer, bytea)),
		scalar.Infallible(scalar.Define("octet_length", octets, integer, text)),
		scalar.Infallible(scalar.Define("octet_length", octets, integer, char)),
		scalar.Infallible(scalar.Define("octet_length", octets, integer, bytea)),
		scalar.Define("bit_length", bitLength, integer, text),
		scalar.Define("bit_length", bitLength, integer, bytea),
	}
	unpadded := scalar.Total(func(s string) int64 { return inCharacters.length(types.TrimPadding(s)) })
	for _, name := range []string{"length", "char_length", "character_length"} {
		fns = append(fns,
			scalar.Infallible(scalar.Define(name, scalar.Total(inCharacters.length), integer, text)),
			scalar.Infallible(scalar.Define(name, unpadded, integer, char)))
	}
	return fns
}

func substringFunctions() []*functions.Function {
	fns := []*functions.Function{
		scalar.Infallible(scalar.Define("left", total2(left), text, text, integer)),
		scalar.Infallible(scalar.Define("right", total2(right), text, text, integer)),
	}
	for _, u := range []unit{inCharacters, inBytes} {
		k := types.Kind(u)
		for _, name := range []string{"substring", "substr"} {
			fns = append(fns, scalar.Infallible(scalar.Define(name, total2(u.from), k, k, integer)), scalar.Define(name, u.substring, k, k, integer, integer))
		}
		fns = append(fns, scalar.Define("overlay", u.overlay, k, k, k, integer), scalar.Define("overlay", u.overlay, k, k, k, integer, integer))
	}
	return fns
}

func left(s string, n int64) string {
	if n < 0 {
		n += inCharacters.length(s)
	}
	return s[:inCharacters.offset(s, n)]
}

func right(s string, n int64) string {
	if n < 0 {
		return s[inCharacters.offset(s, -n):]
	}
	return s[inCharacters.offset(s, inCharacters.length(s)-n):]
}

// from returns s from a 1-based position on.
func (u unit) from(s string, start int64) string { return s[u.offset(s, start-1):] }

func (u unit) substring(c *functions.Call) error {
	out, start, length := c.Out.ResetStrings(c.N), ints(c, 1), ints(c, 2)
	for i, s := range strs(c, 0) {
		if length[i] < 0 && !c.Nulls.Has(i) {
			return errNegativeLength()
		}
		// A start before the first character uses up part of the length.
		s = u.from(s, start[i])
		out[i] = s[:u.offset(s, length[i]+min(start[i]-1, 0))]
	}
	c.Out.Resident = c.Args[0].Resident
	return nil
}

func errNegativeLength() error {
	return sqlerr.New(sqlerr.SubstringError, "negative substring length not allowed")
}

func (u unit) overlay(c *functions.Call) error {
	s, placed, start := strs(c, 0), strs(c, 1), ints(c, 2)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		end := start[i] + u.length(placed[i])
		if len(c.Args) > 3 {
			end = start[i] + varlen.Arg(c, 3, i).Int
		}
		switch {
		case start[i] <= 0:
			return errNegativeLength()
		case end > math.MaxInt32:
			return types.ErrIntRange(integer)
		}
		w.Add(s[i][:u.offset(s[i], start[i]-1)])
		w.Add(placed[i])
		w.Add(u.from(s[i], end))
		return nil
	})
}

func searchFunctions() []*functions.Function {
	startsWith := total2(func(s, prefix string) int64 { return truth(strings.HasPrefix(s, prefix)) })
	return []*functions.Function{
		scalar.Infallible(scalar.Define("position", total2(inCharacters.position), integer, text, text)),
		scalar.Infallible(scalar.Define("strpos", total2(inCharacters.position), integer, text, text)),
		scalar.Infallible(scalar.Define("position", total2(inBytes.position), integer, bytea, bytea)),
		scalar.Infallible(scalar.Define("starts_with", startsWith, boolean, text, text)),
		scalar.Infallible(scalar.Define("^@", startsWith, boolean, text, text)),
	}
}

func (u unit) position(s, part string) int64 {
	i := strings.Index(s, part)
	if i < 0 {
		return 0
	}
	return u.length(s[:i]) + 1
}
