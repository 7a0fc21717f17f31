package tuning

// Join is a way to divide a join's work. A forced one that does not suit the keys gives way to JoinShared.
type Join string

// The ways to join.
const (
	// JoinDense addresses an array by the one integer key, or by its rank in a bitmap.
	JoinDense Join = "dense"
	// JoinShared has one hash table, which all workers fill and then probe.
	JoinShared Join = "shared"
	// JoinPartitioned splits both sides by hash, and joins each part in cache.
	JoinPartitioned Join = "partitioned"
)

func joinSettings() []Setting {
	return []Setting{
		setting("join_strategy", "How a join divides its work.", func(c *Choices) *Join { return &c.Join },
			JoinDense, JoinShared, JoinPartitioned),
	}
}
