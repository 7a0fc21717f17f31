package scalar

import "github.com/simdsrv/simdsrv/planner/plan"

// EqualColumns returns the two columns that e equates, if that is what it does.
func EqualColumns(e plan.Expr) (left, right *plan.Column, ok bool) {
	cmp, ok := e.(*plan.Compare)
	if !ok || cmp.Op != plan.Eq {
		return nil, nil, false
	}
	left, _ = cmp.Left.(*plan.Column)
	right, _ = cmp.Right.(*plan.Column)
	return left, right, left != nil && right != nil
}

// Classes returns the sets of columns that the conditions make equal, in the order in which they appear.
func Classes(conditions []plan.Expr) [][]*plan.Column {
	var cols []*plan.Column
	var parent map[*plan.Column]*plan.Column
	root := func(col *plan.Column) *plan.Column {
		if parent[col] == nil {
			parent[col], cols = col, append(cols, col)
		}
		for parent[col] != col {
			parent[col] = parent[parent[col]]
			col = parent[col]
		}
		return col
	}
	for _, e := range conditions {
		if left, right, ok := EqualColumns(e); ok {
			if parent == nil {
				parent = map[*plan.Column]*plan.Column{}
			}
			a := root(left)
			parent[root(right)] = a
		}
	}
	var classes [][]*plan.Column
	index := map[*plan.Column]int{}
	for _, col := range cols {
		i, ok := index[root(col)]
		if !ok {
			i, classes = len(classes), append(classes, nil)
			index[root(col)] = i
		}
		classes[i] = append(classes[i], col)
	}
	return classes
}

// TestedColumn returns the column that e compares with constants, or nil. Such a test gives the same answer for
// any value that is equal to the column's.
func TestedColumn(e plan.Expr) *plan.Column {
	switch e := e.(type) {
	case *plan.Compare:
		if col, ok := e.Left.(*plan.Column); ok && allConstant([]plan.Expr{e.Right}) {
			return col
		}
	case *plan.In:
		col, _ := listTest(e)
		return col
	}
	return nil
}
