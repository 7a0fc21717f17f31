package text

import (
	"encoding/binary"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func caseFunctions() []*functions.Function {
	return []*functions.Function{
		scalar.Infallible(scalar.Define("lower", rewrite(lower), text, text)),
		scalar.Infallible(scalar.Define("upper", rewrite(upper), text, text)),
		scalar.Infallible(scalar.Define("initcap", rewrite(initcap), text, text)),
	}
}

func lower(w *varlen.Writer, s string) {
	w.Reserve(len(s))
	w.Bytes = appendLower(w.Bytes, s)
}

func upper(w *varlen.Writer, s string) {
	w.Reserve(len(s))
	w.Bytes = appendMapped(w.Bytes, s, 'a', unicode.ToUpper)
}

func appendLower(dst []byte, s string) []byte { return appendMapped(dst, s, 'A', unicode.ToLower) }

// appendMapped changes the case of s, given the first of the 26 ASCII letters that change.
func appendMapped(dst []byte, s string, first byte, mapping func(rune) rune) []byte {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	for i := 0; i < len(s); {
		if i+8 <= len(s) {
			// Eight ASCII characters at a time: a sum carries into a byte's top bit if the byte has reached a bound.
			if word := binary.LittleEndian.Uint64([]byte(s[i : i+8])); word&tops == 0 {
				letters := (word + ones*uint64(0x80-first)) &^ (word + ones*uint64(0x80-first-26)) & tops
				dst, i = binary.LittleEndian.AppendUint64(dst, word^letters>>2), i+8
				continue
			}
		}
		if c := s[i]; c < utf8.RuneSelf {
			if c-first < 26 {
				c ^= 'a' - 'A'
			}
			dst, i = append(dst, c), i+1
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		dst, i = utf8.AppendRune(dst, mapping(r)), i+size
	}
	return dst
}

func initcap(w *varlen.Writer, s string) {
	inWord := false
	for _, r := range s {
		if inWord {
			addRune(w, unicode.ToLower(r))
		} else {
			addRune(w, unicode.ToUpper(r))
		}
		inWord = unicode.IsLetter(r) || unicode.IsDigit(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Nl, unicode.Other_Alphabetic)
	}
}

func unicodeFunctions() []*functions.Function {
	return []*functions.Function{
		scalar.Infallible(scalar.Define("ascii", scalar.Total(ascii), integer, text)),
		scalar.Define("chr", functions.Map1(chr), text, integer),
		scalar.Define("unistr", functions.Map1(unistr), text, text),
		withDefaults(scalar.Define("normalize", normalize, text, text, text), "NFC"),
		withDefaults(scalar.Define("is_normalized", functions.Map2(isNormalized), boolean, text, text), "NFC"),
	}
}

func ascii(s string) int64 {
	for _, r := range s {
		return int64(r)
	}
	return 0
}

func chr(_ *functions.Call, n int64) (string, error) {
	switch {
	case n < 0:
		return "", invalidParameter("character number must be positive")
	case n == 0:
		return "", sqlerr.New(sqlerr.ProgramLimitExceeded, "null character not permitted")
	case n > unicode.MaxRune:
		return "", sqlerr.New(sqlerr.ProgramLimitExceeded, "requested character too large for encoding: %d", n)
	case !utf8.ValidRune(rune(n)):
		return "", sqlerr.New(sqlerr.ProgramLimitExceeded, "requested character not valid for encoding: %d", n)
	}
	return string(rune(n)), nil
}

func unistr(_ *functions.Call, s string) (string, error) {
	var out []byte
	for {
		plain, rest, found := strings.Cut(s, `\`)
		if out = append(out, plain...); !found {
			return string(out), nil
		}
		r, rest, err := unicodeEscape(rest)
		if err == nil && utf16.IsSurrogate(r) {
			r, rest, err = lowSurrogate(r, rest)
		}
		if err != nil {
			return "", err
		}
		out, s = utf8.AppendRune(out, r), rest
	}
}

// unicodeEscape reads what follows a backslash: another, XXXX, +XXXXXX, uXXXX or UXXXXXXXX.
func unicodeEscape(s string) (r rune, rest string, err error) {
	digits := 4
	if s != "" {
		if s[0] == '\\' {
			return '\\', s[1:], nil
		}
		if i := strings.IndexByte("u+U", s[0]); i >= 0 {
			s, digits = s[1:], 4+2*i
		}
	}
	n, err := strconv.ParseUint(s[:min(digits, len(s))], 16, 32)
	switch {
	case err != nil || len(s) < digits:
		return 0, "", sqlerr.New(sqlerr.SyntaxError, "invalid Unicode escape")
	case n == 0 || n > unicode.MaxRune:
		return 0, "", invalidParameter("invalid Unicode code point: %04X", n)
	}
	return rune(n), s[digits:], nil
}

func lowSurrogate(high rune, s string) (r rune, rest string, err error) {
	if s, ok := strings.CutPrefix(s, `\`); ok {
		if r, rest, err = unicodeEscape(s); err != nil {
			return 0, "", err
		}
	}
	if r = utf16.DecodeRune(high, r); r == unicode.ReplacementChar {
		return 0, "", sqlerr.New(sqlerr.SyntaxError, "invalid Unicode surrogate pair")
	}
	return r, rest, nil
}

func normalForm(name string) (norm.Form, error) {
	switch strings.ToUpper(name) {
	case "NFC":
		return norm.NFC, nil
	case "NFD":
		return norm.NFD, nil
	case "NFKC":
		return norm.NFKC, nil
	case "NFKD":
		return norm.NFKD, nil
	}
	return 0, invalidParameter("invalid normalization form: %s", name)
}

func normalize(c *functions.Call) error {
	s, names := strs(c, 0), strs(c, 1)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		form, err := normalForm(names[i])
		if err != nil {
			return err
		}
		var segments norm.Iter
		for segments.InitString(form, s[i]); !segments.Done(); {
			w.Add(varlen.View(segments.Next()))
		}
		return nil
	})
}

func isNormalized(_ *functions.Call, s, name string) (int64, error) {
	form, err := normalForm(name)
	return truth(form.IsNormalString(s)), err
}
