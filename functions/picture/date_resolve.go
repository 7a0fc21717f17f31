package picture

import (
	"cmp"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func readDate(s string, nodes []node, _ *types.Style) (types.Value, error) {
	r := dateReader{input: s, rest: s}
	date, _, err := r.resolve(nodes)
	if err == nil && (date < types.MinDate || date > types.MaxDate) {
		err = sqlerr.New(sqlerr.DatetimeFieldOverflow, `date out of range: "%s"`, s)
	}
	return types.Value{Int: date}, err
}

func readTimestamp(s string, nodes []node, st *types.Style) (v types.Value, err error) {
	r := dateReader{input: s, rest: s}
	date, timeOfDay, err := r.resolve(nodes)
	if err != nil {
		return v, err
	}
	hours, minutes := int64(r.fields[zoneHour]), int64(r.fields[zoneMinute])
	if hours < 0 || hours > 15 || minutes < 0 || minutes > 59 {
		return v, sqlerr.New(sqlerr.InvalidTimeZoneDisplacement, `time zone displacement out of range: "%s"`, s)
	}
	v.Int, err = types.JoinTimestamp(date, timeOfDay-int64(r.zoneSign)*(hours*60+minutes)*types.MicrosPerMinute)
	if err == nil && r.zoneSign == 0 {
		v.Int, err = types.InstantOf(st.Zone, v.Int)
	}
	v.Int = types.RoundMicros(v.Int, cmp.Or(r.precision, 6))
	return v, err
}

func (r *dateReader) errRange() error {
	return sqlerr.New(sqlerr.DatetimeFieldOverflow, `date/time field value out of range: "%s"`, r.input)
}

// resolve reads the input and puts its fields together.
func (r *dateReader) resolve(nodes []node) (date, timeOfDay int64, err error) {
	if err = r.read(nodes); err != nil {
		return 0, 0, err
	}
	if timeOfDay, err = r.timeOfDay(); err != nil {
		return 0, 0, err
	}
	date, err = r.date()
	return date, timeOfDay, err
}

func (r *dateReader) timeOfDay() (int64, error) {
	f := &r.fields
	h, m, s := cmp.Or(f[hour], f[secondOfDay]/3600), cmp.Or(f[minute], f[secondOfDay]/60%60), cmp.Or(f[second], f[secondOfDay]%60)
	if r.twelveHours {
		if h < 1 || h > 12 {
			return 0, errFormat(`hour "%d" is invalid for the 12-hour clock`, h).
				WithHint("Use the 24-hour clock, or give an hour between 1 and 12.")
		}
		h = h%12 + 12*f[meridiem]
	}
	if min(h, m, s, f[fraction]) < 0 || h > 23 || m > 59 || s > 59 || f[fraction] >= types.MicrosPerSecond {
		return 0, r.errRange()
	}
	return int64((h*60+m)*60+s)*types.MicrosPerSecond + int64(f[fraction]), nil
}

// year returns the year with 1 BC as 0, which is also the default.
func (r *dateReader) year() int {
	y, c, sign := r.fields[year], r.fields[century], 1-2*r.fields[era]
	if c < 0 {
		c, sign = -c, -sign
	}
	switch {
	case c != 0 && y == 0 && sign < 0:
		y = 100 * c
	case c != 0 && y == 0:
		y = 100*(c-1) + 1
	case c != 0 && r.shortYear:
		y = 100*(c-1) + cmp.Or(y%100, 100)
	}
	if y *= sign; y < 0 {
		return y + 1
	}
	return y
}

func (r *dateReader) date() (int64, error) {
	f, y := &r.fields, r.year()
	firstMonday := types.Monday(types.DateOf(y, 1, 4))
	if f[week] != 0 && r.calendar == isoWeeks {
		return firstMonday + int64(7*(f[week]-1)+max(f[weekday], 1)-1), nil
	}
	if f[julian] != 0 {
		return int64(f[julian]) - types.JulianEpoch, nil
	}
	if f[week] != 0 {
		f[dayOfYear] = 7*f[week] - 6
	}
	if f[weekOfMonth] != 0 {
		f[day] = 7*f[weekOfMonth] - 6
	}
	m, d := cmp.Or(f[month], 1), cmp.Or(f[day], 1)
	if f[dayOfYear] != 0 && (m == 1 || d == 1) {
		switch date := types.DateOf(y, 1, f[dayOfYear]); {
		case f[year] == 0 && f[century] == 0 && f[era] == 0:
			return 0, errFormat("cannot calculate day of year without year information")
		case r.calendar == isoWeeks:
			return firstMonday + int64(f[dayOfYear]-1), nil
		case f[dayOfYear] > 0 && date < types.DateOf(y+1, 1, 1):
			return date, nil
		}
		return 0, r.errRange()
	}
	if m < 1 || m > 12 || d < 1 || d > types.DaysInMonth(y, m) {
		return 0, r.errRange()
	}
	return types.DateOf(y, m, d), nil
}
