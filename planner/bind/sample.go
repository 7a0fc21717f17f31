package bind

import (
	"math"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// sample binds TABLESAMPLE as a filter on the ids of rows. SYSTEM, which may pick by blocks, picks by rows too.
func (s *scope) sample(ref *ast.Table) source {
	const misplaced = "TABLESAMPLE clause can only be applied to tables and materialized views"
	if _, ok := s.readCTE(ref.Name); ok || s.findTable(ref.Name).Kind == catalog.KindView {
		panic(errorAt(ref.Name.Position(), sqlerr.FeatureNotSupported, misplaced))
	}
	clause, method := ref.Sample, ref.Sample.Method
	switch {
	case !inSystemSchema(method.Schema) || method.Name != "system" && method.Name != "bernoulli":
		panic(errorAt(method.Position(), sqlerr.UndefinedObject, "tablesample method %s does not exist", method))
	case len(clause.Args) != 1:
		panic(errorAt(method.Position(), sqlerr.InvalidTablesampleArgument,
			"tablesample method %s requires 1 argument, not %d", method, len(clause.Args)))
	}
	percent := s.sampleArgument(clause.Args[0], "TABLESAMPLE", types.Float4)
	src := s.table(&ast.Table{Name: ref.Name, Alias: ref.Alias})
	test := s.callBuiltin("$sample", types.Of(types.Bool), percent)
	if clause.Seed != nil {
		seed := s.sampleArgument(clause.Seed, "REPEATABLE", types.Float8)
		test = s.callBuiltin("$repeatable_sample", types.Of(types.Bool), percent, seed, s.rowID(src.top().scan, types.Int8))
	}
	src.node = filter(src.node, test)
	return src
}

// sampleArgument makes NaN of NULL, which is as wrong but reaches the function.
func (s *scope) sampleArgument(e ast.Expr, construct string, kind types.Kind) plan.Expr {
	t := types.Of(kind)
	value := s.fixedValue(e, "functions in FROM", construct, t)
	return &plan.Coalesce{Args: []plan.Expr{value, &plan.Const{Value: types.Value{Float: math.NaN()}, T: t}}, T: t}
}
