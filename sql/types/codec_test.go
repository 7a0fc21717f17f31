package types

import (
	"bytes"
	"encoding/hex"
	"errors"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

var recordFrom = flag.String("record", "", "`URL` of a PostgreSQL 15 from which to record "+inputsFile)

const (
	// inputsFile has four columns: a type with its modifiers, an input, and PostgreSQL's text and binary output.
	// For an input that PostgreSQL refuses, the last two are the message and "!" with the SQLSTATE.
	inputsFile = "testdata/inputs.tsv"
	testZone   = "America/New_York"
)

type inputCase struct {
	typ                       Type
	spec, input, text, binary string
}

func lookup(t testing.TB, spec string) Type {
	t.Helper()
	words := strings.Fields(spec)
	var mods []int32
	for _, word := range words[1:] {
		mod, err := strconv.Atoi(word)
		if err != nil {
			t.Fatal(err)
		}
		mods = append(mods, int32(mod))
	}
	typ, err := Lookup(words[0], mods)
	if err != nil {
		t.Fatal(err)
	}
	return typ
}

func testStyle(t testing.TB) *Style {
	t.Helper()
	st := DefaultStyle()
	var err error
	if st.Zone, err = LoadZone(testZone); err != nil {
		t.Fatal(err)
	}
	return st
}

func inputCases(t testing.TB) (cases []inputCase) {
	t.Helper()
	data, err := os.ReadFile(inputsFile)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		f := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		cases = append(cases, inputCase{lookup(t, f[0]), f[0], f[1], f[2], f[3]})
	}
	return cases
}

