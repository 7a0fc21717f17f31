// Package infer works out the names and types of a table's columns from their cells, and respells those as
// PostgreSQL reads them. It knows nothing of files or of their syntax.
//
// A Tally looks at every cell of a column, and tallies add up, so parts of a file are tallied in parallel.
// Hints name options as the load command spells them.
package infer

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Cell is one value of a record.
type Cell struct {
	Text string
	Kind Kind
}

// Kind is what a file's syntax says of a cell.
type Kind uint8

// The kinds of cell.
const (
	Null     Kind = iota
	Untyped       // a field of delimited text
	String        // a JSON string: a date or a time, or else text
	Literal       // a JSON number or boolean
	Nested        // a JSON object or array
	Geometry      // a point or a polygon, in its text form
)

// Class is what a cell looks like.
type Class uint8

// The classes. Those from Boolean on are values.
const (
	Blank   Class = iota // nothing, or only spaces
	Missing              // a word for a missing value, such as n/a
	Boolean
	Number
	Date // with or without a time of day
	Time
	Document
	Shape
	Text
	classes
)

// Classify returns the class of a field of delimited text.
func Classify(text string) Class {
	var t Tally
	return t.classify(Cell{text, Untyped})
}

// trim is strings.TrimSpace, with a test that inlines.
func trim(s string) string {
	if s != "" && s[0]-'!' < utf8.RuneSelf-'!' && s[len(s)-1]-'!' < utf8.RuneSelf-'!' {
		return s
	}
	return strings.TrimFunc(s, unicode.IsSpace)
}

func isMissing(s string) bool {
	switch s {
	case "NA", "N/A", "n/a", "#N/A", "NULL", "null", "None", `\N`:
		return true
	default:
		return false
	}
}

func isDigit(b byte) bool { return b-'0' <= 9 }

// countDigits returns how many digits s starts with.
func countDigits(s string) int {
	n := 0
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}
