package regex

import (
	"regexp/syntax"
	"unicode/utf8"
	"unsafe"
)

// machine runs a program by advancing all its threads in step (Thompson, "Regular expression search
// algorithm", 1968), so a search takes time linear in the text. Threads are in order of priority, and so of
// their starts.
type machine struct {
	program  *syntax.Prog
	slots    []slot
	width    int // offsets for each thread: two for the match and for each group
	shortest bool
	poll     func()

	text          string
	current, next threads
	start, best   []int
	ends          []bool // filled by searchEnds
	work          int
}

// threads is a set of threads, at most one for each instruction.
type threads struct {
	pcs     []uint32
	offsets []int
	seen    []int // for each instruction, the epoch in which it was last reached
	epoch   int
}

func (t *threads) clear(instructions int) {
	if t.seen == nil {
		t.seen = make([]int, instructions)
	}
	t.pcs, t.offsets = t.pcs[:0], t.offsets[:0]
	t.epoch++
}

type search uint8

const (
	searchBest search = iota // the leftmost match, longest or shortest
	searchAny                // any match
	searchHere               // any match that begins at the start
	searchEnds               // the end of every match
)

// pollWork is the number of thread steps between calls of poll.
const pollWork = 1 << 16

func (m *machine) spend(work int) {
	if m.work += work; m.work > pollWork {
		m.work = 0
		m.poll()
	}
}

// run searches s from a byte offset, and returns the offsets of the match or nil.
func (m *machine) run(s string, from int, mode search) []int {
	m.text, m.best = s, m.best[:0]
	m.current.clear(len(m.program.Inst))
	anchored := m.program.StartCond()&syntax.EmptyBeginText != 0
	for at := from; ; {
		searching := len(m.best) == 0 && (at == from || mode != searchHere) && (at == 0 || !anchored)
		if searching {
			m.spawn(at)
		} else if len(m.current.pcs) == 0 {
			break
		}
		c, size := utf8.DecodeRuneInString(s[at:])
		m.step(at, c, size, mode)
		if at += size; size == 0 || len(m.best) > 0 && mode != searchBest {
			break
		}
	}
	if len(m.best) == 0 {
		return nil
	}
	return m.best
}

func (m *machine) spawn(at int) {
	m.start = append(m.start[:0], at)
	for len(m.start) < m.width {
		m.start = append(m.start, -1)
	}
	m.add(&m.current, uint32(m.program.Start), at, m.start)
}

// step moves every thread over the character at an offset, whose size is 0 at the end of the text.
func (m *machine) step(at int, c rune, size int, mode search) {
	m.spend(1 + len(m.current.pcs))
	m.next.clear(len(m.program.Inst))
	for i, pc := range m.current.pcs {
		offsets, inst := m.current.offsets[i*m.width:][:m.width], &m.program.Inst[pc]
		if len(m.best) > 0 && (offsets[0] > m.best[0] || m.shortest && offsets[0] == m.best[0]) {
			break
		}
		switch {
		case inst.Op == syntax.InstMatch && mode == searchEnds:
			m.ends[at] = true
		case inst.Op == syntax.InstMatch:
			m.best = append(m.best[:0], offsets...)
			m.best[1] = at
		case size > 0 && consumes(inst, c):
			m.add(&m.next, inst.Out, at+size, offsets)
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

// add follows the instructions from pc that consume no text, and adds a thread at each one that does.
func (m *machine) add(t *threads, pc uint32, at int, offsets []int) {
	for t.seen[pc] != t.epoch {
		t.seen[pc] = t.epoch
		inst := &m.program.Inst[pc]
		switch inst.Op {
		case syntax.InstFail:
			return
		case syntax.InstNop:
		case syntax.InstAlt, syntax.InstAltMatch:
			m.add(t, inst.Out, at, offsets)
			pc = inst.Arg
			continue
		case syntax.InstEmptyWidth:
			if !inst.MatchEmptyWidth(runesAround(m.text, at)) {
				return
			}
		case syntax.InstCapture:
			m.capture(t, inst, at, offsets)
			return
		default:
			t.pcs, t.offsets = append(t.pcs, pc), append(t.offsets, offsets...)
			return
		}
		pc = inst.Out
	}
}

// capture passes the start or the end of a group.
func (m *machine) capture(t *threads, inst *syntax.Inst, at int, offsets []int) {
	slot, side := m.slots[inst.Arg/2-1], int(inst.Arg%2)
	if slot.holds != nil {
		if side == 1 || slot.holds(m.text, at) {
			m.add(t, inst.Out, at, offsets)
		}
		return
	}
	i := 2*slot.group + side
	saved := offsets[i]
	offsets[i] = at
	m.add(t, inst.Out, at, offsets)
	offsets[i] = saved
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

// endsAt reports whether a match ends at an offset. It answers all lookbehinds in a text from one pass over it.
func (m *machine) endsAt(s string, at int) bool {
	if m.ends == nil || len(s) != len(m.text) || unsafe.StringData(s) != unsafe.StringData(m.text) {
		m.ends = make([]bool, len(s)+1)
		m.run(s, 0, searchEnds)
	}
	return m.ends[at]
}