// recordInputs stores each input in a column of its type, by COPY, and reads it back in both formats.
func recordInputs(t *testing.T) {
	conn, err := pgconn.Connect(t.Context(), *recordFrom+"?timezone="+testZone)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	var out bytes.Buffer
	for _, c := range inputCases(t) {
		if _, err := conn.Exec(t.Context(), fmt.Sprintf("DISCARD TEMP; CREATE TEMP TABLE t (v %s)", c.typ)).ReadAll(); err != nil {
			t.Fatal(err)
		}
		_, err := conn.CopyFrom(t.Context(), strings.NewReader(strings.ReplaceAll(c.input, `\`, `\\`)+"\n"), "COPY t FROM STDIN")
		if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
			c.text, c.binary = refusal.Message, "!"+refusal.Code
		} else {
			result := conn.ExecParams(t.Context(), "SELECT v, v FROM t", nil, nil, nil, []int16{0, 1}).Read()
			if result.Err != nil {
				t.Fatal(result.Err)
			}
			c.text, c.binary = string(result.Rows[0][0]), hex.EncodeToString(result.Rows[0][1])
		}
		fmt.Fprintf(&out, "%s\t%s\t%s\t%s\n", c.spec, c.input, c.text, c.binary)
	}
	if err := os.WriteFile(inputsFile, out.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestInputs(t *testing.T) {
	if *recordFrom != "" {
		recordInputs(t)
	}
	st := testStyle(t)
	for _, c := range inputCases(t) {
		var text, binary string
		if v, err := Parse(c.typ, c.input, st); err != nil {
			text, binary = sqlerr.From(err).Message, "!"+string(sqlerr.From(err).Code)
		} else {
			text, binary = string(AppendText(nil, c.typ, v, st)), hex.EncodeToString(AppendBinary(nil, c.typ, v))
			checkRoundTrips(t, c.typ, v, st)
		}
		if text != c.text || binary != c.binary {
			t.Errorf("%s %q: got %q %s, want %q %s", c.typ, c.input, text, binary, c.text, c.binary)
		}
	}
}

// checkRoundTrips checks that both forms of a value read back as that value.
func checkRoundTrips(t *testing.T, typ Type, v Value, st *Style) {
	t.Helper()
	text := string(AppendText(nil, typ, v, st))
	fromText, textErr := Parse(typ, text, st)
	fromBinary, binaryErr := ParseBinary(typ, AppendBinary(nil, typ, v))
	if textErr != nil || binaryErr != nil {
		t.Fatalf("%s %q does not read back: %v, %v", typ, text, textErr, binaryErr)
	}
	for _, back := range []Value{fromText, fromBinary} {
		if again := string(AppendText(nil, typ, back, st)); again != text {
			t.Errorf("%s %q reads back as %q", typ, text, again)
		}
	}
}

func checkRefusal(t *testing.T, err error) {
	t.Helper()
	if sqlerr.From(err).Code == sqlerr.InternalError {
		t.Errorf("no SQLSTATE: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range inputCases(f) {
		f.Add(c.typ.OID(), c.input)
	}
	f.Add(VectorOf(OID).OID(), "0")
	st := testStyle(f)
	f.Fuzz(func(t *testing.T, oid uint32, input string) {
		typ, _ := FromOID(oid)
		if v, err := Parse(typ, input, st); err != nil {
			checkRefusal(t, err)
		} else {
			checkRoundTrips(t, typ, v, st)
		}
	})
}

func FuzzParseBinary(f *testing.F) {
	for _, c := range inputCases(f) {
		if input, err := hex.DecodeString(c.binary); err == nil {
			f.Add(c.typ.OID(), input)
		}
	}
	st := testStyle(f)
	f.Fuzz(func(t *testing.T, oid uint32, input []byte) {
		typ, _ := FromOID(oid)
		if v, err := ParseBinary(typ, input); err != nil {
			checkRefusal(t, err)
		} else {
			checkRoundTrips(t, typ, v, st)
		}
	})
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		spec, input string
		binary      bool
		want        sqlerr.Code
	}{
		{"_int4", "{{1},{2}}", false, sqlerr.FeatureNotSupported},
		{"_int4", "[0:1]={1,2}", false, sqlerr.FeatureNotSupported},
		{"record", "(1,2)", false, sqlerr.FeatureNotSupported},
		{"jsonb", strings.Repeat("[", 1e6), false, sqlerr.StatementTooComplex},
		{"text", "a\x00", false, sqlerr.CharacterNotInRepertoire},
		{"text", "\xe2\x28", true, sqlerr.CharacterNotInRepertoire},
		{"int4", "\x00\x01", true, sqlerr.ProtocolViolation},
		{"int2", "\x00\x01\x02", true, sqlerr.InvalidBinaryRepresentation},
		{"date", "\x7f\xff\xff\xfe", true, sqlerr.DatetimeFieldOverflow},
		{"numeric", "\x00\x01\x00\x00\x00\x00\x00\x00\x27\x10", true, sqlerr.InvalidBinaryRepresentation},
		{"_int4", "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x19", true, sqlerr.DatatypeMismatch},
	} {
		_, err := Parse(lookup(t, c.spec), c.input, DefaultStyle())
		if c.binary {
			_, err = ParseBinary(lookup(t, c.spec), []byte(c.input))
		}
		if err == nil || sqlerr.From(err).Code != c.want {
			t.Errorf("%s %.20q: got %v, want %s", c.spec, c.input, err, c.want)
		}
	}
}

func TestCommonSpellingsDoNotAllocate(t *testing.T) {
	st, buf := DefaultStyle(), make([]byte, 0, 64)
	for spec, input := range map[string]string{
		"bool": "t", "int8": "-1234567", "float8": "1234.5678", "float4": "1.5e10", "numeric 15 2": "-901.50", "date": "1998-12-01",
		"time": "10:20:30", "timestamp": "1998-12-01 10:20:30.5", "timestamptz": "1998-12-01T10:20:30+02", "varchar 9": "abc",
	} {
		typ := lookup(t, spec)
		allocations := testing.AllocsPerRun(10, func() {
			v, err := Parse(typ, input, st)
			if err != nil || len(AppendText(buf, typ, v, st)) == 0 {
				t.Fatal(spec, err)
			}
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", spec, allocations)
		}
	}
}
