package datetime

import (
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func zoneFunctions() []*functions.Function {
	transactionStart := func(st *types.Style) int64 { return st.Now }
	clockTimestamp := moment("clock_timestamp", func(*types.Style) int64 { return types.TimestampOf(time.Now()) })
	clockTimestamp.Volatility = functions.Volatile
	return []*functions.Function{
		scalar.Define("timezone", inZone(namedZone), timestamp, text, timestamptz),
		scalar.Define("timezone", inZone(namedZone), timestamptz, text, timestamp),
		scalar.Define("timezone", inZone(offsetZone), timestamp, interval, timestamptz),
		scalar.Define("timezone", inZone(offsetZone), timestamptz, interval, timestamp),

		moment("now", transactionStart),
		moment("transaction_timestamp", transactionStart),
		moment("statement_timestamp", func(st *types.Style) int64 { return max(st.Now, st.StatementStart) }),
		clockTimestamp,
	}
}

func moment(name string, read func(*types.Style) int64) *functions.Function {
	return scalar.Stable(scalar.Infallible(scalar.Define(name, func(c *functions.Call) error {
		return functions.Each(c, func(int) (int64, error) { return read(c.Env.Style), nil })
	}, timestamptz)))
}

func namedZone(st *types.Style, name string) (*time.Location, error) { return st.NamedZone(name) }

func offsetZone(_ *types.Style, packed string) (*time.Location, error) {
	span := types.UnpackSpan(packed)
	if span.Months != 0 || span.Days != 0 {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, `interval time zone "%s" must not include months or days`, span.Append(nil))
	}
	return time.FixedZone("", int(int32(span.Micros/types.MicrosPerSecond))), nil
}

// inZone is AT TIME ZONE, which turns an instant into a local time and the other way round.
func inZone(resolve func(*types.Style, string) (*time.Location, error)) scalar.Eval {
	return func(c *functions.Call) error {
		state, convert := functions.StateOf[fieldState](c), types.InstantOf
		named := func(name string) (*time.Location, error) { return resolve(c.Env.Style, name) }
		if c.Result.Kind == timestamp {
			convert = types.LocalOf
		}
		if c.Result.Kind == timestamp && c.Args[0].Const {
			if zone, err := state.zone.Get(c.Args[0].Strs[0], named); err == nil && state.local.Into(c, c.Args[1], zone) {
				return nil
			}
		}
		return scalar.Binary(func(name string, ts int64) (int64, error) {
			zone, err := state.zone.Get(name, named)
			if err != nil {
				return 0, err
			}
			return convert(zone, ts)
		})(c)
	}
}
