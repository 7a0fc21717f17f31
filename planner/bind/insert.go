package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// insertion is the columns that an INSERT gives values for.
type insertion struct {
	*ast.Insert
	table    *catalog.Table
	ordinals []int
	// defaults holds those that have been bound, by ordinal.
	defaults []plan.Expr
}

func (s *scope) insert(stmt *ast.Insert) (relation, *Write) {
	c := s.newChange(Insert, stmt.Table.Name, stmt.With)
	t := c.write.Table
	in := newInsertion(stmt, t)
	var given []plan.Expr
	switch q := stmt.Query; {
	case q == nil:
		c.root = oneRow()
	case isPlainValues(q):
		c.root, given = s.insertValues(in, q.Body.(*ast.Values))
	default:
		c.root, given = s.insertQuery(in, q)
	}
	s.setRow(c, s.completeRow(in, given))
	if stmt.OnConflict != nil {
		if len(stmt.OnConflict.Set) > 0 && len(stmt.Returning) > 0 {
			// Clients match the rows that come back to those they sent by position, which a join would upset.
			c.root, c.sequence = s.numberRows(c.root, nil, nil)
		}
		s.onConflict(c, stmt.OnConflict, stmt.Table.Alias)
	}
	s.items = []*item{s.tableItem(t, c.row, stmt.Table.Alias)}
	return s.finishChange(c, stmt.Returning)
}

func newInsertion(stmt *ast.Insert, t *catalog.Table) *insertion {
	in := &insertion{Insert: stmt, table: t, defaults: make([]plan.Expr, len(t.Columns))}
	for _, name := range stmt.Columns {
		i := ordinalOf(t, name)
		if slices.Contains(in.ordinals, i) {
			panic(errorAt(name.Position(), sqlerr.DuplicateColumn, `column "%s" specified more than once`, name.Name))
		}
		in.ordinals = append(in.ordinals, i)
	}
	if len(stmt.Columns) == 0 {
		for i := range t.Columns {
			in.ordinals = append(in.ordinals, i)
		}
	}
	return in
}

// completeRow puts the values that were given in their places, and defaults in the others.
func (b *binder) completeRow(in *insertion, given []plan.Expr) []plan.Expr {
	values := make([]plan.Expr, len(in.table.Columns))
	for i, e := range given {
		values[in.ordinals[i]] = e
	}
	for i, e := range values {
		if e == nil || in.Overriding == ast.OverridingUser && in.table.Columns[i].Identity != catalog.NoIdentity {
			values[i] = b.defaultOf(in, i)
		}
	}
	return values
}

func isPlainValues(q *ast.Query) bool {
	_, ok := q.Body.(*ast.Values)
	return ok && q.With == nil && q.OrderBy == nil && q.Limit == nil && q.Offset == nil
}

func (b *binder) defaultOf(in *insertion, ordinal int) plan.Expr {
	if in.defaults[ordinal] == nil {
		in.defaults[ordinal] = b.columnDefault(&in.table.Columns[ordinal])
	}
	return in.defaults[ordinal]
}

// insertRow converts the values of a row for their columns. An operand without an expression is DEFAULT.
func (b *binder) insertRow(in *insertion, row []operand) []plan.Expr {
	if len(row) > len(in.ordinals) {
		panic(errorAt(start(row[len(in.ordinals)].src), sqlerr.SyntaxError, "INSERT has more expressions than target columns"))
	}
	if len(row) < len(in.Columns) {
		panic(errorAt(in.Columns[len(row)].Position(), sqlerr.SyntaxError, "INSERT has more target columns than expressions"))
	}
	values := make([]plan.Expr, len(row))
	for i, o := range row {
		switch col := &in.table.Columns[in.ordinals[i]]; {
		case o.expr == nil, in.Overriding == ast.OverridingNulls && col.Identity != catalog.NoIdentity && isNullLiteral(o.src):
			values[i] = b.defaultOf(in, in.ordinals[i])
		case col.Generated != "":
			panic(errGenerated(col, `cannot insert a non-DEFAULT value into column "%s"`))
		case col.Identity == catalog.IdentityAlways && in.Overriding != ast.OverridingSystem && in.Overriding != ast.OverridingUser:
			panic(errGenerated(col, `cannot insert a non-DEFAULT value into column "%s"`).
				WithHint("Use OVERRIDING SYSTEM VALUE to override."))
		default:
			values[i] = b.assign(o, col, "expression")
		}
	}
	return values
}

// insertValues returns the rows of VALUES, and an expression over them for each column that they give.
func (s *scope) insertValues(in *insertion, v *ast.Values) (plan.Node, []plan.Expr) {
	if len(v.Rows) == 1 {
		defer s.enter("VALUES", allowSubqueries|allowSets)()
		values := s.insertRow(in, s.valuesRow(nil, v.Rows[0]))
		return s.expandNodes(oneRow()), values
	}
	defer s.enter("VALUES", allowSubqueries)()
	node := &plan.Values{Rows: make([][]plan.Expr, len(v.Rows))}
	var row []operand
	for i, written := range v.Rows {
		if row = s.valuesRow(row[:0], written); i > 0 {
			checkRowLength(len(row), len(node.Rows[0]), written)
		}
		node.Rows[i] = s.insertRow(in, row)
	}
	given := make([]plan.Expr, len(row))
	for i := range given {
		col := in.table.Columns[in.ordinals[i]]
		node.Cols = append(node.Cols, s.newColumn(col.Name, col.Type))
		given[i] = node.Cols[i]
	}
	return node, given
}

