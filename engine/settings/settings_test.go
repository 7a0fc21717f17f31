package settings

import (
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func newState() State {
	return NewTable(Facts{Passes: []string{"fold", "push"}, MaxSegmentRows: 100}).NewState("ann", true)
}

func TestSet(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"lock_timeout", "60000", "1min"},
		{"lock_timeout", " 2.5 s", "2500ms"},
		{"lock_timeout", "1500us", "2ms"},
		{"lock_timeout", "25d", "22023"},
		{"lock_timeout", "1MB", "22023"},
		{"lock_timeout", "NaN", "22023"},
		{"work_mem", "2048", "2MB"},
		{"DATESTYLE", "us, iso", "ISO, MDY"},
		{"datestyle", "German", "German, DMY"},
		{"client_encoding", "'utf-8'", "UTF8"},
		{"client_encoding", "SJIS", "0A000"},
		{"client_encoding", "morse", "22023"},
		{"timezone", "0", "<+00>-00"},
		{"timezone", "-9.5", "<-09:30>+09:30"},
		{"application_name", "né\n", "n???"},
		{"search_path", `"open`, "22023"},
		{"session_authorization", "ann", "ann"},
		{"session_authorization", "bob", "0A000"},
		{"session_authorization", "", "0A000"},
		{"simdsrv.join_strategy", "SHARED", "shared"},
		{"simdsrv.disabled_passes", "Push,fold", "push, fold"},
		{"simdsrv.disabled_passes", "pull", "22023"},
		{"simdsrv.segment_rows", "101", "22023"},
		{"my.own", "x", "x"},
		{"my.", "x", "42704"},
	} {
		state := newState()
		err := state.Set(test.name, test.text, false)
		_, got, _ := state.Show(test.name)
		if err != nil {
			got = string(sqlerr.From(err).Code)
		}
		if got != test.want {
			t.Errorf("%s = %q: got %q, want %q", test.name, test.text, got, test.want)
		}
	}
}

func TestLocalValuesEndWithTheTransaction(t *testing.T) {
	state := newState()
	for _, err := range []error{
		state.Start("search_path", "start"), state.Set("search_path", "local", true), state.Set("simdsrv.disabled_passes", "all", false),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	check := func(when string, path string, passes int) {
		t.Helper()
		if v := state.Values(); !slices.Equal(v.SearchPath, []string{path}) || len(v.DisabledPasses) != passes {
			t.Errorf("%s: got %v and %v", when, v.SearchPath, v.DisabledPasses)
		}
	}
	check("in the transaction", "local", 2)
	state.Commit()
	check("after it", "start", 2)
	state.ResetAll()
	check("after a reset", "start", 0)
}

func TestParseOptions(t *testing.T) {
	for options, want := range map[string][]string{
		`-c a=1  -cb=x\ y=z --c-d=`: {"a", "1", "b", "x y=z", "c_d", ""},
		"":                          nil,
		"-c":                        {"42601"},
		"-c a":                      {"42601"},
		"-x":                        {"42601"},
	} {
		var got []string
		if err := ParseOptions(options, func(name, text string) error {
			got = append(got, name, text)
			return nil
		}); err != nil {
			got = append(got, string(sqlerr.From(err).Code))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", options, got, want)
		}
	}
}
