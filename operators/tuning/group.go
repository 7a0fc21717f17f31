package tuning

// Aggregate is a way to map rows to groups.
type Aggregate string

// AggregateHash takes a hash table even where sorted runs or a direct array would do.
const AggregateHash Aggregate = "hash"

func groupSettings() []Setting {
	return []Setting{
		setting("aggregate_strategy", "How rows find their groups.", func(c *Choices) *Aggregate { return &c.Aggregate }, AggregateHash),
	}
}
