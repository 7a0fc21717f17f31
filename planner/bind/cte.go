package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

type cteState uint8

const (
	cteUnbound cteState = iota
	cteBinding          // its query is being bound, and it is not known to be a union
	cteInAnchor
	cteInStep
	cteBound
)

// cte is a common table expression.
type cte struct {
	*ast.CTE
	list  *cteList
	state cteState
	// shared and outputs are what a reference reads: in the recursive step, the rows of the round before.
	shared  *plan.Shared
	outputs []output
	root    plan.Node
	reads   int
	// step is set in a list that has changes.
	step *Step
}

// cteList is one WITH clause.
type cteList struct {
	scope *scope
	// bound has each CTE after those that it reads.
	bound []*cte
	// changes says that some item is one. Every item is then a Step, as several plans may read it.
	changes bool
}

// with brings the CTEs of a clause, which may be nil, into sight.
func (s *scope) with(w *ast.With) *cteList {
	list := &cteList{scope: s}
	if w == nil {
		return list
	}
	checkRelationCount(len(w.CTEs), "WITH")
	all := map[string]*cte{}
	for _, c := range w.CTEs {
		if all[c.Name] != nil {
			panic(errorAt(c.Position(), sqlerr.DuplicateAlias, `WITH query name "%s" specified more than once`, c.Name))
		}
		all[c.Name] = &cte{CTE: c, list: list}
		list.changes = list.changes || c.Change != nil
	}
	s.ctes = map[string]*cte{}
	if w.Recursive {
		s.ctes = all
	}
	for _, def := range w.CTEs {
		c := all[def.Name]
		if c.state == cteUnbound {
			c.bind()
		}
		s.ctes[c.Name] = c
	}
	return list
}

func (c *cte) bind() {
	c.state = cteBinding
	inner := c.list.scope.child()
	inner.defines = c
	var rel relation
	var write *Write
	if c.Change != nil {
		rel, write = inner.change(c.Change)
		c.offer(rel.outputs[write.Returning.From:write.Returning.To], cteBound)
	} else {
		rel = inner.queryHere(c.Query)
		c.offer(rel.outputs, cteBound)
	}
	if c.list.changes {
		c.step = &Step{Query: inner.queryOf(rel), Write: write}
	}
	c.root, c.reads, c.list.bound = rel.root, 0, append(c.list.bound, c)
}

// readStep scans the rows that a CTE has left behind.
func (b *binder) readStep(c *cte, position int) relation {
	if c.Change != nil && len(c.outputs) == 0 {
		panic(errorAt(position, sqlerr.FeatureNotSupported, `WITH query "%s" does not have a RETURNING clause`, c.Name))
	}
	if c.step.Result == nil {
		c.step.Result = &catalog.Table{Name: c.Name}
		for _, o := range c.outputs {
			c.step.Result.Columns = append(c.step.Result.Columns, catalog.Column{Name: o.name, Type: o.column.T})
		}
	}
	scan := b.newScan(c.step.Result)
	for i, col := range scan.Cols {
		b.sameFields(col, c.outputs[i].column)
	}
	return relation{root: scan, outputs: outputsOf(scan.Cols)}
}

// offer sets what references to the CTE read from now on.
func (c *cte) offer(outputs []output, state cteState) {
	if len(c.Columns) > len(outputs) {
		panic(errorAt(c.Position(), sqlerr.InvalidColumnReference,
			`WITH query "%s" has %d columns available but %d columns specified`, c.Name, len(outputs), len(c.Columns)))
	}
	c.shared, c.outputs, c.state = &plan.Shared{Name: c.Name}, slices.Clone(outputs), state
	for i, name := range c.Columns {
		c.outputs[i].name = name
	}
}

// around puts the CTEs that were read around the query that they belong to, or among the statement's steps.
func (l *cteList) around(root plan.Node) plan.Node {
	if l.changes {
		for _, c := range l.bound {
			if c.Change != nil || c.reads > 0 {
				l.scope.steps = append(l.scope.steps, c.step)
			}
		}
		return root
	}
	for _, c := range slices.Backward(l.bound) {
		if c.reads > 0 {
			root = &plan.With{
				Shared:       c.shared,
				Definition:   relation{root: c.root, outputs: c.outputs}.branch(),
				Input:        root,
				Materialized: c.Materialize == ast.Materialized,
			}
		}
	}
	return root
}

