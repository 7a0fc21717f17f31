package regex

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// preference says whether a part of a pattern wants the longest or the shortest match. A sequence takes it from
// the first of its parts that has one, and the whole pattern's decides the length of the match.
type preference uint8

const (
	preferNone preference = iota
	preferLong
	preferShort
)

// maxRepeat is the largest count in {m,n}.
const maxRepeat = 255

// slot says what a group of the translated pattern stands for: a capturing group, or an empty one that marks
// a constraint.
type slot struct {
	group int
	holds func(s string, at int) bool
}

// translator turns a pattern, or the inside of a lookaround, into Go's syntax. It panics with its errors.
type translator struct {
	*reader
	poll      func()
	slots     []slot
	groups    int
	looksBack bool
	inLook    bool // groups do not capture
}

func (t *translator) pattern() (string, preference) {
	if t.literal {
		return regexp.QuoteMeta(t.rest), preferNone
	}
	source, p := t.alternation()
	if t.rest != "" {
		panic(invalid("parentheses () not balanced"))
	}
	return source, p
}

func (t *translator) alternation() (string, preference) {
	if t.depth++; t.depth > maxNesting {
		panic(tooComplex())
	}
	var b strings.Builder
	p := t.branch(&b)
	for t.accept("|") {
		b.WriteByte('|')
		t.branch(&b)
		p = preferLong
	}
	t.depth--
	return b.String(), p
}

func (t *translator) branch(b *strings.Builder) preference {
	first := preferNone
	for t.skipBlanks(); t.rest != "" && t.rest[0] != '|' && t.rest[0] != ')'; t.skipBlanks() {
		if constraint, ok := t.constraint(); ok {
			b.WriteString(constraint)
			continue
		}
		source, p := t.quantified(t.atom())
		if b.WriteString(source); first == preferNone {
			first = p
		}
	}
	return first
}

// constraint translates something that matches no text, if that comes next.
func (t *translator) constraint() (source string, ok bool) {
	switch {
	case t.accept("^"):
		t.looksBack = true
		return t.anchor("^"), true
	case t.accept("$"):
		return t.anchor("$"), true
	case t.accept(`\A`):
		t.looksBack = true
		return `\A`, true
	case t.accept(`\Z`):
		return `\z`, true
	case t.accept(`\m`), t.accept("[[:<:]]"):
		return t.boundary(func(before, after bool) bool { return !before && after }), true
	case t.accept(`\M`), t.accept("[[:>:]]"):
		return t.boundary(func(before, after bool) bool { return before && !after }), true
	case t.accept(`\y`):
		return t.boundary(func(before, after bool) bool { return before != after }), true
	case t.accept(`\Y`):
		return t.boundary(func(before, after bool) bool { return before == after }), true
	}
	for _, opening := range [...]string{"(?=", "(?!", "(?<=", "(?<!"} {
		if t.accept(opening) {
			return t.lookaround(opening[2] == '<', strings.HasSuffix(opening, "=")), true
		}
	}
	return "", false
}

func (t *translator) anchor(symbol string) string {
	if t.lineAnchors {
		return "(?m:" + symbol + ")"
	}
	return symbol
}

func (t *translator) mark(holds func(s string, at int) bool) string {
	t.slots = append(t.slots, slot{holds: holds})
	return "()"
}

func (t *translator) boundary(holds func(wordBefore, wordAfter bool) bool) string {
	return t.mark(func(s string, at int) bool {
		before, after := runesAround(s, at)
		return holds(isWord(before), isWord(after))
	})
}

func (t *translator) lookaround(behind, positive bool) string {
	inner := &translator{reader: t.reader, poll: t.poll, inLook: true}
	source, _ := inner.bracketed()
	m := inner.compile(source)
	if !behind {
		return t.mark(func(s string, at int) bool { return (m.run(s, at, searchHere) != nil) == positive })
	}
	return t.mark(func(s string, at int) bool { return m.endsAt(s, at) == positive })
}

// bracketed translates up to a closing parenthesis.
func (t *translator) bracketed() (string, preference) {
	source, p := t.alternation()
	if !t.accept(")") {
		panic(invalid("parentheses () not balanced"))
	}
	return source, p
}

func (t *translator) atom() (string, preference) {
	if t.atQuantifier() {
		panic(invalid("quantifier operand invalid"))
	}
	switch r := t.next(); {
	case r == '(':
		opening := "(?:"
		if !t.accept("?:") && !t.inLook {
			t.groups++
			t.slots, opening = append(t.slots, slot{group: t.groups}), "("
		}
		source, p := t.bracketed()
		return opening + source + ")", p
	case r == '.' && t.newlineStops:
		return ".", preferNone
	case r == '.':
		return "(?s:.)", preferNone
	case r == '[':
		return t.bracketExpression(), preferNone
	case r == '\\':
		t.refuseBackReference(t.groups)
		return "[" + t.escape().source() + "]", preferNone
	default:
		return regexp.QuoteMeta(string(r)), preferNone
	}
}

// quantified applies the quantifier that follows an atom, if there is one.
func (t *translator) quantified(atom string, p preference) (string, preference) {
	if t.skipBlanks(); !t.atQuantifier() {
		return atom, p
	}
	quantifier, exact := string(t.next()), false
	if quantifier == "{" {
		quantifier, exact = t.bound()
	}
	lazy := t.accept("?")
	switch {
	case exact:
		return atom + quantifier, p
	case !lazy:
		return atom + quantifier, preferLong
	case quantifier == "{1,1}" && p == preferLong: // the idiom that makes a whole group lazy
		return "(?U:" + atom + ")", preferShort
	}
	return atom + quantifier + "?", preferShort
}

// bound translates what follows a {. exact is set for {m}, which has no preference of its own.
func (t *translator) bound() (source string, exact bool) {
	low := t.count()
	source, exact = fmt.Sprintf("{%d}", low), true
	if t.accept(",") {
		source, exact = fmt.Sprintf("{%d,}", low), false
		if t.skipBlanks(); t.rest != "" && isDigit(rune(t.rest[0])) {
			high := t.count()
			if source = fmt.Sprintf("{%d,%d}", low, high); high < low {
				panic(invalid("invalid repetition count(s)"))
			}
		}
	}
	if t.rest == "" {
		panic(invalid("braces {} not balanced"))
	}
	if !t.accept("}") {
		panic(invalid("invalid repetition count(s)"))
	}
	return source, exact
}

func (t *translator) count() int {
	n, err := strconv.Atoi(t.digits(10, len(t.rest)))
	if t.skipBlanks(); err != nil || n > maxRepeat {
		panic(invalid("invalid repetition count(s)"))
	}
	return n
}
