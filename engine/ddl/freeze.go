package ddl

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/types"
)

// A definition is kept as text, which other sessions read later. So its dates and times are first spelled in a way
// that depends on neither the time zone, the date style nor the clock.

// freeze respells the literals of a text, given a way to parse and bind it, and the position of its first byte.
func (d definer) freeze(sql string, origin int, read func(string, bind.Options) error) string {
	options, iso := d.BindOptions(), d.Style
	iso.Dates = types.DefaultStyle().Dates
	spellings, changed := map[int]string{}, false
	options.OnLiteral = func(literal *ast.Literal, value *plan.Const) {
		at, spelling := literal.Position()-origin, literal.Text
		if value.T.Elem().Category() == 'D' {
			spelling = string(types.AppendText(nil, value.T, value.Value, &iso))
		}
		if other, seen := spellings[at]; seen && other != spelling { // it is compared with values of several types
			spelling = literal.Text
		}
		spellings[at], changed = spelling, changed || spelling != literal.Text
	}
	if read(sql, options) != nil || !changed {
		return sql
	}
	// A repeat of a GROUP BY key with a subquery is known only by its spelling, so the new text may not bind.
	if frozen := postgres.ReplaceStrings(sql, spellings); read(frozen, d.BindOptions()) == nil {
		return frozen
	}
	return sql
}

func (d definer) freezeQuery(sql string) string {
	return d.freeze(sql, 1, func(sql string, options bind.Options) error {
		statements, err := postgres.Parse(sql)
		if err == nil {
			_, err = bind.Statement(statements[0], options)
		}
		return err
	})
}

// freezeScalar takes the text of a scalar, whose own Expr it ignores.
func (d definer) freezeScalar(sql string, scalar bind.Scalar, over *catalog.Table) string {
	return d.freeze(sql, postgres.ExprOrigin, func(sql string, options bind.Options) (err error) {
		if scalar.Expr, err = postgres.ParseExpr(sql); err == nil {
			_, err = bind.Scalars([]bind.Scalar{scalar}, over, options)
		}
		return err
	})
}
