// Package regex matches PostgreSQL's regular expressions. It translates them to the syntax of Go's regexp
// package, which runs most of them. Those that need more (shortest matches, lookaround, Unicode word boundaries)
// run on a small machine over the same compiled program. It knows nothing of vectors.
//
// Back references are refused. The whole match is always PostgreSQL's; where it can be divided among groups in
// several ways, alternatives are tried from the left, whereas PostgreSQL prefers the longest.
package regex

import (
	"regexp"
	"regexp/syntax"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The limits on a pattern.
const (
	maxPatternBytes = 256 << 10
	maxNesting      = 500
	// maxState bounds instructions times groups, which is the memory that a match may take.
	maxState = 1 << 22
	// maxUnpolled bounds instructions times text for Go's matcher, which cannot be interrupted.
	maxUnpolled = 1 << 22
)

// Regex is a compiled expression. One goroutine uses it at a time.
type Regex struct {
	machine *machine
	// fast is nil if the expression has constraints that Go's matcher lacks.
	fast      *regexp.Regexp
	groups    int
	looksBack bool // it has an anchor that depends on the text before the search's start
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
	t := &translator{reader: &reader{rest: pattern, Options: options}, poll: poll}
	source, preference := t.pattern()
	re = &Regex{machine: t.compile(source), groups: t.groups, looksBack: t.looksBack}
	re.machine.shortest = preference == preferShort
	if len(t.slots) == t.groups {
		if re.fast, err = regexp.Compile(t.flags() + source); err != nil {
			return nil, tooComplex()
		}
		re.fast.Longest()
	}
	return re, nil
}

func (t *translator) flags() string {
	if t.IgnoreCase {
		return "(?i)"
	}
	return ""
}

func (t *translator) compile(source string) *machine {
	tree, err := syntax.Parse(t.flags()+source, syntax.Perl)
	if err != nil {
		panic(tooComplex())
	}
	program, err := syntax.Compile(tree.Simplify())
	if t.state += len(program.Inst) * (t.groups + 1); err != nil || t.state > maxState {
		panic(tooComplex())
	}
	return &machine{program: program, slots: t.slots, width: 2 * (t.groups + 1), poll: t.poll}
}

// Groups returns the number of capturing groups.
func (re *Regex) Groups() int { return re.groups }

// Prefix returns text that every match begins with.
func (re *Regex) Prefix() string {
	prefix, _ := re.machine.program.Prefix()
	return prefix
}

func (re *Regex) quick(s string) bool {
	return re.fast != nil && len(s)*len(re.machine.program.Inst) <= maxUnpolled
}

// Match reports whether s holds a match.
func (re *Regex) Match(s string) bool {
	if re.quick(s) {
		return re.fast.MatchString(s)
	}
	return re.machine.run(s, 0, searchAny) != nil
}

// Find returns the first match that starts at or after a byte offset, or nil: the start and end of the match,
// then of each group, with -1 for a group that took no part. It holds until the next call.
func (re *Regex) Find(s string, from int) []int {
	if !re.quick(s[from:]) || re.machine.shortest || from > 0 && re.looksBack {
		return re.machine.run(s, from, searchBest)
	}
	match := re.fast.FindStringSubmatchIndex(s[from:])
	for i, at := range match {
		if at >= 0 {
			match[i] += from
		}
	}
	return match
}

// Matches returns a function that gives the successive matches, as Find does, and then nil.
func (re *Regex) Matches(s string, from int) func() []int {
	return func() []int {
		if from > len(s) {
			return nil
		}
		re.machine.spend(len(re.machine.program.Inst) + (len(s)-from)/64)
		match := re.Find(s, from)
		if match == nil {
			from = len(s) + 1
		} else if from = match[1]; match[0] == match[1] {
			_, size := utf8.DecodeRuneInString(s[from:])
			from += max(size, 1)
		}
		return match
	}
}
