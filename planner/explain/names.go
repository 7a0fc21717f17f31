package explain

import (
	"strconv"

	"github.com/simdsrv/simdsrv/planner/plan"
)

// nameColumns gives the columns of a plan names that tell them apart. A table's column is qualified, and any other
// numbered, only if its name is not the only one of its kind. A grouping key goes by the name of its column.
func (p *printer) nameColumns(root plan.Node) {
	var cols []*plan.Column
	qualifiers, aliases := map[*plan.Column]string{}, map[*plan.Column]*plan.Column{}
	uses := map[string]int{}
	eachNode(root, map[*plan.Subquery]bool{}, func(n plan.Node) {
		switch n := n.(type) {
		case *plan.Scan:
			for _, col := range n.Cols {
				qualifiers[col] = n.Alias + when(n.Alias == "", n.Table.Name)
			}
		case *plan.Aggregate:
			for _, key := range n.Keys {
				if col, ok := key.Expr.(*plan.Column); ok {
					aliases[key.Column] = col
				}
			}
		}
		plan.EachDefined(n, func(col *plan.Column) {
			if cols = append(cols, col); aliases[col] == nil {
				uses[col.Name]++
			}
		})
	})
	taken := map[string]int{}
	for _, col := range cols {
		if original := aliases[col]; original != nil {
			p.names[col] = p.column(original)
			continue
		}
		name := col.Name
		if uses[name] > 1 && qualifiers[col] != "" {
			name = qualifiers[col] + "." + name
		}
		if taken[name]++; taken[name] > 1 {
			name += "_" + strconv.Itoa(taken[name])
		}
		p.names[col] = name
	}
}

// eachNode visits the nodes of a plan and of its subqueries, each after its inputs.
func eachNode(n plan.Node, seen map[*plan.Subquery]bool, visit func(plan.Node)) {
	for _, input := range plan.Inputs(n) {
		eachNode(input, seen, visit)
	}
	plan.EachExpr(n, func(e plan.Expr) {
		plan.Walk(e, func(x plan.Expr) bool {
			if q, ok := x.(*plan.Subquery); ok && !seen[q] {
				seen[q] = true
				eachNode(q.Root, seen, visit)
			}
			return true
		})
	})
	visit(n)
}
