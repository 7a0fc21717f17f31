package types

import (
	"encoding/binary"
	"regexp"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // zones work on a machine without a zone database

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Style holds the settings of a session that text forms depend on. Make one with DefaultStyle.
type Style struct {
	Zone             *time.Location
	ExtraFloatDigits int
	// Now is the start of the transaction, as a timestamptz.
	Now int64
	// StatementStart is the start of the statement, if that is later.
	StatementStart int64
	// ByteaEscape selects the escape format for bytea, in place of hex.
	ByteaEscape bool
	Dates       DateFormat
	Order       DateOrder
	Intervals   IntervalStyle
	// Names reads and shows the aliases of OID. Without it they are numbers.
	Names Names

	// zones spares a trip to the zone database for each value that names a zone. Copies share it.
	zones *sync.Map
}

// DefaultStyle returns the settings of a new session.
func DefaultStyle() *Style {
	return &Style{Zone: time.UTC, ExtraFloatDigits: 1, Now: TimestampOf(time.Now()), zones: new(sync.Map)}
}

// TimestampOf returns an instant as a timestamptz.
func TimestampOf(t time.Time) int64 { return t.UnixMicro() - UnixEpoch*MicrosPerSecond }

func timeOf(instant int64) time.Time {
	return time.Unix(instant/MicrosPerSecond+UnixEpoch, instant%MicrosPerSecond*1000)
}

// ZoneAt returns a zone's abbreviation and its offset, in microseconds east of UTC, at a finite instant.
func ZoneAt(zone *time.Location, instant int64) (abbreviation string, offset int64) {
	if zone == time.UTC {
		return "UTC", 0
	}
	name, seconds := timeOf(instant).In(zone).Zone()
	return name, int64(seconds) * MicrosPerSecond
}

// NextClockChange returns a later instant, before which a zone keeps the offset that it has at a finite instant.
func NextClockChange(zone *time.Location, instant int64) int64 {
	_, end := timeOf(instant).In(zone).ZoneBounds()
	if end.IsZero() || end.After(timeOf(MaxTimestamp)) {
		return MaxTimestamp + 1
	}
	if next := TimestampOf(end); next > instant {
		return next
	}
	// Under a recurring rule, package time ends a leap year's last period a day early.
	date, _ := SplitTimestamp(instant)
	return (date + 1) * MicrosPerDay
}

// ToLocal returns what a zone's clocks show at a finite instant.
func ToLocal(zone *time.Location, instant int64) int64 {
	_, offset := ZoneAt(zone, instant)
	return instant + offset
}

// FromLocal returns the instant at which a zone's clocks show a finite time. A time that a clock change
// skips is read with the offset before the change, and one that it repeats with the offset after.
func FromLocal(zone *time.Location, local int64) int64 {
	_, before := ZoneAt(zone, local-MicrosPerDay)
	_, after := ZoneAt(zone, local+MicrosPerDay)
	if before != after {
		if _, actual := ZoneAt(zone, local-after); actual != after {
			return local - before
		}
	}
	return local - after
}

// LocalOf converts a timestamptz to a timestamp: it is ToLocal with the infinities and a check of the range.
func LocalOf(zone *time.Location, instant int64) (int64, error) {
	if !FiniteTimestamp(instant) {
		return instant, nil
	}
	return CheckTimestamp(ToLocal(zone, instant))
}

// InstantOf is the inverse of LocalOf.
func InstantOf(zone *time.Location, local int64) (int64, error) {
	if !FiniteTimestamp(local) {
		return local, nil
	}
	return CheckTimestamp(FromLocal(zone, local))
}

// abbreviations maps the zone abbreviations in wide use to minutes east of UTC.
var abbreviations = map[string]int{
	"z": 0, "zulu": 0, "ut": 0, "utc": 0, "uct": 0, "gmt": 0, "wet": 0,
	"bst": 60, "cet": 60, "met": 60, "mez": 60, "wat": 60, "wetdst": 60,
	"cest": 120, "mest": 120, "mesz": 120, "eet": 120, "ist": 120, "sast": 120,
	"eest": 180, "idt": 180, "msk": 180, "eat": 180, "irt": 210, "msd": 240, "aft": 270, "pkt": 300, "npt": 345,
	"bdt": 360, "mmt": 390, "ict": 420, "hkt": 480, "sgt": 480, "myt": 480, "pht": 480, "awst": 480, "cct": 480,
	"jst": 540, "kst": 540, "acst": 570, "aest": 600, "acdt": 630, "aedt": 660, "nzst": 720, "nzt": 720, "nzdt": 780,
	"brst": -120, "ndt": -150, "adt": -180, "art": -180, "brt": -180, "nst": -210, "ast": -240, "edt": -240,
	"est": -300, "cdt": -300, "cot": -300, "pet": -300, "cst": -360, "mdt": -360, "mst": -420, "pdt": -420,
	"pst": -480, "akdt": -480, "akst": -540, "hst": -600,
}

// NamedZone returns the zone that a value or a function's argument names: an abbreviation, or what LoadZone accepts.
func (st *Style) NamedZone(name string) (*time.Location, error) {
	key := strings.ToLower(name)
	if minutes, ok := abbreviations[key]; ok {
		if minutes == 0 {
			return time.UTC, nil
		}
		return time.FixedZone(strings.ToUpper(name), minutes*60), nil
	}
	if st.zones == nil || !strings.Contains(key, "/") || strings.Contains(key, ",") {
		return LoadZone(name)
	}
	if zone, ok := st.zones.Load(key); ok {
		return zone.(*time.Location), nil
	}
	zone, err := LoadZone(name)
	if err == nil {
		st.zones.Store(strings.Clone(key), zone)
	}
	return zone, err
}

// OffsetOrZone is NamedZone, except that ±hh[:mm] is east of UTC, as it is within a timestamp.
func (st *Style) OffsetOrZone(name string) (*time.Location, error) {
	if body, _ := cutSign(name); body == "" || !isDigit(body[0]) {
		return st.NamedZone(name)
	}
	offset, err := readOffset(name)
	if err != nil || isDigit(name[0]) {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, `invalid numeric time zone: "%s"`, name)
	}
	return time.FixedZone("", int(offset/MicrosPerSecond)), nil
}

