package regex

import (
	"regexp/syntax"
	"slices"
	"unicode/utf8"
	"unsafe"
)

// machine runs a program by advancing all its threads in step (Thompson, "Regular expression search
// algorithm", 1968), so a search takes time linear in the text. Threads are in the order of their starts.
type machine struct {
	program *syntax.Prog
	// constraints has, for each group of the program, the constraint that it marks or nil.
	constraints []constraint
	shortest    bool
	poll        func()

	text          string
	current, next threads
	start, end    int   // of the best match so far, or -1
	ends          []int // of all matches, ascending
	work          int
}

type thread struct {
	pc    uint32
	start int
}

// threads is a set of threads, at most one for each instruction.
type threads struct {
	list  []thread
	seen  []int // for each instruction, the epoch in which it was last reached
	epoch int
}

func (t *threads) clear(instructions int) {
	if t.seen == nil {
		t.seen = make([]int, instructions)
	}
	t.list = t.list[:0]
	t.epoch++
}

// search is a set of flags.
type search uint8

const (
	anchored search = 1 << iota // only matches that begin at the start
	firstEnd                    // stop at any match
	allEnds                     // list the ends of all matches

	searchBest = search(0) // the leftmost match, longest or shortest
	searchAny  = firstEnd
	searchHere = anchored | firstEnd
)

// pollWork is the number of thread steps between calls of poll.
const pollWork = 1 << 16

func (m *machine) spend(work int) {
	if m.work += work; m.work > pollWork {
		m.work = 0
		m.poll()
	}
}

// find returns the offsets of a match at or after from, or -1.
func (m *machine) find(s string, from int, mode search) (start, end int) {
	m.run(s, from, len(s), mode)
	return m.start, m.end
}

// endsFrom returns the ends, up to a limit, of the matches that start at an offset. They hold until the next run.
func (m *machine) endsFrom(s string, from, limit int) []int {
	m.run(s, from, limit, anchored|allEnds)
	return m.ends
}

// endsAt reports whether a match ends at an offset. It answers all lookbehinds in a text from one pass over it.
func (m *machine) endsAt(s string, at int) bool {
	if s == "" || len(s) != len(m.text) || unsafe.StringData(s) != unsafe.StringData(m.text) {
		m.run(s, 0, len(s), allEnds)
	}
	_, found := slices.BinarySearch(m.ends, at)
	return found
}

func (m *machine) run(s string, from, limit int, mode search) {
	m.text, m.start, m.end, m.ends = s, -1, -1, m.ends[:0]
	m.current.clear(len(m.program.Inst))
	once := mode&anchored != 0 || m.program.StartCond()&syntax.EmptyBeginText != 0
	for at := from; ; {
		if m.start < 0 && (at == from || !once) {
			m.add(&m.current, thread{uint32(m.program.Start), at}, at)
		} else if len(m.current.list) == 0 {
			return
		}
		c, size := utf8.DecodeRuneInString(s[at:limit])
		m.step(at, c, size, mode)
		if at += size; size == 0 || m.start >= 0 && mode&firstEnd != 0 {
			return
		}
	}
}

// step moves every thread over the character at an offset, whose size is 0 at the end of the search.
func (m *machine) step(at int, c rune, size int, mode search) {
	m.spend(1 + len(m.current.list))
	m.next.clear(len(m.program.Inst))
	for _, t := range m.current.list {
		if m.start >= 0 && (t.start > m.start || m.shortest && t.start == m.start) {
			break
		}
		switch inst := &m.program.Inst[t.pc]; {
		case inst.Op == syntax.InstMatch && mode&allEnds != 0:
			m.ends = append(m.ends, at)
		case inst.Op == syntax.InstMatch:
			m.start, m.end = t.start, at
		case size > 0 && consumes(inst, c):
			m.add(&m.next, thread{inst.Out, t.start}, at+size)
		}
	}
	m.current, m.next = m.next, m.current
}

func consumes(inst *syntax.Inst, c rune) bool {
	switch inst.Op {
	case syntax.InstRuneAny:
		return true
	case syntax.InstRuneAnyNotNL:
		return c != '\n'
	default:
		return inst.MatchRune(c)
	}
}

// add follows a thread through the instructions that consume no text, and adds it at each one that does.
func (m *machine) add(set *threads, t thread, at int) {
	for set.seen[t.pc] != set.epoch {
		set.seen[t.pc] = set.epoch
		inst := &m.program.Inst[t.pc]
		switch inst.Op {
		case syntax.InstFail:
			return
		case syntax.InstNop:
		case syntax.InstAlt, syntax.InstAltMatch:
			m.add(set, thread{inst.Arg, t.start}, at)
		case syntax.InstEmptyWidth:
			if !inst.MatchEmptyWidth(runesAround(m.text, at)) {
				return
			}
		case syntax.InstCapture: // its argument is twice the group's number where the group opens
			if holds := m.constraints[inst.Arg/2]; holds != nil && inst.Arg%2 == 0 && !holds(m.text, at) {
				return
			}
		default:
			set.list = append(set.list, t)
			return
		}
		t.pc = inst.Out
	}
}

// runesAround returns the characters on both sides of an offset, with -1 for an end of the text.
func runesAround(s string, at int) (before, after rune) {
	before, after = -1, -1
	if at > 0 {
		before, _ = utf8.DecodeLastRuneInString(s[:at])
	}
	if at < len(s) {
		after, _ = utf8.DecodeRuneInString(s[at:])
	}
	return before, after
}
