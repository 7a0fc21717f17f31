package regex

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const (
	// maxRepeat is the largest count in {m,n}.
	maxRepeat = 255
	unbounded = math.MaxInt
)

// constraint tests a position in a text.
type constraint func(s string, at int) bool

// translator turns a pattern into a tree of nodes. It panics with its errors.
type translator struct {
	reader
	poll func()
	// constraints are those that Go's syntax lacks. Each is spelt as an empty group, named by its index.
	constraints []constraint
	groups      []*node // nil while a group is open
	depth       int     // of open parentheses
	lookarounds int     // that are open; groups in them do not capture
	looksBack   bool
	// ambiguous is set if taking the first alternative and the most repeats may not make each part longest.
	ambiguous bool
}

func (t *translator) pattern() *node {
	if t.literal {
		return &node{source: regexp.QuoteMeta(t.rest)}
	}
	root := t.alternation()
	if t.rest != "" {
		panic(invalid("parentheses () not balanced"))
	}
	return root
}

func (t *translator) alternation() *node {
	branches := []*node{t.branch()}
	for t.accept("|") {
		branches = append(branches, t.branch())
	}
	if len(branches) == 1 {
		return branches[0]
	}
	t.ambiguous = true
	all, sources := preferring(preferLong), make([]string, len(branches))
	for i, b := range branches {
		all, sources[i] = all.then(b.traits), b.source
	}
	return newNode(choice, strings.Join(sources, "|"), all, branches...)
}

func (t *translator) branch() *node {
	var parts []*node
	var source strings.Builder
	for t.skipBlanks() && t.rest[0] != '|' && t.rest[0] != ')' {
		part := &node{source: t.constraint(), traits: traits{constrained: true}}
		if part.source == "" {
			part = t.quantified(t.atom())
		}
		t.charge(len(part.source))
		source.WriteString(part.source)
		parts = append(parts, part)
	}
	return sequence(parts, source.String())
}

// constraint translates something that matches no text, or returns "" if that does not come next.
func (t *translator) constraint() string {
	switch {
	case t.accept("^"):
		t.looksBack = true
		return t.anchor("^")
	case t.accept("$"):
		return t.anchor("$")
	case t.accept(`\A`):
		t.looksBack = true
		return `\A`
	case t.accept(`\Z`):
		return `\z`
	case t.accept(`\m`), t.accept("[[:<:]]"):
		return t.boundary(func(before, after bool) bool { return !before && after })
	case t.accept(`\M`), t.accept("[[:>:]]"):
		return t.boundary(func(before, after bool) bool { return before && !after })
	case t.accept(`\y`):
		return t.boundary(func(before, after bool) bool { return before != after })
	case t.accept(`\Y`):
		return t.boundary(func(before, after bool) bool { return before == after })
	}
	for _, opening := range [...]string{"(?=", "(?!", "(?<=", "(?<!"} {
		if t.accept(opening) {
			return t.lookaround(opening[2] == '<', strings.HasSuffix(opening, "="))
		}
	}
	return ""
}

func (t *translator) anchor(symbol string) string {
	if t.lineAnchors {
		return "(?m:" + symbol + ")"
	}
	return symbol
}

func (t *translator) mark(holds constraint) string {
	t.constraints = append(t.constraints, holds)
	return fmt.Sprintf("(?P<%d>)", len(t.constraints)-1)
}

func (t *translator) boundary(holds func(wordBefore, wordAfter bool) bool) string {
	return t.mark(func(s string, at int) bool {
		before, after := runesAround(s, at)
		return holds(isWord(before), isWord(after))
	})
}

func (t *translator) lookaround(behind, positive bool) string {
	t.lookarounds++
	inner := t.bracketed()
	t.lookarounds--
	t.compile(inner)
	if behind {
		return t.mark(func(s string, at int) bool { return inner.machine.endsAt(s, at) == positive })
	}
	return t.mark(func(s string, at int) bool {
		start, _ := inner.machine.find(s, at, searchHere)
		return (start >= 0) == positive
	})
}

// bracketed translates up to a closing parenthesis.
func (t *translator) bracketed() *node {
	if t.depth++; t.depth > maxNesting {
		panic(tooComplex())
	}
	inner := t.alternation()
	if t.depth--; !t.accept(")") {
		panic(invalid("parentheses () not balanced"))
	}
	return inner
}

