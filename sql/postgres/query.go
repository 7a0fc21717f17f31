package postgres

import (
	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

func (l *lowerer) query(s *pg.SelectStmt) *ast.Query {
	if s.IntoClause != nil {
		panic(syntaxError(pos(s.IntoClause.Rel.Location), "SELECT ... INTO is not allowed here"))
	}
	return &ast.Query{
		Source: ast.Source{Text: l.text},
		With:   l.with(s.WithClause), Body: l.queryBody(s), OrderBy: l.orderBy(s.SortClause),
		Limit: l.expr(s.LimitCount), Offset: l.expr(s.LimitOffset),
		WithTies: s.LimitOption == pg.LimitOption_LIMIT_OPTION_WITH_TIES, Locks: each(s.LockingClause, l.rowLock),
	}
}

func (l *lowerer) rowLock(n *pg.Node) ast.RowLock {
	c := n.GetLockingClause()
	clause := [...]string{"FOR KEY SHARE", "FOR SHARE", "FOR NO KEY UPDATE", "FOR UPDATE"}[c.Strength-pg.LockClauseStrength_LCS_FORKEYSHARE]
	refuseIf(!l.direct, 0, clause+" in a cursor or a definition")
	refuseIf(c.WaitPolicy == pg.LockWaitPolicy_LockWaitSkip, 0, "SKIP LOCKED")
	l.effects = true
	return ast.RowLock{
		Clause: clause, Of: relations(c.LockedRels),
		Shared: c.Strength <= pg.LockClauseStrength_LCS_FORSHARE, NoWait: c.WaitPolicy == pg.LockWaitPolicy_LockWaitError,
	}
}

func (l *lowerer) queryBody(s *pg.SelectStmt) ast.QueryBody {
	var kind ast.SetOpKind
	switch {
	case len(s.ValuesLists) > 0:
		return &ast.Values{Rows: each(s.ValuesLists, func(n *pg.Node) []ast.Expr { return l.exprs(items(n)) })}
	case s.Op == pg.SetOperation_SETOP_UNION:
		kind = ast.Union
	case s.Op == pg.SetOperation_SETOP_INTERSECT:
		kind = ast.Intersect
	case s.Op == pg.SetOperation_SETOP_EXCEPT:
		kind = ast.Except
	default:
		return l.selectBody(s)
	}
	return &ast.SetOp{Kind: kind, All: s.All, Left: l.query(s.Larg), Right: l.query(s.Rarg)}
}

func (l *lowerer) selectBody(s *pg.SelectStmt) *ast.Select {
	out := &ast.Select{
		Targets: l.targets(s.TargetList), From: l.from(s.FromClause), Where: l.expr(s.WhereClause),
		GroupBy: each(s.GroupClause, l.groupItem), GroupDistinct: s.GroupDistinct, Having: l.expr(s.HavingClause),
		Windows: each(s.WindowClause, func(n *pg.Node) *ast.Window { return l.window(n.GetWindowDef()) }),
	}
	// Plain DISTINCT is a list of one empty node.
	if len(s.DistinctClause) == 1 && s.DistinctClause[0].GetNode() == nil {
		out.Distinct = true
	} else {
		out.DistinctOn = l.exprs(s.DistinctClause)
	}
	return out
}

func (l *lowerer) targets(nodes []*pg.Node) []ast.Target {
	return each(nodes, func(n *pg.Node) ast.Target {
		t := n.GetResTarget()
		return ast.Target{Pos: pos(t.Location), Expr: l.expr(t.Val), Alias: t.Name}
	})
}

func (l *lowerer) with(w *pg.WithClause) *ast.With {
	if w == nil {
		return nil
	}
	return &ast.With{Recursive: w.Recursive, CTEs: each(w.Ctes, func(n *pg.Node) *ast.CTE {
		c := n.GetCommonTableExpr()
		if c.Ctequery.GetSelectStmt() == nil {
			refuseIf(w != l.top, pos(c.Location), "a change in WITH, other than at the top of a query or another change,")
			l.effects = true
		}
		return l.cte(c)
	})}
}

func (l *lowerer) cte(c *pg.CommonTableExpr) *ast.CTE {
	at := pos(c.Location)
	refuseIf(c.SearchClause != nil, at, "the SEARCH clause")
	refuseIf(c.CycleClause != nil, at, "the CYCLE clause")
	out := &ast.CTE{Pos: at, Name: c.Ctename, Columns: words(c.Aliascolnames)}
	switch v := c.Ctequery.Node.(type) {
	case *pg.Node_SelectStmt:
		out.Query = l.query(v.SelectStmt)
	case *pg.Node_InsertStmt:
		out.Change = l.insert(v.InsertStmt)
	case *pg.Node_UpdateStmt:
		out.Change = l.update(v.UpdateStmt)
	case *pg.Node_DeleteStmt:
		out.Change = l.delete(v.DeleteStmt)
	default:
		panic(unsupported(at, "MERGE in WITH"))
	}
	switch c.Ctematerialized {
	case pg.CTEMaterialize_CTEMaterializeAlways:
		out.Materialize = ast.Materialized
	case pg.CTEMaterialize_CTEMaterializeNever:
		out.Materialize = ast.NotMaterialized
	default:
	}
	return out
}

func (l *lowerer) orderBy(nodes []*pg.Node) []ast.OrderItem {
	return each(nodes, func(n *pg.Node) ast.OrderItem {
		s := n.GetSortBy()
		item := ast.OrderItem{Expr: l.expr(s.Node), Desc: s.SortbyDir == pg.SortByDir_SORTBY_DESC, Nulls: nullsOrder(s.SortbyNulls)}
		if s.SortbyDir == pg.SortByDir_SORTBY_USING {
			op := qualifiedName(s.UseOp, pos(s.Location))
			plain := (op.Name == "<" || op.Name == ">") && (op.Schema == "" || op.Schema == "pg_catalog")
			refuseIf(!plain, op.Pos, "ORDER BY ... USING "+op.String())
			item.Desc = op.Name == ">"
		}
		return item
	})
}

func nullsOrder(n pg.SortByNulls) ast.NullsOrder {
	switch n {
	case pg.SortByNulls_SORTBY_NULLS_FIRST:
		return ast.NullsFirst
	case pg.SortByNulls_SORTBY_NULLS_LAST:
		return ast.NullsLast
	default:
		return ast.NullsDefault
	}
}

func (l *lowerer) groupItem(n *pg.Node) ast.GroupItem {
	set := n.GetGroupingSet()
	if set == nil {
		exprs := appendFlattened(nil, l.expr(n))
		return ast.GroupItem{Pos: ast.Pos(exprs[0].Position()), Exprs: exprs}
	}
	item := ast.GroupItem{Pos: pos(set.Location), Items: each(set.Content, l.groupItem)}
	switch set.Kind {
	case pg.GroupingSetKind_GROUPING_SET_ROLLUP:
		item.Kind = ast.GroupRollup
	case pg.GroupingSetKind_GROUPING_SET_CUBE:
		item.Kind = ast.GroupCube
	case pg.GroupingSetKind_GROUPING_SET_SETS:
		item.Kind = ast.GroupSets
	default:
	}
	return item
}

// appendFlattened appends e, or its parts if it is (a, b), which in GROUP BY is a list and not a row.
func appendFlattened(dst []ast.Expr, e ast.Expr) []ast.Expr {
	row, ok := e.(*ast.Row)
	if !ok || row.Explicit {
		return append(dst, e)
	}
	for _, field := range row.Fields {
		dst = appendFlattened(dst, field)
	}
	return dst
}

func (l *lowerer) from(nodes []*pg.Node) []ast.TableExpr { return each(nodes, l.tableExpr) }

func (l *lowerer) tableExpr(n *pg.Node) ast.TableExpr {
	switch v := n.Node.(type) {
	case *pg.Node_RangeVar:
		return new(table(v.RangeVar))
	case *pg.Node_RangeSubselect:
		s := v.RangeSubselect
		if s.Alias == nil {
			panic(syntaxError(0, "subquery in FROM must have an alias").WithHint("For example, FROM (SELECT ...) AS t."))
		}
		return &ast.DerivedTable{Lateral: s.Lateral, Query: l.query(s.Subquery.GetSelectStmt()), Alias: alias(s.Alias)}
	case *pg.Node_RangeFunction:
		return l.functionTable(v.RangeFunction)
	case *pg.Node_JoinExpr:
		return l.join(v.JoinExpr)
	case *pg.Node_RangeTableSample:
		s := v.RangeTableSample
		t := table(s.Relation.GetRangeVar())
		t.Sample = &ast.Sample{Method: qualifiedName(s.Method, pos(s.Location)), Args: l.exprs(s.Args), Seed: l.expr(s.Repeatable)}
		return &t
	case *pg.Node_JsonTable:
		panic(unsupported(pos(v.JsonTable.Location), "JSON_TABLE"))
	}
	panic(unsupported(0, "XMLTABLE"))
}

func table(r *pg.RangeVar) ast.Table { return ast.Table{Name: relation(r), Alias: alias(r.Alias)} }

func (l *lowerer) functionTable(f *pg.RangeFunction) ast.TableExpr {
	funcs := each(f.Functions, func(n *pg.Node) ast.TableFunc {
		pair := items(n) // the call and its column definitions
		return ast.TableFunc{Call: l.expr(pair[0]), Columns: each(items(pair[1]), l.bareColumn)}
	})
	if len(f.Coldeflist) > 0 {
		if len(funcs) > 1 || funcs[0].Columns != nil || f.Ordinality {
			panic(syntaxError(0, "a column definition list needs a single function without ORDINALITY or a list of its own"))
		}
		funcs[0].Columns = each(f.Coldeflist, l.bareColumn)
	}
	return &ast.FunctionTable{Funcs: funcs, Ordinality: f.Ordinality, Alias: alias(f.Alias)}
}

func (l *lowerer) join(j *pg.JoinExpr) ast.TableExpr {
	out := &ast.Join{
		Left: l.tableExpr(j.Larg), Right: l.tableExpr(j.Rarg), Natural: j.IsNatural,
		Using: words(j.UsingClause), UsingAlias: j.JoinUsingAlias.GetAliasname(), On: l.expr(j.Quals), Alias: alias(j.Alias),
	}
	switch j.Jointype {
	case pg.JoinType_JOIN_LEFT:
		out.Kind = ast.LeftJoin
	case pg.JoinType_JOIN_RIGHT:
		out.Kind = ast.RightJoin
	case pg.JoinType_JOIN_FULL:
		out.Kind = ast.FullJoin
	default:
	}
	return out
}
