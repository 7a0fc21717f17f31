package plan

// MapDefined returns n with f applied to each column that n itself defines, or that a Project passes on;
// n itself if f changes none.
func MapDefined(n Node, f func(*Column) *Column) Node {
	m := exprMapper{f: func(e Expr) Expr { return f(e.(*Column)) }}
	switch n := n.(type) {
	case *Scan:
		return rebuilt(&m, n, Scan{Table: n.Table, Alias: n.Alias, Cols: m.columns(n.Cols), Ordinals: n.Ordinals})
	case *External:
		return rebuilt(&m, n, External{Relation: n.Relation, Name: n.Name, Cols: m.columns(n.Cols)})
	case *Values:
		return rebuilt(&m, n, Values{Cols: m.columns(n.Cols), Rows: n.Rows})
	case *SharedScan:
		return rebuilt(&m, n, SharedScan{Shared: n.Shared, Cols: m.columns(n.Cols), Ordinals: n.Ordinals})
	case *Project:
		return rebuilt(&m, n, Project{Input: n.Input, Exprs: m.targets(n.Exprs)})
	case *Expand:
		calls := mapItems(n.Calls, func(c SetCall) (SetCall, bool) {
			cols := m.columns(c.Cols)
			return SetCall{Func: c.Func, Args: c.Args, Cols: cols}, !same(cols, c.Cols)
		})
		return rebuilt(&m, n, Expand{Input: n.Input, Calls: calls, Ordinality: m.column(n.Ordinality)})
	case *Join:
		c := *n
		c.Marker = m.column(n.Marker)
		return rebuilt(&m, n, c)
	case *Aggregate:
		c := *n
		c.Keys, c.SetIndex = m.targets(n.Keys), m.column(n.SetIndex)
		c.Calls = mapItems(n.Calls, func(call AggregateCall) (AggregateCall, bool) {
			old := call.Column
			call.Column = m.column(old)
			return call, call.Column != old
		})
		return rebuilt(&m, n, c)
	case *Window:
		c := *n
		c.Calls = mapItems(n.Calls, func(call WindowCall) (WindowCall, bool) {
			old := call.Column
			call.Column = m.column(old)
			return call, call.Column != old
		})
		return rebuilt(&m, n, c)
	case *SetOp:
		c := *n
		c.Cols = m.columns(n.Cols)
		return rebuilt(&m, n, c)
	case *Recursive:
		c := *n
		c.Cols = m.columns(n.Cols)
		return rebuilt(&m, n, c)
	default:
		return n
	}
}

// EachDefined calls visit with the columns that n itself defines. Those that it only passes on are left out.
func EachDefined(n Node, visit func(*Column)) {
	if p, ok := n.(*Project); ok {
		for _, a := range p.Exprs {
			if a.Expr != a.Column {
				visit(a.Column)
			}
		}
		return
	}
	MapDefined(n, func(c *Column) *Column {
		visit(c)
		return c
	})
}

func (m *exprMapper) targets(list []Assignment) []Assignment {
	return mapList(list, func(a Assignment) Assignment { return Assignment{Column: m.column(a.Column), Expr: a.Expr} })
}
