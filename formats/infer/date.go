package infer

import (
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/sql/types"
)

// Order is the order of the day, the month and the year in a date.
type Order uint8

// The orders.
const (
	AnyOrder Order = iota
	DMY
	MDY
	YMD
)

func (o Order) String() string { return [...]string{"", "dmy", "mdy", "ymd"}[o] }

// pivotYear is the first of the hundred years that two digits stand for, as in PostgreSQL.
const pivotYear = 1970

// moment is a date as it is written, with the time of day that may follow it.
type moment struct {
	// parts holds the three numbers, and widths their digits. A month's name has no width.
	parts, widths [3]int
	// fixed is the order if the spelling leaves only one.
	fixed  Order
	dotted bool
	clock  clock
}

// clock is a time of day. The zero value stands for none.
type clock struct {
	hour int
	// rest is from the first colon to the last digit, and zone is an offset.
	rest, zone string
}

// readMoment reports whether s is laid out as a date.
func readMoment(s string) (m moment, ok bool) {
	var separators [2]string
	for i := range m.parts {
		if i > 0 {
			rest := strings.TrimLeft(s, "-/., ")
			if separators[i-1], s = s[:len(s)-len(rest)], rest; separators[i-1] == "" {
				return m, false
			}
		}
		if m.parts[i], m.widths[i], s = readPart(s); m.parts[i] < 0 {
			return m, false
		}
	}
	switch w := m.widths; {
	case w[0] == 0:
		m.fixed = MDY
	case w[1] > 0 && (separators[0] != separators[1] || len(separators[0]) > 1 || !strings.Contains("-/.", separators[0])):
		return m, false
	case w[0] == 4:
		m.fixed = YMD
	case w[1] == 0:
		m.fixed = DMY
	case separators[0] == ".":
		if m.dotted = true; w[2] == 2 && (w[0] != 2 || w[1] != 2) { // a version, such as 1.2.10
			return m, false
		}
	}
	if s == "" {
		return m, true
	}
	if s = strings.TrimPrefix(s, ","); s == "" || s[0] != ' ' && s[0] != 'T' {
		return m, false
	}
	m.clock, ok = readClock(strings.TrimLeft(s[1:], " "))
	return m, ok
}

// readPart reads a number or the English name of a month. Its value is negative if there is neither.
func readPart(s string) (value, width int, rest string) {
	if width = countDigits(s); width > 0 && width <= 4 {
		for _, digit := range []byte(s[:width]) {
			value = value*10 + int(digit-'0')
		}
		return value, width, s[width:]
	}
	n := 0
	for n < len(s) && s[n]|0x20-'a' < 26 {
		n++
	}
	for month := time.January; month <= time.December && n >= 3; month++ {
		if name := month.String(); strings.EqualFold(s[:n], name) || strings.EqualFold(s[:n], name[:3]) {
			return int(month), 0, s[n:]
		}
	}
	if strings.EqualFold(s[:n], "sept") {
		return int(time.September), 0, s[n:]
	}
	return -1, 0, s
}

// readClock reads 9:30, 09:30:15.25 PM or 21:30:15+02:00.
func readClock(s string) (c clock, ok bool) {
	hour, width, s := readPart(s)
	if width == 0 || width > 2 || !isSixtieth(s) {
		return c, false
	}
	end := len(":00")
	if isSixtieth(s[end:]) {
		if end += len(":00"); len(s) > end+1 && s[end] == '.' && isDigit(s[end+1]) {
			end += 1 + countDigits(s[end+1:])
		}
	}
	c.hour, c.rest, s = hour, s[:end], strings.TrimLeft(s[end:], " \u202f")
	if len(s) >= 2 && s[1]|0x20 == 'm' && (s[0]|0x20 == 'a' || s[0]|0x20 == 'p') {
		if c.hour = hour % 12; s[0]|0x20 == 'p' {
			c.hour += 12
		}
		if s = strings.TrimLeft(s[2:], " "); hour > 12 {
			return c, false
		}
	}
	switch c.zone = s; {
	case s == "Z" || s == "UTC" || s == "GMT":
		c.zone = "+00"
	case s != "" && !isOffset(s):
		return c, false
	}
	return c, hour < 24
}

func isSixtieth(s string) bool { return len(s) >= 3 && s[0] == ':' && s[1]-'0' < 6 && isDigit(s[2]) }

func isOffset(s string) bool {
	if len(s) < 3 || s[0] != '+' && s[0] != '-' || countDigits(s[1:]) < 2 || s[1:3] > "15" {
		return false
	}
	return len(s) == 3 || len(s) == 5 && countDigits(s[1:]) == 4 && s[3] < '6' || len(s) == 6 && isSixtieth(s[3:])
}

func (c clock) append(dst []byte) []byte {
	return append(append(types.AppendPadded(dst, int64(c.hour), 2), c.rest...), c.zone...)
}

func (c clock) isMidnight() bool { return c.hour == 0 && strings.Trim(c.rest, ":.0") == "" }

