package datetime

import (
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func ageFunctions() (fns []*functions.Function) {
	for _, k := range []types.Kind{timestamp, timestamptz} {
		between := func(c *functions.Call) error {
			return spans2(func(a, b int64) (types.Span, error) { return age(a, b, zoneOf(c, k)) })(c)
		}
		sinceMidnight := func(c *functions.Call) error {
			today, _ := types.SplitTimestamp(types.ToLocal(c.Env.Style.Zone, c.Env.Style.Now))
			zone, values := zoneOf(c, k), vector.Values[int64](c.Args[0])
			midnight := types.FromLocal(zone, today*types.MicrosPerDay)
			return eachSpan(c, func(i int) (types.Span, error) { return age(midnight, values[i], zone) })
		}
		fns = append(fns, scalar.Stable(scalar.Define("age", between, interval, k, k)),
			scalar.Stable(scalar.Define("age", sinceMidnight, interval, k)))
	}
	return fns
}

// age subtracts field by field. Days are borrowed at the length of the earlier value's month.
func age(later, earlier int64, zone *time.Location) (types.Span, error) {
	if !types.FiniteTimestamp(later) || !types.FiniteTimestamp(earlier) {
		return types.Span{}, types.ErrTimestampRange()
	}
	sign := int64(1)
	if later < earlier {
		later, earlier, sign = earlier, later, -1
	}
	toDate, toTime := types.SplitTimestamp(types.ToLocal(zone, later))
	fromDate, fromTime := types.SplitTimestamp(types.ToLocal(zone, earlier))
	toYear, toMonth, toDay := types.Civil(toDate)
	year, month, day := types.Civil(fromDate)
	months, days, micros := 12*(toYear-year)+toMonth-month, toDay-day, toTime-fromTime
	if micros < 0 {
		days, micros = days-1, micros+types.MicrosPerDay
	}
	if days < 0 {
		months, days = months-1, days+types.DaysInMonth(year, month)
	}
	return types.NewSpan(sign*int64(months), sign*int64(days), sign*micros)
}
