package explain

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"
)

// maxIndent is the depth, in spaces, beyond which a tree is not indented further, so its text stays linear.
const maxIndent = 240

// Lines returns a plan as an indented tree, followed by the properties of the whole statement.
func (s *Step) Lines(summary ...Property) []string {
	var lines []string
	s.write(func(indent int, text string) {
		lines = append(lines, strings.Repeat(" ", min(indent, maxIndent))+text)
	}, 0, "")
	for _, p := range summary {
		if ms, ok := p.Value.(float64); ok {
			p.Value = fmt.Sprintf("%.3f ms", ms)
		}
		lines = append(lines, fmt.Sprint(p.Name, ": ", p.Value))
	}
	return lines
}

func (s *Step) write(line func(indent int, text string), indent int, arrow string) {
	title := s.title
	if s.estimate != nil {
		title += "  " + s.estimate.String()
	}
	if s.actual != nil {
		title += " " + s.actual.String()
	}
	line(indent, arrow+title)
	indent += len(arrow) + 2
	for _, d := range s.details {
		line(indent, d.label+": "+d.text)
	}
	for _, child := range s.children {
		if child.subplan == "" {
			child.write(line, indent, "->  ")
			continue
		}
		line(indent, child.subplan)
		child.write(line, indent+2, "->  ")
	}
}

func (a *Actual) String() string {
	if !a.Ran {
		return "(never executed)"
	}
	return fmt.Sprintf("(actual rows=%d time=%.3f ms)", a.Rows, a.Milliseconds) + when(a.Notes != "", " ["+a.Notes+"]")
}

// Property is a named value. In a summary, a float64 is a time in milliseconds.
type Property struct {
	Name  string
	Value any
}

// JSON returns a plan in the layout of PostgreSQL's FORMAT JSON, followed by the properties of the whole statement.
func (s *Step) JSON(summary ...Property) string {
	w := &jsonWriter{}
	w.WriteByte('[')
	w.object(append([]Property{{"Plan", s}}, summary...), 2)
	w.WriteString("\n]")
	return w.String()
}

func (s *Step) properties() []Property {
	kind, subject, _ := strings.Cut(s.title, " on ")
	all := []Property{{"Node Type", kind}}
	if s.relation != "" {
		all = append(all, Property{"Relation Name", s.relation}, Property{"Alias", s.alias})
	} else if subject != "" {
		all = append(all, Property{"CTE Name", subject})
	}
	if s.subplan != "" {
		all = append(all, Property{"Subplan Name", s.subplan})
	}
	if e := s.estimate; e != nil {
		all = append(all, Property{"Startup Cost", math.Round(e.startup*100) / 100}, Property{"Total Cost", math.Round(e.total*100) / 100},
			Property{"Plan Rows", math.Round(e.rows)}, Property{"Plan Width", e.width})
	}
	if a := s.actual; a != nil {
		loops := 0
		if a.Ran {
			loops = 1
		}
		all = append(all, Property{"Actual Total Time", a.Milliseconds}, Property{"Actual Rows", a.Rows}, Property{"Actual Loops", loops})
		if a.Notes != "" {
			all = append(all, Property{"Strategy", a.Notes})
		}
	}
	for _, d := range s.details {
		all = append(all, Property{d.label, d.text})
	}
	if len(s.children) > 0 {
		all = append(all, Property{"Plans", s.children})
	}
	return all
}

// jsonWriter keeps properties in their order and indentation bounded, neither of which package json does.
type jsonWriter struct{ bytes.Buffer }

func (w *jsonWriter) newLine(indent int) {
	w.WriteString("\n" + strings.Repeat(" ", min(indent, maxIndent)))
}

func (w *jsonWriter) object(properties []Property, indent int) {
	w.newLine(indent)
	w.members(properties, indent)
}

func (w *jsonWriter) members(properties []Property, indent int) {
	w.WriteByte('{')
	for i, p := range properties {
		w.WriteString(when(i > 0, ","))
		w.newLine(indent + 2)
		w.value(p.Name, indent+2)
		w.WriteString(": ")
		w.value(p.Value, indent+2)
	}
	w.newLine(indent)
	w.WriteByte('}')
}

func (w *jsonWriter) value(value any, indent int) {
	switch value := value.(type) {
	case *Step:
		w.members(value.properties(), indent)
	case []*Step:
		w.WriteByte('[')
		for i, step := range value {
			w.WriteString(when(i > 0, ","))
			w.object(step.properties(), indent+2)
		}
		w.newLine(indent)
		w.WriteByte(']')
	default:
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(value); err != nil {
			panic(err) // values are strings and finite numbers
		}
		w.Truncate(w.Len() - len("\n"))
	}
}