// readCTE binds a reference to a CTE, if the name is of one.
func (s *scope) readCTE(name ast.Name) (relation, bool) {
	var c *cte
	for level := s; level != nil && c == nil && name.Schema == ""; level = level.parent {
		c = level.ctes[name.Name]
	}
	if c == nil {
		return relation{}, false
	}
	if c.state == cteUnbound {
		c.bind()
	}
	if c.state != cteBound {
		s.checkRecursion(c, name.Position())
		s.recursive = true
	}
	if c.reads++; c.step != nil {
		return s.readStep(c, name.Position()), true
	}
	scan := &plan.SharedScan{Shared: c.shared}
	rel := relation{root: scan}
	for i, o := range c.outputs {
		col := s.columnFor(o.name, o.column)
		scan.Cols, scan.Ordinals = append(scan.Cols, col), append(scan.Ordinals, i)
		rel.outputs = append(rel.outputs, output{name: o.name, column: col, shows: o.shows})
	}
	return rel, true
}

func (s *scope) checkRecursion(c *cte, position int) {
	barrier := ""
	for level := s; level.defines != c; level = level.parent {
		if level == c.list.scope {
			panic(errorAt(c.Position(), sqlerr.FeatureNotSupported, "mutual recursion between WITH items is not implemented"))
		}
		if level.barrier != "" {
			barrier = level.barrier
		}
	}
	const misplaced = `recursive reference to query "%s" must not appear %s`
	switch {
	case c.state == cteBinding:
		panic(errorAt(c.Position(), sqlerr.InvalidRecursion,
			`recursive query "%s" does not have the form non-recursive-term UNION [ALL] recursive-term`, c.Name))
	case c.state == cteInAnchor:
		panic(errorAt(position, sqlerr.InvalidRecursion, misplaced, c.Name, "within its non-recursive term"))
	case barrier != "":
		panic(errorAt(position, sqlerr.InvalidRecursion, misplaced, c.Name, "within "+barrier))
	case c.reads > 0:
		panic(errorAt(position, sqlerr.InvalidRecursion, misplaced, c.Name, "more than once"))
	}
}

// cteUnion binds a union that defines a CTE, and so may be recursive.
func (s *scope) cteUnion(q *ast.Query, op *ast.SetOp) relation {
	c := s.defines
	c.state = cteInAnchor
	anchor := s.setInput(op.Left, "")
	c.offer(anchor.outputs, cteInStep)
	step := s.setInput(op.Right, "")
	if c.reads == 0 {
		return s.combine(op, anchor, step)
	}
	for clause, e := range map[string]ast.Expr{"LIMIT": q.Limit, "OFFSET": q.Offset} {
		if e != nil {
			panic(errorAt(start(e), sqlerr.FeatureNotSupported, "%s in a recursive query is not implemented", clause))
		}
	}
	if len(q.OrderBy) > 0 {
		panic(errorAt(start(q.OrderBy[0].Expr), sqlerr.FeatureNotSupported,
			"ORDER BY in a recursive query is not implemented"))
	}
	branches, cols := s.alignBranches(op, anchor, step)
	for i, col := range cols {
		if first := anchor.outputs[i]; first.column.T != col.T {
			panic(errTermTypes(c, i, first, col.T))
		}
	}
	node := &plan.Recursive{Shared: c.shared, Anchor: branches[0], Step: branches[1], Distinct: !op.All, Cols: cols}
	return relation{root: node, outputs: outputsOf(cols)}
}

func errTermTypes(c *cte, i int, first output, overall types.Type) *sqlerr.Error {
	return errorAt(start(first.src), sqlerr.DatatypeMismatch,
		`recursive query "%s" column %d has type %s in non-recursive term but type %s overall`,
		c.Name, i+1, first.column.T, overall).WithHint("Cast the output of the non-recursive term to the correct type.")
}
