package bind

import (
	"github.com/simdsrv/simdsrv/catalog"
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
	percent := s.fixedValue(clause.Args[0], "functions in FROM", "TABLESAMPLE", types.Of(types.Float4))
	seed := s.fixedValue(clause.Seed, "functions in FROM", "REPEATABLE", types.Of(types.Float8))
	src := s.table(&ast.Table{Name: ref.Name, Alias: ref.Alias})
	test := s.callBuiltin("$sample", types.Of(types.Bool), percent)
	if seed != nil {
		test = s.callBuiltin("$repeatable_sample", types.Of(types.Bool), percent, seed, s.rowID(src.top().scan, types.Int8))
	}
	src.node = filter(src.node, test)
	return src
}
