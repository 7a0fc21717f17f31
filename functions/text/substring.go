package text

import (
	"math"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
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
	octets := total1(inBytes.length)
	bitLength := functions.Map1(func(_ *functions.Call, s string) (int64, error) {
		if len(s) > math.MaxInt32/8 {
			return 0, types.ErrIntRange(integer)
		}
		return 8 * int64(len(s)), nil
	})
	fns := []*functions.Function{
		infallible(scalar("length", integer, octets, bytea)),
		infallible(scalar("octet_length", integer, octets, text)),
		infallible(scalar("octet_length", integer, octets, char)),
		infallible(scalar("octet_length", integer, octets, bytea)),
		scalar("bit_length", integer, bitLength, text),
		scalar("bit_length", integer, bitLength, bytea),
	}
	unpadded := total1(func(s string) int64 { return inCharacters.length(types.TrimPadding(s)) })
	for _, name := range []string{"length", "char_length", "character_length"} {
		fns = append(fns,
			infallible(scalar(name, integer, total1(inCharacters.length), text)),
			infallible(scalar(name, integer, unpadded, char)))
	}
	return fns
}

func substringFunctions() []*functions.Function {
	fns := []*functions.Function{
		infallible(scalar("left", text, total2(left), text, integer)),
		infallible(scalar("right", text, total2(right), text, integer)),
	}
	for _, u := range []unit{inCharacters, inBytes} {
		k := types.Kind(u)
		for _, name := range []string{"substring", "substr"} {
			fns = append(fns, infallible(scalar(name, k, total2(u.from), k, integer)), scalar(name, k, u.substring, k, integer, integer))
		}
		fns = append(fns, scalar("overlay", k, u.overlay, k, k, integer), scalar("overlay", k, u.overlay, k, k, integer, integer))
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
		infallible(scalar("position", integer, total2(inCharacters.position), text, text)),
		infallible(scalar("strpos", integer, total2(inCharacters.position), text, text)),
		infallible(scalar("position", integer, total2(inBytes.position), bytea, bytea)),
		infallible(scalar("starts_with", boolean, startsWith, text, text)),
		infallible(scalar("^@", boolean, startsWith, text, text)),
	}
}

func (u unit) position(s, part string) int64 {
	i := strings.Index(s, part)
	if i < 0 {
		return 0
	}
	return u.length(s[:i]) + 1
}
