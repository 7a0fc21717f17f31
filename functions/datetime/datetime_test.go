package datetime

import (
	"testing"

	"github.com/simdsrv/simdsrv/functions/functest"
)

// The results are PostgreSQL's.
func TestFunctions(t *testing.T) {
	functest.Check(t, functest.Env(t, "America/New_York"), Functions(), [][]string{
		{"+ date int4", "2024-02-28", "2", "2024-03-01"},
		{"+ int4 date", "1", "infinity", "infinity"},
		{"+ date int4", "5874897-12-31", "1", "22008"},
		{"- date date", "2024-03-01", "1999-03-01", "9132"},
		{"- date date", "infinity", "1999-03-01", "22008"},
		{"- date interval", "1998-12-01", "90 days", "1998-09-02 00:00:00"},
		{"+ date interval", "2024-01-31", "1 mon 1 day", "2024-03-01 00:00:00"},
		{"+ timestamptz interval", "2024-03-09 12:00", "1 day", "2024-03-10 12:00:00-04"},
		{"+ timestamptz interval", "2024-03-09 12:00", "24 hours", "2024-03-10 13:00:00-04"},
		{"- timestamp timestamp", "2000-01-01", "2000-02-01 01:00", "-31 days -01:00:00"},
		{"- time interval", "00:30", "1 hour", "23:30:00"},
		{"* interval float8", "1 mon 1 day 1 hour", "0.3", "9 days 07:30:00"},
		{"/ interval float8", "1 year", "7", "1 mon 21 days 10:17:08.5344"},
		{"justify_interval interval", "1 mon -1 hour", "29 days 23:00:00"},
		{"extract text date", "year", "0001-01-01 BC", "-1"},
		{"extract text date", "week", "2021-01-03", "53"},
		{"extract text date", "month", "infinity", "NULL"},
		{"extract text date", "hour", "2021-01-03", "0A000"},
		{"extract text timestamp", "second", "1969-12-31 23:59:59.5", "59.500000"},
		{"extract text timestamp", "epoch", "1969-12-31 23:59:59.5", "-0.500000"},
		{"extract text timestamp", "century", "-infinity", "-Infinity"},
		{"extract text timestamptz", "timezone_hour", "2024-07-01", "-4"},
		{"extract text interval", "epoch", "1 year 1 mon 1 day 0.5 sec", "34236000.500000"},
		{"date_part text date", "doy", "2024-12-31", "366"},
		{"date_part text timestamp", "eon", "2024-12-31", "22023"},
		{"date_trunc text timestamp", "hour", "1969-12-31 23:59:59.5", "1969-12-31 23:00:00"},
		{"date_trunc text timestamp", "century", "2000-12-31", "1901-01-01 00:00:00"},
		{"date_trunc text timestamptz", "day", "2024-11-03 12:00", "2024-11-03 00:00:00-04"},
		{"date_trunc text interval", "quarter", "1 year 8 mons 3 days", "1 year 6 mons"},
		{"date_bin interval timestamp timestamp", "15 min", "1999-12-31 23:59", "2001-01-01", "1999-12-31 23:45:00"},
		{"age timestamp timestamp", "2024-03-01", "2000-01-31 06:00", "24 years 1 mon 18:00:00"},
		{"timezone text timestamp", "Europe/Berlin", "2024-03-31 02:30", "2024-03-30 21:30:00-04"},
		{"timezone interval timestamptz", "05:30", "2024-01-01 00:00Z", "2024-01-01 05:30:00"},
		{"make_date int4 int4 int4", "2023", "2", "29", "22008"},
		{"make_timestamptz int4 int4 int4 int4 int4 float8", "2024", "11", "3", "1", "30", "0.5", "2024-11-03 01:30:00.5-05"},
		{"to_timestamp float8", "1700000000.25", "2023-11-14 17:13:20.25-05"},
		{"overlaps time time time time", "1:00", "3:00", "2:00", "NULL", "t"},
	})
}
