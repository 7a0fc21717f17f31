package tuning

// Join is a way to divide a join's work. A forced one that does not suit the keys gives way to JoinShared.
type Join string

// The ways to join.
const (
	// JoinDense addresses an array by the one integer key, or by its rank in a bitmap.
	JoinDense Join = "dense"
	// JoinShared has one hash table, which all workers fill and then probe: the no-partition join.
	JoinShared Join = "shared"
	// JoinMinPartitioned splits only the build side, into a part of one table for each worker.
	JoinMinPartitioned Join = "min_partitioned"
	// JoinPartitioned splits both sides by hash, once, and joins each part by itself.
	JoinPartitioned Join = "partitioned"
	// JoinMaxPartitioned splits both sides once or twice, until a part's table fits the L1 cache.
	JoinMaxPartitioned Join = "max_partitioned"
)

// JoinTable is a kind of hash table (Rethinking SIMD Vectorization, section 5).
type JoinTable string

// The first three have a key in each lane.
const (
	TableLinear        JoinTable = "linear"
	TableDoubleHashing JoinTable = "double_hashing"
	TableCuckoo        JoinTable = "cuckoo"
	// TableBucketized compares one key with a cache line of tags.
	TableBucketized JoinTable = "bucketized"
	// TableScalar is linear probing, a key at a time.
	TableScalar JoinTable = "scalar"
)

// Bloom is a kind of Bloom filter. A forced one also replaces the bitmap of dense keys, unless JoinDense is forced.
type Bloom string

// The filters.
const (
	// BloomBlocked has all of a key's bits in one word.
	BloomBlocked Bloom = "blocked"
	// BloomVertical has them anywhere, and tests one a step in each lane (section 6).
	BloomVertical Bloom = "vertical"
)

// Lanes is where the rows stand in the registers of a buffered join probe, which decides how they are refilled.
type Lanes string

// The rows stand anywhere, at the front of the spare registers only, or at the front of all.
const (
	LanesRandom     Lanes = "random"
	LanesMixed      Lanes = "mixed"
	LanesCompressed Lanes = "compressed"
)

// The values are in an order in which those that Combinations puts together suit each other.
func joinSettings() []Setting {
	return []Setting{
		setting("join_strategy", "How a join divides its work.", func(c *Choices) *Join { return &c.Join },
			JoinShared, JoinMinPartitioned, JoinMaxPartitioned, JoinPartitioned, JoinDense),
		setting("join_table", "A join's hash table.", func(c *Choices) *JoinTable { return &c.JoinTable },
			TableLinear, TableCuckoo, TableDoubleHashing, TableScalar, TableBucketized),
		setting("bloom_filter", "The filter that a join passes to the scans below it.", func(c *Choices) *Bloom { return &c.Bloom },
			BloomVertical, BloomBlocked),
		setting("refill_lanes", "Where a buffered join probe keeps its rows in a register.", func(c *Choices) *Lanes { return &c.RefillLanes },
			LanesRandom, LanesMixed, LanesCompressed),
	}
}
