package mysql

import (
	"strconv"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// The formats that %T and %r stand for.
	clock24, clock12 = "%H:%i:%s", "%h:%i:%s %p"
	abbreviation     = 3
	noon             = 12
)

// civil is a timestamp taken apart.
type civil struct {
	date                                           int64
	year, month, day, hour, minute, second, micros int
}

func civilOf(ts int64) (t civil) {
	var micros int64
	t.date, micros = types.SplitTimestamp(ts)
	t.year, t.month, t.day = types.Civil(t.date)
	t.hour, t.minute = int(micros/types.MicrosPerHour), int(micros%types.MicrosPerHour/types.MicrosPerMinute)
	t.second, t.micros = int(micros%types.MicrosPerMinute/types.MicrosPerSecond), int(micros%types.MicrosPerSecond)
	return t
}

func dateFormat(c *functions.Call) error {
	times, formats := vector.Values[int64](c.Args[0]), vector.Values[string](c.Args[1])
	return varlen.Each(c, func(w *varlen.Writer, row int) error {
		if types.FiniteTimestamp(times[row]) && formats[row] != "" {
			civilOf(times[row]).write(w, formats[row])
		} else {
			w.SetNull()
		}
		return nil
	})
}

func (t civil) write(w *varlen.Writer, format string) {
	for format != "" {
		plain, rest, _ := strings.Cut(format, "%")
		if rest == "" {
			w.Add(format)
			return
		}
		w.Add(plain)
		if n, width := t.number(rest[0]); width > 0 {
			w.Bytes = types.AppendPadded(w.Bytes, int64(n), width)
		} else {
			t.writeWord(w, rest[:1])
		}
		format = rest[1:]
	}
}

// number returns the field of a specifier and its least width, which is 0 if the field is no number.
func (t civil) number(specifier byte) (n, width int) {
	const century, yearDigits, dayOfYearDigits = 100, 4, 3
	switch specifier {
	case 'Y':
		return t.year, yearDigits
	case 'y':
		return t.year % century, 2
	case 'm', 'c':
		n = t.month
	case 'd', 'e':
		n = t.day
	case 'H', 'k':
		n = t.hour
	case 'h', 'I', 'l':
		n = (t.hour+noon-1)%noon + 1
	case 'i':
		n = t.minute
	case 's', 'S':
		n = t.second
	case 'f':
		return t.micros, microDigits
	case 'j':
		return int(t.date-types.DateOf(t.year, 1, 1)) + 1, dayOfYearDigits
	case 'w':
		return types.Weekday(t.date), 1
	case 'U', 'u', 'V', 'v':
		_, week := weekOf(t.date, int64(strings.IndexByte("UuVv", specifier)))
		n = int(week)
	case 'X', 'x':
		year, _ := weekOf(t.date, countsFromOne|truthValue(specifier == 'x'))
		return int(year), yearDigits
	default:
		return 0, 0
	}
	if strings.IndexByte("cekl", specifier) >= 0 {
		return n, 1
	}
	return n, 2
}

func (t civil) writeWord(w *varlen.Writer, specifier string) {
	switch month, weekday := time.Month(t.month).String(), time.Weekday(types.Weekday(t.date)).String(); specifier {
	case "M":
		w.Add(month)
	case "b":
		w.Add(month[:abbreviation])
	case "W":
		w.Add(weekday)
	case "a":
		w.Add(weekday[:abbreviation])
	case "D":
		suffix := "th"
		if ones := t.day % 10; ones >= 1 && ones <= 3 && t.day/10 != 1 {
			suffix = [...]string{1: "st", 2: "nd", 3: "rd"}[ones]
		}
		w.Add(strconv.Itoa(t.day) + suffix)
	case "p":
		w.Add([...]string{"AM", "PM"}[t.hour/noon])
	case "T":
		t.write(w, clock24)
	case "r":
		t.write(w, clock12)
	default:
		w.Add(specifier)
	}
}

// dateReader reads a text by a format.
type dateReader struct {
	civil
	rest                  string
	halfDay, pm, mismatch bool
}

