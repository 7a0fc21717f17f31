// Package optimize turns a bound query into the plan that the executor runs, by a series of named passes.
// It knows nothing of syntax, and of the executor only what it accepts and what its work costs.
package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/optimize/estimate"
	"github.com/simdsrv/simdsrv/planner/optimize/joinorder"
	"github.com/simdsrv/simdsrv/planner/optimize/lower"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/optimize/unnest"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Options are what an optimization depends on besides the query.
type Options struct {
	// Params holds the values of the parameters.
	Params    []types.Value
	Env       *functions.Env
	Functions *functions.Table
	// Disabled names passes to leave out, from among Passes.
	Disabled []string
}

// optimizer is the state of one optimization.
type optimizer struct {
	*rewrite.Context
	params []types.Value
	fold   scalar.Folder
	est    *estimate.Estimator
}

// feature is a set of things that a query may have.
type feature uint8

const (
	hasJoin feature = 1 << iota // or a subquery or set operation, which may become one
	hasAggregate
	hasWith
	hasFilter
	hasLimit
)

type pass struct {
	// name is empty for a pass that the executor depends on.
	name string
	// needs lists features of which the query must have one for the pass to matter; zero means that it always does.
	needs feature
	run   func(*optimizer, plan.Node) plan.Node
}

func pipeline() [19]pass {
	const relational = hasJoin | hasAggregate | hasWith
	return [...]pass{
		{"prune", 0, (*optimizer).prune},
		{"", 0, (*optimizer).simplify},
		{"inline", hasWith, (*optimizer).inlineShared},
		{"limit", hasLimit, (*optimizer).pushLimits},
		{"", relational, func(o *optimizer, n plan.Node) plan.Node { return lower.Plan(o.Context, n) }},
		{"", hasJoin, (*optimizer).unnest},
		{"", hasWith, (*optimizer).streamRecursion},
		{"inline", relational, (*optimizer).inlineShared},
		{"outer_joins", hasJoin, (*optimizer).reduceOuterJoins},
		{"pushdown", hasJoin | hasFilter, (*optimizer).pushDown},
		{"", hasJoin, (*optimizer).extractKeys},
		{"share_aggregates", hasAggregate, (*optimizer).shareAggregates},
		{"group_keys", hasAggregate, (*optimizer).reduceGroupKeys},
		{"summarize", hasJoin, (*optimizer).summarize},
		{"prune", relational | hasFilter, (*optimizer).prune},
		{"join_order", hasJoin, (*optimizer).orderJoins},
		{"eager_aggregation", hasJoin, (*optimizer).aggregateEarly},
		{"cell_joins", hasJoin, (*optimizer).joinThroughCells},
		{"narrow_builds", hasJoin, (*optimizer).narrowBuilds},
	}
}

// Passes returns the names of the passes that can be disabled, in the order in which they first run.
func Passes() []string {
	var names []string
	for _, p := range pipeline() {
		if p.name != "" && !slices.Contains(names, p.name) {
			names = append(names, p.name)
		}
	}
	return names
}

// Optimize returns the plan to run for q, which it leaves as it is. The result's Output has columns of its own.
func Optimize(q *plan.Query, opts Options) (result *plan.Query, err error) {
	defer sqlerr.Recover(&err)
	out := &plan.Query{Root: q.Root, Output: slices.Clone(q.Output), ColumnCount: q.ColumnCount}
	o := &optimizer{
		Context: &rewrite.Context{Query: out, Functions: opts.Functions, Env: opts.Env},
		params:  opts.Params,
		fold:    scalar.Folder{Env: opts.Env, Functions: opts.Functions},
	}
	o.est = estimate.New(o.Context)
	features := featuresOf(q.Root)
	o.est.Sampling = features&hasJoin != 0
	for _, p := range pipeline() {
		if p.needs != 0 && p.needs&features == 0 || p.name != "" && slices.Contains(opts.Disabled, p.name) {
			continue
		}
		if err := opts.Env.Err(); err != nil {
			return nil, err
		}
		out.Root = p.run(o, out.Root)
	}
	out.Estimates = o.est.All(out.Root)
	return out, nil
}

func featuresOf(root plan.Node) feature {
	var all feature
	rewrite.Visit(root, func(n plan.Node) {
		switch n.(type) {
		case *plan.Join, *plan.SetOp:
			all |= hasJoin
		case *plan.Aggregate:
			all |= hasAggregate
		case *plan.With, *plan.Recursive:
			all |= hasWith
		case *plan.Filter:
			all |= hasFilter
		case *plan.Limit:
			all |= hasLimit
		}
		rewrite.MapSubqueries(n, func(q *plan.Subquery) plan.Expr {
			all |= hasJoin
			return q
		})
	})
	return all
}

func (o *optimizer) unnest(root plan.Node) plan.Node {
	return o.tidy(unnest.Plan(o.Context, root), o.fold)
}

func (o *optimizer) orderJoins(root plan.Node) plan.Node {
	return rewrite.EachPlan(root, func(n plan.Node) plan.Node { return joinorder.Plan(o.Context, o.est, n) })
}
