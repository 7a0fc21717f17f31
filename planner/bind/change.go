package bind

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// change is an INSERT, UPDATE, DELETE or MERGE whose rows are bound, but not yet its checks and RETURNING.
type change struct {
	write *Write
	ctes  *cteList
	root  plan.Node
	// rowID is nil, or identifies the row that goes. row is the one that comes.
	rowID *plan.Column
	row   []*plan.Column
	// sequence, if set, numbers the rows in the order in which they are to be returned.
	sequence *plan.Column
	// removes, if set, is true where no row comes.
	removes plan.Expr
	// sources are the rows of subqueries that several columns are assigned from.
	sources []plan.Assignment
}

func (s *scope) change(stmt ast.Statement) (relation, *Write) {
	switch stmt := stmt.(type) {
	case *ast.Insert:
		return s.insert(stmt)
	case *ast.Update:
		return s.update(stmt)
	case *ast.Delete:
		return s.delete(stmt)
	default:
		return s.merge(stmt.(*ast.Merge))
	}
}

func (s *scope) newChange(kind WriteKind, name ast.Name, with *ast.With) *change {
	ctes := s.with(with)
	t := s.findTable(name)
	switch t.Kind {
	case catalog.KindTable:
	case catalog.KindView:
		panic(sqlerr.Unsupported("%s on a view", kind))
	default:
		panic(sqlerr.New(sqlerr.WrongObjectType, `cannot change %s "%s"`, t.Kind, t.Name))
	}
	return &change{write: &Write{Kind: kind, Table: t, RowID: -1}, ctes: ctes}
}

// scanTarget reads the table that is changed, with its row ids.
func (s *scope) scanTarget(c *change, alias ast.Alias) (*plan.Scan, *item) {
	scan, it := s.scan(c.write.Table, alias)
	c.rowID = s.rowID(scan, types.Int8)
	return scan, it
}

// match finds the rows that an UPDATE or DELETE changes. The table's item is the first in sight.
func (s *scope) match(c *change, alias ast.Alias, others []ast.TableExpr, where ast.Expr) {
	scan, it := s.scanTarget(c, alias)
	it.barred = true
	c.root = s.from(source{scan, []*item{it}}, others)
	it.barred = false
	c.root = filter(c.root, s.condition(where, "WHERE", "WHERE"))
}

func (s *scope) delete(stmt *ast.Delete) (relation, *Write) {
	c := s.newChange(Delete, stmt.Table.Name, stmt.With)
	s.match(c, stmt.Table.Alias, stmt.Using, stmt.Where)
	return s.finishChange(c, stmt.Returning)
}

func (s *scope) update(stmt *ast.Update) (relation, *Write) {
	c := s.newChange(Update, stmt.Table.Name, stmt.With)
	s.match(c, stmt.Table.Alias, stmt.From, stmt.Where)
	s.setRow(c, s.updatedRow(c, s.items[0], stmt.Set, nil))
	s.items[0] = s.tableItem(c.write.Table, c.row, stmt.Table.Alias)
	return s.finishChange(c, stmt.Returning)
}

// setRow computes the new row, once, so that the checks and RETURNING see the values that are stored.
func (s *scope) setRow(c *change, values []plan.Expr) {
	var row []plan.Assignment
	for i, col := range c.write.Table.Columns {
		row = append(row, plan.Assignment{Column: s.newColumn(col.Name, col.Type), Expr: values[i]})
	}
	c.root, c.row = extend(extend(c.root, c.sources), row), plan.Defined(row)
	var generated []plan.Assignment
	for i := range c.write.Table.Columns {
		if col := &c.write.Table.Columns[i]; col.Generated != "" {
			e := s.rowScope(c.write.Table, c.row).scalar(Scalar{Usage: AsGenerated, Target: col})
			if c.removes != nil {
				e = onlyIf(&plan.Not{Arg: c.removes}, e)
			}
			c.row[i] = s.newColumn(col.Name, col.Type)
			generated = append(generated, plan.Assignment{Column: c.row[i], Expr: e})
		}
	}
	c.root = extend(c.root, generated)
}

func ordinalOf(t *catalog.Table, name ast.Ident) int {
	i := t.Ordinal(name.Name)
	if i < 0 {
		panic(errorAt(name.Position(), sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, name.Name, t.Name))
	}
	return i
}

func errGenerated(col *catalog.Column, format string) *sqlerr.Error {
	err := sqlerr.New(sqlerr.GeneratedAlways, format, col.Name)
	if col.Generated != "" {
		return err.WithDetail(`Column "%s" is a generated column.`, col.Name)
	}
	return err.WithDetail(`Column "%s" is an identity column defined as GENERATED ALWAYS.`, col.Name)
}

