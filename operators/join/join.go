// Package join is the hash join, for every kind of join and every type of key. It picks its strategy once it has
// seen the build side. Probing yields pairs of row numbers; columns are read through them only when something
// needs them (VIP, section 3.3). It knows nothing of plans.
package join

import (
	"sync"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Alone says which rows of one side come out by themselves, with NULLs for the other side.
type Alone uint8

// The choices. Marked is all rows, with whether each has a match.
const (
	None Alone = iota
	Unmatched
	Matched
	Marked
)

// Side describes one input.
type Side struct {
	Columns []types.Type
	// Keys are indexes of Columns.
	Keys  []int
	Alone Alone
	// Single makes it an error for a row to have several matches.
	Single bool
}

// Spec describes a join. A pair has the probe side's columns, then the build side's, then the marker.
type Spec struct {
	Probe, Build Side
	// NullsMatch says, for each key, whether NULL equals NULL.
	NullsMatch []bool
	// Cells is nil unless the join is of points with shapes.
	Cells *Cells
	// Condition, which may be nil, is over a pair.
	Condition expr.Node
	// Pairs says whether the pairs that match come out.
	Pairs bool
	// Output lists the columns of a pair that come out.
	Output []int
	// ProbeRows is the number of rows that the probe side is expected to have, or zero if that is unknown.
	ProbeRows float64
}

// Join is a join whose build side is in memory.
type Join struct {
	Spec
	run  *operators.Run
	rows *vector.Buffer
	sets []func() (*keys.IntSet, error)

	strategy tuning.Join
	// open is nil unless the hash tables have open addressing.
	open  *openPlan
	table *table
}

// New takes the rows of the build side and chooses how to join with them, unless the strategy is forced.
func New(r *operators.Run, spec Spec, rows *vector.Buffer) (*Join, error) {
	j := &Join{Spec: spec, run: r, rows: rows}
	if spec.Cells != nil {
		var err error
		j.table, err = j.newCellTable()
		return j, err
	}
	bounds := make([]keys.Range, len(spec.Build.Keys))
	for i, column := range spec.Build.Keys {
		j.sets = append(j.sets, nil)
		if v := &rows.Columns[column].Vector; j.isPlainInteger(i, v) {
			bounds[i] = keys.BoundsOf(r.Kernels, v)
			j.sets[i] = sync.OnceValues(func() (*keys.IntSet, error) { return keys.NewIntSet(r, v, bounds[i]) })
		}
	}
	j.strategy = j.choose(bounds)
	r.Usage.Chose("join_strategy", string(j.strategy))
	if j.strategy != tuning.JoinDense && len(bounds) > 0 {
		j.open = j.planOpen(bounds)
	}
	var err error
	switch j.strategy {
	case tuning.JoinPartitioned, tuning.JoinMaxPartitioned:
	case tuning.JoinDense:
		j.table, err = j.newDenseTable()
	default:
		j.table, err = j.newHashedTable(rows, r.Each)
	}
	return j, err
}

func (j *Join) isPlainInteger(key int, v *vector.Vector) bool {
	return j.Build.Columns[j.Build.Keys[key]].Rep() == types.RepInt && (v.Nulls == nil || !j.NullsMatch[key])
}

// BuildRows returns the number of rows of the build side.
func (j *Join) BuildRows() int { return j.rows.N }

// KeySet returns the function that makes, once, a set of the build side's values of a key. It is nil unless the
// key is an integer. A probe row whose key is NULL or outside the set has no match.
func (j *Join) KeySet(key int) func() (*keys.IntSet, error) { return j.sets[key] }

// IsPartitioned reports whether the probe side goes to a Partitioner rather than through Open.
func (j *Join) IsPartitioned() bool { return j.table == nil }

// Open implements operators.Operator, for the probe side.
func (j *Join) Open(w *operators.Worker, next operators.Consumer) operators.Consumer {
	p := j.newProber(w, next)
	if p.t = j.table; j.Cells != nil {
		return j.newCellProber(p)
	}
	return p
}

// Rest returns the source of the build rows that come out alone. It runs after the probe side.
func (j *Join) Rest() operators.Source { return restSource{j} }

type restSource struct{ *Join }

func (s restSource) Morsels() int { return operators.MorselCount(s.rows.N) }

func (s restSource) Open(w *operators.Worker, next operators.Consumer) func(morsel int) error {
	e := s.newEmitter(w, next)
	return func(morsel int) error { return e.buildRows(s.table, morsel) }
}
