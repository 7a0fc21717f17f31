package random

import (
	"fmt"
	"slices"
	"strings"
)

// Text is a piece of SQL that knows what simpler pieces could stand in its place. A piece that stands in
// several places, such as a grouping key, changes in all of them at once.
type Text struct {
	word string
	// parts that are not empty are joined by separator.
	parts     []*Text
	separator string
	simpler   []*Text
	// narrower, if set, makes the simpler forms of a piece that has too many to keep.
	narrower func() []*Text
}

// sql concatenates texts, and anything else as it prints.
func sql(parts ...any) *Text {
	t := &Text{parts: make([]*Text, len(parts))}
	for i, part := range parts {
		switch p := part.(type) {
		case *Text:
			t.parts[i] = p
		case value:
			t.parts[i] = p.text
		case string:
			t.parts[i] = &Text{word: p}
		default:
			t.parts[i] = &Text{word: fmt.Sprint(p)}
		}
	}
	return t
}

// optional is sql for a piece that can be left out.
func optional(parts ...any) *Text { return sql(parts...).or(sql()) }

func list(separator string, parts []*Text) *Text { return &Text{parts: parts, separator: separator} }

// or adds simpler forms. None may make the answer of a query depend on its plan.
func (t *Text) or(simpler ...*Text) *Text {
	t.simpler = append(t.simpler, simpler...)
	return t
}

func (t *Text) String() string { return string(t.appendTo(nil)) }

func (t *Text) appendTo(dst []byte) []byte {
	dst = append(dst, t.word...)
	start := len(dst)
	for _, part := range t.parts {
		before := len(dst)
		if before > start {
			dst = append(dst, t.separator...)
		}
		separated := len(dst)
		if dst = part.appendTo(dst); len(dst) == separated {
			dst = dst[:before]
		}
	}
	return dst
}

// Shrink simplifies t in place, keeping each step after which stillFails holds. It reports whether it kept any.
func (t *Text) Shrink(stillFails func() bool) bool {
	shrunk := false
	for slices.ContainsFunc(t.candidates(), func(s *Text) bool { return t.try(s, stillFails) }) {
		shrunk = true
	}
	for _, part := range t.parts {
		shrunk = part.Shrink(stillFails) || shrunk
	}
	return shrunk
}

func (t *Text) candidates() []*Text {
	if t.narrower != nil {
		return t.narrower()
	}
	return t.simpler
}

func (t *Text) try(simpler *Text, stillFails func() bool) bool {
	before := *t
	if *t = *simpler; stillFails() {
		return true
	}
	*t = before
	return false
}

func quote(s string) string { return "'" + strings.ReplaceAll(s, "'", "''") + "'" }
