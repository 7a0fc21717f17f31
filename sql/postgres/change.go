package postgres

import (
	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

func (l *lowerer) insert(s *pg.InsertStmt) ast.Statement {
	out := &ast.Insert{With: l.with(s.WithClause), Table: table(s.Relation), Columns: each(s.Cols, targetColumn), Overriding: overriding(s.Override)}
	if s.SelectStmt != nil {
		out.Query = l.query(s.SelectStmt.GetSelectStmt())
	}
	out.OnConflict, out.Returning = l.onConflict(s.OnConflictClause), l.targets(s.ReturningList)
	return out
}

func overriding(kind pg.OverridingKind) ast.Overriding {
	switch kind {
	case pg.OverridingKind_OVERRIDING_SYSTEM_VALUE:
		return ast.OverridingSystem
	case pg.OverridingKind_OVERRIDING_USER_VALUE:
		return ast.OverridingUser
	default:
		return ast.OverridingNone
	}
}

func targetColumn(n *pg.Node) ast.Ident {
	t := n.GetResTarget()
	refuseIf(len(t.Indirection) > 0, pos(t.Location), "an element or field of a column as the target of INSERT")
	return ast.Ident{Pos: pos(t.Location), Name: t.Name}
}

func (l *lowerer) onConflict(c *pg.OnConflictClause) *ast.OnConflict {
	if c == nil {
		return nil
	}
	at := pos(c.Location)
	if c.Infer == nil && len(c.TargetList) > 0 {
		panic(syntaxError(at, "ON CONFLICT DO UPDATE requires inference specification or constraint name"))
	}
	refuseIf(c.Infer.GetWhereClause() != nil, at, "a WHERE clause in the target of ON CONFLICT")
	columns := each(c.Infer.GetIndexElems(), func(n *pg.Node) ast.Ident {
		return ast.Ident{Pos: pos(c.Infer.Location), Name: plainIndexColumn(n, "the target of ON CONFLICT")}
	})
	return &ast.OnConflict{
		Pos: at, Columns: columns, Constraint: c.Infer.GetConname(),
		Set: l.assignments(c.TargetList), Where: l.expr(c.WhereClause),
	}
}

func (l *lowerer) assignments(nodes []*pg.Node) []ast.Assignment {
	var source ast.Expr // of the current (a, b) = ...
	return each(nodes, func(n *pg.Node) ast.Assignment {
		t := n.GetResTarget()
		a := ast.Assignment{Column: ast.Ident{Pos: pos(t.Location), Name: t.Name}}
		for _, step := range t.Indirection {
			refuseIf(step.GetAIndices() == nil, a.Column.Pos, "assignment to a field of a column")
			a.Indexes = append(a.Indexes, l.index(step.GetAIndices()))
		}
		multiple := t.Val.GetMultiAssignRef()
		if multiple == nil {
			a.Value = l.expr(t.Val)
			return a
		}
		if multiple.Colno == 1 {
			source = l.expr(multiple.Source)
		}
		if row, ok := source.(*ast.Row); ok {
			a.Value = rowPart(row, multiple, a.Column.Pos)
			return a
		}
		sub, ok := source.(*ast.Subquery)
		refuseIf(!ok || sub.Kind != ast.ScalarSubquery, ast.Pos(source.Position()), "a multiple-column assignment from anything but a row or a subquery")
		a.Value, a.Part, a.Parts = sub, int(multiple.Colno), int(multiple.Ncolumns)
		return a
	})
}

func rowPart(row *ast.Row, part *pg.MultiAssignRef, at ast.Pos) ast.Expr {
	if part.Colno == 1 {
		for _, field := range row.Fields {
			refuseStar(field)
		}
	}
	if len(row.Fields) != int(part.Ncolumns) {
		panic(syntaxError(at, "number of columns does not match number of values"))
	}
	return row.Fields[part.Colno-1]
}

func refuseStar(e ast.Expr) {
	_, star := e.(*ast.Star)
	field, _ := e.(*ast.Field)
	refuseIf(star || field != nil && field.Name == "", ast.Pos(e.Position()), "* in a multiple-column assignment")
}

func (l *lowerer) update(s *pg.UpdateStmt) ast.Statement {
	return &ast.Update{
		With: l.with(s.WithClause), Table: table(s.Relation), Set: l.assignments(s.TargetList),
		From: l.from(s.FromClause), Where: l.expr(s.WhereClause), Returning: l.targets(s.ReturningList),
	}
}

func (l *lowerer) delete(s *pg.DeleteStmt) ast.Statement {
	return &ast.Delete{
		With: l.with(s.WithClause), Table: table(s.Relation),
		Using: l.from(s.UsingClause), Where: l.expr(s.WhereClause), Returning: l.targets(s.ReturningList),
	}
}

func (l *lowerer) merge(s *pg.MergeStmt) ast.Statement {
	refuseIf(len(s.ReturningList) > 0, 0, "RETURNING in MERGE")
	if s.WithClause.GetRecursive() {
		panic(syntaxError(0, "WITH RECURSIVE is not supported for MERGE statement"))
	}
	return &ast.Merge{
		With: l.with(s.WithClause), Table: table(s.Relation), Using: l.tableExpr(s.SourceRelation),
		On: l.expr(s.JoinCondition), Whens: each(s.MergeWhenClauses, l.mergeWhen),
	}
}

func (l *lowerer) mergeWhen(n *pg.Node) ast.MergeWhen {
	w := n.GetMergeWhenClause()
	refuseIf(w.MatchKind == pg.MergeMatchKind_MERGE_WHEN_NOT_MATCHED_BY_SOURCE, 0, "WHEN NOT MATCHED BY SOURCE")
	out := ast.MergeWhen{Matched: w.MatchKind == pg.MergeMatchKind_MERGE_WHEN_MATCHED, Condition: l.expr(w.Condition)}
	switch w.CommandType {
	case pg.CmdType_CMD_INSERT:
		insert := &ast.Insert{Columns: each(w.TargetList, targetColumn), Overriding: overriding(w.Override)}
		if len(w.Values) > 0 {
			insert.Query = &ast.Query{Body: &ast.Values{Rows: [][]ast.Expr{l.exprs(w.Values)}}}
		}
		out.Action = insert
	case pg.CmdType_CMD_UPDATE:
		out.Action = &ast.Update{Set: l.assignments(w.TargetList)}
	case pg.CmdType_CMD_DELETE:
		out.Action = &ast.Delete{}
	default:
	}
	return out
}

func (l *lowerer) copy(s *pg.CopyStmt) ast.Statement {
	refuseIf(s.IsProgram, 0, "COPY with PROGRAM")
	out := &ast.Copy{
		Columns: words(s.Attlist), From: s.IsFrom, File: s.Filename,
		Options: l.options(s.Options), Where: l.expr(s.WhereClause),
	}
	if s.Relation != nil {
		out.Table = relation(s.Relation)
	} else {
		refuseIf(s.Query.GetSelectStmt().GetIntoClause() != nil, 0, "COPY (SELECT INTO)")
		out.Query = l.statement(s.Query)
	}
	return out
}