// date returns the day that m is in an order, which a fixed one overrides, and whether there is such a day.
func (m *moment) date(order Order) (int64, bool) {
	if m.fixed != AnyOrder {
		order = m.fixed
	}
	at := [...]struct{ day, month, year int }{DMY: {0, 1, 2}, MDY: {1, 0, 2}, YMD: {2, 1, 0}}[order]
	day, month, year := m.parts[at.day], m.parts[at.month], m.parts[at.year]
	switch width := m.widths[at.year]; {
	case m.widths[at.day] == 0 || m.widths[at.day] > 2 || m.widths[at.month] > 2 || width != 2 && width != 4:
		return 0, false
	case width == 2:
		year = pivotYear + (year+100-pivotYear%100)%100
	}
	if year == 0 || month < 1 || month > 12 || day < 1 || day > types.DaysInMonth(year, month) {
		return 0, false
	}
	return types.DateOf(year, month, day), true
}

// dates tallies the dates of a column under each order.
type dates struct {
	// refuted has, for each order, the first date that it cannot read.
	refuted [YMD + 1]Sample
	// differ has, for each order, the first date that the two others read differently.
	differ [YMD + 1]Sample
	// The first date that has an offset, a time without one, a time other than midnight, or a year of two digits.
	zoned, local, timed, shortYear Sample
	// unread is the first cell that starts like a date of open order, but is none.
	unread Sample
	// undotted is set by a date of open order that has no points. Those with points start with the day.
	undotted, respelled bool
}

// isPlainDate is a short cut for yyyy-mm-dd, other than leap days.
func isPlainDate(s string) bool {
	if len(s) != len("yyyy-mm-dd") || s[4] != '-' || s[7] != '-' || s[0]-'1' > 8 || countDigits(s[:4]) != 4 {
		return false
	}
	month, day := int(s[5]-'0')*10+int(s[6]-'0'), int(s[8]-'0')*10+int(s[9]-'0')
	return isDigit(s[6]) && isDigit(s[9]) && month >= 1 && month <= 12 && day >= 1 && day <= types.DaysInMonth(1, month)
}

// add reports whether a cell is a date in some order.
func (d *dates) add(at Sample) bool {
	m, ok := readMoment(at.Text)
	if !ok {
		return false
	}
	if m.fixed != AnyOrder {
		_, ok = m.date(m.fixed)
	} else {
		ok = d.addOpen(&m, at)
	}
	if !ok {
		return false
	}
	switch {
	case m.clock.zone != "":
		d.zoned.note(at)
	case m.clock.rest != "":
		d.local.note(at)
	}
	if !m.clock.isMidnight() {
		d.timed.note(at)
	}
	if m.widths[0] != 4 && m.widths[2] != 4 {
		d.shortYear.note(at)
	}
	d.respelled = d.respelled || !m.isISO(at.Text)
	return true
}

// isISO reports whether s, from which m was read, is plain enough for PostgreSQL.
func (m *moment) isISO(s string) bool {
	const date, hour = len("yyyy-mm-dd"), len("Thh")
	if m.widths != [3]int{4, 2, 2} || s[4] != '-' {
		return false
	}
	end := date + hour + len(m.clock.rest)
	return m.clock.rest == "" || len(s) >= end && isDigit(s[date+1]) && s[date+hour] == ':' && (s[end:] == m.clock.zone || s[end:] == "Z")
}

func (d *dates) addOpen(m *moment, at Sample) bool {
	var days [YMD + 1]int64
	var fits [YMD + 1]bool
	for order := DMY; order <= YMD; order++ {
		days[order], fits[order] = m.date(order)
	}
	if !fits[DMY] && !fits[MDY] && !fits[YMD] {
		return false
	}
	for order := DMY; order <= YMD; order++ {
		if !fits[order] {
			d.refuted[order].note(at)
		}
		if a, b := order.others(); fits[a] && fits[b] && days[a] != days[b] {
			d.differ[order].note(at)
		}
	}
	d.undotted = d.undotted || !m.dotted
	return true
}

func (o Order) others() (a, b Order) { return o%YMD + 1, (o+1)%YMD + 1 }

func (d *dates) merge(o *dates) {
	for order := DMY; order <= YMD; order++ {
		d.refuted[order].note(o.refuted[order])
		d.differ[order].note(o.differ[order])
	}
	d.unread.note(o.unread)
	d.zoned.note(o.zoned)
	d.local.note(o.local)
	d.timed.note(o.timed)
	d.shortYear.note(o.shortYear)
	d.undotted, d.respelled = d.undotted || o.undotted, d.respelled || o.respelled
}

// possible returns the orders that read all the dates.
func (d *dates) possible() (orders []Order) {
	for order := DMY; order <= YMD; order++ {
		if !d.refuted[order].found() {
			orders = append(orders, order)
		}
	}
	return orders
}

// doubtful returns a date that two possible orders read differently, if there is one.
func (d *dates) doubtful() (first Sample) {
	for order := DMY; order <= YMD; order++ {
		if a, b := order.others(); !d.refuted[a].found() && !d.refuted[b].found() {
			first.note(d.differ[order])
		}
	}
	return first
}
