package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// merge plans MERGE as a left join of the source with the table, in which each row picks its WHEN.
func (s *scope) merge(stmt *ast.Merge) (relation, *Write) {
	checkReachable(stmt.Whens)
	c := s.newChange(Merge, stmt.Table.Name, stmt.With)
	src := s.tableExpr(stmt.Using, nil)
	scan, old := s.scanTarget(c, stmt.Table.Alias)
	checkNamesDiffer(src.items, []*item{old})
	both := append(slices.Clip(src.items), old)
	s.items = both
	join := &plan.Join{Kind: plan.Left, Left: src.node, Right: scan, Condition: s.condition(stmt.On, "JOIN conditions", "JOIN/ON")}

	int4 := types.Of(types.Int4)
	choice, chosen := &plan.Case{Else: plan.Null(int4), T: int4}, s.newColumn("when", int4)
	values := make([]plan.Expr, len(old.fields))
	for i, f := range old.fields {
		values[i] = plan.Null(f.expr.Type())
	}
	var removals []plan.Expr
	for n, w := range stmt.Whens {
		if s.items = both; !w.Matched {
			s.items = src.items
		}
		when := plan.When{If: negateIf(w.Matched, &plan.IsNull{Arg: c.rowID}), Then: integer(int64(n), types.Int4)}
		if w.Condition != nil {
			when.If = onlyIf(when.If, s.condition(w.Condition, "MERGE WHEN conditions", "WHEN"))
		}
		applies := &plan.Compare{Op: plan.Eq, Left: chosen, Right: when.Then}
		switch w.Action.(type) {
		case nil:
			when.Then = plan.Null(int4)
		case *ast.Delete:
			removals = append(removals, applies)
		default:
			for i, e := range s.mergedRow(c, old, w.Action, applies) {
				values[i] = &plan.Case{Whens: []plan.When{{If: applies, Then: e}}, Else: values[i], T: values[i].Type()}
			}
		}
		choice.Whens = append(choice.Whens, when)
	}
	c.root = filter(extend(join, []plan.Assignment{{Column: chosen, Expr: choice}}), &plan.Not{Arg: &plan.IsNull{Arg: chosen}})
	c.removes = anyOf(removals)
	s.setRow(c, values)
	return s.finishChange(c, nil)
}

// maxMergeWhens bounds the WHEN clauses of a MERGE, each of which deepens the expression of every column.
const maxMergeWhens = 1000

func checkReachable(whens []ast.MergeWhen) {
	if len(whens) > maxMergeWhens {
		panic(sqlerr.New(sqlerr.StatementTooComplex, "MERGE can have at most %d WHEN clauses", maxMergeWhens))
	}
	settled := map[bool]bool{}
	for _, w := range whens {
		if settled[w.Matched] {
			panic(sqlerr.New(sqlerr.SyntaxError, "unreachable WHEN clause specified after unconditional WHEN clause"))
		}
		settled[w.Matched] = w.Condition == nil
	}
}

// mergedRow returns the row that an INSERT or UPDATE of MERGE makes.
func (s *scope) mergedRow(c *change, old *item, action ast.Statement, applies plan.Expr) []plan.Expr {
	insert, ok := action.(*ast.Insert)
	if !ok {
		return s.updatedRow(c, old, action.(*ast.Update).Set, applies)
	}
	defer s.enter("VALUES", allowSubqueries)()
	in := newInsertion(insert, old.table)
	if insert.Query == nil {
		return s.completeRow(in, nil)
	}
	return s.completeRow(in, s.insertRow(in, s.valuesRow(nil, insert.Query.Body.(*ast.Values).Rows[0])))
}
