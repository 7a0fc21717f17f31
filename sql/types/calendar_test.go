package types

import (
	"testing"
	"time"
)

func TestCalendarAgainstPackageTime(t *testing.T) {
	check := func(date int64) {
		want := time.Unix(date*86400+UnixEpoch, 0).UTC()
		wantYear, wantWeek := want.ISOWeek()
		year, month, day := Civil(date)
		isoYear, week := ISOWeek(date)
		if year != want.Year() || month != int(want.Month()) || day != want.Day() || DateOf(year, month, day) != date ||
			Weekday(date) != int(want.Weekday()) || isoYear != wantYear || week != wantWeek ||
			(day == DaysInMonth(year, month)) != (want.AddDate(0, 0, 1).Day() == 1) {
			t.Fatalf("day %d is %d-%d-%d in week %d of %d, want %v", date, year, month, day, week, isoYear, want)
		}
	}
	for date := int64(-daysPerEra); date < 1000; date++ {
		check(date)
	}
	for date := int64(MinDate); date <= MaxDate; date += 99991 {
		check(date)
	}
}

func TestLoadZone(t *testing.T) {
	july := DateOf(2024, 7, 1) * MicrosPerDay
	for _, c := range []struct {
		name, canonical string
		minutes         int64
	}{
		{"utc", "UTC", 0},
		{"AMERICA/NEW_YORK", "America/New_York", -240},
		{"europe/isle_of_man", "Europe/Isle_of_Man", 60},
		{"antarctica/mcmurdo", "Antarctica/McMurdo", 720},
		{"utc+3", "UTC+3", -180},
		{"<+05:30>-05:30", "<+05:30>-05:30", 330},
		{"+05:30", "+05:30", -330},
		{"CET-1CEST,M3.5.0,M10.5.0/3", "CET-1CEST,M3.5.0,M10.5.0/3", 120},
	} {
		zone, err := LoadZone(c.name)
		if err != nil {
			t.Fatal(err)
		}
		if _, offset := ZoneAt(zone, july); zone.String() != c.canonical || offset != c.minutes*MicrosPerMinute {
			t.Errorf("%s is %s at %d minutes", c.name, zone, offset/MicrosPerMinute)
		}
	}
	for _, name := range []string{"", "Local", "Europe", "Europe/../UTC", "Mars/Olympus", "UTC+"} {
		if zone, err := LoadZone(name); err == nil {
			t.Errorf("%q loads as %s", name, zone)
		}
	}
}
