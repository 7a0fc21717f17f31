package picture

import (
	"cmp"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

var (
	dateKeywords = strings.Fields(`A.D. A.M. AD AM B.C. BC CC DAY DDD DD DY D FF1 FF2 FF3 FF4 FF5 FF6 FM FX HH24 HH12 HH
		IDDD ID IW IYYY IYY IY I J MI MM MONTH MON MS OF P.M. PM Q RM SSSSS SSSS SS TH TM TZH TZM TZ US WW W Y,YYY YYYY YYY YY Y`)
	titledKeywords = strings.Fields("Day Dy Month Mon")
)

// compileDate attaches the prefixes FM and TM and the suffix TH to their fields.
func compileDate(picture string) ([]node, error) {
	scanned, err := scan(picture, dateKeywords, titledKeywords)
	var nodes []node
	for i, n := range scanned {
		before := scanned[max(i-1, 0)].key
		switch {
		case n.key == "FM" || n.key == "TM":
		case n.key == "TH" && len(nodes) > 0 && nodes[len(nodes)-1].key == before && before != "":
			nodes[len(nodes)-1].ordinal = n.text
		case n.key == "TH":
			nodes = append(nodes, node{text: n.text[:1]}, node{text: n.text[1:]})
		default:
			n.fill = before == "FM" || before == "TM" && (n.key == "MONTH" || n.key == "DAY")
			nodes = append(nodes, n)
		}
	}
	return nodes, err
}

// parts is a timestamp or an interval, taken apart. An interval's parts may be negative.
type parts struct {
	interval         bool
	date             int64
	year, month, day int64
	dayOfYear        int64
	micros           int64
	zone             string
	offset           int64
}

func split(k types.Kind, v types.Value, st *types.Style) parts {
	if k == types.Interval {
		s := types.UnpackSpan(v.Str)
		months, days := int64(s.Months), int64(s.Days)
		return parts{
			interval: true, year: months / 12, month: months % 12, day: days, micros: s.Micros,
			dayOfYear: months*types.DaysPerMonth + days, date: types.DateOf(int(months/12), int(months%12), int(days)),
		}
	}
	var p parts
	if k == types.TimestampTZ {
		p.zone, p.offset = types.ZoneAt(st.Zone, v.Int)
	}
	p.date, p.micros = types.SplitTimestamp(v.Int + p.offset)
	year, month, day := types.Civil(p.date)
	p.year, p.month, p.day, p.dayOfYear = int64(year), int64(month), int64(day), p.date-types.DateOf(year, 1, 1)+1
	return p
}

func writeDate(dst []byte, nodes []node, k types.Kind, v types.Value, st *types.Style) ([]byte, error) {
	if len(nodes) == 0 || !types.FiniteTimestamp(v.Int) {
		return nil, nil
	}
	p := split(k, v, st)
	for _, n := range nodes {
		if n.key == "" {
			dst = append(dst, n.text...)
			continue
		}
		if p.interval && needsCalendar(n.key) {
			return nil, sqlerr.New(sqlerr.InvalidDatetimeFormat, "invalid format specification for an interval value").
				WithHint("Intervals are not tied to specific calendar dates.")
		}
		value, width, numeric := p.number(n.key)
		if !numeric {
			dst = p.appendWord(dst, n)
			continue
		}
		if dst = appendField(dst, n, value, width); n.ordinal != "" {
			dst = appendOrdinal(dst, dst[max(len(dst)-2, 0):], n.ordinal)
		}
	}
	return dst, nil
}

func needsCalendar(key string) bool {
	switch key {
	case "A.D.", "B.C.", "AD", "BC", "MONTH", "MON", "DAY", "DY", "D", "ID", "TZ", "TZH", "TZM", "OF":
		return true
	}
	return false
}

func appendField(dst []byte, n node, value int64, width int) []byte {
	fraction := n.key == "MS" || n.key == "US" || n.key[0] == 'F'
	if value < 0 {
		if dst, value = append(dst, '-'), -value; fraction || n.key[0] == 'D' {
			width-- // here the sign counts toward the width
		}
	}
	if n.key == "Y,YYY" {
		return types.AppendPadded(append(types.AppendPadded(dst, value/1000, 1), ','), value%1000, 3)
	}
	if n.fill && !fraction {
		width = 0
	}
	return types.AppendPadded(dst, value, width)
}

// shownYear returns a year without its era, cut to the last digits for a width below 4.
func (p *parts) shownYear(year int64, width int) int64 {
	if year <= 0 && !p.interval {
		year = 1 - year
	}
	if width < 4 {
		return year % types.Pow10(width)
	}
	return year
}

// number returns the value and width of a numeric field.
func (p *parts) number(key string) (value int64, width int, ok bool) {
	hour, fraction := p.micros/types.MicrosPerHour, p.micros%types.MicrosPerSecond
	switch key {
	case "HH", "HH12":
		return cmp.Or(hour%12, 12), 2, true
	case "HH24":
		return hour, 2, true
	case "MI":
		return p.micros / types.MicrosPerMinute % 60, 2, true
	case "SS":
		return p.micros / types.MicrosPerSecond % 60, 2, true
	case "SSSS", "SSSSS":
		return p.micros / types.MicrosPerSecond, 0, true
	case "MS", "US", "FF1", "FF2", "FF3", "FF4", "FF5", "FF6":
		width = fractionWidth(key)
		return fraction / types.Pow10(6-width), width, true
	case "Y", "YY", "YYY", "YYYY", "Y,YYY":
		return p.shownYear(p.year, len(key)), len(key), true
	case "MM":
		return p.month, 2, true
	case "DD":
		return p.day, 2, true
	}
	return p.calendarNumber(key)
}

func fractionWidth(key string) int {
	switch key {
	case "MS":
		return 3
	case "US":
		return 6
	}
	return int(key[2] - '0')
}

func (p *parts) calendarNumber(key string) (value int64, width int, ok bool) {
	isoYear, isoWeek := types.ISOWeek(p.date)
	isoDay := p.date - types.Monday(p.date) + 1
	switch key {
	case "I", "IY", "IYY", "IYYY":
		return p.shownYear(int64(isoYear), len(key)), len(key), true
	case "IW":
		return int64(isoWeek), 2, true
	case "ID":
		return isoDay, 0, true
	case "IDDD":
		return int64(isoWeek-1)*7 + isoDay, 3, true
	case "D":
		return isoDay%7 + 1, 0, true
	case "DDD":
		return p.dayOfYear, 3, true
	case "WW":
		return (p.dayOfYear-1)/7 + 1, 2, true
	case "W":
		return (p.day-1)/7 + 1, 0, true
	case "Q":
		return (p.month-1)/3 + 1, 0, p.month != 0
	case "J":
		return p.date + types.JulianEpoch, 0, true
	case "CC":
		switch {
		case p.interval:
			return p.year / 100, 2, true
		case p.year > 0:
			return (p.year + 99) / 100, 2, true
		}
		return p.year/100 - 1, 2, true
	}
	return 0, 0, false
}

// choices returns the two words of an era or a meridiem, in the spelling of a keyword.
func choices(key string) []string {
	switch key {
	case "AM", "PM":
		return []string{"AM", "PM"}
	case "A.M.", "P.M.":
		return []string{"A.M.", "P.M."}
	case "AD", "BC":
		return []string{"AD", "BC"}
	}
	return []string{"A.D.", "B.C."}
}

func (p *parts) appendWord(dst []byte, n node) []byte {
	word, width := "", 0
	switch n.key {
	case "MONTH":
		word, width = time.Month(p.month).String(), len("September")
	case "MON":
		word = time.Month(p.month).String()[:3]
	case "DAY":
		word, width = time.Weekday(types.Weekday(p.date)).String(), len("Wednesday")
	case "DY":
		word = time.Weekday(types.Weekday(p.date)).String()[:3]
	case "RM":
		if month := cmp.Or(p.month, 12*int64(cmp.Compare(p.year, 0))); month != 0 {
			word, width = roman(int(month+month>>63&13)), len("VIII")
		}
	case "AM", "PM", "A.M.", "P.M.":
		word = choices(n.key)[types.BoolValue(p.micros%types.MicrosPerDay >= 12*types.MicrosPerHour).Int]
	case "AD", "BC", "A.D.", "B.C.":
		word = choices(n.key)[types.BoolValue(p.year <= 0).Int]
	case "TZ":
		word = p.zone
	case "OF", "TZH", "TZM":
		word = p.offsetText(n)
	}
	if dst = appendLike(dst, word, n.text); n.fill {
		return dst
	}
	return appendSpaces(dst, width-len(word))
}

func (p *parts) offsetText(n node) string {
	text := string(types.AppendOffset(nil, p.offset-p.offset%types.MicrosPerMinute))
	hours, minutes, _ := strings.Cut(text, ":")
	switch {
	case n.key == "TZH":
		return hours
	case n.key == "TZM":
		return cmp.Or(minutes, "00")
	case n.fill && text[1] == '0':
		return text[:1] + text[2:]
	}
	return text
}
