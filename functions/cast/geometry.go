package cast

import (
	"github.com/simdsrv/simdsrv/functions/geometric"
	"github.com/simdsrv/simdsrv/sql/types"
)

// addGeometry makes casts of the functions that are named after their result. One that loses nothing may be left
// unwritten in an assignment.
func (m conversions) addGeometry() {
	for _, f := range geometric.Conversions() {
		from, to := f.Args[0].Kind, f.Result.Kind
		conv := explicit(f.Eval)
		if from == types.Point || to == types.Polygon {
			conv = assignment(f.Eval)
		}
		conv.infallible = f.Infallible
		m.add(from, to, conv)
	}
}
