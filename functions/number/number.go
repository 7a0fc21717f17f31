// Package number defines arithmetic and mathematical functions on integers, floats and numerics.
// It knows nothing of plans.
package number

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
)

// Functions returns the family.
func Functions() []*functions.Function {
	return slices.Concat(integerFunctions(), bitFunctions(), floatOperators(), floatFunctions(), degreeFunctions(),
		numericFunctions(), transcendentalFunctions(), seriesFunctions(), bucketFunctions(), sampleFunctions())
}
