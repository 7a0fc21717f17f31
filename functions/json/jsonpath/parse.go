package jsonpath

import (
	"math"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// parser compiles a path as it reads it, a method for each level of precedence.
type parser struct {
	*Path
	scanner
	// filters and subscripts count those that are open, inside which @ and last have a meaning.
	filters, subscripts int
}

// term is one of the two.
type term struct {
	value expression
	test  predicate
}

// asValue makes true, false or null of a predicate.
func (t term) asValue() expression {
	if t.test == nil {
		return t.value
	}
	return func(current Item, yield func(Item) error) error { return yield(t.test(current).item()) }
}

func (p *parser) mustValue(t term) expression {
	if t.value == nil {
		panic(p.fail())
	}
	return t.value
}

func (p *parser) mustTest(t term) predicate {
	if t.test == nil {
		panic(p.fail())
	}
	return t.test
}

func (p *parser) disjunction() term {
	left := p.conjunction()
	for p.take("||") != "" {
		left = term{test: either(p.mustTest(left), p.mustTest(p.conjunction()))}
	}
	return left
}

func (p *parser) conjunction() term {
	left := p.comparison()
	for p.take("&&") != "" {
		left = term{test: not(either(not(p.mustTest(left)), not(p.mustTest(p.comparison()))))}
	}
	return left
}

func (p *parser) comparison() term {
	if p.take("!") != "" {
		return term{test: not(p.mustTest(p.primary()))}
	}
	left := p.sum()
	switch op := p.take("==", "!=", "<>", "<=", ">=", "<", ">"); {
	case op != "":
		return term{test: p.anyPair(p.mustValue(left), p.unwrapped(p.mustValue(p.sum())), comparer(op))}
	case p.keyword("starts"):
		if p.expectKeyword("with"); !p.peek(`"`) && !p.peek("$") {
			panic(p.fail())
		}
		return term{test: p.anyPair(p.mustValue(left), p.primary().value, startsWith)}
	case p.keyword("like_regex"):
		pattern, flags := p.text(), ""
		if p.keyword("flag") {
			flags = p.text()
		}
		return term{test: p.anyPair(p.mustValue(left), constant(unknown.item()), p.matcher(pattern, flags))}
	}
	return left
}

func (p *parser) sum() term { return p.chain(p.product, "+", "-") }

func (p *parser) product() term { return p.chain(p.signed, "*", "/", "%") }

func (p *parser) chain(operand func() term, operators ...string) term {
	left := operand()
	for op := p.take(operators...); op != ""; op = p.take(operators...) {
		left = term{value: p.arithmetic(op, p.mustValue(left), p.mustValue(operand()))}
	}
	return left
}

func (p *parser) signed() term {
	if sign := p.take("+", "-"); sign != "" {
		return term{value: p.then(p.unwrapped(p.mustValue(p.signed())), withSign(sign))}
	}
	t := p.primary()
	for next := p.accessor(); next != nil; next = p.accessor() {
		t = term{value: p.then(t.asValue(), next)}
	}
	return t
}

func (p *parser) bracketed() term {
	p.expect("(")
	t := p.disjunction()
	p.expect(")")
	return t
}

func (p *parser) primary() term {
	switch {
	case p.peek("("):
		t := p.bracketed()
		if !p.keyword("is") {
			return t
		}
		p.expectKeyword("unknown")
		test := p.mustTest(t)
		return term{test: func(current Item) truth { return truthOf(test(current) == unknown) }}
	case p.keyword("exists"):
		return term{test: p.existence(p.mustValue(p.bracketed()))}
	case p.take("$") != "":
		return term{value: p.variable()}
	case p.filters > 0 && p.take("@") != "":
		return term{value: func(current Item, yield func(Item) error) error { return yield(current) }}
	case p.subscripts > 0 && p.keyword("last"):
		return term{value: func(_ Item, yield func(Item) error) error { return yield(integer(p.last)) }}
	}
	return term{value: constant(p.literal())}
}

func (p *parser) literal() Item {
	if p.peek(`"`) {
		return &types.JSONNode{Kind: types.JSONString, Text: p.text()}
	}
	if digits := p.numeral(); digits != "" {
		d, err := types.ParseDecimal(digits)
		if err != nil {
			panic(sqlerr.From(err))
		}
		return number(d)
	}
	t, ok := map[string]truth{"true": yes, "false": no, "null": unknown}[p.take("true", "false", "null")]
	if !ok {
		panic(p.fail())
	}
	return t.item()
}

// variable reads what follows a dollar sign: a name, or nothing for the document.
func (p *parser) variable() expression {
	var name string
	if strings.HasPrefix(p.rest, `"`) {
		name = p.text()
	} else if name = p.adjacentWord(); name == "" {
		return func(_ Item, yield func(Item) error) error { return yield(p.document) }
	}
	return func(_ Item, yield func(Item) error) error {
		it := memberOf(p.variables, name)
		if it == nil {
			panic(sqlerr.New(sqlerr.UndefinedObject, `could not find jsonpath variable "%s"`, name))
		}
		return yield(it)
	}
}

// accessor returns nil if none follows.
func (p *parser) accessor() step {
	switch p.take("?", "[", ".") {
	case "?":
		p.filters++
		test := p.mustTest(p.bracketed())
		p.filters--
		return p.unwrapping(filter(test))
	case "[":
		return p.subscriptList()
	case ".":
		return p.afterDot()
	}
	return nil
}

func (p *parser) afterDot() step {
	switch {
	case p.take("**") != "":
		return p.levels()
	case p.take("*") != "":
		return p.unwrapping(p.allMembers)
	case p.peek(`"`):
		return p.unwrapping(p.member(p.text()))
	}
	name := p.word()
	switch {
	case name == "" || '0' <= name[0] && name[0] <= '9':
		panic(p.fail())
	case p.take("(") == "":
		return p.unwrapping(p.member(name))
	}
	method := p.method(strings.ToLower(name))
	if method == nil || p.take(")") == "" {
		panic(p.fail())
	}
	return method
}

func (p *parser) subscriptList() step {
	if p.take("*") != "" {
		p.expect("]")
		return p.allElements
	}
	p.subscripts++
	var spans []span
	for more := true; more; more = p.take(",") != "" {
		s := span{from: p.mustValue(p.sum())}
		if p.keyword("to") {
			s.to = p.mustValue(p.sum())
		}
		spans = append(spans, s)
	}
	p.subscripts--
	p.expect("]")
	return p.elements(spans)
}

// levels reads the {from to} that may follow .**.
func (p *parser) levels() step {
	if p.take("{") == "" {
		return p.descendants(0, lastLevel)
	}
	from := p.level()
	to := from
	if p.keyword("to") {
		to = p.level()
	}
	p.expect("}")
	return p.descendants(from, to)
}

const lastLevel = math.MaxInt

func (p *parser) level() int {
	if p.keyword("last") {
		return lastLevel
	}
	n, err := strconv.Atoi(p.word())
	if err != nil {
		panic(p.fail())
	}
	return n
}
