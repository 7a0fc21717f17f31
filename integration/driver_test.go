package integration

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func TestTypesRoundTrip(t *testing.T) {
	conn := connect(t, startServer(t).url)
	day := time.Date(1999, 12, 31, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		sqlType string
		value   any
	}{
		{"bool", true}, {"int2", int16(-32768)}, {"int4", int32(math.MaxInt32)}, {"int8", int64(math.MinInt64)},
		{"float4", float32(1.5)}, {"float8", math.Inf(-1)}, {"numeric", "-12345678901234567890.0120"}, {"numeric", "NaN"},
		{"text", "日本語 'x'"}, {"varchar(3)", ""}, {"char(2)", "ab"}, {"bytea", []byte{0, 255}},
		{"uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"}, {"date", day}, {"timestamp", day.Add(time.Microsecond)},
		{"timestamptz", day}, {"time", pgtype.Time{Microseconds: 1, Valid: true}},
		{"interval", pgtype.Interval{Months: 14, Days: -3, Microseconds: 5, Valid: true}},
		{"json", `{"b":1, "a":2}`}, {"jsonb", `{"a": [1, null]}`}, {"int4[]", []int32{1, 2}}, {"text[]", []string{}},
	} {
		// The first mode sends and receives binary values, the second text.
		for _, mode := range []pgx.QueryExecMode{pgx.QueryExecModeDescribeExec, pgx.QueryExecModeExec} {
			got, null := reflect.New(reflect.TypeOf(c.value)), any("not NULL")
			sql := fmt.Sprintf("SELECT $1::%[1]s, $2::%[1]s", c.sqlType)
			err := conn.QueryRow(t.Context(), sql, mode, c.value, nil).Scan(got.Interface(), &null)
			value := got.Elem().Interface()
			if moment, ok := value.(time.Time); ok {
				value = moment.UTC()
			}
			if err != nil || !reflect.DeepEqual(value, c.value) || null != nil {
				t.Errorf("%s in mode %v: %v and NULL came back as %v and %v: %v", c.sqlType, mode, c.value, value, null, err)
			}
		}
	}
}

func TestLargeCopyAndResult(t *testing.T) {
	const rows = 150_000
	conn := connect(t, startServer(t).url)
	execute(t, conn, "CREATE TABLE t (id int, note text)")
	note := func(i int) *string {
		if i%7 == 0 {
			return nil
		}
		return new(strings.Repeat("é", i%40))
	}
	copied, err := conn.CopyFrom(t.Context(), pgx.Identifier{"t"}, []string{"id", "note"},
		pgx.CopyFromSlice(rows, func(i int) ([]any, error) { return []any{i, note(i)}, nil }))
	if copied != rows {
		t.Fatalf("copied %d rows: %v", copied, err)
	}
	result, err := conn.Query(t.Context(), "SELECT id, note FROM t ORDER BY id")
	check(t, err)
	var id, next int
	var text *string
	_, err = pgx.ForEachRow(result, []any{&id, &text}, func() error {
		if id != next || !reflect.DeepEqual(text, note(id)) {
			return fmt.Errorf("row %d has id %d and note %v", next, id, text)
		}
		next++
		return nil
	})
	if err != nil || next != rows {
		t.Errorf("read %d rows: %v", next, err)
	}
}

func TestErrorFields(t *testing.T) {
	conn := connect(t, startServer(t).url)
	execute(t, conn, "CREATE TABLE t (id int NOT NULL, day date)")

	_, err := conn.Exec(t.Context(), "SELECT '日本語', missing FROM t")
	if e := serverError(err); e.Position != 15 || e.Severity != "ERROR" {
		t.Errorf("an unknown column gave %#v", e)
	}
	_, err = conn.Exec(t.Context(), "INSERT INTO t VALUES (NULL)")
	if e := serverError(err); e.TableName != "t" || e.ColumnName != "id" {
		t.Errorf("a NULL gave %#v", e)
	}
	_, err = conn.PgConn().CopyFrom(t.Context(), strings.NewReader("1,2024-01-01\n2,someday\n"), "COPY t FROM STDIN (FORMAT csv)")
	if e := serverError(err); !strings.Contains(e.Where, "line 2, column day") {
		t.Errorf("a bad COPY gave %#v", e)
	}
	wantValue(t, conn, "SELECT count(*) FROM t", 0)
	_, err = conn.Exec(t.Context(), "CREATE TRIGGER g BEFORE INSERT ON t EXECUTE FUNCTION f()")
	if e := serverError(err); e.Code != string(sqlerr.FeatureNotSupported) || !strings.Contains(strings.ToUpper(e.Message), "TRIG") {
		t.Errorf("a trigger gave %#v", e)
	}
}

func TestColumnsNameTheirTable(t *testing.T) {
	conn := connect(t, startServer(t).url)
	execute(t, conn, "CREATE TABLE t (id int, code varchar(8))")
	statement, err := conn.Prepare(t.Context(), "", "SELECT code, id + 1 FROM t")
	check(t, err)
	plain, computed := statement.Fields[0], statement.Fields[1]
	if plain.TableOID == 0 || plain.TableAttributeNumber != 2 || plain.TypeModifier != 12 || plain.DataTypeSize != -1 ||
		computed.TableOID != 0 || computed.TableAttributeNumber != 0 || computed.DataTypeSize != 4 {
		t.Errorf("got %+v", statement.Fields)
	}
}

func TestDatabases(t *testing.T) {
	s := startServer(t)
	conn := connect(t, s.url)
	execute(t, conn, "CREATE DATABASE shop")
	execute(t, conn, "CREATE TABLE t (id int)")
	shopURL := "postgres://postgres@" + s.addr + "/shop"
	shop := connect(t, shopURL)
	_, err := shop.Exec(t.Context(), "SELECT * FROM t")
	wantCode(t, err, sqlerr.UndefinedTable)
	check(t, shop.Close(t.Context()))
	s.awaitConnections(t, 1)

	execute(t, conn, "DROP DATABASE shop")
	_, err = pgx.Connect(t.Context(), shopURL)
	wantCode(t, err, sqlerr.InvalidCatalogName)
}
