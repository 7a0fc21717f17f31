package integration

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/simdsrv/simdsrv/cmd/simdsrv/load"
	"github.com/simdsrv/simdsrv/engine/files"
)

// folder is a server whose --file-root is also the place of the files to load.
type folder struct {
	dir, url string
	conn     *pgx.Conn
}

func newFolder(t *testing.T) *folder {
	t.Helper()
	dir := t.TempDir()
	root, err := files.OpenRoot(dir)
	check(t, err)
	s := startServer(t, func(s *setup) { s.engine.Files = root })
	return &folder{dir: dir, url: s.url, conn: connect(t, s.url)}
}

func (f *folder) write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(f.dir, name)
	check(t, os.MkdirAll(filepath.Dir(path), 0o755))
	check(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// load runs the command and returns what it prints, or its error.
func (f *folder) load(t *testing.T, stdin string, args ...string) (printed string, ok bool) {
	t.Helper()
	o, err := load.Parse(append(args, "--url", f.url), func(string) string { return "" })
	check(t, err)
	var out strings.Builder
	if err := load.Run(t.Context(), o, load.Terminal{In: strings.NewReader(stdin), Out: &out, Err: io.Discard}); err != nil {
		return load.Explain(err), false
	}
	return out.String(), true
}

func (f *folder) mustLoad(t *testing.T, args ...string) string {
	t.Helper()
	printed, ok := f.load(t, "", args...)
	if !ok {
		t.Fatal(printed)
	}
	return printed
}

// dump returns the columns of a relation with their types, and then its rows, a line each.
func (f *folder) dump(t *testing.T, relation string) string {
	t.Helper()
	results, err := f.conn.PgConn().Exec(t.Context(), "CREATE TEMP TABLE dumped AS SELECT * FROM "+relation+`;
		SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum)
		FROM pg_attribute WHERE attrelid = 'dumped'::regclass AND attnum > 0;
		SELECT * FROM dumped; DROP TABLE dumped`).ReadAll()
	check(t, err)
	lines := []string{string(results[1].Rows[0][0])}
	for _, row := range results[2].Rows {
		for i, value := range row {
			if value == nil {
				row[i] = []byte("∅")
			}
		}
		lines = append(lines, string(bytes.Join(row, []byte("|"))))
	}
	return strings.Join(lines, "\n")
}

func (f *folder) want(t *testing.T, relation, want string) {
	t.Helper()
	if got := f.dump(t, relation); got != want {
		t.Errorf("%s is\n%s\nwant\n%s", relation, got, want)
	}
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func encoded(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	out, err := e.NewEncoder().String(text)
	check(t, err)
	return out
}

func gzipped(t *testing.T, text string) string {
	t.Helper()
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, err := io.WriteString(w, text)
	check(t, err)
	check(t, w.Close())
	return out.String()
}

const (
	cleanOrders = "order_no,customer,day,net_amount,units,paid\n" +
		"00417,Zoë Müller,2025-04-03,1234.50,1200,true\n" +
		"01002,\"Smith, \"\"Al\"\"\nand Sons\",2025-04-13,-7.25,3,false\n" +
		"10003,,2024-12-31,0.10,,true\n"
	germanOrders = "Order No.;Customer;Day;Net Amount (€);Units;Paid\r\n" +
		"00417;Zoë Müller;03.04.2025;1.234,50;1.200;TRUE\r\n" +
		"01002;\"Smith, \"\"Al\"\"\nand Sons\";13.04.2025;-7,25;3;FALSE\r\n" +
		"10003;;31.12.2024;0,10;;TRUE\r\n"
	ordersTable = "order_no text, customer text, day date, net_amount numeric(18,2), units bigint, paid boolean\n" +
		"00417|Zoë Müller|2025-04-03|1234.50|1200|t\n" +
		"01002|Smith, \"Al\"\nand Sons|2025-04-13|-7.25|3|f\n" +
		"10003|∅|2024-12-31|0.10|∅|t"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanOrders) }
	ends := func(end string) string { return with("\nand", "\nand", "\n", end) }
	dates := func(a, b, c string) string { return with("2025-04-03", a, "2025-04-13", b, "2024-12-31", c) }
	compressor, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	check(t, err)
	f := newFolder(t)
	for name, content := range map[string]string{
		"clean":            cleanOrders,
		"byte_order_mark":  "\ufeff" + cleanOrders,
		"utf16":            encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), with(", ", ", ", ",", "\t")),
		"utf16_big":        encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), cleanOrders),
		"utf16_unmarked":   encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), cleanOrders),
		"windows_1252":     encoded(t, charmap.Windows1252, germanOrders),
		"crlf":             ends("\r\n"),
		"cr":               ends("\r"),
		"mixed_ends":       with("paid\n", "paid\r\n", "false\n", "false\r"),
		"no_last_end":      strings.TrimSuffix(cleanOrders, "\n"),
		"semicolons":       with(", ", ", ", ",", ";"),
		"pipes":            with(", ", ", ", ",", "|"),
		"named_delimiter":  "sep=;\r\n" + germanOrders,
		"decimal_commas":   germanOrders,
		"thousands":        with("1234.50", `"1,234.50"`, "1200", `"1,200"`),
		"narrow_spaces":    strings.NewReplacer("1.2", "1\u202f2").Replace(germanOrders),
		"accounting":       with("-7.25", "(7.25)"),
		"american_dates":   dates("4/3/2025", "4/13/2025", "12/31/2024"),
		"british_dates":    dates("03/04/2025", "13/04/2025", "31/12/2024"),
		"month_names":      dates("3-Apr-25", `"April 13, 2025"`, "31 Dec 2024"),
		"title":            "Orders of the year\nPrinted 2025-05-01\n\n" + cleanOrders,
		"padded_title":     "Orders,,,,,\n,,,,,\n" + cleanOrders,
		"empty_rows":       "\n" + with("false\n", "false\n\n,,,,,\n") + "\n\n",
		"headings":         with("order_no,customer", " Order No ,CUSTOMER", "net_amount", "Net-Amount"),
		"spaces":           with(", ", ", ", ",", ", "),
		"last_delimiter":   ends(",\n"),
		"backslash_escape": with(`""Al""`, `\"Al\"`),
		"gzip":             gzipped(t, germanOrders),
		"zstd":             string(compressor.EncodeAll([]byte(cleanOrders), nil)),
	} {
		t.Run(name, func(t *testing.T) {
			f.mustLoad(t, f.write(t, name+".csv", content))
			f.want(t, name, ordersTable)
			f.want(t, "read_csv('"+name+".csv')", ordersTable)
		})
	}
}

