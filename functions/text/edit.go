package text

import (
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
)

func editFunctions() []*functions.Function {
	fns := []*functions.Function{
		withDefaults(scalar.Define("lpad", pad(true), text, text, integer, text), " "),
		withDefaults(scalar.Define("rpad", pad(false), text, text, integer, text), " "),
		scalar.Define("repeat", repeat, text, text, integer),
		scalar.Define("replace", replace, text, text, text, text),
		scalar.Define("translate", translate, text, text, text, text),
		scalar.Define("reverse", rewrite(reverse), text, text),
	}
	for name, sides := range map[string]sides{"btrim": {true, true}, "ltrim": {left: true}, "rtrim": {right: true}} {
		fns = append(fns,
			scalar.Infallible(withDefaults(scalar.Define(name, total2(sides.trimCharacters), text, text, text), " ")),
			scalar.Infallible(scalar.Define(name, total2(sides.trimBytes), bytea, bytea, bytea)))
	}
	return fns
}

// rewrite makes the Eval of a function that builds a string from its only argument.
func rewrite(f func(w *varlen.Writer, s string)) scalar.Eval {
	return func(c *functions.Call) error {
		s := strs(c, 0)
		return varlen.Each(c, func(w *varlen.Writer, i int) error {
			f(w, s[i])
			return nil
		})
	}
}

type sides struct{ left, right bool }

// shortSet is the size in bytes up to which searching a set of characters beats hashing it.
const shortSet = 256

func (t sides) trimCharacters(s, set string) string {
	if len(set) > shortSet {
		return t.trimMany(s, set)
	}
	if t.left {
		s = strings.TrimLeft(s, set)
	}
	if t.right {
		s = strings.TrimRight(s, set)
	}
	return s
}

func (t sides) trimMany(s, set string) string {
	members := map[rune]bool{}
	for _, r := range set {
		members[r] = true
	}
	member := func(r rune) bool { return members[r] }
	if t.left {
		s = strings.TrimLeftFunc(s, member)
	}
	if t.right {
		s = strings.TrimRightFunc(s, member)
	}
	return s
}

func (t sides) trimBytes(s, set string) string {
	var member [256]bool
	for i := range len(set) {
		member[set[i]] = true
	}
	for t.left && s != "" && member[s[0]] {
		s = s[1:]
	}
	for t.right && s != "" && member[s[len(s)-1]] {
		s = s[:len(s)-1]
	}
	return s
}

func pad(onLeft bool) scalar.Eval {
	return func(c *functions.Call) error {
		s, width, fill := strs(c, 0), ints(c, 1), strs(c, 2)
		return varlen.Each(c, func(w *varlen.Writer, i int) error {
			kept := s[i][:inCharacters.offset(s[i], width[i])]
			if !onLeft {
				w.Add(kept)
			}
			if missing, n := width[i]-inCharacters.length(kept), inCharacters.length(fill[i]); missing > 0 && n > 0 {
				w.AddRepeated(fill[i], missing/n)
				w.Add(left(fill[i], missing%n))
			}
			if onLeft {
				w.Add(kept)
			}
			return nil
		})
	}
}

func repeat(c *functions.Call) error {
	s, times := strs(c, 0), ints(c, 1)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		w.AddRepeated(s[i], times[i])
		return nil
	})
}

func replace(c *functions.Call) error {
	s, from, to := strs(c, 0), strs(c, 1), strs(c, 2)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		rest := s[i]
		for from[i] != "" {
			before, after, found := strings.Cut(rest, from[i])
			if !found {
				break
			}
			w.Add(before)
			w.Add(to[i])
			rest = after
		}
		w.Add(rest)
		return nil
	})
}

// translation maps characters to their replacements, which are empty for those to delete.
type translation struct {
	from, to     string
	replacements map[rune]string
}

func (t *translation) prepare(from, to string) {
	if t.replacements != nil && from == t.from && to == t.to {
		return
	}
	*t = translation{from, to, map[rune]string{}}
	for _, r := range from {
		_, size := utf8.DecodeRuneInString(to)
		if _, seen := t.replacements[r]; !seen {
			t.replacements[r] = to[:size]
		}
		to = to[size:]
	}
}

func translate(c *functions.Call) error {
	s, from, to := strs(c, 0), strs(c, 1), strs(c, 2)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		t := varlen.StateOf[translation](w)
		t.prepare(from[i], to[i])
		for _, r := range s[i] {
			if replacement, ok := t.replacements[r]; ok {
				w.Add(replacement)
			} else {
				addRune(w, r)
			}
		}
		return nil
	})
}

func addRune(w *varlen.Writer, r rune) {
	w.Reserve(utf8.UTFMax)
	w.Bytes = utf8.AppendRune(w.Bytes, r)
}

func reverse(w *varlen.Writer, s string) {
	w.Reserve(len(s))
	for s != "" {
		_, size := utf8.DecodeLastRuneInString(s)
		w.Bytes, s = append(w.Bytes, s[len(s)-size:]...), s[:len(s)-size]
	}
}
