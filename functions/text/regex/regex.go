// Package regex matches PostgreSQL's regular expressions. It translates them to the syntax of Go's regexp
// package, which runs most of them. Those that need more (shortest matches, lookaround, Unicode word boundaries)
// run on a small machine over the same compiled program, and where Go would divide a match among its groups
// otherwise than PostgreSQL, or there are back references, the match is dissected. A test for any match
// runs on an automaton, and a search first tries a tracer. The package knows nothing of vectors.
package regex

import (
	"regexp"
	"regexp/syntax"
	"strconv"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The limits on a pattern.
const (
	maxPatternBytes = 256 << 10
	maxNesting      = 500
	// maxSize bounds the bytes of translated source and the instructions compiled for one pattern, together.
	maxSize = 1 << 22
	// maxUnpolled bounds the steps of Go's matcher, which cannot be interrupted.
	maxUnpolled = 1 << 22
)

// Regex is a compiled expression. One goroutine uses it at a time.
type Regex struct {
	root *node
	// fast is nil if the expression needs what Go's matcher lacks.
	fast       *regexp.Regexp
	automaton  *automaton // nil too once it has run out of room
	tracer     *tracer    // made once searches has reached tracerSearches
	searches   int
	groups     int
	looksBack  bool // it has an anchor that depends on the text before the search's start
	ambiguous  bool
	dissection dissection
}

// Compile compiles a pattern. poll is called now and then during a slow match.
func Compile(pattern string, options Options, poll func()) (re *Regex, err error) {
	defer sqlerr.Recover(&err)
	if len(pattern) > maxPatternBytes {
		return nil, tooComplex()
	}
	if pattern, err = options.readPrefix(pattern); err != nil {
		return nil, err
	}
	t := &translator{reader: reader{rest: pattern, Options: options}, poll: poll}
	root := t.pattern()
	t.compile(root)
	re = &Regex{root: root, groups: len(t.groups), looksBack: t.looksBack, ambiguous: t.ambiguous || root.preferences&preferShort != 0}
	re.dissection.ignoreCase = options.IgnoreCase
	if len(t.constraints) == 0 && !root.refers {
		if re.fast, err = regexp.Compile(t.flags() + root.source); err != nil {
			return nil, tooComplex()
		}
		re.fast.Longest()
		re.automaton = newAutomaton(root.machine)
	}
	return re, nil
}

func (t *translator) flags() string {
	if t.IgnoreCase {
		return "(?i)"
	}
	return ""
}

// compile gives a node and all below it their machines.
func (t *translator) compile(n *node) {
	t.charge(len(n.source))
	tree, err := syntax.Parse(t.flags()+n.source, syntax.Perl)
	if err != nil {
		panic(tooComplex())
	}
	n.machine = &machine{shortest: n.prefers == preferShort, poll: t.poll}
	for _, name := range tree.CapNames() {
		var holds constraint
		if i, err := strconv.Atoi(name); err == nil {
			holds = t.constraints[i]
		}
		n.machine.constraints = append(n.machine.constraints, holds)
	}
	if n.machine.program, err = syntax.Compile(tree.Simplify()); err != nil {
		panic(tooComplex())
	}
	t.charge(len(n.machine.program.Inst))
	for _, child := range n.children {
		t.compile(child)
	}
}

// Groups returns the number of capturing groups.
func (re *Regex) Groups() int { return re.groups }

// Prefix returns text that every match begins with.
func (re *Regex) Prefix() string {
	prefix, _ := re.root.machine.program.Prefix()
	return prefix
}

func (re *Regex) size() int { return len(re.root.machine.program.Inst) }

func (re *Regex) quick(s string) bool {
	return re.fast != nil && max(len(s), re.groups)*re.size() <= maxUnpolled
}

// Match reports whether s holds a match.
func (re *Regex) Match(s string) bool {
	if re.automaton != nil && s != "" && len(s) <= maxUnpolled {
		if matches, ok := re.automaton.match(s); ok {
			return matches
		}
		re.automaton = nil
	}
	switch {
	case re.quick(s):
		return re.fast.MatchString(s)
	case re.root.refers:
		return re.Find(s, 0) != nil
	}
	start, _ := re.root.machine.find(s, 0, searchAny)
	return start >= 0
}

// Find returns the first match that starts at or after a byte offset, or nil: the start and end of the match,
// then of each group, with -1 for a group that took no part. It holds until the next call.
func (re *Regex) Find(s string, from int) []int {
	if !re.quick(s[from:]) || re.root.machine.shortest {
		return re.search(s, from)
	}
	match, ok := re.trace(s, from)
	if !ok {
		if from > 0 && re.looksBack {
			return re.search(s, from)
		}
		match = re.fast.FindStringSubmatchIndex(s[from:])
		for i, at := range match {
			if at >= 0 {
				match[i] += from
			}
		}
	}
	if match != nil && re.groups > 0 && re.ambiguous {
		return re.dissect(s, match[0], match[1])
	}
	return match
}

// tracerSearches is the number of searches that pay for a tracer.
const tracerSearches = 32

func (re *Regex) trace(s string, from int) (match []int, ok bool) {
	if re.searches++; re.searches == tracerSearches {
		re.tracer = newTracer(re.root.machine.program, re.groups)
	}
	if re.tracer == nil {
		return nil, false
	}
	return re.tracer.find(s, from)
}

// search is Find on the machine. With back references, what the machine finds is only a candidate.
func (re *Regex) search(s string, from int) []int {
	for from <= len(s) {
		start, end := re.root.machine.find(s, from, searchBest)
		switch {
		case start < 0:
			return nil
		case !re.root.refers:
			return re.dissect(s, start, end)
		}
		re.dissection.text = s
		for _, end := range re.dissection.ends(re.root, start, len(s)) {
			if match := re.dissect(s, start, end); match != nil {
				return match
			}
		}
		from = after(s, start)
	}
	return nil
}

func (re *Regex) dissect(s string, start, end int) []int {
	d := &re.dissection
	d.text, d.offsets = s, append(d.offsets[:0], start, end)
	for range re.groups {
		d.offsets = append(d.offsets, -1, -1)
	}
	if !d.divide(re.root, start, end) {
		return nil
	}
	return d.offsets
}

// after returns the offset of the next character, which is past the end if at is the end.
func after(s string, at int) int {
	_, size := utf8.DecodeRuneInString(s[at:])
	return at + max(size, 1)
}

// Matches returns a function that gives the successive matches, as Find does, and then nil.
func (re *Regex) Matches(s string, from int) func() []int {
	return func() []int {
		if from > len(s) {
			return nil
		}
		re.root.machine.spend(re.size() + (len(s)-from)/64)
		match := re.Find(s, from)
		if match == nil {
			from = len(s) + 1
		} else if from = match[1]; match[0] == match[1] {
			from = after(s, from)
		}
		return match
	}
}
