package tuning

// The thresholds at which the operators change algorithm. docs/algorithms.md has the measurements behind them.

// Partitioning beats a shared table from EvenPartitionedJoinRows in the build side, if the probe side is at most
// EvenSides times as large. As it holds the probe side in memory, other joins wait until PartitionedJoinRows.
const (
	EvenPartitionedJoinRows = 512 << 10
	EvenSides               = 2
	PartitionedJoinRows     = 32 << 20
)

// CuckooJoinRows is the largest build side, of 32-bit keys, for which a cuckoo table beats buckets on the portable
// tier. That has no compare of a whole bucket.
const CuckooJoinRows = 64 << 10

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

// A vertical table beats buckets for a 32-bit key with fewer than VerticalGroups. It is not worth
// making for a batch of fewer than VerticalBatch rows.
const (
	VerticalGroups = 32 << 10
	VerticalBatch  = 256
)

// VerticalLoad is the percentage of its slots that a vertical group table fills before it grows.
const VerticalLoad = 50

// MaskedShare is the share of a scan's rows that must pass before leaving the others in idle lanes is worth a try.
const MaskedShare = 0.9

// LocalGroups is the size at which a worker starts another hash table, if the rows of a group come close together.
const LocalGroups = 12 << 10
