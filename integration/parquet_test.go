package integration

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The rows that testdata/parquet/gen writes.
const (
	duckRows = `SELECT i, i % 3 = 0 AS flag, (i % 200 - 100)::smallint AS tiny, i % 7 * 9000 AS word,
		4294967295 - i % 5 AS unsigned, (18446744073709551615 - i % 5)::numeric(20,0) AS huge, (i % 9 / 4.0)::real AS single, i / 8::float8 AS double,
		(i % 50 * -1.25)::numeric(9,2) AS small, (i * 0.001)::numeric(18,3) AS medium, (i % 9 * 0.5 - 1e24)::numeric(38,1) AS wide,
		CASE WHEN i % 5 > 0 THEN 'é' || i % 11 END AS repeating_text, 'row ' || i AS unique_text, convert_to('b' || i % 4, 'utf8') AS bytes,
		date '1969-12-25' + i % 20 AS day, time '10:00' + i % 20 * interval '1 us' AS clock,
		timestamp '2024-02-29' + i % 20 * interval '1 s' AS seconds, timestamp '2024-02-29' + i % 20 * interval '1 ms' AS millis,
		timestamp '1960-02-29' + i % 20 * interval '1 us' AS micros, timestamp 'epoch' + (i % 20 - 10) * interval '1 us' AS nanos,
		timestamptz '2024-06-01 12:00+02' AS zoned, i % 3 * interval '1 month' + interval '2 days 5 ms' AS span,
		('00000000-0000-4000-8000-00000000000' || i % 10)::uuid AS id,
		CASE i % 4 WHEN 0 THEN NULL WHEN 1 THEN '{}' ELSE ARRAY[i % 7, NULL, 3] END AS numbers, ARRAY['a', 'b' || i % 3] AS words
		FROM generate_series(0, 1099) i`
	arrowRows = `SELECT i, CASE WHEN i % 5 > 0 THEN 'name ' || i / 3 END AS name, i % 16 / 8::float8 AS ratio, i % 3 = 0 AS flag,
		timestamp 'epoch' - i % 4 * interval '1 day' + i % 10 * interval '1.000001 s' AS legacy, ((i % 40 - 20) * 0.01)::numeric(11,2) AS price,
		CASE i % 4 WHEN 0 THEN NULL WHEN 1 THEN '{}' ELSE ARRAY[i % 6, NULL, 7] END AS tags
		FROM generate_series(0::bigint, 1099) i`
)

func parquetSample(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", "parquet", name+".parquet"))
	check(t, err)
	return string(content)
}

// wantSame compares two relations, and shows their first difference.
func (f *folder) wantSame(t *testing.T, relation, other string) {
	t.Helper()
	got, want := strings.Split(f.dump(t, relation)+"\nthe end", "\n"), strings.Split(f.dump(t, other)+"\nthe end", "\n")
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("line %d of %s is\n%s\nwant\n%s", i, relation, got[i], want[i])
		}
	}
}

func TestParquetOfOtherWriters(t *testing.T) {
	f := newFolder(t)
	execute(t, f.conn, "CREATE TABLE duckdb AS "+duckRows+"; CREATE TABLE arrow AS "+arrowRows)
	for name := range strings.FieldsSeq("duckdb_snappy duckdb_gzip duckdb_lz4 duckdb_zstd_v2 duckdb_brotli_v2 arrow_v1 arrow_v2 arrow_delta") {
		t.Run(name, func(t *testing.T) {
			want, _, _ := strings.Cut(name, "_")
			f.mustLoad(t, f.write(t, name+".parquet", parquetSample(t, name)))
			f.wantSame(t, name, want)
			f.wantSame(t, "read_parquet('"+name+".parquet')", want)
			execute(t, f.conn, "TRUNCATE "+name+"; COPY "+name+" FROM '"+name+".parquet' (FORMAT parquet)")
			f.wantSame(t, name, want)
		})
	}
	wantValue(t, f.conn, "SELECT count(*) FROM read_parquet('arrow_*')", 3300)
	wantValue(t, f.conn, "SELECT count(name) FROM read_parquet('*.parquet', omit => 'day')", 2640)
	f.mustLoad(t, f.write(t, "packed.parquet.gz", gzipped(t, parquetSample(t, "arrow_v1"))))
	f.wantSame(t, "packed", "arrow")
}

func TestParquetRoundTrip(t *testing.T) {
	f := newFolder(t)
	execute(t, f.conn, "CREATE TABLE small AS "+duckRows+`;
		CREATE TABLE large AS SELECT i, nullif(i % 9, 0) * 1.5 AS n, 'x' || i % 1000 AS s FROM generate_series(1, 140000) i;
		CREATE TABLE empty AS TABLE small LIMIT 0`)
	for _, table := range []string{"small", "large", "empty"} {
		execute(t, f.conn, strings.ReplaceAll(`COPY @ TO '@.parquet' (FORMAT parquet);
			CREATE TABLE @_again (LIKE @); COPY @_again FROM '@.parquet' (FORMAT parquet)`, "@", table))
		wantValue(t, f.conn, strings.ReplaceAll("SELECT count(*) FROM ((TABLE @ EXCEPT ALL TABLE @_again) UNION ALL (TABLE @_again EXCEPT ALL TABLE @)) d", "@", table), 0)
	}
}

func TestParquetRefusals(t *testing.T) {
	f := newFolder(t)
	nested := f.write(t, "nested.parquet", parquetSample(t, "nested"))
	printed, _ := f.load(t, "", nested)
	wantParts(t, printed, `"record" is a struct`, "--omit record")
	f.fails(t, "SELECT pairs FROM read_parquet('nested.parquet')", sqlerr.FeatureNotSupported, `"pairs" is a map`)
	f.fails(t, "SELECT matrix FROM read_parquet('nested.parquet')", sqlerr.FeatureNotSupported, `"matrix" is a list of lists`)
	wantValue(t, f.conn, "SELECT plain + last FROM read_parquet('nested.parquet')", 3)
	f.mustLoad(t, nested, "--omit", "record,pairs,matrix")
	f.want(t, "nested", "plain integer, last integer\n1|2")

	whole := parquetSample(t, "arrow_v1")
	printed, _ = f.load(t, "", f.write(t, "cut.parquet", whole[:len(whole)/2]))
	wantParts(t, printed, "cut.parquet", "truncated")
	f.fails(t, "COPY nested FROM 'cut.parquet' (FORMAT parquet)", sqlerr.BadCopyFileFormat, "truncated")
	f.write(t, "whole.parquet", whole)
	f.fails(t, "COPY nested FROM 'whole.parquet' (FORMAT parquet)", sqlerr.UndefinedColumn, `"plain"`)
	execute(t, f.conn, "CREATE TABLE narrow (name varchar(7), extra int DEFAULT 7, i text)")
	f.fails(t, "COPY narrow (i, name) FROM 'whole.parquet' (FORMAT parquet)", sqlerr.StringDataRightTruncation, `line 302, column "name"`)
	execute(t, f.conn, "COPY narrow (i) FROM 'whole.parquet' (FORMAT parquet) WHERE i = '12'")
	f.want(t, "narrow", "name character varying(7), extra integer, i text\n∅|7|12")
}