func (t *translator) atom() *node {
	if t.atQuantifier() {
		panic(invalid("quantifier operand invalid"))
	}
	switch r := t.next(); {
	case r == '(':
		return t.group()
	case r == '.' && t.newlineStops:
		return &node{source: "."}
	case r == '.':
		return &node{source: "(?s:.)"}
	case r == '[':
		return &node{source: t.bracketExpression()}
	case r == '\\':
		if n := t.backReference(); n != nil {
			return n
		}
		return &node{source: "[" + t.escape().source() + "]"}
	default:
		return &node{source: regexp.QuoteMeta(string(r))}
	}
}

func (t *translator) group() *node {
	capturing := !t.accept("?:") && t.lookarounds == 0
	if capturing {
		t.groups = append(t.groups, nil)
	}
	number := len(t.groups)
	inner := t.bracketed()
	repeated := t.skipBlanks() && t.atQuantifier()
	t.ambiguous = t.ambiguous || inner.quantifiedGroups || repeated && (inner.preferences != preferNone || inner.captures)
	n := *inner
	if n.source = "(?:" + inner.source + ")"; capturing {
		n = node{kind: capture, source: "(" + inner.source + ")", traits: inner.traits, group: number, children: []*node{inner}}
		n.captures, t.groups[number-1] = true, inner
	}
	n.quantifiedGroups = n.quantifiedGroups || repeated
	return &n
}

// backReference reads the number after a backslash, unless there is none or it is an octal escape.
func (t *translator) backReference() *node {
	ahead := t.reader
	digits := ahead.digits(10, len(t.rest))
	number, err := strconv.Atoi(digits)
	if err != nil || digits[0] == '0' || len(digits) > 1 && number > len(t.groups) {
		return nil
	}
	if t.reader = ahead; number > len(t.groups) || t.groups[number-1] == nil || t.lookarounds > 0 {
		panic(invalid("invalid backreference number"))
	}
	source := "(?s:.*)"
	if group := t.groups[number-1]; !group.constrained {
		source = group.source
	}
	return &node{kind: backReference, source: "(?:" + source + ")", traits: traits{refers: true}, group: number}
}

// quantified applies the quantifier that follows an atom, if there is one.
func (t *translator) quantified(atom *node) *node {
	if !t.skipBlanks() || !t.atQuantifier() {
		return atom
	}
	least, most, p := t.quantifier()
	source, both := repeated(atom.source, least, most), preferring(p).then(atom.traits)
	switch {
	case most == 0:
		return &node{source: source}
	case least > 0 && !atom.refers: // the groups are those of the last repeat
		if most != unbounded {
			most--
		}
		others := &node{source: repeated(atom.source, least-1, most), traits: preferring(both.prefers)}
		return newNode(pair, source, both, others, atom)
	}
	n := newNode(iteration, source, both, atom)
	n.least, n.most = least, most
	return n
}

func repeated(source string, least, most int) string {
	if most == unbounded {
		return fmt.Sprintf("%s{%d,}", source, least)
	}
	return fmt.Sprintf("%s{%d,%d}", source, least, most)
}

func (t *translator) quantifier() (least, most int, p preference) {
	exact := false // {m} has no preference of its own
	switch t.next() {
	case '*':
		most = unbounded
	case '+':
		least, most = 1, unbounded
	case '?':
		most = 1
	default:
		least, most, exact = t.bound()
	}
	switch lazy := t.accept("?"); {
	case exact:
		return least, most, preferNone
	case lazy:
		return least, most, preferShort
	}
	return least, most, preferLong
}

// bound reads what follows a {.
func (t *translator) bound() (least, most int, exact bool) {
	least = t.count()
	if most, exact = least, !t.accept(","); !exact {
		if most = unbounded; t.skipBlanks() && isDigit(rune(t.rest[0])) {
			most = t.count()
		}
	}
	if t.rest == "" {
		panic(invalid("braces {} not balanced"))
	}
	if !t.accept("}") || most < least {
		panic(invalid("invalid repetition count(s)"))
	}
	return least, most, exact
}

func (t *translator) count() int {
	n, err := strconv.Atoi(t.digits(10, len(t.rest)))
	if t.skipBlanks(); err != nil || n > maxRepeat {
		panic(invalid("invalid repetition count(s)"))
	}
	return n
}
