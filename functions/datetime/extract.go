package datetime

import (
	"math"
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const secondsPerDay = types.MicrosPerDay / types.MicrosPerSecond

func extractFunctions() (fns []*functions.Function) {
	for _, k := range []types.Kind{date, clock, timestamp, timestamptz, interval} {
		fns = append(fns,
			scalar.Define("extract", extractor{k, false}.eval, types.Numeric, text, k),
			scalar.Define("date_part", extractor{k, true}.eval, float8, text, k))
	}
	return fns
}

func extractable(f field, k types.Kind) (known, supported bool) {
	switch k {
	case date:
		return true, !ofClock(f) && f <= epoch
	case clock:
		return true, ofClock(f) || f == epoch
	case interval:
		return true, f <= types.Millennium && f != types.Week || f == epoch
	default:
		return true, f <= epoch || k == timestamptz
	}
}

// extractor is extract, or with asFloat date_part, for one kind.
type extractor struct {
	kind    types.Kind
	asFloat bool
}

type fieldState struct {
	field scalar.Memo[field]
	zone  scalar.Memo[*time.Location]
	local scalar.Localizer
	table dayTable
}

// part is the value of a field: whole + fraction ÷ unit. The two forms of extraction round it differently.
type part struct {
	whole, fraction, unit int64
	infinity              int
	null                  bool
}

func (p part) numeric() (types.Decimal, error) {
	whole := types.NewDecimal(p.whole, 0)
	switch {
	case p.infinity != 0:
		return types.DecimalInf(p.infinity), nil
	case p.unit == 0:
		return whole, nil
	case p.unit == 1000:
		return whole.Add(types.NewDecimal(p.fraction, 3))
	case p.unit == types.MicrosPerSecond:
		return whole.Add(types.NewDecimal(p.fraction, microDigits))
	}
	fraction, _ := types.NewDecimal(p.fraction, 0).Div(types.NewDecimal(p.unit, 0)) // the unit is not 0
	return whole.Add(fraction)
}

func (p part) float() (float64, error) {
	if p.infinity != 0 {
		return math.Inf(p.infinity), nil
	}
	return float64(p.whole) + float64(p.fraction)/float64(max(p.unit, 1)), nil
}

func (e extractor) eval(c *functions.Call) error {
	state := functions.StateOf[fieldState](c)
	resolve := func(name string) (field, error) {
		if e.kind == date && e.asFloat {
			return resolveField(name, timestamp, extractable)
		}
		return resolveField(name, e.kind, extractable)
	}
	if c.Args[0].Const && e.kind != interval {
		if f, err := state.field.Get(c.Args[0].Strs[0], resolve); err == nil && e.evalScaled(c, f, state) {
			return nil
		}
	}
	names := vector.Values[string](c.Args[0])
	partAt := func(i int) (part, error) {
		f, err := state.field.Get(names[i], resolve)
		if err != nil {
			return part{}, err
		}
		p := e.part(f, c.Args[1].Value(types.Of(e.kind), i), zoneOf(c, e.kind))
		if p.null {
			c.Out.SetNull(i)
		}
		return p, nil
	}
	if e.asFloat {
		return eachPart(c, partAt, part.float)
	}
	return eachPart(c, partAt, part.numeric)
}

func eachPart[R vector.Scalar](c *functions.Call, partAt func(int) (part, error), convert func(part) (R, error)) error {
	return functions.Each(c, func(i int) (zero R, _ error) {
		p, err := partAt(i)
		if err != nil {
			return zero, err
		}
		return convert(p)
	})
}

// evalScaled is the fast path for finite values.
func (e extractor) evalScaled(c *functions.Call, f field, state *fieldState) bool {
	v, scale, ok := c.Args[1], clockScale(f), true
	if f != epoch {
		v, ok = state.local.Local(c, v, zoneOf(c, e.kind))
	}
	switch {
	case !ok, e.asFloat && (scale != 0 || f == epoch):
		return false
	case ofCalendar(f):
		if !state.table.eval(c, v, e.kind, f, func(d int64) int64 { return calendarField(f, d) }) {
			return false
		}
	case e.kind == date || e.kind == clock || !allFinite(c, v, e.kind):
		return false
	case f == epoch:
		if scale = microDigits; !scalar.Affine(c, v, 1, types.UnixEpoch*types.MicrosPerSecond, scalar.RangeOf(types.Numeric)) {
			return false
		}
	case f == types.Hour:
		scalar.Quotient(c, v, types.MicrosPerHour, scalar.Down)
		hourOfDay(c.Out)
	case ofClock(f):
		out := c.Out.ResetInts(c.N)
		for i, ts := range vector.Values[int64](v) {
			_, timeOfDay := types.SplitTimestamp(ts)
			out[i] = clockField(f, timeOfDay)
		}
		c.Out.Min, c.Out.Max = 0, clockField(f, types.MicrosPerDay-1)
	default:
		return false
	}
	if c.Out.Scale = scale; e.asFloat {
		ints := c.Out.Ints
		for i, out := 0, c.Out.ResetFloats(c.N); i < len(out); i++ {
			out[i] = float64(ints[i])
		}
	}
	return true
}

func (e extractor) part(f field, v types.Value, zone *time.Location) part {
	switch {
	case e.kind == interval:
		return intervalPart(f, types.UnpackSpan(v.Str))
	case e.kind == clock && f == epoch:
		return part{fraction: v.Int, unit: types.MicrosPerSecond}
	case e.kind == clock:
		return clockPart(f, v.Int)
	case !finite(e.kind).Has(v.Int):
		return part{infinity: int(v.Int>>63 | 1), null: !grows(f)}
	case e.kind == date:
		return datePart(f, v.Int)
	}
	return timestampPart(f, v.Int, zone)
}

func clockPart(f field, micros int64) part {
	value, scale := clockField(f, micros), clockScale(f)
	if scale == 0 {
		return part{whole: value}
	}
	unit := types.Pow10(scale)
	return part{whole: value / types.MicrosPerSecond * (types.MicrosPerSecond / unit), fraction: value % types.MicrosPerSecond, unit: unit}
}

func datePart(f field, d int64) part {
	switch {
	case f == epoch:
		return part{whole: d*secondsPerDay + types.UnixEpoch}
	case f == julian:
		return part{whole: d + types.JulianEpoch}
	case ofClock(f):
		return part{}
	}
	return part{whole: calendarField(f, d)}
}

func timestampPart(f field, ts int64, zone *time.Location) part {
	_, offset := types.ZoneAt(zone, ts)
	d, timeOfDay := types.SplitTimestamp(ts + offset)
	switch f {
	case epoch:
		if micros, ok := types.AddInt(ts, types.UnixEpoch*types.MicrosPerSecond); ok {
			return part{fraction: micros, unit: types.MicrosPerSecond}
		}
		return part{whole: types.UnixEpoch, fraction: ts, unit: types.MicrosPerSecond}
	case julian:
		return part{whole: d + types.JulianEpoch, fraction: timeOfDay, unit: types.MicrosPerDay}
	case zoneSeconds:
		return part{whole: offset / types.MicrosPerSecond}
	case zoneHour:
		return clockPart(types.Hour, offset)
	case zoneMinute:
		return clockPart(types.Minute, offset)
	}
	if ofClock(f) {
		return clockPart(f, timeOfDay)
	}
	return datePart(f, d)
}

func intervalPart(f field, s types.Span) part {
	const secondsPerYear = 365.25 * secondsPerDay
	months, days := int64(s.Months), int64(s.Days)
	switch {
	case ofClock(f):
		return clockPart(f, s.Micros)
	case f == types.Day:
		return part{whole: days}
	case f == types.Month:
		return part{whole: months % 12}
	case f == types.Quarter:
		return part{whole: months%12/3 + 1}
	case f == epoch:
		whole := months/12*secondsPerYear + (months%12*types.DaysPerMonth+days)*secondsPerDay
		return part{whole: whole, fraction: s.Micros, unit: types.MicrosPerSecond}
	}
	return part{whole: months / f.Months()}
}

// hourOfDay turns hours since some midnight into those of their day.
func hourOfDay(v *vector.Vector) {
	midnight := floorDiv(v.Min, 24) * 24
	if v.Min == v.Max {
		vector.Fill(v.Ints, v.Min-midnight)
	} else {
		for i, hours := range v.Ints {
			v.Ints[i] = int64(uint64(hours-midnight) % 24)
		}
	}
	v.Min, v.Max = 0, 23
}
