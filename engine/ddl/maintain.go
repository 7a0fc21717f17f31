package ddl

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (d definer) truncate(stmt *ast.Truncate) error {
	var tables []*catalog.Table
	for _, name := range stmt.Tables {
		t, err := d.relation(name, catalog.KindTable)
		if err != nil {
			return err
		}
		tables = append(tables, t)
	}
	dependents := d.dependents()
	for i := 0; i < len(tables); i++ {
		for _, other := range dependents[tables[i].OID] {
			if other.Kind != catalog.KindTable || slices.Contains(tables, other) {
				continue
			}
			if !stmt.Cascade {
				return sqlerr.New(sqlerr.FeatureNotSupported, "cannot truncate a table referenced in a foreign key constraint").
					WithDetail(`Table "%s" references "%s".`, other.Name, tables[i].Name).WithHint("Truncate both, or add CASCADE.")
			}
			d.notef(`truncate cascades to table "%s"`, other.Name)
			tables = append(tables, other)
		}
	}
	for _, t := range tables {
		if err := d.empty(t, stmt.RestartIdentity); err != nil {
			return err
		}
	}
	return nil
}

func (d definer) empty(t *catalog.Table, restartIdentity bool) error {
	if err := d.own(t); err != nil {
		return err
	}
	d.Tx.PutTable(t.WithSegments(nil))
	if !restartIdentity {
		return nil
	}
	return d.editSequences(t, "", func(s *catalog.Sequence) { s.Counter = catalog.NewCounter(s.Start) })
}

// vacuum only checks what VACUUM and ANALYZE name. Each write compacts its table and keeps its statistics.
func (d definer) vacuum(stmt *ast.Vacuum) error {
	known := []string{"analyze", "verbose", "full", "freeze", "skip_locked", "disable_page_skipping", "index_cleanup", "process_toast", "truncate", "parallel"}
	for _, option := range stmt.Options {
		if !slices.Contains(known, option.Name) {
			return sqlerr.New(sqlerr.SyntaxError, `unrecognized VACUUM option "%s"`, option.Name).At(option.Position())
		}
	}
	for _, named := range stmt.Tables {
		t, err := d.Scope().Relation(named.Name)
		if err != nil {
			return err
		}
		for _, column := range named.Columns {
			if _, err := names.Column(t, column); err != nil {
				return err
			}
		}
	}
	return nil
}

// LockTables runs LOCK TABLE. No mode keeps readers out, and SHARE is as strong as the modes above it.
func LockTables(r *query.Runner, stmt *ast.Lock) error {
	patience := r.Settings.LockTimeout
	if stmt.NoWait {
		patience = txn.NoWait
	}
	for _, name := range stmt.Tables {
		t, err := definer{r}.relation(name, catalog.KindTable, catalog.KindView)
		if err != nil {
			return err
		}
		denied := r.Scope().Rights.MayChange("LOCK TABLE")
		if stmt.Mode == "ACCESS SHARE" {
			denied = r.Scope().Rights.MayRead(t)
		}
		if denied != nil {
			return denied
		}
		// Those that keep writers out do so through the definition, which every writer shares.
		mode := txn.Exclusive
		if slices.Contains([]string{"ACCESS SHARE", "ROW SHARE", "ROW EXCLUSIVE", "SHARE UPDATE EXCLUSIVE"}, stmt.Mode) {
			mode = txn.Shared
		}
		err = r.Tx.Lock(r.Context(), txn.Definition(t.OID), mode, patience)
		if err != nil {
			return err
		}
	}
	return nil
}