func TestLoadGuessesAndFlags(t *testing.T) {
	f := newFolder(t)
	for i, c := range []struct{ content, flags, want string }{
		{"1,x\n2,y\n", "", "column1 bigint, column2 text\n1|x\n2|y"},
		{"a,b\nc,d\n", "--header no --names x,y", "x text, y text\na|b\nc|d"},
		{"a,A,,2024 total\n1,2,3,4\n", "", "a bigint, a_2 bigint, column3 bigint, _2024_total bigint\n1|2|3|4"},
		{"price\n1,5\n2\n10,25\n", "", "price numeric(18,2)\n1.50\n2.00\n10.25"},
		{"id,n\n1,1\n9223372036854775807,9223372036854775808\n\x1a", "", "id bigint, n numeric\n1|1\n9223372036854775807|9223372036854775808"},
		{"# made by\n# hand, today\nx,y\n1,2\n", "", "x bigint, y bigint\n1|2"},
		{"a,b\n", "", "a text, b text"},
		{"n,s\nNA,NA\n1,\"\"\n", "", "n bigint, s text\n∅|NA\n1|"},
		{"n\n12345678901234567890.123456789\n0.1\n", "", "n numeric\n12345678901234567890.123456789\n0.1"},
		{"a,b,c\n2025-01-02T03:04:05Z,1/13/2025 2:30 PM,9:30\n", "",
			"a timestamp with time zone, b timestamp without time zone, c time without time zone\n2025-01-02 03:04:05+00|2025-01-13 14:30:00|09:30:00"},
		{"a,b\n\\.,back\\slash\n5\" disk,\"tab\there\"\n", "", "a text, b text\n\\.|back\\slash\n5\" disk|tab\there"},
		{"d\n03/04/2025\n", "--date-order dmy", "d date\n2025-04-03"},
		{"n;m\n1.234;x\n", "--decimal-mark comma", "n bigint, m text\n1234|x"},
		{"a,b,c\n1,2.5,-\n", "--omit a --rename b=price --type price=numeric(6,3),c=int --null -", "price numeric(6,3), c integer\n2.500|∅"},
		{"x y\nz\na:b\n1:'p:q'\nTotal\n", "--skip 2 --footer 1 --delimiter : --quote '", "a bigint, b text\n1|p:q"},
		{"a\n\xcf\xf0\xe8\xe2\xe5\xf2\n", "--encoding windows-1251", "a text\nПривет"},
		{`{"Id": 1, "zip": "01", "tags": [1, 2]}` + "\n\n" + `{"on": "2025-01-02", "Id": 2.50, "zip": "a\tb"}`, "",
			"id numeric(18,2), zip text, tags jsonb, on date\n1.00|01|[1, 2]|∅\n2.50|a\tb|∅|2025-01-02"},
		{"[\n {\"a\": true},\n {\"a\": null}\n]\n", "", "a boolean\nt\n∅"},
	} {
		table := fmt.Sprint("t", i)
		if printed, ok := f.load(t, c.content, append(strings.Fields(c.flags), "--table", table, "-")...); !ok {
			t.Errorf("%q: %s", c.content, printed)
			continue
		}
		f.want(t, table, c.want)
	}
}

