package functions

import (
	"context"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Env is what functions may know of the statement that they run in. All its workers share it.
type Env struct {
	// Context ends when the statement is cancelled; context.Cause gives the error to return.
	Context context.Context
	Kernels *kernels.Set
	// Memory is charged for state that outlives a batch, and for very large values.
	Memory *vector.Account
	Style  *types.Style
	// Session is the connection. The functions that need it are defined by the package that implements it.
	Session any
}

// Err returns the reason why the statement was cancelled, or nil.
func (e *Env) Err() error {
	if e.Context.Err() == nil {
		return nil
	}
	return context.Cause(e.Context)
}
