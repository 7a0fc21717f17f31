package mysql

import (
	"math"
	"slices"
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"
	driver "github.com/pingcap/tidb/pkg/parser/test_driver"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// level is the state of lowering one SELECT.
type level struct {
	division
	// aliases holds the expressions of the select list that the clause in hand may name.
	aliases map[string]my.ExprNode
	// aliasWins, if set, reports whether an alias hides a column of its name.
	aliasWins func(name string) bool
	// aggregated and windowed say whether such a call has been seen.
	aggregated, windowed bool
	// mentioned, if not nil, collects the names of columns.
	mentioned map[string]bool
}

// result lowers a query whose rows go to the client, and keeps the spelling of its columns' names.
func (l *lowerer) result(node my.Node) *ast.Query {
	q := l.query(node)
	for {
		switch n := node.(type) {
		case *my.SetOprStmt:
			node = n.SelectList
			continue
		case *my.SetOprSelectList:
			node = n.Selects[0]
			continue
		case *my.SelectStmt:
			q.Labels = map[string]string{}
			for _, f := range fieldsOf(n) {
				q.Labels[fold(label(f))] = types.ClipName(label(f))
			}
		}
		return q
	}
}

func (l *lowerer) query(node my.Node) *ast.Query {
	defer l.enter()()
	defer func(outer level) { l.level = outer }(l.level)
	l.level = level{mentioned: l.mentioned}
	switch n := node.(type) {
	case *my.SubqueryExpr:
		return l.query(n.Query)
	case *my.SetOprStmt:
		return l.surround(l.query(n.SelectList), n.With, n.OrderBy, n.Limit)
	case *my.SetOprSelectList:
		return l.surround(l.setOperations(n.Selects), n.With, n.OrderBy, n.Limit)
	case *my.SelectStmt:
		return l.selectStmt(n)
	}
	panic(l.refuse("%s as a query", nodeName(node, "Stmt")))
}

// surround adds clauses to a query, or to a new one around it if it has clauses of its own.
func (l *lowerer) surround(q *ast.Query, with *my.WithClause, order *my.OrderByClause, limit *my.Limit) *ast.Query {
	if with != nil && q.With != nil || order != nil && q.OrderBy != nil || (order != nil || limit != nil) && (q.Limit != nil || q.Offset != nil) {
		q = &ast.Query{Body: &ast.Select{
			Targets: []ast.Target{{Expr: &ast.Star{}}}, From: []ast.TableExpr{&ast.DerivedTable{Query: q, Alias: ast.Alias{Name: "rows"}}},
		}}
	}
	if with != nil {
		q.With = l.with(with)
	}
	if order != nil {
		q.OrderBy = l.orderBy(order, l.key)
	}
	if limit != nil {
		q.Limit, q.Offset = l.count(limit.Count), l.count(limit.Offset)
	}
	return q
}

// count lowers a number of rows. MySQL's way to say "all the rest" is the largest unsigned integer.
func (l *lowerer) count(e my.ExprNode) ast.Expr {
	if v, ok := e.(*driver.ValueExpr); ok && v.Kind() == driver.KindUint64 {
		return num(int64(min(v.GetUint64(), math.MaxInt64/2)))
	}
	if e == nil {
		return nil
	}
	return l.value(e)
}

func (l *lowerer) with(with *my.WithClause) *ast.With {
	if with == nil {
		return nil
	}
	return &ast.With{Recursive: with.IsRecursive, CTEs: each(with.CTEs, func(c *my.CommonTableExpression) *ast.CTE {
		cte := &ast.CTE{Name: fold(c.Name.O), Columns: foldAll(c.ColNameList), Query: l.query(c.Query)}
		if with.IsRecursive {
			widenCounters(cte.Query)
		}
		return cte
	})}
}

// widenCounters makes a bigint of each integer that a recursion starts from, as arithmetic on it gives one.
func widenCounters(q *ast.Query) {
	if union, ok := q.Body.(*ast.SetOp); ok {
		if start, ok := union.Left.Body.(*ast.Select); ok {
			for i, t := range start.Targets {
				if isNumeral(t.Expr) {
					start.Targets[i].Expr = number(t.Expr)
				}
			}
		}
	}
}

// setOperations builds a tree of a flat list, in which INTERSECT binds more tightly than the others.
func (l *lowerer) setOperations(inputs []my.Node) *ast.Query {
	if l.depth+len(inputs) > MaxDepth {
		panic(tooDeep())
	}
	defer func(depth int) { l.depth = depth }(l.depth)
	l.depth += len(inputs) - 1
	root := l.query(inputs[0])
	last := &root // the operand that an INTERSECT would take
	for _, input := range inputs[1:] {
		operation := setOperation(input)
		operation.Right = l.query(input)
		if operation.Kind == ast.Intersect {
			operation.Left = *last
			*last = &ast.Query{Body: operation}
		} else {
			operation.Left = root
			root, last = &ast.Query{Body: operation}, &operation.Right
		}
	}
	return root
}

// setOperation returns the operation that was written before an input.
func setOperation(input my.Node) *ast.SetOp {
	var written my.SetOprType
	if list, ok := input.(*my.SetOprSelectList); ok {
		written = *list.AfterSetOperator
	} else {
		written = *input.(*my.SelectStmt).AfterSetOperator
	}
	kind, all := strings.CutSuffix(written.String(), " ALL")
	return &ast.SetOp{Kind: ast.SetOpKind(kind), All: all}
}

func fieldsOf(n *my.SelectStmt) []*my.SelectField {
	if n.Fields == nil {
		return nil
	}
	return n.Fields.Fields
}

func (l *lowerer) selectStmt(n *my.SelectStmt) *ast.Query {
	l.refuseIf(n.LockInfo != nil && n.LockInfo.LockType != my.SelectLockNone, "a locking clause")
	l.refuseIf(n.SelectIntoOpt != nil, "SELECT ... INTO")
	l.refuseIf(n.SelectStmtOpts != nil && n.CalcFoundRows, "SQL_CALC_FOUND_ROWS")
	l.refuseIf(n.Kind == my.SelectStmtKindValues, "VALUES as a query")
	s := &ast.Select{Distinct: n.Distinct, Targets: each(fieldsOf(n), l.target), Where: l.condition(n.Where)}
	if n.From != nil {
		s.From = []ast.TableExpr{l.table(n.From.TableRefs)}
	}
	for i := range n.WindowSpecs {
		s.Windows = append(s.Windows, l.window(&n.WindowSpecs[i]))
	}
	l.aliases = map[string]my.ExprNode{}
	for _, f := range slices.Backward(fieldsOf(n)) {
		if f.AsName.O != "" {
			l.aliases[fold(f.AsName.O)] = f.Expr
		}
	}
	q := &ast.Query{Body: s}
	if n.GroupBy != nil {
		l.groupBy(s, n.GroupBy)
		if n.GroupBy.Rollup && n.OrderBy == nil && !n.Distinct {
			q.OrderBy = rollupOrder(s)
		}
	}
	if n.Having != nil {
		l.having(s, n)
	}
	return l.surround(q, n.With, n.OrderBy, n.Limit)
}

// label returns the name of a result column. That of an expression is its text.
func label(f *my.SelectField) string {
	if f.AsName.O != "" || f.Expr == nil {
		return f.AsName.O
	}
	switch e := unbracketed(f.Expr).(type) {
	case *my.ColumnNameExpr:
		return e.Name.Name.O
	case *driver.ValueExpr:
		if e.Kind() == driver.KindString {
			return e.GetString()
		}
	}
	const enough = 256
	text := f.OriginalText()
	return strings.TrimSpace(strings.ToValidUTF8(text[:min(len(text), enough)], ""))
}

func unbracketed(e my.ExprNode) my.ExprNode {
	for p, ok := e.(*my.ParenthesesExpr); ok; p, ok = e.(*my.ParenthesesExpr) {
		e = p.Expr
	}
	return e
}

func (l *lowerer) target(f *my.SelectField) ast.Target {
	at := ast.Pos(l.start + f.Offset + 1)
	if star := f.WildCard; star != nil {
		return ast.Target{Pos: at, Expr: &ast.Star{Pos: at, Qualifier: parts(star.Schema, star.Table)}}
	}
	t := ast.Target{Pos: at, Expr: l.shown(f.Expr), Alias: fold(label(f))}
	if ref, ok := t.Expr.(*ast.ColumnRef); ok && ref.Parts[len(ref.Parts)-1] == t.Alias {
		t.Alias = ""
	}
	return t
}

// parts returns the parts of a dotted name that were written.
func parts(names ...my.CIStr) []string {
	return slices.DeleteFunc(foldAll(names), func(name string) bool { return name == "" })
}

func (l *lowerer) column(name *my.ColumnName) ast.Expr {
	ref := &ast.ColumnRef{Parts: parts(name.Schema, name.Table, name.Name)}
	if name.Name.O == "" {
		panic(sqlerr.New(sqlerr.SyntaxError, "zero-length delimited identifier").At(l.at.Position()))
	}
	if l.mentioned != nil {
		l.mentioned[fold(name.Name.O)] = true
	}
	aliased, aliases := l.aliases[ref.Parts[0]], l.aliases
	if len(ref.Parts) > 1 || aliased == nil {
		return ref
	}
	l.aliases = nil
	defer func() { l.aliases = aliases }()
	if l.aliasWins != nil && l.aliasWins(ref.Parts[0]) {
		return l.value(aliased)
	}
	ref.Otherwise = l.value(aliased)
	if same, ok := ref.Otherwise.(*ast.ColumnRef); ok && same.Parts[len(same.Parts)-1] == ref.Parts[0] {
		return same
	}
	return ref
}

// key lowers an item of GROUP BY or ORDER BY. A bare name or a position is the binder's to resolve.
func (l *lowerer) key(e my.ExprNode) ast.Expr {
	switch e := e.(type) {
	case *my.PositionExpr:
		l.refuseIf(e.P != nil, "a parameter as a column's position")
		return num(int64(e.N))
	case *my.ColumnNameExpr:
		defer func(aliases map[string]my.ExprNode) { l.aliases = aliases }(l.aliases)
		l.aliases = nil
	}
	key := l.shown(e)
	if _, constant := key.(*ast.Literal); constant { // as in ORDER BY NULL
		return cast(key, "text")
	}
	return key
}

func (l *lowerer) orderBy(clause *my.OrderByClause, key func(my.ExprNode) ast.Expr) []ast.OrderItem {
	if clause == nil {
		return nil
	}
	return each(clause.Items, func(item *my.ByItem) ast.OrderItem {
		if item.Desc {
			return ast.OrderItem{Expr: key(item.Expr), Desc: true, Nulls: ast.NullsLast}
		}
		return ast.OrderItem{Expr: key(item.Expr), Nulls: ast.NullsFirst}
	})
}

func (l *lowerer) groupBy(s *ast.Select, clause *my.GroupByClause) {
	s.GroupBy = each(clause.Items, func(item *my.ByItem) ast.GroupItem {
		l.refuseIf(!item.NullOrder, "ASC or DESC in GROUP BY")
		return ast.GroupItem{Exprs: []ast.Expr{l.key(item.Expr)}}
	})
	if clause.Rollup {
		s.GroupBy = []ast.GroupItem{{Kind: ast.GroupRollup, Items: s.GroupBy}}
	}
}

// rollupOrder sorts the groups of WITH ROLLUP as MySQL does, with each total after its details.
func rollupOrder(s *ast.Select) (order []ast.OrderItem) {
	for _, item := range s.GroupBy[0].Items {
		key := item.Exprs[0]
		for i, t := range s.Targets {
			ref, named := key.(*ast.ColumnRef)
			if position, _ := literalOf(key, ast.NumberLiteral); position == num(int64(i+1)).(*ast.Literal).Text {
				key = t.Expr
				break
			} else if named && len(ref.Parts) == 1 && ref.Parts[0] == t.Alias {
				key = &ast.ColumnRef{Pos: ref.Pos, Parts: ref.Parts, Otherwise: t.Expr}
				break
			}
		}
		// Inside COALESCE a name means what it means in GROUP BY.
		order = append(order, ast.OrderItem{Expr: &ast.Grouping{Args: []ast.Expr{key}}},
			ast.OrderItem{Expr: conditional(ast.Coalesce, key), Nulls: ast.NullsFirst})
	}
	return order
}

// having lowers HAVING, in which an alias hides any column but a grouped one. Without groups it filters rows.
func (l *lowerer) having(s *ast.Select, n *my.SelectStmt) {
	grouped := map[string]bool{}
	if n.GroupBy != nil {
		for _, item := range n.GroupBy.Items {
			if c, ok := item.Expr.(*my.ColumnNameExpr); ok {
				grouped[fold(c.Name.Name.O)] = true
			}
		}
	}
	l.aliasWins = func(name string) bool { return !grouped[name] }
	s.Having = l.condition(n.Having.Expr)
	l.aliasWins = nil
	if n.GroupBy == nil && !l.aggregated {
		l.refuseIf(l.windowed, "HAVING without groups in a query with a window function")
		s.Where, s.Having = and(s.Where, s.Having), nil
	}
}

func (l *lowerer) table(node my.ResultSetNode) ast.TableExpr {
	defer l.enter()()
	if j, ok := node.(*my.Join); ok {
		return l.join(j)
	}
	source := node.(*my.TableSource)
	alias := ast.Alias{Name: fold(source.AsName.O), Columns: foldAll(source.ColumnNames)}
	if name, ok := source.Source.(*my.TableName); ok {
		return &ast.Table{Name: l.tableName(name), Alias: alias}
	}
	if alias.Name == "" {
		panic(sqlerr.New(sqlerr.SyntaxError, "subquery in FROM must have an alias"))
	}
	return &ast.DerivedTable{Lateral: source.Lateral, Query: l.query(source.Source), Alias: alias}
}

// tableName lowers a name, whose database is a schema. Index hints never change an answer.
func (l *lowerer) tableName(name *my.TableName) ast.Name {
	l.refuseIf(len(name.PartitionNames) > 0, "PARTITION")
	l.refuseIf(name.TableSample != nil, "TABLESAMPLE")
	l.refuseIf(name.AsOf != nil, "AS OF")
	if name.Name.O == "" {
		panic(sqlerr.New(sqlerr.SyntaxError, "zero-length delimited identifier"))
	}
	return ast.Name{Schema: fold(name.Schema.O), Name: fold(name.Name.O)}
}

func (l *lowerer) join(j *my.Join) ast.TableExpr {
	if j.Right == nil {
		return l.table(j.Left)
	}
	join := &ast.Join{
		Kind: map[my.JoinType]ast.JoinKind{my.LeftJoin: ast.LeftJoin, my.RightJoin: ast.RightJoin}[j.Tp],
		Left: l.table(j.Left), Right: l.table(j.Right), Natural: j.NaturalJoin,
		Using: each(j.Using, func(c *my.ColumnName) string { return fold(c.Name.O) }),
	}
	if j.On != nil {
		join.On = l.condition(j.On.Expr)
	}
	// The parser gives all the joins that follow one of these to its right side.
	if right, ok := j.Right.(*my.Join); ok && right.Right != nil && !right.ExplicitParens {
		l.refuseIf(j.NaturalJoin || j.StraightJoin && j.On == nil && j.Using == nil, "another join after NATURAL JOIN or STRAIGHT_JOIN without brackets")
	}
	return join
}