func TestLoadNamesWhatIsWrong(t *testing.T) {
	f := newFolder(t)
	good := f.write(t, "good.csv", cleanOrders)
	for _, c := range []struct {
		content, flags string
		want           []string
	}{
		{"day\n03/04/2025\n05/06/2025\n", "", []string{"day", "03/04/2025", "line 2", "--date-order dmy"}},
		{"n\tm\n1,234\tx\n", "", []string{"1,234", "--decimal-mark"}},
		{"a,b\n1,2\n3\n4,5\n", "", []string{"line 3 has 1 fields"}},
		{"a,b\n1,\"x\n2,y\n", "", []string{"line 2", "never closed"}},
		{"a\n\xcf\xf0\xe8\xe2\xe5\xf2\n", "", []string{"line 2", "--encoding"}},
		{"a\nx\x00y\n", "", []string{"line 2", "zero byte"}},
		{"", "", []string{"no header and no rows"}},
		{gzipped(t, cleanOrders)[:60], "", []string{"truncated"}},
		{"PK\x03\x04", "", []string{"spreadsheet"}},
		{"{\"a\": 1}\n{\"a\": }\n", "", []string{"line 2", "JSON"}},
		{`[{"a": 1}, {"a": 2}`, "", []string{"truncated"}},
		{"a\n1\n", "--type b=int", []string{"no column b"}},
	} {
		printed, ok := f.load(t, "", append(strings.Fields(c.flags), good, f.write(t, "bad.csv", c.content))...)
		if ok {
			t.Fatalf("%q was loaded", c.content)
		}
		wantParts(t, printed, c.want...)
	}
	wantValue(t, f.conn, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'", 0)
	wantParts(t, f.mustLoad(t, f.write(t, "doubtful.csv", "user,n\n1,2\n2,3\nTotal,5\n")),
		`ends with a row "Total"`, `column user is text because of "Total" (line 4`, `must write it as "user"`)
}

func TestLoadWidensForALateValue(t *testing.T) {
	const rows = 60_000 // several parts
	var text strings.Builder
	text.WriteString("n,code,day,remark\n")
	for i := range rows {
		fmt.Fprintf(&text, "%d,%d,01/02/2025,\"two\nlines\"\n", i, i)
	}
	text.WriteString("0.125,007,25/02/2025 10:00,last\n")
	f := newFolder(t)
	f.mustLoad(t, f.write(t, "late.csv", text.String()))
	f.write(t, "late.csv.gz", gzipped(t, text.String()))
	for _, relation := range []string{"late", "read_csv('late.csv')", "read_csv('late.csv.gz')"} {
		f.want(t, "(SELECT * FROM "+relation+" OFFSET 59999) s",
			"n numeric(18,3), code text, day timestamp without time zone, remark text\n59999.000|59999|2025-02-01 00:00:00|two\nlines\n0.125|007|2025-02-25 10:00:00|last")
		wantValue(t, f.conn, "SELECT sum(n)::text FROM "+relation, "1799970000.125")
	}
}

func TestLoadAppends(t *testing.T) {
	f := newFolder(t)
	execute(t, f.conn, `CREATE SCHEMA s; CREATE TABLE s.t (id serial, "Zip Code" text, price numeric(8,2), n smallint)`)
	add := func(content string, flags ...string) string {
		printed, _ := f.load(t, content, append(flags, "--table", "s.t", "-")...)
		return printed
	}
	wantParts(t, add("Price;Zip Code\n1,5;12345\n"), "Appended 1 row to s.t")
	wantParts(t, add("7,2,3.25,4\n"), "Appended 1 row")
	wantParts(t, add("price\n10.5000\n0.1250\n"), "would round", "ALTER TABLE s.t ALTER price TYPE numeric(18,3)")
	wantParts(t, add("price\n0.125\n", "--type", "price=numeric(8,2)"), "Appended")
	wantParts(t, add("price,other\n1,2\n"), "has no column other")
	wantParts(t, add("Stock\n\nn,price\n1,2\n70000,3\n"), "out of range", "at line 5, column n")
	wantParts(t, add("n;price\n\n1;2,5\n\n70000;3\n"), "out of range", "at line 5, column n")
	f.want(t, "s.t", "id integer, Zip Code text, price numeric(8,2), n smallint\n1|12345|1.50|∅\n7|2|3.25|4\n2|∅|0.13|∅")
}

func TestLoadSeveralFiles(t *testing.T) {
	f := newFolder(t)
	paths := []string{f.write(t, "Q1 Sales.v2.tsv.gz", gzipped(t, "a\tb\n1\tx\n")), f.write(t, "2025.jsonl", `{"c": true, "a": 2.5}`)}
	wantParts(t, f.mustLoad(t, append(slices.Clone(paths), "--dry-run")...), "CREATE TABLE q1_sales_v2 (\n  a bigint,\n  b text\n);", "CREATE TABLE _2025")
	wantValue(t, f.conn, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'", 0)
	wantParts(t, f.mustLoad(t, append(paths, "--table", "both")...), "has only 2 of the 3 columns", `Loaded 2 rows into "both"`)
	f.want(t, `"both"`, "a numeric(18,1), b text, c boolean\n1.0|x|∅\n2.5|∅|t")
}
