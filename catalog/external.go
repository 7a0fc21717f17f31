package catalog

import (
	"context"

	"github.com/simdsrv/simdsrv/vector"
)

// External is a relation whose rows are kept elsewhere, as in files.
type External interface {
	Columns() []Column
	Rows() int64
	// Open prepares to read some columns, and returns how many morsels the rows come in.
	Open(ordinals []int) (morsels int, read MorselReader, err error)
}

// MorselReader gives the batches of a morsel to emit. Several goroutines may call it.
type MorselReader func(ctx context.Context, morsel int, st Storage, emit func(*vector.Batch) error) error
