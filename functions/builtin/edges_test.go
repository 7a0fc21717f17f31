package builtin

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/datetime"
	"github.com/simdsrv/simdsrv/functions/functest"
	"github.com/simdsrv/simdsrv/functions/number"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const edgeTimestamps = "4714-11-24 01:00Z BC|294276-12-31 12:00Z|1999-12-31 23:59:59.5|2024-03-10 02:30|infinity|-infinity"

// edges are the values at which code tends to break.
var edges = map[types.Kind]string{
	types.Bool:        "t|f",
	types.Int2:        "0|1|-1|10|32767|-32768",
	types.Int4:        "0|1|-1|10|2147483647|-2147483648",
	types.Int8:        "0|1|-1|10|4294967296|9223372036854775807|-9223372036854775808",
	types.Float4:      "0|-0|1.5|-3e38|1e-45|NaN|inf",
	types.Float8:      "0|-0|1|-1.5|1e308|5e-324|NaN|inf|-inf",
	types.Numeric:     "0|1|-1|-0.50|10|1e-25|-922337203685477580.8|1e40|NaN|inf|-inf",
	types.Date:        "4714-11-24 BC|5874897-12-31|1999-12-31|2024-02-29|infinity|-infinity",
	types.Time:        "00:00|12:34:56.789|24:00",
	types.Timestamp:   edgeTimestamps,
	types.TimestampTZ: edgeTimestamps,
	types.Interval:    "0|1 us|-1 day|1 mon|-2147483648 mons -2147483648 days|2147483647 days|9223372036854775807 us",
	types.Text:        "year|week|day|hour|second|epoch|millennium|Asia/Tokyo|1|",
}

// checkEdges calls f on a sample of edge values. The fast paths must agree with the general ones,
// an error must have a SQLSTATE, and a function that calls itself infallible must be.
func checkEdges(t *testing.T, r *rand.Rand, env *functions.Env, f *functions.Function) {
	if f.Eval == nil || len(f.Args) == 0 || f.Volatility == functions.Volatile ||
		slices.ContainsFunc(f.Args, func(t types.Type) bool { return t.Array || edges[t.Kind] == "" }) {
		return
	}
	for range 12 * len(f.Args) {
		args := make([]string, len(f.Args))
		for i, arg := range f.Args {
			values := strings.Split(edges[arg.Kind], "|")
			args[i] = values[r.IntN(len(values))]
		}
		result, failed := functest.Evaluate(t, f, functions.Site{Env: env, Types: f.Args, Result: f.Result}, args)
		if failed && (f.Infallible || result == string(sqlerr.InternalError)) {
			t.Errorf("%s%v of %q fails with %s", f.Name, f.Args, args, result)
		}
	}
}

func TestEdgeValues(t *testing.T) {
	fns, find := slices.Concat(number.Functions(), datetime.Functions()), New().Cast
	for from := range types.Void {
		for to := range types.Void {
			if f := find(types.Of(from), types.Of(to), functions.Explicit); f != nil {
				fns = append(fns, f)
			}
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, zone := range []string{"UTC", "America/New_York"} {
		env := functest.Env(t, zone)
		for _, f := range fns {
			checkEdges(t, r, env, f)
		}
	}
}
