package tuning

// Aggregate is a way to map rows to groups.
type Aggregate string

// The ways to map rows to groups. Each is taken even where sorted runs or a direct array would do.
const (
	// AggregateHash gives each worker one table, which compares a key with a bucket at a time.
	AggregateHash Aggregate = "hash"
	// AggregateLinear, AggregateTwoChoice and AggregateCuckoo are vertical: a key in each lane.
	AggregateLinear    Aggregate = "linear"
	AggregateTwoChoice Aggregate = "two_choice"
	AggregateCuckoo    Aggregate = "cuckoo"
	// AggregateVIP partitions all rows first, and gives each part a cuckoo table.
	AggregateVIP Aggregate = "vip"
)

// Partition is a way to move rows to their parts.
type Partition string

// The ways to partition.
const (
	// PartitionScalar takes a row at a time.
	PartitionScalar Partition = "scalar"
	// PartitionVector gathers and scatters, with a histogram for each lane and serialized conflicts.
	PartitionVector Partition = "vector"
	// PartitionBuffered is PartitionVector through a buffer for each part, which streaming stores empty.
	PartitionBuffered Partition = "buffered"
)

// Sort is a way to sort the words of normalized keys.
type Sort string

// The ways to sort.
const (
	// SortMSB partitions by the highest digit, and then each part by the next.
	SortMSB Sort = "msb"
	// SortLSB partitions all rows by each digit, from the lowest up. The workers share each pass.
	SortLSB Sort = "lsb"
	// SortRange partitions by sampled ranges, each of which one worker sorts as SortLSB does.
	SortRange Sort = "range"
)

func groupSettings() []Setting {
	return []Setting{
		setting("aggregate_strategy", "How rows find their groups.", func(c *Choices) *Aggregate { return &c.Aggregate },
			AggregateHash, AggregateLinear, AggregateTwoChoice, AggregateCuckoo, AggregateVIP),
		setting("aggregate_load", "Percentage of its slots that a vertical group table fills before it grows.",
			func(c *Choices) *Percent { return &c.AggregateLoad }, "50", "75", "90", "97"),
		setting("partition_strategy", "How joins, groupings and sorts move rows to their parts.",
			func(c *Choices) *Partition { return &c.Partition }, PartitionScalar, PartitionVector, PartitionBuffered),
		setting("sort_strategy", "Which radix sort orders rows.", func(c *Choices) *Sort { return &c.Sort }, SortMSB, SortRange, SortLSB),
	}
}