// finishChange lays out a change's outputs. RETURNING can see the items that are in sight.
func (s *scope) finishChange(c *change, returning []ast.Target) (relation, *Write) {
	project, w := &plan.Project{Input: c.root}, c.write
	rel := relation{}
	add := func(name string, e plan.Expr) {
		o := output{name: name, column: s.define(&project.Exprs, name, e)}
		if col, ok := e.(*plan.Column); ok {
			o.shows = s.origins[col].shows
		}
		rel.outputs = append(rel.outputs, o)
	}
	if c.rowID != nil {
		w.RowID = 0
		add(c.rowID.Name, c.rowID)
	}
	if c.removes != nil {
		w.Removes = len(rel.outputs)
		add("removes", c.removes)
	}
	w.Row.From = len(rel.outputs)
	for _, col := range c.row {
		add(col.Name, col)
	}
	w.Row.To, w.Checks.From = len(rel.outputs), len(rel.outputs)
	if w.Kind != Delete {
		for i, e := range s.checks(w.Table, c.row) {
			add(w.Table.Checks[i].Name, e)
		}
	}
	w.Checks.To, w.Returning.From = len(rel.outputs), len(rel.outputs)
	defer s.enter("RETURNING", allowSubqueries)()
	for _, t := range s.listTargets(returning).all {
		s.bindTarget(t)
		add(s.targetName(t), s.typed(t.operand()))
	}
	w.Returning.To = len(rel.outputs)
	rel.root = project
	if c.sequence != nil {
		key := plan.SortKey{Column: s.define(&project.Exprs, c.sequence.Name, c.sequence)}
		rel.root = &plan.Sort{Input: project, Keys: []plan.SortKey{key}}
	}
	rel.root = c.ctes.around(rel.root)
	return rel, w
}

// rowScope returns a level at which nothing but a row of a table is in sight.
func (b *binder) rowScope(t *catalog.Table, row []*plan.Column) *scope {
	s, it := b.newScope(), &item{name: t.Name}
	for i, col := range row {
		it.fields = append(it.fields, field{t.Columns[i].Name, col})
	}
	s.items = []*item{it}
	return s
}

// checks binds a table's CHECK constraints over a row.
func (b *binder) checks(t *catalog.Table, row []*plan.Column) []plan.Expr {
	if len(t.Checks) == 0 {
		return nil
	}
	s := b.rowScope(t, row)
	exprs := make([]plan.Expr, len(t.Checks))
	for i, check := range t.Checks {
		exprs[i] = stored(b, func() plan.Expr {
			return s.scalar(Scalar{Expr: must(postgres.ParseExpr(check.SQL)), Usage: AsCheck})
		})
	}
	return exprs
}

func (b *binder) columnDefault(col *catalog.Column) plan.Expr {
	switch {
	case col.Default != "":
		return stored(b, func() plan.Expr {
			return b.newScope().scalar(Scalar{Expr: must(postgres.ParseExpr(col.Default)), Usage: AsDefault, Target: col})
		})
	case col.Sequence != 0:
		next := b.Functions.Exact("nextval", types.OID)
		call := &plan.Call{Func: next, Args: []plan.Expr{integer(int64(col.Sequence), types.OID)}, T: next.Result}
		return b.assign(operand{expr: call}, col, "default expression")
	}
	return plan.Null(col.Type)
}

func (s *scope) scalar(e Scalar) plan.Expr {
	switch {
	case e.Expr == nil && e.Usage == AsGenerated:
		e.Expr = must(postgres.ParseExpr(e.Target.Generated))
		return stored(s.binder, func() plan.Expr { return s.scalar(e) })
	case e.Expr == nil:
		return s.columnDefault(e.Target)
	}
	defer s.enter(string(e.Usage), 0)()
	switch e.Usage {
	case AsCheck:
		return s.boolean(e.Expr, "CHECK")
	case AsCopyWhere:
		return s.boolean(e.Expr, "WHERE")
	case AsDefault, AsGenerated:
		return s.assign(s.operand(e.Expr), e.Target, "default expression")
	}
	o := s.operand(e.Expr)
	if e.Target == nil {
		return s.typed(o)
	}
	if value := s.convert(o, e.Target.Type, functions.Assignment); value != nil {
		return value
	}
	if e.Usage == AsArgument {
		panic(errorAt(start(e.Expr), sqlerr.DatatypeMismatch, "parameter %s of type %s cannot be coerced to the expected type %s",
			e.Target.Name, o.typ().Base(), e.Target.Type.Base()).WithHint("You will need to rewrite or cast the expression."))
	}
	panic(sqlerr.New(sqlerr.DatatypeMismatch, `column "%s" cannot be cast automatically to type %s`,
		e.Target.Name, e.Target.Type.Base()).WithHint("You might need to specify a USING expression with an explicit cast."))
}
