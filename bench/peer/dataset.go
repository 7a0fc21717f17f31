package peer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/simdsrv/simdsrv/bench/workload"
)

// Dataset is a workload's data at one scale factor: a directory with a CSV file a table, a DuckDB file of the
// same rows, the schema, and for people the queries.
type Dataset struct {
	Workload workload.Workload
	Dir      string
}

// Generate returns the dataset under cache, which it makes if it is not there yet.
func Generate(ctx context.Context, cache string, w workload.Workload, scale float64) (Dataset, error) {
	d := Dataset{Workload: w, Dir: filepath.Join(cache, fmt.Sprintf("%s-sf%g", w.Name, scale))}
	if _, err := os.Stat(d.Dir); err != nil {
		if err := d.create(ctx, cache, scale); err != nil {
			return d, err
		}
	}
	schema, err := os.ReadFile(filepath.Join(d.Dir, schemaFile))
	d.Workload.Schema = string(schema)
	return d, err
}

const schemaFile = "schema.sql"

func (d Dataset) create(ctx context.Context, cache string, scale float64) error {
	slog.Info("generating data", "dir", d.Dir)
	if err := os.MkdirAll(cache, 0o755); err != nil {
		return err
	}
	// The directory gets its name only when it is complete.
	dir, err := os.MkdirTemp(cache, "partial-")
	if err != nil {
		return err
	}
	if err := (Dataset{Workload: d.Workload, Dir: dir}).fill(ctx, scale); err != nil {
		return errors.Join(err, os.RemoveAll(dir))
	}
	return os.Rename(dir, d.Dir)
}

// CSV returns the path of a table's rows, which have no header.
func (d Dataset) CSV(table string) string { return filepath.Join(d.Dir, table+".csv") }

func (d Dataset) file() string { return filepath.Join(d.Dir, "tables.duckdb") }

// OpenFile opens the file-backed tables, read-only.
func (d Dataset) OpenFile(ctx context.Context, threads int) (*DB, error) {
	return open(ctx, d.file(), threads, true)
}

// LoadInMemory returns a new in-memory database, loaded from the CSV files.
func (d Dataset) LoadInMemory(ctx context.Context, threads int) (*DB, error) {
	return d.load(ctx, "", threads)
}

func (d Dataset) load(ctx context.Context, path string, threads int) (*DB, error) {
	db, err := open(ctx, path, threads, false)
	if err != nil {
		return nil, err
	}
	if err := db.Run(ctx, d.Workload.Schema+d.copyAll("FROM")); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// copyAll returns the statements that copy every table TO or FROM its file.
func (d Dataset) copyAll(direction string) string {
	var script strings.Builder
	for _, table := range d.Workload.Tables() {
		path := strings.ReplaceAll(d.CSV(table), "'", "''")
		fmt.Fprintf(&script, "COPY %s %s '%s' (FORMAT csv, HEADER false);\n", table, direction, path)
	}
	return script.String()
}

func (d Dataset) fill(ctx context.Context, scale float64) error {
	// The generator's tables go to a file, so that large ones need little memory.
	sourceFile := filepath.Join(d.Dir, "source.duckdb")
	source, err := open(ctx, sourceFile, runtime.GOMAXPROCS(0), false)
	if err != nil {
		return err
	}
	err = source.Run(ctx, "SET memory_limit = '6GB';"+strings.ReplaceAll(d.Workload.Generator, "$scale", fmt.Sprint(scale)))
	if err == nil && d.Workload.Schema == "" {
		err = source.db.QueryRowContext(ctx, "SELECT string_agg(sql, chr(10) ORDER BY table_name) FROM duckdb_tables()").Scan(&d.Workload.Schema)
		d.Workload.Schema = strings.ReplaceAll(d.Workload.Schema, " DOUBLE", " FLOAT8")
	}
	if err == nil {
		err = source.Run(ctx, d.copyAll("TO"))
	}
	if err := errors.Join(err, d.writeSQL(ctx, source), source.Close(), os.Remove(sourceFile)); err != nil {
		return err
	}
	db, err := d.load(ctx, d.file(), runtime.GOMAXPROCS(0))
	if err != nil {
		return err
	}
	return errors.Join(db.Run(ctx, "CHECKPOINT"), db.Close())
}

func (d Dataset) writeSQL(ctx context.Context, source *DB) error {
	queries, err := source.Queries(ctx, d.Workload)
	write := func(name, sql string) {
		err = errors.Join(err, os.WriteFile(filepath.Join(d.Dir, name), []byte(sql), 0o644))
	}
	write(schemaFile, d.Workload.Schema)
	for _, q := range queries {
		write(fmt.Sprintf("q%02d.sql", q.Number), q.SQL)
	}
	return err
}
