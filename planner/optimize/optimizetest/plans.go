package optimizetest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/planner/explain"
	"github.com/simdsrv/simdsrv/planner/optimize"
	"github.com/simdsrv/simdsrv/planner/plan"
)

const (
	beforeMark = "\n---- before\n"
	afterMark  = "\n---- after\n"
)

// Text returns a plan without its estimates.
func Text(q *plan.Query) string {
	return strings.Join(explain.Describe(&plan.Query{Root: q.Root}, nil).Lines(), "\n")
}

// CheckPlans checks the files of testdata, or with rewrite set writes their plans anew. Blank lines separate their
// cases: a query, its plan before and its plan after. In a file that is named for a pass, the plan before is the one
// without that pass; in the others it is the binder's.
func CheckPlans(t *testing.T, rewrite bool) {
	f := Shop(t)
	paths, err := filepath.Glob("testdata/*.txt")
	if len(paths) == 0 {
		t.Fatal("found no cases:", err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".txt")
		t.Run(name, func(t *testing.T) {
			content, err := os.ReadFile(path)
			check(t, err)
			cases := strings.Split(strings.TrimSpace(string(content)), "\n\n")
			for i, want := range cases {
				sql, _, _ := strings.Cut(want, beforeMark)
				if cases[i] = f.planCase(t, sql, name); cases[i] != want && !rewrite {
					t.Errorf("got:\n%s\n\nwant:\n%s", cases[i], want)
				}
			}
			if rewrite {
				check(t, os.WriteFile(path, []byte(strings.Join(cases, "\n\n")+"\n"), 0o644))
			}
		})
	}
}

// planCase returns the text of a case. It also checks that each pass can be left out, and that none changes its input.
func (f *Fixture) planCase(t *testing.T, sql, pass string) string {
	t.Helper()
	q := f.Bind(t, sql)
	bound := Text(q)
	before, after := bound, Text(f.Optimize(t, q))
	for _, disabled := range optimize.Passes() {
		if without := f.Optimize(t, q, disabled); disabled == pass {
			before = Text(without)
		}
	}
	f.Optimize(t, q, optimize.Passes()...)
	if Text(q) != bound {
		t.Errorf("optimizing changed the bound plan of %s", sql)
	}
	if before == after {
		after = "the same"
	}
	return sql + beforeMark + before + afterMark + after
}
