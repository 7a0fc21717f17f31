package engine

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

var update = flag.Bool("update", false, "rewrite the generated part of docs/sql.md")

func TestManual(t *testing.T) {
	const path, marker = "../docs/sql.md", "<!-- The rest is written by `go test ./engine -run TestManual -update`. -->\n"
	manual, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, generated, found := strings.Cut(string(manual), marker)
	if !found {
		t.Fatalf("%s lacks the line %s", path, marker)
	}
	e := newEngine(t, ample)
	switch want := typeList() + settingList(e.settings) + functionList(e.shared.Functions); {
	case *update:
		if err := os.WriteFile(path, []byte(prose+marker+want), 0o644); err != nil {
			t.Fatal(err)
		}
	case generated != want:
		t.Errorf("%s is out of date: run go test ./engine -run TestManual -update", path)
	}
}

// paragraph lists names as code, in lines of a readable length.
func paragraph(names []string) string {
	var text strings.Builder
	width := 0
	for i, name := range names {
		switch {
		case i == 0:
		case width+len(name) > 116:
			text.WriteString(",\n")
			width = 0
		default:
			text.WriteString(", ")
		}
		text.WriteString("`" + name + "`")
		width += len(name) + 4
	}
	return "\n" + text.String() + "\n"
}

func typeList() string {
	var names []string
	for _, t := range types.All() {
		if !t.Array && t.Kind != types.Unknown && t.Kind < types.Any {
			names = append(names, t.String())
		}
	}
	return "\n## Types\n\nThese, and arrays of them:\n" + paragraph(names)
}

func settingList(table *settings.Table) string {
	var rows string
	var fixed, inert []string
	for _, d := range table.All() {
		switch {
		case d.ReadOnly():
			fixed = append(fixed, d.Name)
		case d.Inert:
			inert = append(inert, d.Name)
		default:
			rows += fmt.Sprintf("| `%s` | %s | %s |\n", d.Name, d.Default, d.Description)
		}
	}
	return "\n## Settings\n\nA value whose behaviour simdsrv lacks is refused. Any other name with a dot in it makes a custom setting.\n\n" +
		"| Setting | Default | Meaning |\n|---|---|---|\n" + rows +
		"\nThese can only be shown:\n" + paragraph(fixed) + "\nThese can be set, with a notice that they have no effect:\n" + paragraph(inert)
}

func functionList(table *functions.Table) string {
	headings := []string{"Operators, beside the comparisons", "Scalar functions", "Set-returning functions", "Aggregates", "Window functions"}
	names := make([][]string, len(headings))
	for _, name := range table.Names() {
		for _, f := range table.Overloads(name) {
			class := 1 + slices.Index([]bool{f.Eval != nil, f.Expand != nil, f.Aggregate != nil, true}, true)
			if !unicode.IsLetter(rune(name[0])) {
				class = 0
			}
			if name[0] != '$' && !slices.Contains(names[class], name) {
				names[class] = append(names[class], name)
			}
		}
	}
	text := "\n## Functions\n\nIn psql, `\\df name` shows the arguments of each.\n"
	for class, heading := range headings {
		text += "\n### " + heading + "\n" + paragraph(names[class])
	}
	return text
}
