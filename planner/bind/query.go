package bind

import (
	"fmt"

	"github.com/simdsrv/simdsrv/planner/bind/typing"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// relation is a bound query. Its outputs are distinct columns that it defines itself; its root may have others.
type relation struct {
	root    plan.Node
	outputs []output
	// order is the query's ORDER BY, in columns of root.
	order []plan.SortKey
}

// output is a column of a query's result.
type output struct {
	name   string
	column *plan.Column
	shows  attribute
	src    ast.Expr
	// untyped, if set, is the literal or parameter that the reader uses instead of the column.
	untyped plan.Expr
}

func (o output) operand() operand {
	if o.untyped != nil {
		return operand{o.untyped, o.src}
	}
	return operand{o.column, o.src}
}

func outputsOf(cols []*plan.Column) []output {
	outputs := make([]output, len(cols))
	for i, col := range cols {
		outputs[i] = output{name: col.Name, column: col}
	}
	return outputs
}

func (r relation) columns() []*plan.Column {
	cols := make([]*plan.Column, len(r.outputs))
	for i, o := range r.outputs {
		cols[i] = o.column
	}
	return cols
}

func (r relation) branch() plan.Branch { return plan.Branch{Input: r.root, From: r.columns()} }

// subquery binds a query one level below s.
func (s *scope) subquery(q *ast.Query) relation { return s.child().queryHere(q) }

// queryHere binds a query with s as its level.
func (s *scope) queryHere(q *ast.Query) relation {
	s.spend(queryWork)
	ctes := s.with(q.With)
	var rel relation
	switch body := q.Body.(type) {
	case *ast.Select:
		rel = s.selectFrom(s.from(source{}, body.From), body, q)
	case *ast.Values:
		rel = s.selectAll("*VALUES*", s.values(body), q)
	case *ast.SetOp:
		if s.defines != nil && body.Kind == ast.Union {
			rel = s.cteUnion(q, body)
		} else {
			rel = s.setOp(body)
		}
		rel = s.selectAll("", rel, q)
	}
	s.lockRows(q)
	rel.root = ctes.around(rel.root)
	return rel
}

// selectAll applies a query's ORDER BY and LIMIT to VALUES or, if name is empty, to a set operation.
func (s *scope) selectAll(name string, rel relation, q *ast.Query) relation {
	if len(q.OrderBy) == 0 {
		rel.root = s.limit(rel.root, q)
		return rel
	}
	s.items = []*item{s.newItem(name, rel.outputs, ast.Alias{})}
	sorted := s.selectFrom(rel.root, &ast.Select{Targets: []ast.Target{{Expr: &ast.Star{}}}}, q)
	if name == "" && len(sorted.root.Columns()) > len(rel.outputs) {
		panic(errorAt(start(q.OrderBy[0].Expr), sqlerr.FeatureNotSupported, "invalid UNION/INTERSECT/EXCEPT ORDER BY clause").
			WithDetail("Only result column names can be used, not expressions or functions.").
			WithHint("Add the expression/function to every SELECT, or move the UNION into a FROM clause."))
	}
	return sorted
}

func (s *scope) limit(input plan.Node, q *ast.Query) plan.Node {
	if q.Limit == nil && q.Offset == nil {
		return input
	}
	offset := s.fixedValue(q.Offset, "OFFSET", "OFFSET", types.Of(types.Int8))
	count := s.fixedValue(q.Limit, "LIMIT", "LIMIT", types.Of(types.Int8))
	if c, ok := count.(*plan.Const); ok && c.Value.Null && q.WithTies {
		panic(sqlerr.New(sqlerr.InvalidRowCountInLimit, "row count cannot be null in FETCH FIRST ... WITH TIES clause"))
	}
	return &plan.Limit{Input: input, Count: count, Offset: offset, WithTies: q.WithTies}
}

// fixedValue binds an expression, which may be nil, that must be the same for all rows of the query.
func (s *scope) fixedValue(e ast.Expr, clause, construct string, t types.Type) plan.Expr {
	if e == nil {
		return nil
	}
	return s.require(s.fixedOperand(e, clause, construct), t, construct)
}

func (s *scope) fixedOperand(e ast.Expr, clause, construct string) operand {
	defer s.enter(clause, allowSubqueries)()
	mark := s.references
	o := s.operand(e)
	if s.references != mark {
		panic(errorAt(start(e), sqlerr.InvalidColumnReference, "argument of %s must not contain variables", construct))
	}
	return o
}

func (s *scope) values(v *ast.Values) relation {
	defer s.enter("VALUES", allowSubqueries)()
	rows := make([][]operand, len(v.Rows))
	for i, row := range v.Rows {
		rows[i] = s.expandList(row)
		checkRowLength(len(rows[i]), len(rows[0]), row)
	}
	checkTargetCount(len(rows[0]))
	node := &plan.Values{Rows: make([][]plan.Expr, len(rows))}
	for i := range rows {
		node.Rows[i] = make([]plan.Expr, len(rows[0]))
	}
	column := make([]operand, len(rows))
	for j := range rows[0] {
		for i, row := range rows {
			column[i] = row[j]
		}
		exprs, t := s.unify(column, "VALUES")
		for i, e := range exprs {
			node.Rows[i][j] = e
		}
		node.Cols = append(node.Cols, s.newColumn(fmt.Sprintf("column%d", j+1), t))
	}
	return relation{root: node, outputs: outputsOf(node.Cols)}
}

func checkRowLength(n, first int, row []ast.Expr) {
	if n != first {
		panic(errorAt(start(row[0]), sqlerr.SyntaxError, "VALUES lists must all be the same length"))
	}
}

func (s *scope) setOp(op *ast.SetOp) relation {
	var leftBarrier, rightBarrier string
	if op.Kind != ast.Union && op.All {
		leftBarrier, rightBarrier = string(op.Kind), string(op.Kind)
	} else if op.Kind == ast.Except {
		rightBarrier = string(op.Kind)
	}
	return s.combine(op, s.setInput(op.Left, leftBarrier), s.setInput(op.Right, rightBarrier))
}

func (s *scope) setInput(q *ast.Query, barrier string) relation {
	inner := s.child()
	inner.keepUntyped, inner.barrier = true, barrier
	return inner.queryHere(q)
}

func (s *scope) combine(op *ast.SetOp, left, right relation) relation {
	branches, cols := s.alignBranches(op, left, right)
	node := &plan.SetOp{All: op.All, Branches: branches, Cols: cols}
	switch op.Kind {
	case ast.Intersect:
		node.Kind = plan.Intersect
	case ast.Except:
		node.Kind = plan.Except
	default:
		if first, ok := branches[0].Input.(*plan.SetOp); ok && first.Kind == plan.Union && first.All == op.All {
			first.Branches = append(first.Branches, branches[1])
			node.Branches = first.Branches
		}
	}
	rel := relation{root: node, outputs: outputsOf(cols)}
	for i := range rel.outputs {
		rel.outputs[i].src = left.outputs[i].src
	}
	return rel
}

// alignBranches converts the two inputs of a set operation to common types, and defines its columns.
func (s *scope) alignBranches(op *ast.SetOp, left, right relation) ([]plan.Branch, []*plan.Column) {
	if len(left.outputs) != len(right.outputs) {
		position := 0
		if len(right.outputs) > 0 {
			position = start(right.outputs[0].src)
		}
		panic(errorAt(position, sqlerr.SyntaxError, "each %s query must have the same number of columns", op.Kind))
	}
	var cols []*plan.Column
	var exprs [2][]plan.Expr
	for i, l := range left.outputs {
		pair := []operand{l.operand(), right.outputs[i].operand()}
		both, t := s.unify(pair, string(op.Kind))
		if op.Kind != ast.Union || !op.All {
			checkEquality(t, l.src)
		}
		col := s.newColumn(l.name, typing.WithCommonModifier(t.Base(), typesOf(pair)))
		cols, exprs[0], exprs[1] = append(cols, col), append(exprs[0], both[0]), append(exprs[1], both[1])
	}
	return []plan.Branch{s.branchOf(left, exprs[0]), s.branchOf(right, exprs[1])}, cols
}

// branchOf returns a branch that supplies an expression for each output of a relation.
func (s *scope) branchOf(rel relation, exprs []plan.Expr) plan.Branch {
	project, changed := &plan.Project{Input: rel.root}, false
	for i, o := range rel.outputs {
		if exprs[i] == plan.Expr(o.column) {
			project.Exprs = append(project.Exprs, plan.Assignment{Column: o.column, Expr: o.column})
		} else {
			s.define(&project.Exprs, o.name, exprs[i])
			changed = true
		}
	}
	if !changed {
		return rel.branch()
	}
	return plan.Branch{Input: project, From: project.Columns()}
}
