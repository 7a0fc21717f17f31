package regex

import (
	"fmt"
	"regexp/syntax"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// reader reads the characters, escapes and bracket expressions of a pattern. It panics with its errors.
type reader struct {
	Options
	rest string
	size int // see maxSize
}

func (r *reader) charge(size int) {
	if r.size += size; r.size > maxSize {
		panic(tooComplex())
	}
}

func (r *reader) accept(prefix string) (ok bool) {
	r.rest, ok = strings.CutPrefix(r.rest, prefix)
	return ok
}

func (r *reader) next() rune {
	c, size := utf8.DecodeRuneInString(r.rest)
	r.rest = r.rest[size:]
	return c
}

// skipBlanks skips comments, and white space in the expanded syntax. It reports whether anything is left.
func (r *reader) skipBlanks() bool {
	for r.rest != "" {
		c, _ := utf8.DecodeRuneInString(r.rest)
		switch {
		case r.accept("(?#"):
			_, r.rest, _ = strings.Cut(r.rest, ")")
		case r.expanded && c == '#':
			_, r.rest, _ = strings.Cut(r.rest, "\n")
		case r.expanded && unicode.IsSpace(c):
			r.next()
		default:
			return true
		}
	}
	return false
}

// atQuantifier reports whether a quantifier comes next. A { that no digit follows is an ordinary character.
func (r *reader) atQuantifier() bool {
	return strings.IndexAny(r.rest[:min(1, len(r.rest))], "*+?") == 0 ||
		len(r.rest) > 1 && r.rest[0] == '{' && isDigit(rune(r.rest[1]))
}

// digits reads at most limit digits of a base.
func (r *reader) digits(base, limit int) string {
	n := 0
	for n < min(limit, len(r.rest)) && strings.IndexByte("0123456789abcdef"[:base], lowerASCII(r.rest[n])) >= 0 {
		n++
	}
	digits := r.rest[:n]
	r.rest = r.rest[n:]
	return digits
}

// member is one character or a class of them.
type member struct {
	char  rune
	class string // as it stands inside brackets in Go's syntax
}

func (m member) source() string {
	if m.class != "" {
		return m.class
	}
	return fmt.Sprintf(`\x{%x}`, m.char)
}

// escape reads what follows a backslash.
func (r *reader) escape() member {
	if r.rest == "" {
		panic(invalid(`invalid escape \ sequence`))
	}
	if isDigit(rune(r.rest[0])) {
		return r.numbered(8, 1, 3)
	}
	c := r.next()
	if i := strings.IndexRune("abBefnrtv", c); i >= 0 {
		return member{char: rune("\a\b\\\x1b\f\n\r\t\v"[i])}
	}
	if i := strings.IndexRune("dswDSW", c); i >= 0 {
		class := namedClass([...]string{"digit", "space", "word"}[i%3])
		if i >= 3 {
			class = complement(class)
		}
		r.charge(len(class))
		return member{class: class}
	}
	switch {
	case c == 'c' && r.rest != "":
		return member{char: r.next() & 0x1f}
	case c == 'u':
		return r.numbered(16, 4, 4)
	case c == 'U':
		return r.numbered(16, 8, 8)
	case c == 'x':
		return r.numbered(16, 1, maxRepeat)
	case isLetter(c):
		panic(invalid(`invalid escape \ sequence`))
	}
	return member{char: c}
}

// numbered reads a character given by its number.
func (r *reader) numbered(base, fewest, most int) member {
	digits := r.digits(base, most)
	n, err := strconv.ParseInt(digits, base, 32)
	if err != nil || len(digits) < fewest || n > unicode.MaxRune {
		panic(invalid(`invalid escape \ sequence`))
	}
	return member{char: rune(n)}
}

// bracketExpression translates what follows a [.
func (r *reader) bracketExpression() string {
	var b strings.Builder
	if b.WriteByte('['); r.accept("^") {
		if b.WriteByte('^'); r.newlineStops {
			b.WriteString(`\n`)
		}
	}
	for first := true; first || !r.accept("]"); first = false {
		if !first && r.atRange() {
			panic(invalid("invalid character range"))
		}
		low := r.member()
		if b.WriteString(low.source()); r.atRange() {
			r.next()
			high := r.member()
			if low.class != "" || high.class != "" || high.char < low.char {
				panic(invalid("invalid character range"))
			}
			b.WriteString("-" + high.source())
		}
	}
	return b.String() + "]"
}

func (r *reader) atRange() bool { return len(r.rest) > 1 && r.rest[0] == '-' && r.rest[1] != ']' }

func (r *reader) member() member {
	switch {
	case r.rest == "":
		panic(invalid("brackets [] not balanced"))
	case r.accept(`\`):
		return r.escape()
	case r.accept("[:"):
		name := r.until(":]")
		if r.IgnoreCase && (name == "upper" || name == "lower") {
			name = "alpha"
		}
		return member{class: namedClass(name)}
	case r.accept("[."):
		return collatingElement(r.until(".]"))
	case r.accept("[="):
		return collatingElement(r.until("=]"))
	}
	return member{char: r.next()}
}

func (r *reader) until(closing string) string {
	inside, rest, ok := strings.Cut(r.rest, closing)
	if r.rest = rest; !ok {
		panic(invalid("brackets [] not balanced"))
	}
	return inside
}

func collatingElement(name string) member {
	c, size := utf8.DecodeRuneInString(name)
	if name == "" || size != len(name) {
		panic(sqlerr.Unsupported("a named collating element in a regular expression"))
	}
	return member{char: c}
}

// namedClass returns the members of a class as the C.UTF-8 locale has them.
func namedClass(name string) string {
	const (
		alpha = `\pL\p{Nl}`
		blank = `\t \x{1680}\x{2000}-\x{2006}\x{2008}-\x{200a}\x{205f}\x{3000}`
		punct = `\pP\pS\p{No}`
	)
	switch name {
	case "alpha":
		return alpha
	case "alnum":
		return alpha + `\p{Nd}`
	case "word":
		return alpha + `\p{Nd}_`
	case "upper":
		return `\p{Lu}\p{Lt}`
	case "lower":
		return `\p{Ll}`
	case "blank":
		return `\t `
	case "space":
		return blank + `\n-\r\x{2028}\x{2029}`
	case "punct":
		return punct
	case "cntrl":
		return `\p{Cc}`
	case "graph":
		return `\pL\pM\pN\pP\pS\p{Cf}`
	case "print":
		return `\pL\pM\pN\pP\pS\p{Cf}\p{Zs}`
	case "digit", "xdigit", "ascii":
		return "[:" + name + ":]"
	}
	panic(invalid("invalid character class"))
}

// complement lists the characters outside a class, since Go's syntax cannot negate a part of a bracket.
func complement(class string) string {
	tree, _ := syntax.Parse("[^"+class+"]", syntax.Perl) // the classes above are valid
	var b strings.Builder
	for i := 0; i < len(tree.Rune); i += 2 {
		fmt.Fprintf(&b, `\x{%x}-\x{%x}`, tree.Rune[i], tree.Rune[i+1])
	}
	return b.String()
}

func isWord(c rune) bool { return c == '_' || unicode.In(c, unicode.L, unicode.Nl, unicode.Nd) }

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

func isLetter(c rune) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func lowerASCII(c byte) byte {
	if isLetter(rune(c)) {
		return c | 0x20
	}
	return c
}
