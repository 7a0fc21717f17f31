package exec

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/vector"
)

func (x *executor) openExternal(n *plan.External, need plan.ColumnSet) (*stream, error) {
	var ordinals []int
	for i, c := range n.Cols {
		if need.Has(c) {
			ordinals = append(ordinals, i)
		}
	}
	morsels, read, err := n.Relation.Open(ordinals)
	return newStream(among(n.Cols, need), externalSource{morsels, read}, x.Profile.of(n)), err
}

type externalSource struct {
	morsels int
	read    catalog.MorselReader
}

func (s externalSource) Morsels() int { return s.morsels }

func (s externalSource) Open(w *operators.Worker, next operators.Consumer) func(morsel int) error {
	st := catalog.Storage{Kernels: w.Kernels, Account: w.Memory, Style: w.Style}
	return func(morsel int) error {
		return s.read(w.Context, morsel, st, func(b *vector.Batch) error {
			if err := w.Check(); err != nil {
				return err
			}
			return next.Push(b)
		})
	}
}
