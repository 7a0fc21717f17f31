package join

import (
	"fmt"

	"github.com/simdsrv/simdsrv/operators/keys"
)

// Strategy is a way to find a probe row's matches.
type Strategy string

// The strategies. A forced one that does not suit the keys gives way to Shared.
const (
	Auto Strategy = "auto"
	// Dense addresses an array by the one integer key, or by its rank in a bitmap.
	Dense Strategy = "dense"
	// Shared has one hash table, which all workers fill and then probe with prefetching.
	Shared Strategy = "shared"
	// Partitioned splits both sides by hash, and joins each part in cache.
	Partitioned Strategy = "partitioned"
)

const (
	// partitionedRows is the size of a build side from which partitioning beats a shared table.
	partitionedRows = 32 << 20
	// partRows is the size of a part whose table fits the L2 cache.
	partRows = 8 << 10
	// A dense key addresses an array itself if the array is this small, or has this many slots a row at most.
	smallArray  = 16 << 10
	slotsPerRow = 4
	// parallelBuildRows is the size from which sharing the work of a build pays for its atomic writes.
	parallelBuildRows = 48 << 10
)

func (j *Join) choose(forced Strategy, bounds []keys.Range) Strategy {
	dense := len(j.sets) == 1 && j.sets[0] != nil && !bounds[0].Empty() && keys.FitsBitmap(bounds[0], j.rows.N)
	switch {
	case len(j.sets) == 0:
		return Shared
	case dense && (forced == Auto || forced == Dense):
		return Dense
	case forced == Partitioned || forced == Auto && j.rows.N >= partitionedRows:
		return Partitioned
	default:
		return Shared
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
