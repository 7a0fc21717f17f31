package picture

import (
	"testing"

	"github.com/simdsrv/simdsrv/functions/functest"
	"github.com/simdsrv/simdsrv/sql/types"
)

// The results are PostgreSQL's.
func TestFunctions(t *testing.T) {
	functest.Check(t, functest.Env(t, "Asia/Kolkata"), Functions(), [][]string{
		{"to_char timestamp text", "2024-09-01 00:04:05.012", "Day, FMDDth Month YYYY HH:MI:SS.MS a.m.", "Sunday   , 1st September 2024 12:04:05.012 a.m."},
		{"to_char timestamptz text", "2021-01-02", "IYYY-IW-ID \"at\" TZ OF", "2020-53-6 at IST +05:30"},
		{"to_char timestamp text", "infinity", "YYYY", "NULL"},
		{"to_char interval text", "100:02:03", "HH24:MI:SS", "100:02:03"},
		{"to_char interval text", "1 day", "Day", "22007"},
		{"to_char numeric text", "1234567.891", "FM9,999,999.00", "1,234,567.89"},
		{"to_char numeric text", "-0.5", "999.99", "   -.50"},
		{"to_char numeric text", "1000", "999.9", " ###.#"},
		{"to_char numeric text", "-12.3", "S0999.9", "-0012.3"},
		{"to_char numeric text", "0.0004859", "9.99EEEE", " 4.86e-04"},
		{"to_char int4 text", "1994", "FMRN", "MCMXCIV"},
		{"to_char int8 text", "-485", "999PR", "<485>"},
		{"to_char float8 text", "2.5", "9V9", " 25"},
		{"to_char int4 text", "1", "9.9.9", "42601"},
		{"to_date text text", "03/11/23", "DD/MM/YY", "2023-11-03"},
		{"to_date text text", "2020-53-5", "IYYY-IW-ID", "2021-01-01"},
		{"to_date text text", "2023-02-29", "YYYY-MM-DD", "22008"},
		{"to_timestamp text text", "5 march 2024 1:30 pm -03", "DD Month YYYY HH:MI AM TZH", "2024-03-05 22:00:00+05:30"},
		{"to_timestamp text text", "x", "YYYY", "22007"},
		{"to_number text text", "12,454.8-", "99G999D9S", "-12454.8"},
	})
}

// FuzzPictures checks that no picture or input panics, or yields text that is not UTF-8.
func FuzzPictures(f *testing.F) {
	f.Add("5 march 2,024 1:30:00.5 pm -03", "DDth Month Y,YYY HH:MI:SS.FF2 AM TZH")
	f.Add("<12,454.8>", `FM"é"L99G990D9PR`)
	f.Add("1 21st", "S9V9th RN")
	st := types.DefaultStyle()
	f.Fuzz(func(t *testing.T, input, picture string) {
		if types.CheckText(input) != nil || types.CheckText(picture) != nil {
			return
		}
		var text []byte
		if nodes, err := compileDate(picture); err == nil {
			v, _ := readTimestamp(input, nodes, st)
			text, _ = writeDate(text, nodes, types.TimestampTZ, v, st)
			text, _ = writeDate(text, nodes, types.Interval, types.Value{Str: input}, st)
		}
		if l, err := compileNumber(picture); err == nil {
			v, _ := readNumber(input, l, st)
			text, _ = writeNumber(text, l, types.Numeric, v, st)
		}
		if err := types.CheckText(string(text)); err != nil {
			t.Error(err)
		}
	})
}
