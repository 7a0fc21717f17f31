package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// lockRows notes the locks of a query that has been bound at this level.
func (s *scope) lockRows(q *ast.Query) {
	for _, lock := range q.Locks {
		if what := s.hidesRows(q); what != "" {
			panic(sqlerr.New(sqlerr.FeatureNotSupported, "%s is not allowed with %s", lock.Clause, what))
		}
		for _, it := range s.lockedItems(lock) {
			if it.padded != nil {
				panic(sqlerr.New(sqlerr.FeatureNotSupported, "%s cannot be applied to the nullable side of an outer join", lock.Clause))
			}
			for _, t := range it.reads {
				if t.Kind != catalog.KindTable {
					panic(sqlerr.New(sqlerr.WrongObjectType, `cannot lock rows in %s "%s"`, t.Kind, t.Name))
				}
				s.locks = append(s.locks, Lock{lock, t})
			}
		}
	}
}

// hidesRows names what keeps the rows of a query from being those of its tables, if anything does.
func (s *scope) hidesRows(q *ast.Query) string {
	switch sel, ok := q.Body.(*ast.Select); {
	case !ok:
		return "VALUES or a set operation"
	case sel.Distinct || sel.DistinctOn != nil:
		return "DISTINCT clause"
	case s.grouping.present:
		return "grouping or aggregate functions"
	case len(s.windows.nodes) > 0:
		return "window functions"
	case s.sets.count > 0:
		return "set-returning functions in the target list"
	}
	return ""
}

func (s *scope) lockedItems(lock ast.RowLock) []*item {
	if len(lock.Of) == 0 {
		return slices.DeleteFunc(slices.Clone(s.entries), func(it *item) bool { return len(it.reads) == 0 })
	}
	items := make([]*item, len(lock.Of))
	for i, name := range lock.Of {
		at := slices.IndexFunc(s.entries, func(it *item) bool { return it.name == name.Name })
		switch {
		case name.Schema != "":
			panic(errorAt(name.Position(), sqlerr.SyntaxError, "%s must specify unqualified relation names", lock.Clause))
		case at < 0:
			panic(errorAt(name.Position(), sqlerr.UndefinedTable, `relation "%s" in %s clause not found in FROM clause`, name.Name, lock.Clause))
		}
		items[i] = s.entries[at]
	}
	return items
}
