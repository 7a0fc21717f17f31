package tuning

// The thresholds at which the operators change algorithm. docs/algorithms.md has the measurements behind them.

// PartitionedJoinRows is the size of a build side from which partitioning beats a shared table.
const PartitionedJoinRows = 32 << 20

// JoinRefill is the fastest way for a join probe with a key in each lane to keep its lanes busy.
const JoinRefill = RefillMaterialize

// CellRefill is the same for the walk down a tree of cells.
const CellRefill = RefillMaterialize

// A worker stops adding to its hash table and partitions its rows instead at PartitionedGroups groups, or at
// EarlyPartitionedGroups if nearly every row still starts one. A part is meant to have PartGroups.
const (
	PartitionedGroups      = 256 << 10
	EarlyPartitionedGroups = 16 << 10
	PartGroups             = 8 << 10
)

// VerticalLoad is the percentage of its slots that a vertical group table fills before it grows.
const VerticalLoad = 50

// MaskedShare is the share of a scan's rows that must pass before leaving the others in idle lanes is worth a try.
const MaskedShare = 0.9

// LocalGroups is the size at which a worker starts another hash table, if the rows of a group come close together.
const LocalGroups = 12 << 10
