package exec

import (
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (x *executor) openWindow(*plan.Window, plan.ColumnSet) (*stream, error) {
	return nil, sqlerr.Unsupported("a window function")
}
