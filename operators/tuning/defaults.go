package tuning

// The thresholds at which the operators change algorithm. docs/algorithms.md has the measurements behind them.

// PartitionedJoinRows is the size of a build side from which partitioning beats a shared table.
const PartitionedJoinRows = 32 << 20

// JoinRefill is the fastest way for a join probe with a key in each lane to keep its lanes busy.
const JoinRefill = RefillMaterialize
