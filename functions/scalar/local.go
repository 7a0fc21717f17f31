package scalar

import (
	"slices"
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// maxLocalSpan keeps a Localizer's list to a few hundred clock changes.
const maxLocalSpan = 200 * 365 * types.MicrosPerDay

// Localizer converts vectors of instants to local time. It lists a zone's clock changes over the span of the
// instants once, which spares each row a look-up in the zone's rules.
type Localizer struct {
	zone *time.Location
	span Range
	// offsets[i] holds from starts[i] up to starts[i+1].
	starts, offsets []int64
	local           vector.Vector
}

// Local returns v's lanes in a zone, unless they are infinite, near the end of the range or centuries apart.
// The result holds until the next call.
func (l *Localizer) Local(c *functions.Call, v *vector.Vector, zone *time.Location) (*vector.Vector, bool) {
	if zone == time.UTC {
		return v, true
	}
	const margin = 100 * 366 * types.MicrosPerDay // more than the largest offset, of 2³¹ seconds
	r, ok := Within(c, v, Range{types.MinTimestamp + margin, types.MaxTimestamp - margin})
	if !ok || uint64(r.Max-r.Min) > maxLocalSpan {
		return nil, false
	}
	if l.zone != zone || !l.span.Covers(r) {
		l.list(zone, r)
	}
	out, period := l.local.ResetInts(v.N), 0
	for i, instant := range vector.Values[int64](v) {
		if instant < l.starts[period] || instant >= l.starts[period+1] {
			period, _ = slices.BinarySearch(l.starts, instant+1)
			period--
		}
		out[i] = instant + l.offsets[period]
	}
	Range{r.Min + slices.Min(l.offsets), r.Max + slices.Max(l.offsets)}.Bound(&l.local)
	return &l.local, true
}

// Into is Local with c.Out as the result.
func (l *Localizer) Into(c *functions.Call, v *vector.Vector, zone *time.Location) bool {
	local, ok := l.Local(c, v, zone)
	if ok {
		c.Out.Share(local)
	}
	return ok
}

func (l *Localizer) list(zone *time.Location, r Range) {
	if both := r.Union(l.span); l.zone == zone && uint64(both.Max-both.Min) <= maxLocalSpan {
		r = both
	}
	l.zone, l.starts, l.offsets = zone, append(l.starts[:0], r.Min), l.offsets[:0]
	for at := r.Min; at <= r.Max; {
		_, offset := types.ZoneAt(zone, at)
		at = types.NextClockChange(zone, at)
		l.starts, l.offsets = append(l.starts, at), append(l.offsets, offset)
	}
	l.span = Range{r.Min, l.starts[len(l.offsets)] - 1}
}