func (s *scope) valuesRow(row []operand, written []ast.Expr) []operand {
	for i, e := range written {
		switch e.(type) {
		case *ast.Default:
			row = append(row, operand{src: e})
		case *ast.Star, *ast.Field:
			row = append(row, s.expandList(written[i:i+1])...)
		default:
			row = append(row, s.operand(e))
		}
	}
	return row
}

func (s *scope) insertQuery(in *insertion, q *ast.Query) (plan.Node, []plan.Expr) {
	rel := s.setInput(q, "")
	row := make([]operand, len(rel.outputs))
	for i, o := range rel.outputs {
		row[i] = o.operand()
	}
	return rel.root, s.insertRow(in, row)
}

// onConflict plans DO UPDATE as a left join of the proposed rows with the table.
func (s *scope) onConflict(c *change, clause *ast.OnConflict, alias ast.Alias) {
	t := c.write.Table
	c.write.Arbiters, c.write.DoNothing = arbiters(t, clause), len(clause.Set) == 0
	if c.write.DoNothing {
		return
	}
	if clause.Constraint == "" && len(clause.Columns) == 0 {
		panic(errorAt(clause.Position(), sqlerr.SyntaxError,
			"ON CONFLICT DO UPDATE requires inference specification or constraint name").
			WithHint("For example, ON CONFLICT (column_name)."))
	}
	scan, old := s.scanTarget(c, alias)
	index, op := c.write.Arbiters[0], plan.Eq
	if slices.ContainsFunc(c.write.Arbiters, func(i *catalog.Index) bool { return i.NullsNotDistinct }) {
		op = plan.NotDistinct
	}
	var keys []plan.Expr
	for _, i := range index.Columns {
		keys = append(keys, &plan.Compare{Op: op, Left: c.row[i], Right: scan.Cols[i]})
	}
	c.root = &plan.Join{Kind: plan.Left, Left: c.root, Right: scan, Condition: plan.Conjoin(append(keys, s.validity(c)...))}

	s.items = []*item{old, s.tableItem(t, c.row, ast.Alias{Name: "excluded"})}
	unlessNew := func(ifNew, otherwise plan.Expr) plan.Expr {
		return &plan.Case{Whens: []plan.When{{If: &plan.IsNull{Arg: c.rowID}, Then: ifNew}}, Else: otherwise, T: ifNew.Type()}
	}
	values := s.updatedRow(c, old, clause.Set, &plan.Not{Arg: &plan.IsNull{Arg: c.rowID}})
	if where := s.condition(clause.Where, "WHERE", "WHERE"); where != nil {
		c.root = filter(c.root, unlessNew(plan.Bool(true), where))
	}
	for i, e := range values {
		values[i] = unlessNew(c.row[i], e)
	}
	s.setRow(c, values)
}

// validity returns the conditions under which a proposed row passes its constraints. One that does not must
// fail as a plain insert, even if an update would have taken its place.
func (b *binder) validity(c *change) []plan.Expr {
	var conditions []plan.Expr
	for i, col := range c.write.Table.Columns {
		if col.NotNull {
			conditions = append(conditions, &plan.Not{Arg: &plan.IsNull{Arg: c.row[i]}})
		}
	}
	for _, check := range b.checks(c.write.Table, c.row) {
		conditions = append(conditions, &plan.Compare{Op: plan.Distinct, Left: check, Right: plan.Bool(false)})
	}
	return conditions
}

// arbiters returns the unique indexes that ON CONFLICT names.
func arbiters(t *catalog.Table, clause *ast.OnConflict) []*catalog.Index {
	var columns []int
	for _, name := range clause.Columns {
		i := t.Ordinal(name.Name)
		if i < 0 {
			panic(errorAt(name.Position(), sqlerr.UndefinedColumn, `column "%s" does not exist`, name.Name))
		}
		columns = append(columns, i)
	}
	asSet := func(list []int) []int { return slices.Compact(slices.Sorted(slices.Values(list))) }
	var found []*catalog.Index
	for i := range t.Indexes {
		index := &t.Indexes[i]
		if index.Unique && (clause.Constraint == "" || index.Constraint && index.Name == clause.Constraint) &&
			(columns == nil || slices.Equal(asSet(index.Columns), asSet(columns))) {
			found = append(found, index)
		}
	}
	switch {
	case found == nil && clause.Constraint != "":
		panic(sqlerr.New(sqlerr.UndefinedObject, `constraint "%s" for table "%s" does not exist`, clause.Constraint, t.Name))
	case found == nil && columns != nil:
		panic(sqlerr.New(sqlerr.InvalidColumnReference,
			"there is no unique or exclusion constraint matching the ON CONFLICT specification"))
	}
	return found
}
