package formats

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"go.uber.org/goleak"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/catalogtest"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// optionsOf reads options written as "name=value name=(column,column) name".
func optionsOf(text string) []ast.Option {
	var list []ast.Option
	for word := range strings.FieldsSeq(text) {
		var o ast.Option
		if o.Name, o.Value, o.HasValue = strings.Cut(word, "="); strings.HasPrefix(o.Value, "(") {
			o = ast.Option{Name: o.Name, List: strings.Split(strings.Trim(o.Value, "()"), ",")}
		}
		list = append(list, o)
	}
	return list
}

// tableOf returns a table t with the columns a, b, c and so on.
func tableOf(columns ...types.Type) *catalog.Table {
	table := &catalog.Table{Name: "t"}
	for i, t := range columns {
		table.Columns = append(table.Columns, catalog.Column{Name: string(rune('a' + i)), Type: t})
	}
	return table
}

func intAndText() *catalog.Table { return tableOf(types.Of(types.Int4), types.Of(types.Text)) }

func namesOf(table *catalog.Table) (names []string) {
	for _, c := range table.Columns {
		names = append(names, c.Name)
	}
	return names
}

// copyFrom runs Load, or else Read.
func copyFrom(t testing.TB, table *catalog.Table, options string, r io.Reader, load bool, segmentRows int) (*catalog.Table, error) {
	f, err := NewFormat(optionsOf(options), true, namesOf(table))
	if err != nil {
		t.Fatal(err)
	}
	in := Input{Format: f, Table: table.Name, Columns: table.Columns, Storage: catalogtest.Storage(t, segmentRows)}
	in.Storage.Threads, in.Storage.Account = 3, vector.NewPool(4<<30).NewAccount()
	defer in.Storage.Account.Close()
	w := table.NewWriter(in.Storage)
	defer w.Close()
	var n int64
	if load {
		n, err = in.Load(t.Context(), r, w)
	} else {
		n, err = in.Read(t.Context(), r, w.Append)
	}
	if err != nil {
		return nil, err
	}
	if table, err = w.Finish(t.Context()); err == nil && table.Rows() != n {
		t.Errorf("%d rows were counted and %d stored", n, table.Rows())
	}
	return table, err
}

// describe spells the rows, or the error.
func describe(table *catalog.Table, err error) string {
	if err != nil {
		e := sqlerr.From(err)
		return fmt.Sprintf("%s %s [%s]", e.Code, e.Message, e.Where)
	}
	return strings.Join(catalogtest.Text(table), ";")
}

// outcome describes a COPY, after checking that it depends neither on the method nor on how the data arrives.
func outcome(t testing.TB, table *catalog.Table, options, data string) string {
	t.Helper()
	whole := describe(copyFrom(t, table, options, strings.NewReader(data), true, 700))
	if bytewise := describe(copyFrom(t, table, options, iotest.OneByteReader(strings.NewReader(data)), false, 0)); bytewise != whole {
		t.Errorf("%s %.200q: Load gives %.200q, but Read a byte at a time %.200q", options, data, whole, bytewise)
	}
	return whole
}

type inputCase struct{ options, data, want string }

