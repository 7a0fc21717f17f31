package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/simdsrv/simdsrv/bench/answer"
	"github.com/simdsrv/simdsrv/bench/target"
	"github.com/simdsrv/simdsrv/bench/workload"
	"github.com/simdsrv/simdsrv/sql/geometry"
)

// Each query counts the points of a table in the polygons of another. PostgreSQL's is worded for its index.
const (
	plainJoin   = "SELECT id, count(*) FROM %s JOIN %s ON area @> point(lon, lat) GROUP BY id ORDER BY id"
	indexedJoin = "SELECT id, count(*) FROM %s JOIN %s ON p <@ area GROUP BY id ORDER BY id"
)

// session runs statements on one server. Those after the first error do nothing.
type session struct {
	client *target.Client
	budget time.Duration
	err    error
}

func (s *session) run(ctx context.Context, format string, args ...any) {
	if s.err == nil {
		s.err = s.client.Run(ctx, fmt.Sprintf(format, args...))
	}
}

// load makes a table of n rows, through a CSV file in dir.
func (s *session) load(ctx context.Context, dir, table, columns string, n int, appendRow func(dst []byte, i int) []byte) {
	path := filepath.Join(dir, "rows.csv")
	if s.err == nil {
		s.err = writeLines(path, n, appendRow)
	}
	if s.err == nil {
		schema := workload.Workload{Schema: fmt.Sprintf("CREATE TABLE %s (%s)", table, columns)}
		s.err = s.client.Load(ctx, schema, func(string) string { return path })
	}
}

type timing struct {
	seconds float64
	rows    []answer.Row
}

func (s *session) measure(ctx context.Context, query, points string, t tiling) (best timing) {
	for began := time.Now(); s.err == nil && (best.seconds == 0 || time.Since(began) < s.budget); {
		start := time.Now()
		best.rows, s.err = s.client.Answer(ctx, fmt.Sprintf(query, points, t.table))
		if took := time.Since(start).Seconds(); best.seconds == 0 || took < best.seconds {
			best.seconds = took
		}
	}
	return best
}

// compare starts both servers, loads them, and prints the times.
func compare(ctx context.Context, o options, points []geometry.Point) (err error) {
	dir, err := os.MkdirTemp("", "geo")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if o.binary == "" {
		if o.binary, err = target.Build(ctx, dir); err != nil {
			return err
		}
	}
	server, err := target.Start(o.binary)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Close()) }()
	// PostgreSQL gets memory for everything, and every core whenever a plan can use them.
	cluster, err := target.StartCluster(ctx, o.postgresBin, dir, "shared_buffers=2GB", "work_mem=256MB", "maintenance_work_mem=1GB",
		"max_wal_size=8GB", "jit=off", "random_page_cost=1", "parallel_setup_cost=0", "parallel_tuple_cost=0",
		"min_parallel_table_scan_size=0", fmt.Sprint("max_parallel_workers_per_gather=", runtime.GOMAXPROCS(0)))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, cluster.Stop()) }()

	ours, theirs := &session{budget: o.budget}, &session{budget: o.budget}
	ours.client, ours.err = target.Connect(ctx, server.Addr, "postgres", nil)
	theirs.client, theirs.err = target.Connect(ctx, cluster.Addr, "postgres", nil)
	if err := loadTables(ctx, dir, points, o.postgresPoints, ours, theirs); err != nil {
		return err
	}
	return errors.Join(report(ctx, o, ours, theirs), ours.client.Close(), theirs.client.Close())
}

// loadTables gives both servers the polygons and the first points, as "shared", and simdsrv all points, as "trips".
func loadTables(ctx context.Context, dir string, points []geometry.Point, shared int, ours, theirs *session) error {
	ours.load(ctx, dir, "trips", "lon float8, lat float8", len(points), func(dst []byte, i int) []byte { return appendPoint(dst, points[i]) })
	ours.run(ctx, "CREATE TABLE shared AS SELECT * FROM trips LIMIT %d", shared)
	theirs.load(ctx, dir, "shared", "p point", shared, func(dst []byte, i int) []byte {
		return append(appendPoint(append(dst, '"'), points[i]), '"')
	})
	for _, t := range tilings() {
		ours.load(ctx, dir, t.table, "id int, area polygon", t.count(), t.appendRow)
		theirs.load(ctx, dir, t.table, "id int, area polygon", t.count(), t.appendRow)
	}
	theirs.run(ctx, "CREATE INDEX ON shared USING gist (p)")
	theirs.run(ctx, "VACUUM ANALYZE")
	theirs.run(ctx, "CHECKPOINT")
	return errors.Join(ours.err, theirs.err)
}

func report(ctx context.Context, o options, ours, theirs *session) (wrong error) {
	fmt.Printf("Seconds. simdsrv's include the build of its tree; PostgreSQL's leave out that of its GiST index.\n\n"+
		"| Polygons | Vertices | PostgreSQL, %[1]d points | simdsrv, %[1]d points | Times as fast "+
		"| simdsrv, all %[2]d | Approximate, all |\n|--:|--:|--:|--:|--:|--:|--:|\n", o.postgresPoints, o.points)
	for _, t := range tilings() {
		indexed := theirs.measure(ctx, indexedJoin, "shared", t)
		shared, all := ours.measure(ctx, plainJoin, "shared", t), ours.measure(ctx, plainJoin, "trips", t)
		ours.run(ctx, "SET simdsrv.polygon_tolerance = %g", o.tolerance)
		approximate := ours.measure(ctx, plainJoin, "trips", t)
		ours.run(ctx, "RESET simdsrv.polygon_tolerance")
		if err := errors.Join(ours.err, theirs.err); err != nil {
			return err
		}
		fmt.Printf("| %d | %d | %.3g | %.3g | %.0f | %.3g | %.3g |\n",
			t.count(), 4*t.edges, indexed.seconds, shared.seconds, indexed.seconds/shared.seconds, all.seconds, approximate.seconds)
		if !slices.EqualFunc(shared.rows, indexed.rows, slices.Equal) {
			wrong = errors.Join(wrong, fmt.Errorf("the counts for %d polygons differ from PostgreSQL's", t.count()))
		}
	}
	if wrong == nil {
		fmt.Print("\nEvery count agrees with PostgreSQL's.\n\n")
	}
	return wrong
}
