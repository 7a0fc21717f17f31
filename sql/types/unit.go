package types

import "strings"

// Unit is a unit of time, as intervals, extract and date_trunc name it.
type Unit uint8

// The units, from the smallest.
const (
	NoUnit Unit = iota
	Microsecond
	Millisecond
	Second
	Minute
	Hour
	Day
	Week
	Month
	Quarter
	Year
	Decade
	Century
	Millennium
)

// ParseUnit returns the unit with a lower-case name or abbreviation, or NoUnit.
// As in PostgreSQL, only the first ten letters count.
func ParseUnit(word string) Unit {
	for unit, names := range unitNames {
		for name := range strings.FieldsSeq(names) {
			if name == word[:min(len(word), 10)] {
				return Unit(unit)
			}
		}
	}
	return NoUnit
}

var unitNames = [...]string{
	Microsecond: "us usec usecs usecond useconds microsecon",
	Millisecond: "ms msec msecs msecond mseconds millisecon",
	Second:      "s sec secs second seconds",
	Minute:      "m min mins minute minutes",
	Hour:        "h hr hrs hour hours",
	Day:         "d day days",
	Week:        "w week weeks",
	Month:       "mon mons month months",
	Quarter:     "qtr quarter",
	Year:        "y yr yrs year years",
	Decade:      "dec decs decade decades",
	Century:     "c cent century centuries",
	Millennium:  "mil mils millennia millennium",
}

// Micros returns the length of a unit up to Day, and otherwise 0.
func (u Unit) Micros() int64 {
	return [Millennium + 1]int64{
		Microsecond: 1, Millisecond: 1000, Second: MicrosPerSecond, Minute: MicrosPerMinute, Hour: MicrosPerHour, Day: MicrosPerDay,
	}[u]
}

// Months returns the length of a unit from Month up, and otherwise 0.
func (u Unit) Months() int64 {
	return [...]int64{Month: 1, Quarter: 3, Year: 12, Decade: 120, Century: 1200, Millennium: 12000}[u]
}
