package engine

import (
	"cmp"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/explain"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func explainColumns(stmt *ast.Explain) []Column {
	columns := textColumns("QUERY PLAN")
	if wantsJSON(stmt) {
		columns[0].Type = types.Of(types.JSON)
	}
	return columns
}

// wantsJSON reports whether the last format that is given is JSON.
func wantsJSON(stmt *ast.Explain) (wanted bool) {
	for _, option := range stmt.Options {
		if option.Name == "format" {
			wanted = strings.EqualFold(option.Value, "json")
		}
	}
	return wanted
}

type explainOptions struct {
	analyze, costs, summary bool
}

func (s *Session) explainOptions(list []ast.Option) (explainOptions, error) {
	flags := map[string]bool{"costs": true}
	for _, option := range list {
		if option.Name == "format" {
			if !strings.EqualFold(option.Value, "text") && !strings.EqualFold(option.Value, "json") {
				return explainOptions{}, sqlerr.Unsupported("EXPLAIN (FORMAT %s)", option.Value).At(option.Position())
			}
			continue
		}
		on, err := types.ParseBool(either(option.HasValue, option.Value, "on"))
		switch option.Name {
		case "analyze", "costs", "summary":
		case "verbose", "buffers", "settings", "wal", "timing":
			if err == nil && on != (option.Name == "timing") {
				s.notice(sqlerr.New(sqlerr.SuccessfulCompletion, `EXPLAIN option "%s" has no effect`, option.Name))
			}
		default:
			return explainOptions{}, sqlerr.New(sqlerr.SyntaxError, `unrecognized EXPLAIN option "%s"`, option.Name).At(option.Position())
		}
		if err != nil {
			return explainOptions{}, sqlerr.New(sqlerr.SyntaxError, "%s requires a Boolean value", option.Name)
		}
		flags[option.Name] = on
	}
	summary, given := flags["summary"]
	return explainOptions{analyze: flags["analyze"], costs: flags["costs"], summary: summary || !given && flags["analyze"]}, nil
}

func (s *Session) explain(stmt *ast.Explain, outer *call) error {
	options, err := s.explainOptions(stmt.Options)
	if err != nil {
		return err
	}
	c, err := s.explained(stmt.Statement, outer.params)
	if err != nil {
		return err
	}
	start := time.Now()
	if options.analyze {
		_, err = s.dispatch(c)
	} else {
		err = s.planOnly(c)
	}
	if err != nil {
		return err
	}
	end := time.Now()
	planned := cmp.Or(c.trace.Planned, end)
	var summary []explain.Property
	if options.summary {
		summary = []explain.Property{
			{Name: "Kernels", Value: s.engine.shared.Kernels.Tier().String()}, {Name: "Planning Time", Value: milliseconds(planned.Sub(start))},
		}
	}
	if options.summary && options.analyze {
		summary = append(summary, explain.Property{Name: "Execution Time", Value: milliseconds(end.Sub(planned))})
	}
	step := describePlan(c.trace, options.costs)
	if wantsJSON(stmt) {
		return writeText(outer.out, explainColumns(stmt), []string{step.JSON(summary...)})
	}
	return writeText(outer.out, explainColumns(stmt), step.Lines(summary...))
}

// explained returns a traced call of the statement that EXPLAIN is about.
func (s *Session) explained(stmt ast.Statement, params query.Params) (c *call, err error) {
	c = &call{stmt: stmt, params: params, out: discardedOutput{}, trace: &query.Trace{}}
	switch inner := stmt.(type) {
	case *ast.Refused:
		return nil, inner.Err
	case *ast.DeclareCursor:
		c.stmt = inner.Query
	case *ast.Execute:
		if c, err = s.resolveExecute(inner, c); err != nil {
			return nil, err
		}
	}
	if plannablePart(c.stmt) == nil {
		return nil, sqlerr.Unsupported("EXPLAIN of %s", commandOf(stmt))
	}
	return c, nil
}

func (s *Session) planOnly(c *call) error {
	s.snapshot()
	return s.run(c, func(r *query.Runner) error {
		bound, err := bind.Statement(plannablePart(c.stmt), r.BindOptions())
		if err == nil {
			_, err = r.Optimize(bound.Query)
		}
		return err
	})
}

func describePlan(trace *query.Trace, costs bool) *explain.Step {
	shown := plan.Query{Root: &plan.Values{}} // stands for a statement that had nothing to run
	if trace.Plan != nil {
		shown = *trace.Plan
	}
	if !costs {
		shown.Estimates = nil
	}
	if trace.Profile == nil {
		return explain.Describe(&shown, nil)
	}
	return explain.Describe(&shown, trace.Profile.Actual)
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e3 }
