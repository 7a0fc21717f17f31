package scalar_test

import (
	"flag"
	"testing"

	"github.com/simdsrv/simdsrv/planner/optimize/optimizetest"
)

var rewritePlans = flag.Bool("rewrite", false, "write the plans in testdata anew")

func TestPlans(t *testing.T) { optimizetest.CheckPlans(t, *rewritePlans) }