func inputCases() []inputCase {
	const csv, binary, preamble = "format=csv", "format=binary", signature + "\x00\x00\x00\x00\x00\x00\x00\x00"
	const tuple = "\x00\x02\x00\x00\x00\x04\x00\x00\x00\x07\xff\xff\xff\xff"
	return []inputCase{
		{"", "", ""},
		{"", "1\ta\n\\N\t\\N\n3\t", "1|a;∅|∅;3|"},
		{"", "1\t\\t\\n\\\\N\\101\\x41\\xg\\q\\\t\\\nz\n", "1|\t\n\\NAAxgq\t\nz"},
		{"", "1\ta\r\n2\tb\r\n\\.\r\nignored", "1|a;2|b"},
		{"", "1\ta\r2\tb\r", "1|a;2|b"},
		{"", "1\ta\\.\n2\tb\n", "1|a"},
		{"", "1\ta\\", "1|a"},
		{"delimiter=| null=", "1|\n2|a\\|b\n", "1|∅;2|a|b"},
		{"null=0", "1\tlong enough\n0\t0\n00\t\n", "1|long enough;∅|∅;0|"},
		{"header", "any\n1\ta\n", "1|a"},
		{"", "1\ta\n\\.x\n", "22P04 end-of-copy marker corrupt [COPY t, line 2]"},
		{"", "1\ta\r\n\\.\n", "22P04 end-of-copy marker does not match previous newline style [COPY t, line 2]"},
		{"", "1\ta\n2\tb\r\n", "22P04 literal carriage return found in data [COPY t, line 2]"},
		{"", "1\ta\r\n2\tb\n", "22P04 literal newline found in data [COPY t, line 2]"},
		{"", "1\n", `22P04 missing data for column "b" [COPY t, line 1: "1"]`},
		{"", "x\ta\t\n", "22P04 extra data after last expected column [COPY t, line 1: \"x\ta\t\"]"},
		{"", "1\ta\n\n", `22P02 invalid input syntax for type integer: "" [COPY t, line 2, column a: ""]`},
		{"", "1\té\n2\t\xff\n", `22021 invalid byte sequence for encoding "UTF8": 0xff [COPY t, line 2]`},
		{"", "1\t\x00\n", `22021 invalid byte sequence for encoding "UTF8": 0x00 [COPY t, line 1]`},
		{"", "1\t\\0\n", "22021 invalid byte sequence for encoding \"UTF8\": 0x00 [COPY t, line 1: \"1\t\\0\"]"},
		{csv, "1,\n2,\"\"\n\"3\",\"a,\"\"b\"\"\r\n\"\n4,x\"y,\"z\n", "1|∅;2|;3|a,\"b\"\r\n;4|xy,z"},
		{csv, "1,\\.\n2,\"\n\\.\n\"\n\\.\n3,c\n", "1|\\.;2|\n\\.\n"},
		{csv + ` quote=' escape=\`, `1,'a\'\\\b'` + "\n" + `2,\'c''d'` + "\n", `1|a'\\b;2|\cd`},
		{csv + " null=NA force_null=(a) force_not_null=(b)", "\"NA\",NA\n", "∅|NA"},
		{csv + " header=match", "a,\"b\"\n1,x\n", "1|x"},
		{csv + " header=match", "a,c\n", `22P04 column name mismatch in header line field 2: got "c", expected "b" [COPY t, line 1: "a,c"]`},
		{csv + " header=match", "a\n", `22P04 wrong number of fields in header line: got 1, expected 2 [COPY t, line 1: "a"]`},
		{csv, "1,\"a", `22P04 unterminated CSV quoted field [COPY t, line 1: "1,"a"]`},
		{csv, "1,a\n2,\"\n\n\"\nx,\n", `22P02 invalid input syntax for type integer: "x" [COPY t, line 5, column a: "x"]`},
		{csv, "1,a\n2,b\rc\n", "22P04 unquoted carriage return found in data [COPY t, line 2]"},
		{binary, preamble + tuple + tuple + "\xff\xff", "7|∅;7|∅"},
		{binary, preamble + tuple, "7|∅"},
		{binary, "PGCOPY", "22P04 COPY file signature not recognized []"},
		{binary, preamble + tuple + "\xff\xffx", "22P04 received copy data after EOF marker [COPY t, line 2]"},
		{binary, preamble + "\x00\x03", "22P04 row field count is 3, expected 2 [COPY t, line 1]"},
		{binary, preamble + tuple[:12], "22P04 unexpected EOF in COPY data [COPY t, line 1, column b]"},
		{binary, preamble + tuple[:13] + "\xfe", "22P04 invalid field size [COPY t, line 1, column b]"},
	}
}

func TestInput(t *testing.T) {
	for _, c := range inputCases() {
		if got := outcome(t, intAndText(), c.options, c.data); got != c.want {
			t.Errorf("%s %q:\n got %q\nwant %q", c.options, c.data, got, c.want)
		}
	}
}

func TestShortCutsAgreeWithTheTypes(t *testing.T) {
	char3, _ := types.Lookup("bpchar", []int32{3})
	varchar3, _ := types.Lookup("varchar", []int32{3})
	numerics := []string{
		"1", "-1.5", "0.005", "-0", "999.99", "999.995", "1000", "NaN", "1e2", " 2 ", ".", "99999999999999999999",
		"12.34", ".05", "12345.67", "123456.78", "1.2.34", "1:.00", "1/.00", "-1.25", "0.0012", "0.1234", "",
	}
	for typ, values := range map[types.Type][]string{
		types.NumericOf(5, 2): numerics, types.NumericOf(30, 2): numerics, types.NumericOf(3, -1): numerics, types.NumericOf(2, 4): numerics,
		char3: {"", "ab", "é", "ééé", "abc  ", "abcd"}, varchar3: {"", "ééé", "abc  ", "abcd"},
		types.Of(types.Int2): {"-32768", "32767", "32768", " +1 ", "007", "1x", "é"},
		types.Of(types.Int4): {"0", "87654321", "987654321", "1.0", "2147483647", "2147483648"}, types.NumericOf(4, 0): numerics,
		types.Of(types.Int8): {
			"1234567890123456", "12345678901234567", "9223372036854775806", "9223372036854775807", "9223372036854775808", "9999999999999999999",
			"18446744073709551617", "-123456789012", "--123456789", "-9223372036854775808", "-9223372036854775809",
			"00000000000000000001", "123456789:12", ":23456789012", "1234567890 ", "12345678901234/6",
		},
		types.Of(types.Date): {
			"2024-02-29", "2024-02-01", "2023-02-29", "1924-02-11", "infinity", "02/03/2024", "2024-02-3 ", "2024-02-30", "2024-02-00", "2024-02-0:",
		},
		types.Of(types.Float4): {"0.1", "1e39", "nan"},
	} {
		var good, want []string
		for _, s := range values {
			if value, err := types.Parse(typ, s, types.DefaultStyle()); err == nil {
				good, want = append(good, s+"\n"), append(want, string(types.AppendText(nil, typ, value, types.DefaultStyle())))
			} else if got := outcome(t, tableOf(typ), "header", "any heading\n"+strings.Join(good, "")+s+"\n"); !strings.HasPrefix(got, string(sqlerr.From(err).Code)) {
				t.Errorf("%q as %s: got %s, want %v", s, typ, got, err)
			}
		}
		// A short number is read as one word only where eight bytes precede its end.
		good, want = slices.Repeat(good, 3), slices.Repeat(want, 3)
		if got := outcome(t, tableOf(typ), "", strings.Join(good, "")); got != strings.Join(want, ";") {
			t.Errorf("%s: got %q, want %q", typ, got, want)
		}
	}
	if got := outcome(t, tableOf(char3), "", `\303\251`); got != "é  " {
		t.Errorf("an escaped character is padded to %q", got)
	}
}

func TestManyChunks(t *testing.T) {
	lines, want := []string{"a,b"}, []string{}
	for i := range 9000 {
		lines, want = append(lines, fmt.Sprintf("%d,\"x\n%d\"", i, i)), append(want, fmt.Sprintf("%d|x\n%d", i, i))
	}
	table := intAndText()
	table.Columns[0].NotNull = true
	with := func(changes map[int]string) string {
		changed := slices.Clone(lines)
		for i, line := range changes {
			changed[i] = line
		}
		return strings.Join(changed, "\n")
	}
	if got := outcome(t, table, "format=csv header", with(nil)); got != strings.Join(want, ";") {
		t.Errorf("got %.200q", got)
	}
	for where, changes := range map[string]map[int]string{
		`[COPY t, line 6000, column a: "x"]`: {3000: "x,", 3001: ",", 4500: "y,", 8000: "\r"},
		`[COPY t, line 6000: ",null"]`:       {3000: ",null", 3001: "x,"},
	} {
		if got := outcome(t, table, "format=csv header", with(changes)); !strings.HasSuffix(got, where) {
			t.Errorf("got %.200s, want an error at %s", got, where)
		}
	}
	table.Indexes = []catalog.Index{{Name: "k", Columns: []int{0}, Unique: true}}
	got := describe(copyFrom(t, table, "format=csv header", strings.NewReader(with(map[int]string{5000: "1,"})), true, 700))
	if want := `23505 duplicate key value violates unique constraint "k" [COPY t, line 10000]`; got != want {
		t.Errorf("got %.200s, want %s", got, want)
	}
}

func TestChunkEndsInsideQuotes(t *testing.T) {
	long := strings.Repeat("x", chunkBytes/3) + "\n"
	data := "0,\n" + strings.Repeat(`1,"`+"\n"+long+"\"\n", 4) + "x,\n"
	if got := describe(copyFrom(t, intAndText(), "format=csv", strings.NewReader(data), true, 0)); !strings.Contains(got, "line 14, column a") {
		t.Errorf("got %.200s", got)
	}
}

func TestReaderErrorEndsTheCopy(t *testing.T) {
	r := io.MultiReader(strings.NewReader(strings.Repeat("1\ta\n", 5000)), iotest.ErrReader(sqlerr.New(sqlerr.QueryCanceled, "gone")))
	if got := describe(copyFrom(t, intAndText(), "", r, true, 100)); !strings.HasPrefix(got, "57014 gone") {
		t.Errorf("got %.200s", got)
	}
}

// FuzzInput requires that any data gives a proper error, or rows that survive a round trip in the same format.
func FuzzInput(f *testing.F) {
	formats := []string{"", "format=csv", `format=csv quote=' escape=\ null=N`, "format=binary", "delimiter=, null=", "format=csv header"}
	for _, c := range inputCases() {
		f.Add(uint8(max(0, slices.Index(formats, c.options))), c.data)
	}
	f.Fuzz(func(t *testing.T, format uint8, data string) {
		options, empty := formats[int(format)%len(formats)], tableOf(types.Of(types.Bytea), types.Of(types.Text))
		want := outcome(t, empty, options, data)
		table, err := copyFrom(t, empty, options, strings.NewReader(data), true, 0)
		if err != nil {
			if sqlerr.From(err).Code == sqlerr.InternalError {
				t.Fatal(err)
			}
			return
		}
		// With an empty NULL marker, the text form cannot tell NULL from an empty string.
		if got := outcome(t, empty, options, copyTo(t, table, options)); got != want && !strings.HasSuffix(options, "null=") {
			t.Errorf("%q came back as %q", want, got)
		}
	})
}

func BenchmarkLoadCSV(b *testing.B) {
	char, _ := types.Lookup("bpchar", []int32{10})
	table := tableOf(types.Of(types.Int8), types.NumericOf(15, 2), types.Of(types.Date), char, types.Of(types.Text))
	var data []byte
	for i := range 1 << 19 {
		data = fmt.Appendf(data, "%d,%d.%02d,199%d-03-1%d,mode %d,\"a remark, number %d\"\n", i, i*7%90000, i%100, i%8, i%10, i%7, i)
	}
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if _, err := copyFrom(b, table, "format=csv", bytes.NewReader(data), true, 0); err != nil {
			b.Fatal(err)
		}
	}
}
