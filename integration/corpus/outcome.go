package corpus

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Null stands for NULL in a row. No SQL text can hold it.
const Null = "\x00"

// Outcome is all that a server answered to a query.
type Outcome struct {
	SQL string
	// Results has an entry for each statement that completed.
	Results []Result
	// Code and Message describe the error, if there was one. Only the code is compared.
	Code, Message string
}

// Result is the answer to one statement. The rows of a COPY TO have one cell each, and no columns.
type Result struct {
	Columns []Column
	Rows    [][]string
	Tag     string
}

// Column is a result column, with its type's catalog name and modifier, such as "numeric(8,2)".
type Column struct{ Name, Type string }

// Format returns the text of a recording. A line's first character says what it holds:
//
//	> SELECT 1 AS one, NULL
//	: one int4 | ?column? text |
//	| 1 | \N |
//	= SELECT 1
//	! 22012 division by zero
func Format(outcomes []Outcome) string {
	var b strings.Builder
	for i, o := range outcomes {
		if i > 0 {
			b.WriteByte('\n')
		}
		fmt.Fprintf(&b, "> %s\n", strings.ReplaceAll(o.SQL, "\n", "\n> "))
		for _, r := range o.Results {
			if len(r.Columns) > 0 {
				fmt.Fprintf(&b, ":%s\n", r.header())
			}
			for _, row := range r.Rows {
				fmt.Fprintf(&b, "|%s\n", formatCells(row))
			}
			fmt.Fprintf(&b, "= %s\n", r.Tag)
		}
		if o.Code != "" {
			fmt.Fprintf(&b, "! %s %s\n", o.Code, strings.ReplaceAll(o.Message, "\n", " "))
		}
	}
	return b.String()
}

func (r Result) header() string {
	cells := make([]string, len(r.Columns))
	for i, c := range r.Columns {
		cells[i] = c.Name + " " + c.Type
	}
	return formatCells(cells)
}

// formatCells escapes as Go does, except that quotes stay bare and a bar is escaped.
func formatCells(cells []string) string {
	var b strings.Builder
	for _, cell := range cells {
		text := `\N`
		if cell != Null {
			quoted := strconv.Quote(cell)
			text = strings.ReplaceAll(strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`), "|", `\x7c`)
		}
		fmt.Fprintf(&b, " %s |", text)
	}
	return b.String()
}

func parseCells(line string) ([]string, error) {
	cells := strings.Split(line, "|")
	cells = cells[:len(cells)-1]
	for i, cell := range cells {
		cell = strings.TrimSuffix(strings.TrimPrefix(cell, " "), " ")
		if cell == `\N` {
			cells[i] = Null
			continue
		}
		var err error
		if cells[i], err = strconv.Unquote(`"` + strings.ReplaceAll(cell, `"`, `\"`) + `"`); err != nil {
			return nil, err
		}
	}
	return cells, nil
}

// ParseRecording is the inverse of Format.
func ParseRecording(text string) ([]Outcome, error) {
	var outcomes []Outcome
	for block := range strings.SplitSeq(strings.TrimSuffix(text, "\n"), "\n\n") {
		var o Outcome
		var r Result
		for line := range strings.SplitSeq(block, "\n") {
			if err := o.parseLine(&r, line); err != nil {
				return nil, fmt.Errorf("recorded line %q: %w", line, err)
			}
		}
		o.SQL = strings.TrimPrefix(o.SQL, "\n")
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

// parseLine adds a line to o, or to r, the result that is not complete yet.
func (o *Outcome) parseLine(r *Result, line string) error {
	if line == "" {
		return errors.New("it is empty")
	}
	switch rest := strings.TrimPrefix(line[1:], " "); line[0] {
	case '>':
		o.SQL += "\n" + rest
	case ':':
		cells, err := parseCells(line[1:])
		for _, cell := range cells {
			space := strings.LastIndexByte(cell, ' ')
			r.Columns = append(r.Columns, Column{Name: cell[:max(space, 0)], Type: cell[space+1:]})
		}
		return err
	case '|':
		cells, err := parseCells(line[1:])
		r.Rows = append(r.Rows, cells)
		return err
	case '=':
		r.Tag = rest
		o.Results, *r = append(o.Results, *r), Result{}
	case '!':
		o.Code, o.Message, _ = strings.Cut(rest, " ")
	default:
		return errors.New("it has no marker")
	}
	return nil
}
