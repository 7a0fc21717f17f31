package regex

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// The limits past which an automaton is not worth its memory.
const (
	maxAutomatonProgram = 2000
	maxStates           = 256
	maxWideEdges        = 1 << 14
)

// automaton tells whether a text holds a match with one table look-up for each character. Its states are the
// machine's sets of threads, built as texts reach them (Cox, "Regular expression matching in the wild", 2010).
type automaton struct {
	machine   *machine
	start     *state
	states    map[string]*state
	wideEdges int
}

type state struct {
	// decided is set if no more text can change the answer.
	decided bool
	// matches is the answer if the text ends here.
	matches bool
	next    [utf8.RuneSelf]*state
	wide    map[rune]*state
	threads []thread
}

// A stand-in text shows the machine the three places that anchors can tell apart.
const (
	standIn = "xx"
	atStart = 0
	inside  = 1
	atEnd   = 2
)

// newAutomaton returns nil for a program that is large, or anchored to lines.
func newAutomaton(m *machine) *automaton {
	byLines := func(inst syntax.Inst) bool {
		return inst.Op == syntax.InstEmptyWidth && syntax.EmptyOp(inst.Arg)&(syntax.EmptyBeginLine|syntax.EmptyEndLine) != 0
	}
	if len(m.program.Inst) > maxAutomatonProgram || slices.ContainsFunc(m.program.Inst, byLines) {
		return nil
	}
	return &automaton{machine: m, states: map[string]*state{}}
}

// match answers for a text that is not empty, unless it has run out of room.
func (a *automaton) match(s string) (matches, ok bool) {
	if a.start == nil {
		a.start = a.newState(nil, atStart)
	}
	current := a.start
	for _, c := range s {
		if current.decided {
			break
		}
		var next *state
		if c < utf8.RuneSelf {
			next = current.next[c]
		} else {
			next = current.wide[c]
		}
		if next == nil {
			if next = a.extend(current, c); next == nil {
				return false, false
			}
		}
		current = next
	}
	return current.matches, true
}

// extend adds the edge for a character.
func (a *automaton) extend(from *state, c rune) *state {
	if len(a.states) == maxStates || a.wideEdges == maxWideEdges {
		return nil
	}
	var pcs []uint32
	for _, t := range from.threads {
		if inst := &a.machine.program.Inst[t.pc]; consumes(inst, c) {
			pcs = append(pcs, inst.Out)
		}
	}
	slices.Sort(pcs)
	key, _ := binary.Append(nil, binary.LittleEndian, pcs) // cannot fail for integers
	to := a.states[string(key)]
	if to == nil {
		to = a.newState(pcs, inside)
		a.states[string(key)] = to
	}
	if c < utf8.RuneSelf {
		from.next[c] = to
		return to
	}
	if from.wide == nil {
		from.wide = map[rune]*state{}
	}
	from.wide[c] = to
	a.wideEdges++
	return to
}

func (a *automaton) newState(pcs []uint32, place int) *state {
	s := &state{}
	_, s.matches = a.follow(pcs, atEnd)
	threads, matched := a.follow(pcs, place)
	s.threads, s.matches = slices.Clone(threads), s.matches || matched
	s.decided = matched || len(threads) == 0 && !s.matches
	return s
}

// follow returns the threads that the given instructions and a fresh start lead to, and whether one has matched.
func (a *automaton) follow(pcs []uint32, place int) (threads []thread, matched bool) {
	m := a.machine
	m.text = standIn
	m.current.clear(len(m.program.Inst))
	m.add(&m.current, thread{pc: uint32(m.program.Start)}, place)
	for _, pc := range pcs {
		m.add(&m.current, thread{pc: pc}, place)
	}
	return m.current.list, slices.ContainsFunc(m.current.list, func(t thread) bool { return m.program.Inst[t.pc].Op == syntax.InstMatch })
}
