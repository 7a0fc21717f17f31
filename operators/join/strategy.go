package join

import (
	"fmt"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/tuning"
)

const (
	// partRows is the size of a part whose table fits the L2 cache.
	partRows = 8 << 10
	// smallPartRows is the same for the L1 cache.
	smallPartRows = 2 << 10
	// passBits is the most bits of a hash that one pass of partitioning uses.
	passBits = 8
	// mostOpenRows keeps the slots of an open table, grown once, within the reach of a gather.
	mostOpenRows = 1 << 28
	// A dense key addresses an array itself if the array is this small, or has this many slots a row at most.
	smallArray  = 16 << 10
	slotsPerRow = 4
	// parallelBuildRows is the size from which sharing the work of a build pays for its atomic writes.
	parallelBuildRows = 48 << 10
)

func (j *Join) choose(bounds []keys.Range) tuning.Join {
	forced := j.run.Forced
	dense := len(j.sets) == 1 && j.sets[0] != nil && !bounds[0].Empty() && keys.UsesBitmap(j.run, bounds[0], j.rows.N)
	switch {
	case len(j.sets) == 0:
		return tuning.JoinShared
	case dense && (forced.Join == tuning.JoinDense || forced.Join == "" && forced.JoinTable == ""):
		return tuning.JoinDense
	case forced.Join == "" && j.paysToPartition():
		return tuning.JoinPartitioned
	case forced.Join == "" || forced.Join == tuning.JoinDense:
		return tuning.JoinShared
	case forced.Join == tuning.JoinMinPartitioned && j.chooseTable(forced.Join, false) == tuning.TableBucketized:
		// Buckets have no parts.
		return tuning.JoinShared
	default:
		return forced.Join
	}
}

func (j *Join) paysToPartition() bool {
	even := j.ProbeRows > 0 && j.ProbeRows <= tuning.EvenSides*float64(j.rows.N)
	return j.rows.N >= tuning.PartitionedJoinRows || even && j.rows.N >= tuning.EvenPartitionedJoinRows
}

// chooseTable picks the hash table for a strategy. A narrow key is one integer whose range fits 32 bits.
func (j *Join) chooseTable(strategy tuning.Join, narrow bool) tuning.JoinTable {
	forced := j.run.Forced
	switch {
	case j.rows.N > mostOpenRows:
		return tuning.TableBucketized
	case forced.JoinTable != "":
		return forced.JoinTable
	case forced.Refill != "" || strategy == tuning.JoinMinPartitioned || strategy == tuning.JoinMaxPartitioned:
		return tuning.TableLinear
	case narrow && j.rows.N <= tuning.CuckooJoinRows && j.run.Kernels.Tier() == kernels.Portable:
		return tuning.TableCuckoo
	default:
		return tuning.TableBucketized
	}
}

// Strategy implements operators.Describer.
func (j *Join) Strategy() string {
	name := "radix-partitioned hash"
	if j.table != nil {
		name = j.table.name
	}
	if j.open != nil {
		name += " of " + j.open.String()
	}
	return fmt.Sprintf("%s, %d rows built", name, j.rows.N)
}
