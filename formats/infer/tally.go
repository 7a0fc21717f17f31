package infer

import (
	"fmt"
	"strings"
)

// Sample is a cell that a message can point to. The zero value stands for none.
type Sample struct {
	Text, File string
	Line       int64
}

// sampleBytes is how much of a cell is kept.
const sampleBytes = 60

func (s *Sample) found() bool { return s.Line != 0 }

// note keeps the first sample that it is given.
func (s *Sample) note(at Sample) {
	if !s.found() && at.found() {
		s.keep(at)
	}
}

func (s *Sample) keep(at Sample) {
	*s = at
	s.Text = strings.Clone(strings.ToValidUTF8(at.Text[:min(len(at.Text), sampleBytes)], ""))
}

func (s Sample) String() string { return fmt.Sprintf("%q (line %d of %q)", s.Text, s.Line, s.File) }

// Tally gathers what the cells of a column are like. The zero value is ready for use.
type Tally struct {
	// Thorough makes it read every cell as a value, even in a column that is plainly text. A given type needs that.
	Thorough bool

	at      Sample
	count   [classes]int64
	first   [classes]Sample
	numbers numbers
	dates   dates
	// spaced counts the cells with spaces around them.
	spaced int64
	// The booleans that have been met: whole words, t and f.
	words, t, f bool
	// polygons says that some shape is more than a point.
	polygons bool
	// hopeless is set once the column is plainly text.
	hopeless bool
}

// enoughText cells, if they are the most, settle that a column is text and that this needs no explaining.
const enoughText = 8

// Add takes a cell, which it does not keep, from a line of a file.
func (t *Tally) Add(c Cell, file string, line int64) {
	switch s := c.Text; {
	case c.Kind == Null:
		return
	case c.Kind == Geometry:
		t.count[Shape]++
		t.polygons = t.polygons || strings.HasPrefix(s, "((")
		return
	case s == "":
	case t.hopeless && c.Kind != Nested:
		t.count[Text]++
		return
	case c.Kind != String && t.count[Number] > 0 && t.numbers.addPlain(s):
		t.count[Number]++
		return
	case t.count[Date] > 0 && isPlainDate(s):
		t.count[Date]++
		return
	}
	t.at = Sample{c.Text, file, line}
	class := t.classify(c)
	t.first[class].note(t.at)
	if t.count[class]++; class == Text && !t.Thorough {
		t.hopeless = t.count[Text] >= enoughText && 2*t.count[Text] > t.values()
	}
	t.at.Text = ""
}

func (t *Tally) classify(c Cell) Class {
	s := trim(c.Text)
	if len(s) != len(c.Text) {
		t.spaced++
	}
	at, open := Sample{s, t.at.File, t.at.Line}, c.Kind != String || t.Thorough
	switch {
	case c.Kind == Nested:
		return Document
	case s == "":
		return Blank
	case isMissing(s):
		return Missing
	case open && t.addBoolean(s):
		return Boolean
	case open && !isTemporal(s) && t.numbers.add(at, c.Kind):
		return Number
	case t.dates.add(at):
		return Date
	}
	if clock, ok := readClock(s); ok && clock.zone == "" {
		return Time
	}
	if n := countDigits(s); n > 0 && n <= 2 && len(s) > n+1 && isDigit(s[n+1]) {
		t.dates.unread.note(at)
	}
	return Text
}

// isTemporal spares timestamps the attempt to read them as numbers.
func isTemporal(s string) bool { return len(s) >= len("yyyy-mm-dd") && s[4] == '-' && s[7] == '-' }

func (t *Tally) addBoolean(s string) bool {
	switch {
	case s == "t":
		t.t = true
	case s == "f":
		t.f = true
	case strings.EqualFold(s, "true") || strings.EqualFold(s, "false"):
		t.words = true
	default:
		return false
	}
	return true
}

// Merge adds the tally of later cells.
func (t *Tally) Merge(later *Tally) {
	for class := range classes {
		t.count[class] += later.count[class]
		t.first[class].note(later.first[class])
	}
	t.numbers.merge(&later.numbers)
	t.dates.merge(&later.dates)
	t.spaced, t.polygons = t.spaced+later.spaced, t.polygons || later.polygons
	t.words, t.t, t.f = t.words || later.words, t.t || later.t, t.f || later.f
}

// Empty reports whether no cell has held anything.
func (t *Tally) Empty() bool { return t.values()+t.count[Missing] == 0 }

func (t *Tally) values() (n int64) {
	for _, count := range t.count[Boolean:] {
		n += count
	}
	return n
}

// commonest returns the class of most values, and one of the others if there are any.
func (t *Tally) commonest() (most Class, exception Sample) {
	most = Text
	for class := Boolean; class < Text; class++ {
		if t.count[class] > 0 && t.count[class] >= t.count[most] {
			most = class
		}
	}
	for class := Text; class >= Boolean; class-- {
		if class != most {
			exception.note(t.first[class])
		}
	}
	return most, exception
}
