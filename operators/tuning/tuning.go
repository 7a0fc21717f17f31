// Package tuning names the algorithms that the operators choose among: the settings that force a choice, the
// measured defaults, and the record of what was chosen. It knows nothing of how the algorithms work.
package tuning

import "slices"

// Auto is the value of a setting that forces nothing. In Choices it is the empty string.
const Auto = "auto"

// Choices is what a statement's settings force. An empty field leaves the choice to the operator.
type Choices struct {
	Scan  Scan
	Codes Codes

	Join        Join
	JoinTable   JoinTable
	Bloom       Bloom
	RefillLanes Lanes
	// PolygonTolerance is how far outside a shape a point may be and still be joined with it.
	PolygonTolerance float64

	Refill          Refill
	RefillThreshold Percent

	Aggregate     Aggregate
	AggregateLoad Percent
	Partition     Partition
	Sort          Sort
}

// Setting is a field of Choices as SET knows it.
type Setting struct {
	// Name lacks the prefix "simdsrv.".
	Name, Description string
	// Values are those beside Auto.
	Values []string
	// Assign stores Auto or one of Values.
	Assign func(c *Choices, value string)
}

// Settings lists them all. The engine's settings, the manual and the corpus's configurations derive from it.
func Settings() []Setting {
	return slices.Concat(scanSettings(), joinSettings(), refillSettings(), groupSettings())
}

func setting[T ~string](name, description string, field func(*Choices) *T, values ...T) Setting {
	s := Setting{Name: name, Description: description, Assign: func(c *Choices, value string) {
		if *field(c) = T(value); value == Auto {
			*field(c) = ""
		}
	}}
	for _, v := range values {
		s.Values = append(s.Values, string(v))
	}
	return s
}

// Combinations returns the fewest maps from every setting's name to a value that together force each value.
func Combinations() []map[string]string {
	settings, n := Settings(), 0
	for _, s := range settings {
		n = max(n, len(s.Values))
	}
	all := make([]map[string]string, n)
	for i := range all {
		all[i] = map[string]string{}
		for _, s := range settings {
			all[i][s.Name] = s.Values[i%len(s.Values)]
		}
	}
	return all
}
