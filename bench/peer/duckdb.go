// Package peer runs DuckDB, which supplies the data, the queries, the reference answers and the time to beat.
// It knows nothing of simdsrv.
package peer

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/simdsrv/simdsrv/bench/answer"
	"github.com/simdsrv/simdsrv/bench/workload"
)

// DB is one DuckDB database, set to divide integers and order NULLs as PostgreSQL does.
type DB struct{ db *sql.DB }

// open opens a database file, or with an empty path a database in memory.
func open(ctx context.Context, path string, threads int, readOnly bool) (*DB, error) {
	options := url.Values{"threads": {strconv.Itoa(threads)}}
	if readOnly {
		options.Set("access_mode", "read_only")
	}
	db, err := sql.Open("duckdb", path+"?"+options.Encode())
	if err != nil {
		return nil, fmt.Errorf("opening DuckDB: %w", err)
	}
	db.SetMaxOpenConns(1) // settings belong to a connection
	d := &DB{db}
	if err := d.Run(ctx, "SET integer_division = true; SET default_null_order = 'nulls_last_on_asc_first_on_desc'"); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// Close frees the database.
func (d *DB) Close() error { return d.db.Close() }

// Run computes a statement's whole result. It leaves the rows inside DuckDB, so that no conversion to Go counts against it.
func (d *DB) Run(ctx context.Context, sql string) error {
	_, err := d.db.ExecContext(ctx, sql)
	return err
}

// Version returns DuckDB's version.
func (d *DB) Version(ctx context.Context) (version string, err error) {
	err = d.db.QueryRowContext(ctx, "SELECT version()").Scan(&version)
	return version, err
}

// Queries returns a workload's queries, in order.
func (d *DB) Queries(ctx context.Context, w workload.Workload) ([]workload.Query, error) {
	texts := w.Queries
	if w.QuerySource != "" {
		list, err := d.Answer(ctx, "SELECT query FROM "+w.QuerySource+"() ORDER BY query_nr")
		if err != nil {
			return nil, err
		}
		for _, row := range list.Rows {
			texts = append(texts, row[0])
		}
	}
	queries := make([]workload.Query, len(texts))
	for i, sql := range texts {
		queries[i] = workload.Query{Number: i + 1, SQL: sql}
	}
	return queries, nil
}

// Answer returns a query's rows as text.
func (d *DB) Answer(ctx context.Context, sql string) (result answer.Reference, err error) {
	rows, err := d.db.QueryContext(ctx, sql)
	if err != nil {
		return result, fmt.Errorf("in DuckDB: %w", err)
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	columns, err := rows.ColumnTypes()
	if err != nil {
		return result, err
	}
	values, pointers := make([]any, len(columns)), make([]any, len(columns))
	for i, column := range columns {
		result.Names = append(result.Names, column.Name())
		result.Kinds = append(result.Kinds, kindOf(column.DatabaseTypeName()))
		pointers[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(pointers...); err != nil {
			return result, err
		}
		row := make(answer.Row, len(values))
		for i, value := range values {
			row[i] = text(value, columns[i].DatabaseTypeName())
		}
		result.Rows = append(result.Rows, row)
	}
	return result, rows.Err()
}

func kindOf(typeName string) answer.Kind {
	switch {
	case typeName == "DOUBLE" || typeName == "FLOAT":
		return answer.Float
	case strings.HasPrefix(typeName, "DECIMAL") || strings.HasSuffix(typeName, "INT") || typeName == "INTEGER":
		return answer.Exact
	default:
		return answer.Text
	}
}

// text spells a value as PostgreSQL does.
func text(value any, typeName string) string {
	switch v := value.(type) {
	case nil:
		return answer.Null
	case duckdb.Decimal:
		unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(v.Scale)), nil)
		return new(big.Rat).SetFrac(v.Value, unit).FloatString(int(v.Scale))
	case time.Time:
		if typeName == "DATE" {
			return v.Format(time.DateOnly)
		}
		return v.Format(time.DateTime + ".999999")
	case bool:
		return strconv.FormatBool(v)[:1]
	default:
		return fmt.Sprint(v)
	}
}