// strToDate is NULL for a text that does not fit its format, or that gives no whole and valid date.
func strToDate(s, format string) (int64, bool, error) {
	r := dateReader{rest: s}
	if err := r.read(format); err != nil {
		return 0, false, err
	}
	if r.halfDay {
		r.mismatch = r.mismatch || r.hour < 1 || r.hour > noon
		r.hour = r.hour%noon + noon*int(truthValue(r.pm))
	}
	if r.mismatch || r.year < 1 || r.month < 1 || r.month > monthsPerYear || r.day < 1 || r.day > types.DaysInMonth(r.year, r.month) ||
		r.hour > 23 || r.minute > 59 || r.second > 59 {
		return 0, false, nil
	}
	ts, err := types.JoinTimestamp(types.DateOf(r.year, r.month, r.day),
		int64(r.hour)*types.MicrosPerHour+int64(r.minute)*types.MicrosPerMinute+int64(r.second)*types.MicrosPerSecond+int64(r.micros))
	return ts, true, err
}

func (r *dateReader) read(format string) error {
	for i := 0; i < len(format) && !r.mismatch; i++ {
		switch r.rest = strings.TrimLeft(r.rest, " \t\r\n"); {
		case r.rest == "" || format[i] == ' ':
		case format[i] == '%' && i+1 < len(format):
			i++
			if err := r.field(format[i]); err != nil {
				return err
			}
		default:
			r.mismatch, r.rest = r.rest[0] != format[i], r.rest[1:]
		}
	}
	return nil
}

func (r *dateReader) field(specifier byte) error {
	const pivot = 70
	switch specifier {
	case 'Y', 'y':
		var digits int
		if r.year, digits = r.digits(2 + 2*int(truthValue(specifier == 'Y'))); digits <= 2 {
			r.year += 1900 + 100*int(truthValue(r.year < pivot))
		}
	case 'm', 'c':
		r.month, _ = r.digits(2)
	case 'd', 'e':
		r.day, _ = r.digits(2)
	case 'D':
		r.day, _ = r.digits(2)
		r.name(4, func(i int) string { return [...]string{"st", "nd", "rd", "th"}[i] })
	case 'H', 'k', 'h', 'I', 'l':
		r.hour, _ = r.digits(2)
		r.halfDay = specifier != 'H' && specifier != 'k'
	case 'i':
		r.minute, _ = r.digits(2)
	case 's', 'S':
		r.second, _ = r.digits(2)
	case 'f':
		n, digits := r.digits(microDigits)
		r.micros = n * int(types.Pow10(microDigits-digits))
	case 'M', 'b':
		r.month = 1 + r.name(monthsPerYear, func(i int) string { return shorten(time.Month(i+1).String(), specifier == 'b') })
	case 'W', 'a':
		r.name(daysPerWeek, func(i int) string { return shorten(time.Weekday(i).String(), specifier == 'a') })
	case 'p':
		r.pm = r.name(2, func(i int) string { return [...]string{"AM", "PM"}[i] }) == 1
		r.mismatch = r.mismatch || !r.halfDay
	case 'T':
		return r.read(clock24)
	case 'r':
		return r.read(clock12)
	default:
		return sqlerr.Unsupported("the specifier %+q in STR_TO_DATE", specifier)
	}
	return nil
}

func shorten(name string, abbreviate bool) string {
	if abbreviate {
		return name[:abbreviation]
	}
	return name
}

func (r *dateReader) digits(most int) (n, count int) {
	for ; count < min(most, len(r.rest)) && '0' <= r.rest[count] && r.rest[count] <= '9'; count++ {
		n = n*10 + int(r.rest[count]-'0')
	}
	r.rest, r.mismatch = r.rest[count:], r.mismatch || count == 0
	return n, count
}

// name reads one of n names, in any letter case, and returns its index.
func (r *dateReader) name(n int, nameOf func(int) string) int {
	for i := range n {
		if name := nameOf(i); len(r.rest) >= len(name) && strings.EqualFold(r.rest[:len(name)], name) {
			r.rest = r.rest[len(name):]
			return i
		}
	}
	r.mismatch = true
	return 0
}
