package join

import (
	"fmt"

	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/tuning"
)

const (
	// partRows is the size of a part whose table fits the L2 cache.
	partRows = 8 << 10
	// A dense key addresses an array itself if the array is this small, or has this many slots a row at most.
	smallArray  = 16 << 10
	slotsPerRow = 4
	// parallelBuildRows is the size from which sharing the work of a build pays for its atomic writes.
	parallelBuildRows = 48 << 10
)

func (j *Join) choose(bounds []keys.Range) tuning.Join {
	forced := j.run.Forced.Join
	dense := len(j.sets) == 1 && j.sets[0] != nil && !bounds[0].Empty() && keys.FitsBitmap(bounds[0], j.rows.N)
	switch {
	case len(j.sets) == 0:
		return tuning.JoinShared
	case dense && (forced == "" || forced == tuning.JoinDense):
		return tuning.JoinDense
	case forced == tuning.JoinPartitioned || forced == "" && j.rows.N >= tuning.PartitionedJoinRows:
		return tuning.JoinPartitioned
	default:
		return tuning.JoinShared
	}
}

// Strategy implements operators.Describer.
func (j *Join) Strategy() string {
	name := "radix-partitioned hash"
	if j.table != nil {
		name = j.table.name
	}
	return fmt.Sprintf("%s, %d rows built", name, j.rows.N)
}
