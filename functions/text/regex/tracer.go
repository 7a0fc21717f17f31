package regex

import (
	"regexp/syntax"
	"strings"
	"unicode/utf8"
)

// The limits past which a tracer gives up, so that a search stays linear in its text.
const (
	maxTracerProgram = 500
	maxTraceDepth    = 200
	stepsPerByte     = 8
	freeSteps        = 64
)

// tracer finds what Go's matcher finds, by backtracking. It takes a literal or a run of one class in one step, and
// tries no path that the next byte rules out, which makes it many times faster on everyday patterns.
type tracer struct {
	steps []step
	start uint32
	// anchored says that a match can begin only where the text does.
	anchored bool

	text   string
	budget int
	// groups holds the offsets on the path in hand, and best those of the longest match so far.
	groups, best []int
}

// step is an instruction, with what makes it quick.
type step struct {
	*syntax.Inst
	// leads has the bytes with which a match can go on from here. Those past ASCII are not told apart.
	leads [utf8.RuneSelf + 1]bool
	// last says that no more text can be consumed from here on.
	last bool
	// literal is the text of this and the following instructions, up to the one at after.
	literal string
	after   uint32
	// repeats is set on a choice that loops, greedily, over one character.
	repeats *step
}

func (s *step) admits(text string, at int) bool {
	return at == len(text) || s.leads[min(text[at], utf8.RuneSelf)]
}

func isConsuming(inst *syntax.Inst) bool { return inst.Op >= syntax.InstRune }

// newTracer returns nil for a large program.
func newTracer(program *syntax.Prog, groups int) *tracer {
	if len(program.Inst) > maxTracerProgram {
		return nil
	}
	t := &tracer{
		steps: make([]step, len(program.Inst)), start: uint32(program.Start), anchored: program.StartCond()&syntax.EmptyBeginText != 0,
		groups: make([]int, 2*groups+2), best: make([]int, 2*groups+2),
	}
	for pc := range t.steps {
		s := &t.steps[pc]
		s.Inst, s.last = &program.Inst[pc], true
		if isConsuming(s.Inst) {
			for c := range s.leads {
				s.leads[c] = c == utf8.RuneSelf || consumes(s.Inst, rune(c))
			}
		}
	}
	seen := make([]bool, len(t.steps))
	for pc := range t.steps {
		s := &t.steps[pc]
		clear(seen)
		t.explore(s, uint32(pc), seen)
		var literal []byte
		for s.after = uint32(pc); t.steps[s.after].Op == syntax.InstRune1; s.after = t.steps[s.after].Out {
			literal = utf8.AppendRune(literal, t.steps[s.after].Rune[0])
		}
		s.literal = string(literal)
		if body := &t.steps[s.Out]; s.Op == syntax.InstAlt && isConsuming(body.Inst) && body.Out == uint32(pc) {
			s.repeats = body
		}
	}
	return t
}

// explore adds to s what can come first from an instruction on.
func (t *tracer) explore(s *step, pc uint32, seen []bool) {
	for ; !seen[pc]; pc = t.steps[pc].Out {
		seen[pc] = true
		switch next := &t.steps[pc]; {
		case next.Op == syntax.InstFail, next.Op == syntax.InstEmptyWidth && syntax.EmptyOp(next.Arg)&syntax.EmptyEndText != 0:
			return
		case next.Op == syntax.InstMatch, isConsuming(next.Inst):
			s.last = s.last && next.Op == syntax.InstMatch
			for c := range s.leads {
				s.leads[c] = s.leads[c] || next.leads[c] || next.Op == syntax.InstMatch
			}
			return
		case next.Op == syntax.InstAlt, next.Op == syntax.InstAltMatch:
			t.explore(s, next.Arg, seen)
		}
	}
}

// find returns the leftmost longest match at or after an offset, or nil. It reports false if it has given up.
func (t *tracer) find(text string, from int) (match []int, ok bool) {
	t.text, t.budget, t.best[1] = text, freeSteps+stepsPerByte*(len(text)-from), -1
	for i := range t.groups {
		t.groups[i] = -1
	}
	last, first := len(text), &t.steps[t.start]
	if t.anchored {
		last = 0
	}
	for at := from; at <= last; at++ {
		if !first.admits(text, at) || at < len(text) && !utf8.RuneStart(text[at]) {
			continue
		}
		t.groups[0] = at
		if t.follow(t.start, at, 0); t.budget < 0 {
			return nil, false
		}
		if t.best[1] >= 0 {
			return t.best, true
		}
	}
	return nil, true
}

// follow tries the paths from an instruction, the preferred first. It reports whether the search is over.
func (t *tracer) follow(pc uint32, at, depth int) (over bool) {
	if depth > maxTraceDepth {
		t.budget = -1
	}
	for text := t.text; t.budget >= 0; {
		t.budget--
		s := &t.steps[pc]
		switch pc = s.Out; s.Op {
		case syntax.InstFail:
			return false
		case syntax.InstNop:
		case syntax.InstMatch:
			if at > t.best[1] {
				copy(t.best, t.groups)
				t.best[1] = at
			}
			return at == len(text)
		case syntax.InstEmptyWidth:
			if !s.holdsAt(text, at) {
				return false
			}
		case syntax.InstCapture:
			before := t.groups[s.Arg]
			t.groups[s.Arg] = at
			over = t.follow(pc, at, depth+1)
			t.groups[s.Arg] = before
			return over
		case syntax.InstAlt, syntax.InstAltMatch:
			if s.repeats != nil {
				return t.repeat(s, at, depth)
			}
			if t.steps[pc].admits(text, at) && t.follow(pc, at, depth+1) {
				return true
			}
			pc = s.Arg
		case syntax.InstRune1:
			if !strings.HasPrefix(text[at:], s.literal) {
				return false
			}
			pc, at = s.after, at+len(s.literal)
		default:
			size := s.width(text, at)
			if size == 0 {
				return false
			}
			at += size
		}
	}
	return true
}

func (s *step) holdsAt(text string, at int) bool {
	switch syntax.EmptyOp(s.Arg) {
	case syntax.EmptyBeginText:
		return at == 0
	case syntax.EmptyEndText:
		return at == len(text)
	default:
		return s.MatchEmptyWidth(runesAround(text, at))
	}
}

// width returns the size of the character at an offset if the step consumes it, or else zero.
func (s *step) width(text string, at int) int {
	if at == len(text) || !s.admits(text, at) {
		return 0
	}
	c, size := utf8.DecodeRuneInString(text[at:])
	if c >= utf8.RuneSelf && !consumes(s.Inst, c) {
		return 0
	}
	return size
}

// runEnd returns where a run of the step's characters ends.
func (s *step) runEnd(text string, at int) int {
	if s.Op == syntax.InstRuneAny {
		return len(text)
	}
	for size := 1; size > 0; at += size {
		for at < len(text) && text[at] < utf8.RuneSelf && s.leads[text[at]] {
			at++
		}
		size = s.width(text, at)
	}
	return at
}

// repeat takes as many characters as a loop can, and gives them back one at a time.
func (t *tracer) repeat(loop *step, from, depth int) (over bool) {
	text, rest := t.text, &t.steps[loop.Arg]
	end := loop.repeats.runEnd(text, from)
	t.budget -= end - from
	for at := end; at >= from && (!rest.last || at > t.best[1]); at-- {
		if rest.admits(text, at) && (at == len(text) || utf8.RuneStart(text[at])) && t.follow(loop.Arg, at, depth+1) {
			return true
		}
	}
	return false
}
