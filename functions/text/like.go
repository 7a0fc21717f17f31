package text

import (
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/text/like"
	"github.com/simdsrv/simdsrv/functions/text/regex"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// matchOperator is one of LIKE, ILIKE, ~ and ~*, or its negation. On a char, the padding takes part.
type matchOperator struct{ negated, ignoreCase bool }

func matchOperators(symbol string) map[string]matchOperator {
	return map[string]matchOperator{
		symbol: {}, "!" + symbol: {negated: true}, symbol + "*": {ignoreCase: true}, "!" + symbol + "*": {true, true},
	}
}

func likeFunctions() []*functions.Function {
	fns := []*functions.Function{
		scalar.Define("like_escape", functions.Map2(inCharacters.likeEscape), text, text, text),
		scalar.Define("like_escape", functions.Map2(inBytes.likeEscape), bytea, bytea, bytea),
		withDefaults(scalar.Define("similar_to_escape", functions.Map2(similarToEscape), text, text, text), `\`),
	}
	for name, op := range matchOperators("~~") {
		for _, k := range []types.Kind{text, char} {
			f := scalar.Define(name, op.like, boolean, k, text)
			f.Needle = op.likeNeedle
			fns = append(fns, f)
		}
		if !op.ignoreCase {
			fns = append(fns, scalar.Define(name, op.like, boolean, bytea, bytea))
		}
	}
	return fns
}

func (op matchOperator) likeNeedle(constants []types.Value) (needle string, absent bool) {
	if !op.ignoreCase {
		needle = like.Compile(constants[0].Str, false).Needle()
	}
	return needle, op.negated
}

// likeState keeps the last pattern, so a constant one is compiled once.
type likeState struct {
	source  string
	pattern *like.Pattern
	lowered []byte
}

func (s *likeState) compile(c *functions.Call, source string, ignoreCase bool) {
	if s.source = source; ignoreCase {
		source = string(appendLower(nil, source))
	}
	s.pattern = like.Compile(source, c.Types[0].Is(bytea))
	s.pattern.Poll = func() { varlen.Poll(c.Env) }
}

func (op matchOperator) like(c *functions.Call) error {
	state, out := functions.StateOf[likeState](c), c.Out.ResetInts(c.N)
	patterns := strs(c, 1)
	for i, s := range strs(c, 0) {
		if out[i] = 0; c.Nulls.Has(i) {
			continue
		}
		if state.pattern == nil || patterns[i] != state.source {
			state.compile(c, patterns[i], op.ignoreCase)
		}
		if op.ignoreCase {
			if room := len(s) + len(s)/2; room > cap(state.lowered) { // a letter of two bytes may gain one
				state.lowered = vector.Grow(c.Env.Memory, state.lowered[:0], room)
			}
			state.lowered = appendLower(state.lowered[:0], s)
			s = varlen.View(state.lowered)
		}
		matched, err := state.pattern.Match(s)
		if err != nil {
			return err
		}
		out[i] = truth(matched != op.negated)
	}
	return nil
}

func errEscapeString() error {
	return sqlerr.New(sqlerr.InvalidEscapeSequence, "invalid escape string").WithHint("Escape string must be empty or one character.")
}

// likeEscape rewrites a pattern so that its escape character is the backslash.
func (u unit) likeEscape(_ *functions.Call, pattern, escape string) (string, error) {
	switch {
	case u.length(escape) > 1:
		return "", errEscapeString()
	case escape == `\`:
		return pattern, nil
	case escape == "":
		return strings.ReplaceAll(pattern, `\`, `\\`), nil
	}
	var b strings.Builder
	for {
		plain, rest, found := strings.Cut(pattern, escape)
		if b.WriteString(strings.ReplaceAll(plain, `\`, `\\`)); !found {
			return b.String(), nil
		}
		size := u.offset(rest, 1)
		b.WriteString(`\` + rest[:size])
		pattern = rest[size:]
	}
}

func similarToEscape(_ *functions.Call, pattern, escape string) (string, error) {
	r, size := utf8.DecodeRuneInString(escape)
	if size < len(escape) {
		return "", errEscapeString()
	}
	if escape == "" {
		r = regex.NoEscape
	}
	return regex.FromSimilar(pattern, r)
}
