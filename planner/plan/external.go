package plan

import "github.com/simdsrv/simdsrv/catalog"

// External reads a relation that is outside the catalog.
type External struct {
	Relation catalog.External
	// Name is that of the function that gives it.
	Name string
	// Cols has all its columns.
	Cols []*Column
}

// Columns implements Node.
func (n *External) Columns() []*Column { return n.Cols }
