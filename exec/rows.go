package exec

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expand"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// This file opens the nodes that treat each row by itself.

func (x *executor) openValues(n *plan.Values) (*stream, error) {
	rows := vector.NewBuffer(x.Run.Memory, len(n.Cols))
	rows.N = len(n.Rows)
	var column vector.Vector
	for chunk := range slices.Chunk(n.Rows, vector.BatchRows) {
		for i, c := range n.Cols {
			column.ResetFor(c.T, len(chunk))
			for row, exprs := range chunk {
				value, err := x.evaluate(exprs[i])
				if err != nil {
					return nil, err
				}
				column.Set(row, value)
			}
			column.Narrow()
			rows.Columns[i].Append(&column)
		}
	}
	return newStream(n.Cols, operators.BufferSource{Rows: rows}, nil), nil
}

func (x *executor) openFilter(n *plan.Filter, need plan.ColumnSet, hints []hint) (*stream, error) {
	if table, ok := n.Input.(*plan.Scan); ok {
		s, err := x.openScan(table, n.Condition, need, hints)
		if err == nil && x.Profile.detailed {
			s.then(counter{x.Profile.of(table)}, nil)
		}
		return s, err
	}
	s, err := x.open(n.Input, using(need, n.Condition), hints)
	if err == nil {
		s.then(expr.Filter{Condition: x.compilerOf(s).compile(n.Condition)}, x.Profile.of(n))
	}
	return s, err
}

func (x *executor) openProject(n *plan.Project, need plan.ColumnSet, hints []hint) (*stream, error) {
	var kept []plan.Assignment
	var inputs plan.ColumnSet
	for _, a := range n.Exprs {
		if need.Has(a.Column) || plan.IsVolatile(a.Expr) {
			kept = append(kept, a)
			inputs.AddUsed(a.Expr)
		}
	}
	s, err := x.open(n.Input, inputs, through(n.Exprs, hints))
	if err == nil {
		x.project(s, kept, x.Profile.of(n))
	}
	return s, err
}

func (x *executor) openExpand(n *plan.Expand, need plan.ColumnSet) (*stream, error) {
	for _, call := range n.Calls {
		need = using(need, call.Args...)
	}
	s, err := x.open(n.Input, need, nil)
	if err != nil {
		return nil, err
	}
	c, step := x.compilerOf(s), expand.Expand{Width: len(s.cols)}
	s.cols = slices.Clone(s.cols)
	for _, call := range n.Calls {
		step.Calls = append(step.Calls, expand.Call{Func: call.Func, Args: c.compileAll(call.Args), Columns: typesOf(call.Cols)})
		s.cols = append(s.cols, call.Cols...)
	}
	if isLoneCall(n) && allConstant(mapSlice(n.Calls[0].Args, x.resolve)) {
		if source, err := expand.Split(x.Run.Caller(), step.Calls[0]); source != nil || err != nil {
			return newStream(n.Calls[0].Cols, source, x.Profile.of(n)), err
		}
	}
	ordinality := n.Ordinality
	if ordinality == nil {
		ordinality = &plan.Column{T: types.Of(types.Int8)}
	}
	s.cols = append(s.cols, ordinality)
	s.then(step, x.Profile.of(n))
	return s, nil
}

// isLoneCall reports whether a node's rows are just those of one call of one function.
func isLoneCall(n *plan.Expand) bool {
	values, ok := n.Input.(*plan.Values)
	return ok && len(values.Rows) == 1 && len(values.Cols) == 0 && len(n.Calls) == 1 && n.Ordinality == nil
}

func (x *executor) openUnion(n *plan.SetOp, need plan.ColumnSet, hints []hint) (*stream, error) {
	out := &stream{cols: among(n.Cols, need)}
	for _, branch := range n.Branches {
		var from []*plan.Column
		renames := make([]plan.Assignment, len(n.Cols))
		for i, c := range n.Cols {
			if renames[i] = (plan.Assignment{Column: c, Expr: branch.From[i]}); need.Has(c) {
				from = append(from, branch.From[i])
			}
		}
		s, err := x.openExactly(branch.Input, from, through(renames, hints))
		if err != nil {
			return nil, err
		}
		out.pipelines, out.sorted = append(out.pipelines, s.pipelines...), out.sorted || s.sorted
	}
	return out, nil
}
