// Package like matches the patterns of LIKE. It knows nothing of vectors.
package like

import (
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Pattern is a compiled pattern: the runs between its % signs. The first run is tied to the start of the text
// and the last to its end; those between are found leftmost first, which never needs backtracking.
// One goroutine uses it at a time.
type Pattern struct {
	// Poll, if set, is called now and then during a slow match.
	Poll func()

	runs   []run
	binary bool
	// dangling is set if the pattern ends in its escape character, which is an error only for texts that get there.
	dangling bool
	work     int
}

// run is a stretch of pattern without %.
type run struct {
	pieces []piece
	length int // in characters
}

// piece is a number of _ signs and then a literal.
type piece struct {
	skip    int
	literal string
}

// Compile compiles a pattern whose escape character is the backslash. In a binary one, _ is a byte.
func Compile(pattern string, binary bool) *Pattern {
	p := &Pattern{binary: binary}
	var current run
	var literal []byte
	skip := 0
	endPiece := func() {
		if skip > 0 || len(literal) > 0 {
			current.pieces = append(current.pieces, piece{skip, string(literal)})
			current.length += skip + p.length(literal)
		}
		skip, literal = 0, literal[:0]
	}
	endRun := func(last bool) {
		if endPiece(); last || len(p.runs) == 0 || current.length > 0 {
			p.runs = append(p.runs, current)
		}
		current = run{}
	}
	for i := 0; i < len(pattern); i++ {
		c := pattern[i]
		p.dangling = c == '\\' && i+1 == len(pattern)
		switch {
		case c == '%':
			endRun(false)
		case c == '_' || p.dangling:
			if len(literal) > 0 {
				endPiece()
			}
			skip++
		case c == '\\':
			i++
			literal = append(literal, pattern[i])
		default:
			literal = append(literal, c)
		}
	}
	if p.dangling {
		endRun(false)
	}
	endRun(true)
	return p
}

func (p *Pattern) length(literal []byte) int {
	if p.binary {
		return len(literal)
	}
	return utf8.RuneCount(literal)
}

// Needle returns the longest literal that must be searched for, or "" if matching needs no search.
func (p *Pattern) Needle() string {
	needle := ""
	for i := 1; i < len(p.runs)-1; i++ {
		for _, piece := range p.runs[i].pieces {
			if len(piece.literal) > len(needle) {
				needle = piece.literal
			}
		}
	}
	return needle
}

// Match reports whether the whole of s matches.
func (p *Pattern) Match(s string) (bool, error) {
	matched := p.match(s)
	if matched && p.dangling {
		return false, sqlerr.New(sqlerr.InvalidEscapeSequence, "LIKE pattern must not end with escape character")
	}
	return matched, nil
}

func (p *Pattern) match(s string) bool {
	s, ok := p.cutPrefix(s, p.runs[0].pieces)
	last := len(p.runs) - 1
	if !ok || last == 0 {
		return ok && s == ""
	}
	if s, ok = p.cutSuffix(s, p.runs[last]); !ok {
		return false
	}
	for _, r := range p.runs[1:last] {
		if s, ok = p.cutThrough(s, r); !ok {
			return false
		}
	}
	return true
}

func (p *Pattern) cutPrefix(s string, pieces []piece) (rest string, ok bool) {
	for _, piece := range pieces {
		if s, ok = p.skip(s, piece.skip); !ok || !strings.HasPrefix(s, piece.literal) {
			return "", false
		}
		s = s[len(piece.literal):]
	}
	return s, true
}

func (p *Pattern) skip(s string, characters int) (rest string, ok bool) {
	for ; characters > 0; characters-- {
		if s == "" {
			return "", false
		}
		for s = s[1:]; !p.binary && s != "" && !utf8.RuneStart(s[0]); {
			s = s[1:]
		}
	}
	return s, true
}

func (p *Pattern) cutSuffix(s string, r run) (rest string, ok bool) {
	if len(r.pieces) == 1 && r.pieces[0].skip == 0 {
		return strings.CutSuffix(s, r.pieces[0].literal)
	}
	start := len(s)
	for n := r.length; n > 0; {
		if start--; start < 0 {
			return "", false
		}
		if p.binary || utf8.RuneStart(s[start]) {
			n--
		}
	}
	_, ok = p.cutPrefix(s[start:], r.pieces)
	return s[:start], ok
}

// pollWork is the number of characters compared between calls of Poll.
const pollWork = 1 << 20

// cutThrough returns what follows the first occurrence of a run.
func (p *Pattern) cutThrough(s string, r run) (rest string, ok bool) {
	first := r.pieces[0]
	for s, ok = p.skip(s, first.skip); ok; s, ok = p.skip(s, 1) {
		i := strings.Index(s, first.literal)
		if i < 0 {
			break
		}
		s = s[i:]
		if rest, ok = p.cutPrefix(s[len(first.literal):], r.pieces[1:]); ok {
			return rest, true
		}
		if p.work += r.length; p.work > pollWork && p.Poll != nil {
			p.work = 0
			p.Poll()
		}
	}
	return "", false
}
