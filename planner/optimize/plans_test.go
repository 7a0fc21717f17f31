package optimize_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/planner/explain"
	"github.com/simdsrv/simdsrv/planner/optimize"
	"github.com/simdsrv/simdsrv/planner/plan"
)

var rewriting = flag.Bool("rewrite", false, "rewrite the plans in testdata")

const (
	beforeMark = "\n---- before\n"
	afterMark  = "\n---- after\n"
)

func text(q *plan.Query) string {
	return strings.Join(explain.Lines(&plan.Query{Root: q.Root}, nil), "\n")
}

// TestPlans reads cases that blank lines separate: a query, its plan before and its plan after. In a file that is
// named for a pass, the plan before is the one without that pass; in the others it is the binder's.
func TestPlans(t *testing.T) {
	f := shop(t)
	paths, err := filepath.Glob("testdata/*.txt")
	check(t, err)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".txt")
		t.Run(name, func(t *testing.T) {
			content, err := os.ReadFile(path)
			check(t, err)
			cases := strings.Split(strings.TrimSpace(string(content)), "\n\n")
			for i, want := range cases {
				sql, _, _ := strings.Cut(want, beforeMark)
				if cases[i] = f.planCase(t, sql, name); cases[i] != want && !*rewriting {
					t.Errorf("got:\n%s\n\nwant:\n%s", cases[i], want)
				}
			}
			if *rewriting {
				check(t, os.WriteFile(path, []byte(strings.Join(cases, "\n\n")+"\n"), 0o644))
			}
		})
	}
	for _, pass := range optimize.Passes() {
		if !slices.Contains(paths, filepath.Join("testdata", pass+".txt")) {
			t.Errorf("the pass %s has no cases", pass)
		}
	}
}

// planCase returns the text of a case. It also checks that each pass can be left out, and that none changes its input.
func (f *fixture) planCase(t *testing.T, sql, pass string) string {
	t.Helper()
	q := f.bind(t, sql)
	bound := text(q)
	before, after := bound, text(f.optimize(t, q))
	for _, disabled := range optimize.Passes() {
		if without := f.optimize(t, q, disabled); disabled == pass {
			before = text(without)
		}
	}
	f.optimize(t, q, optimize.Passes()...)
	if text(q) != bound {
		t.Errorf("optimizing changed the bound plan of %s", sql)
	}
	if before == after {
		after = "the same"
	}
	return sql + beforeMark + before + afterMark + after
}
