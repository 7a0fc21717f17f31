package corpus

import (
	"reflect"
	"strings"
	"testing"
)

func TestParseScript(t *testing.T) {
	got, err := ParseScript("-- a; comment\nSELECT ';\n';\n\n-- error 22012: why\nBEGIN; SELECT 1/0; -- end\nCOPY t FROM STDIN;\n1\n\n\\.\nSELECT E'\\';', $$;$$;\n")
	want := []Query{
		{Line: 2, SQL: "SELECT ';\n';"},
		{Line: 6, SQL: "BEGIN; SELECT 1/0; -- end", Code: "22012"},
		{Line: 7, SQL: "COPY t FROM STDIN;", CopyData: "1\n\n"},
		{Line: 11, SQL: `SELECT E'\';', $$;$$;`},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
	for _, script := range []string{"SELECT 1", "SELECT ';\n", "COPY t FROM STDIN;\n1\n"} {
		if _, err := ParseScript(script); err == nil {
			t.Errorf("%q was accepted", script)
		}
	}
}

func TestRecordingRoundTrip(t *testing.T) {
	want := []Outcome{
		{SQL: "SELECT\n\n 1;", Results: []Result{{
			Columns: []Column{{"a b", "numeric(8,2)"}, {"|", "text"}},
			Rows:    [][]string{{Null, `\N`}, {"", " padded "}, {"a|b\n", `"q\"` + "\xff日\\"}},
			Tag:     "SELECT 3",
		}}},
		{SQL: "BEGIN; SELECT 1/0;", Results: []Result{{Tag: "BEGIN"}}, Code: "22012", Message: "division by zero"},
	}
	got, err := ParseRecording(Format(want))
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestDiff(t *testing.T) {
	outcome := func(sql, typeName, cells string) Outcome {
		r := Result{Columns: []Column{{"x", typeName}}}
		for cell := range strings.SplitSeq(cells, ",") {
			r.Rows = append(r.Rows, []string{cell})
		}
		return Outcome{SQL: sql, Results: []Result{r}}
	}
	for _, c := range []struct {
		protocol                 Protocol
		sql, typeName, want, got string
		agree                    bool
	}{
		{Simple, "SELECT x FROM t", "int4", "1,2", "2,1", true},
		{Simple, "SELECT x FROM t", "int4", "1,2,2", "1,1,2", false},
		{Simple, "SELECT x FROM t", "int4", "1,2", "1", false},
		{Simple, "SELECT x FROM t ORDER BY x", "int4", "1,2", "2,1", false},
		{Simple, "COPY (SELECT x FROM t ORDER BY x) TO STDOUT", "int4", "1,2", "2,1", false},
		{Simple, "SELECT rank() OVER (ORDER BY x) FROM t", "int8", "1,2", "2,1", true},
		{Simple, "SELECT sum(x) FROM t", "float8", "0.3", "0.30000000000000004", true},
		{Simple, "SELECT sum(x) FROM t", "float8", "0.3", "0.3000001", false},
		{Simple, "SELECT sum(x) FROM t", "float8", "Infinity", "1", false},
		{Simple, "SELECT sum(x) FROM t", "numeric", "0.3", "0.30", false},
		{Simple, "SELECT x + y FROM t", "float8", "0.3", "0.30000000000000004", false},
		{ExtendedBinary, "SELECT 258", "int2", "258", binaryMark + "\x01\x02", true},
		{ExtendedBinary, "SELECT 258", "int2", "258", binaryMark + "\x02\x01", false},
		{ExtendedBinary, "SELECT 258", "int2", "258", binaryMark + "\x00\x00\x01\x02", false},
	} {
		diff := NewRunner(nil, c.protocol).Diff(outcome(c.sql, c.typeName, c.want), outcome(c.sql, c.typeName, c.got))
		if (diff == "") != c.agree {
			t.Errorf("%s: %q against %q gave %q", c.sql, c.got, c.want, diff)
		}
	}
}
