package load

import (
	"slices"

	"github.com/simdsrv/simdsrv/formats/dataset"
	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// check refuses files that cannot be read, or of which an existing table would lose something.
func check(t *dataset.Table, table string, target []dataset.Column, exists bool) error {
	for _, c := range t.Columns {
		i := slices.IndexFunc(target, func(other dataset.Column) bool { return other.Name == c.Name })
		switch {
		case c.Refusal != nil:
			return c.Refusal
		case !exists:
		case i < 0:
			return sqlerr.New(sqlerr.UndefinedColumn, "table %s exists, and has no column %s", table, c.Name).
				WithHint("Give --table for a new one, or --rename, --omit, --names or --header no to make the file fit.")
		case infer.Loses(target[i].Type, c.Needs) && !c.Chosen:
			return sqlerr.New(sqlerr.DatatypeMismatch, "column %s of table %s is %v, which would round or cut the new values", c.Name, table, target[i].Type).
				WithHint("Widen it first: ALTER TABLE %s ALTER %s TYPE %v. To round, give --type '%s=%v'.",
					table, ast.QuoteIdent(c.Name), infer.Wider(c.Needs), c.Name, target[i].Type)
		}
	}
	return nil
}
