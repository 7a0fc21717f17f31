package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// groupingMask binds GROUPING(), which has a bit for each argument that the row's set leaves out.
func (s *scope) groupingMask(e *ast.Grouping) plan.Expr {
	if len(e.Args) > maxGroupingArgs {
		panic(errorAt(e.Position(), sqlerr.TooManyArguments, "GROUPING must have fewer than %d arguments", maxGroupingArgs+1))
	}
	var args []operand
	if owner := s.aggregateLevel(func() { args = s.operands(e.Args) }); owner != s {
		return again(s.binder, func() plan.Expr { return owner.groupingMask(e) })
	}
	s.checkAggregateAllowed("grouping operations", e.Position())
	g := &s.grouping
	keys := make([]int, len(args))
	for i, arg := range args {
		var ok bool
		if keys[i], ok = g.find(arg.expr); !ok {
			panic(errorAt(start(arg.src), sqlerr.GroupingError,
				"arguments to GROUPING must be grouping expressions of the associated query level"))
		}
	}
	return g.masks(keys)
}

func (g *grouping) masks(keys []int) plan.Expr {
	setsWith := map[int64][]plan.Expr{}
	var masks []int64
	for n, set := range g.sets {
		var mask int64
		for _, key := range keys {
			if mask <<= 1; !slices.Contains(set, key) {
				mask |= 1
			}
		}
		if mask != 0 && setsWith[mask] == nil {
			masks = append(masks, mask)
		}
		setsWith[mask] = append(setsWith[mask], integer(int64(n), types.Int4))
	}
	result := &plan.Case{Else: integer(0, types.Int4), T: types.Of(types.Int4)}
	if len(masks) == 0 {
		return result.Else
	}
	for _, mask := range masks {
		result.Whens = append(result.Whens,
			plan.When{If: &plan.In{Arg: g.setIndex, List: setsWith[mask]}, Then: integer(mask, types.Int4)})
	}
	return result
}