var (
	zoneName  = regexp.MustCompile(`^[A-Z][\w+-]*(/[A-Z][\w+-]*)*$`)
	zoneWord  = regexp.MustCompile(`[a-z]+`)
	posixZone = regexp.MustCompile(`^([A-Z]*|<[\w:+-]*>)([+-]?(?:1[0-5]\d|\d\d?)(?::[0-5]?\d){0,2})` +
		`((?:[A-Z]{3,}|<[\w+-]+>)(?:[+-]?\d\d?(?::[0-5]?\d){0,2})?(?:(?:,(?:M\d\d?\.\d\.\d|J?\d{1,3})(?:/[+-]?[\d:]+)?){2})?)?$`)
	// irregularWords are the words of zone names that are not simply capitalized.
	irregularWords = strings.Fields(`of es au US UTC UCT GMT GB NZ CHAT PRC ROC ROK SU ACT NSW LHI IN CET EET MET WET
		EST EDT CST CDT MST MDT PST PDT HST McMurdo DumontDUrville ComodRivadavia BajaNorte BajaSur DeNoronha EasterIsland`)
)

// LoadZone returns the zone with a name of the tz database, in any letter case, or a POSIX rule such as UTC+3,
// whose offset is west of UTC. The zone's String is the name's canonical spelling.
func LoadZone(name string) (*time.Location, error) {
	const maxZoneName = 255
	if len(name) <= maxZoneName {
		if canonical := zoneWord.ReplaceAllStringFunc(strings.ToLower(name), capitalize); zoneName.MatchString(canonical) {
			if zone, err := time.LoadLocation(canonical); err == nil && zone != time.Local {
				return zone, nil
			}
		}
		if m := posixZone.FindStringSubmatch(strings.ToUpper(name)); m != nil {
			return ruleZone(m[0], "<"+strings.Trim(m[1], "<>")+">"+m[2]+m[3])
		}
	}
	return nil, sqlerr.New(sqlerr.InvalidParameterValue, `time zone "%s" not recognized`, name)
}

func capitalize(word string) string {
	for _, irregular := range irregularWords {
		if strings.EqualFold(word, irregular) {
			return irregular
		}
	}
	return strings.ToUpper(word[:1]) + word[1:]
}

// ruleZone hands a POSIX rule to package time as the footer of a zone file without transitions (RFC 8536).
func ruleZone(name, rule string) (*time.Location, error) {
	block := append([]byte("TZif2"), make([]byte, 15+4*4)...)
	block = binary.BigEndian.AppendUint32(block, 1) // local time types
	block = binary.BigEndian.AppendUint32(block, 1) // bytes of abbreviations
	block = append(block, make([]byte, 6+1)...)
	return time.LoadLocationFromTZData(name, []byte(string(block)+string(block)+"\n"+rule+"\n"))
}
