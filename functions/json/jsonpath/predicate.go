package jsonpath

import (
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/functions/text/regex"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// truth is ordered so that OR is the greater of two values, and NOT is a change of sign.
type truth int

const (
	no truth = iota - 1
	unknown
	yes
)

// predicate is unknown where an operand fails.
type predicate func(current Item) truth

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

func (t truth) item() Item {
	if t == unknown {
		return &types.JSONNode{Kind: types.JSONNull}
	}
	return &types.JSONNode{Kind: types.JSONBool, Text: strconv.FormatBool(t == yes)}
}

func not(test predicate) predicate {
	return func(current Item) truth { return -test(current) }
}

func either(left, right predicate) predicate {
	return func(current Item) truth {
		first := left(current)
		if first == yes {
			return yes
		}
		return max(first, right(current))
	}
}

func (p *Path) existence(e expression) predicate {
	return func(current Item) truth {
		found, err := p.exists(e, current)
		if err != nil {
			return unknown
		}
		return truthOf(found)
	}
}

// anyPair holds if some items of two sequences pass a test. In strict mode all must be comparable, too.
func (p *Path) anyPair(left, right expression, test func(a, b Item) truth) predicate {
	left = p.unwrapped(left)
	decisive := yes
	if p.strict {
		decisive = unknown
	}
	return func(current Item) truth {
		as, err := p.collect(left, current)
		if err != nil {
			return unknown
		}
		bs, err := p.collect(right, current)
		if err != nil {
			return unknown
		}
		result := no
		for _, a := range as {
			for _, b := range bs {
				p.spend()
				t := test(a, b)
				if t == decisive {
					return t
				}
				result = max(result, t)
			}
		}
		return result
	}
}

func comparer(op string) func(a, b Item) truth {
	if op == "!=" {
		op = "<>"
	}
	return func(a, b Item) truth {
		order := 0
		switch {
		case a.Kind != b.Kind && (a.Kind == types.JSONNull || b.Kind == types.JSONNull):
			return truthOf(op == "<>")
		case a.Kind != b.Kind || a.Kind >= types.JSONArray:
			return unknown
		case a.Kind == types.JSONNumber:
			order = decimalOf(a).Cmp(decimalOf(b))
		case a.Kind != types.JSONNull:
			order = strings.Compare(a.Text, b.Text) // false before true, too
		}
		return truthOf(strings.IndexByte(op, "<=>"[order+1]) >= 0)
	}
}

func startsWith(whole, prefix Item) truth {
	if whole.Kind != types.JSONString || prefix.Kind != types.JSONString {
		return unknown
	}
	return truthOf(strings.HasPrefix(whole.Text, prefix.Text))
}

// matcher returns the test of like_regex, whose flags are XQuery's.
func (p *Path) matcher(pattern, flags string) func(a, _ Item) truth {
	has := func(flag string) bool { return strings.Contains(flags, flag) }
	switch {
	case strings.Trim(flags, "ismxq") != "":
		panic(sqlerr.New(sqlerr.SyntaxError, "invalid input syntax for type jsonpath").WithDetail("Unrecognized flag in LIKE_REGEX predicate."))
	case has("x") && !has("q"):
		panic(sqlerr.Unsupported(`the flag "x" of like_regex`))
	}
	mode := map[[2]bool]string{{false, false}: "p", {true, false}: "s", {false, true}: "n", {true, true}: "w"}[[2]bool{has("s"), has("m")}]
	if has("q") {
		mode = "q"
	}
	options, _ := regex.ParseFlags(mode) // it knows these
	options.IgnoreCase = has("i")
	re, err := regex.Compile(pattern, options, p.poll)
	if err != nil {
		panic(sqlerr.From(err))
	}
	return func(a, _ Item) truth {
		if a.Kind != types.JSONString {
			return unknown
		}
		return truthOf(re.Match(a.Text))
	}
}
