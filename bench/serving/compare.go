package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/simdsrv/simdsrv/bench/target"
)

const (
	rounds = 5
	// window is how long one round counts queries.
	window     = 400 * time.Millisecond
	crowd      = 200
	resultRows = 1_000_000

	schema = `
		CREATE TABLE sales AS
		SELECT i AS id, i::bigint * 7919 % 100003 AS customer, (i % 10000 / 100.0)::numeric(9, 2) AS amount,
			date '2020-01-01' + i % 1500 AS day, 'order number ' || i AS note
		FROM generate_series(1, 1000000) AS i;
		CREATE TABLE recent AS SELECT * FROM sales WHERE id <= 100000;
		CREATE TABLE latest AS SELECT * FROM sales WHERE id <= 1000`
	longQuery = "SELECT sum(a.id # b.id) FROM sales AS a, recent AS b"
	// shortQuery reads more than one segment, so simdsrv cannot answer it without a worker.
	shortQuery = "SELECT count(*) FROM recent WHERE id % 2 = 0"
)

// measure takes one figure from one server.
type measure func(ctx context.Context, addr string) (float64, error)

func (s servers) compare(ctx context.Context) error {
	var version string
	for _, addr := range s.addrs() {
		if _, err := session(ctx, addr, func(conn *pgconn.PgConn) (_ any, err error) {
			version = conn.ParameterStatus("server_version")
			return nil, errors.Join(expect(ctx, conn, schema, ""), expect(ctx, conn, "VACUUM ANALYZE", ""))
		}); err != nil {
			return err
		}
	}
	fmt.Printf("\n| Median of %d rounds | simdsrv | PostgreSQL %s | Advantage |\n|---|--:|--:|--:|\n", rounds, version)
	before, err := s.holdings(ctx)
	if err != nil {
		return err
	}
	for _, row := range []struct {
		name    string
		measure measure
		isTime  bool
	}{
		{"`SELECT 1`, simple (queries/s)", selectOne(1, false), false},
		{"`SELECT 1`, prepared (queries/s)", selectOne(1, true), false},
		{"`SELECT 1`, simple, 8 connections (queries/s)", selectOne(8, false), false},
		{"`SELECT 1`, prepared, 8 connections (queries/s)", selectOne(8, true), false},
		{"A million rows of five columns (ms)", streamRows, true},
		{fmt.Sprintf("Small aggregates, %d connections (queries/s)", crowd), queryInCrowd, false},
		{"Slowest of 20 short queries beside a long one (ms)", shortBesideLong, true},
	} {
		figures, err := s.alternate(ctx, row.measure)
		if err != nil {
			return fmt.Errorf("%s: %w", row.name, err)
		}
		advantage, decimals := figures[0]/figures[1], 0
		if row.isTime {
			advantage, decimals = 1/advantage, 1
		}
		fmt.Printf("| %s | %.*f | %.*f | %.2f× |\n", row.name, decimals, figures[0], decimals, figures[1], advantage)
	}
	after, err := s.holdings(ctx)
	if err == nil {
		fmt.Printf("\nNo query failed. simdsrv held %s before, and %s after.\n", before, after)
	}
	return err
}

// alternate returns each server's median.
func (s servers) alternate(ctx context.Context, m measure) (medians [2]float64, err error) {
	var figures [2][rounds]float64
	for round := range rounds {
		for i, addr := range s.addrs() {
			if figures[i][round], err = m(ctx, addr); err != nil {
				return medians, err
			}
		}
	}
	for i := range figures {
		slices.Sort(figures[i][:])
		medians[i] = figures[i][rounds/2]
	}
	return medians, nil
}

// holdings describes what a leak would show in, once connections have had time to close.
func (s servers) holdings(ctx context.Context) (string, error) {
	time.Sleep(window)
	var values []any
	for _, name := range []string{"simdsrv_connections", "go_goroutines", "process_open_fds", "simdsrv_query_memory_bytes"} {
		value, err := target.Gauge(ctx, s.simdsrv.MetricsAddr, name)
		if err != nil {
			return "", err
		}
		values = append(values, value)
	}
	return fmt.Sprintf("%.0f sessions, %.0f goroutines, %.0f files and %.0f bytes for queries", values...), nil
}

// rate returns how often in a second some connections together do what setUp returns for each.
func rate(ctx context.Context, addr string, connections int, setUp func(*pgconn.PgConn, int) func() error) (float64, error) {
	var ready, done sync.WaitGroup
	var count atomic.Int64
	var start time.Time
	var last atomic.Int64
	begin, errs := make(chan struct{}), make([]error, connections)
	ready.Add(connections)
	for i := range connections {
		done.Go(func() {
			arrive := sync.OnceFunc(ready.Done)
			defer arrive()
			_, errs[i] = session(ctx, addr, func(conn *pgconn.PgConn) (any, error) {
				query := setUp(conn, i)
				err := query()
				arrive()
				for <-begin; err == nil && time.Since(start) < window; count.Add(1) {
					err = query()
				}
				last.Store(int64(time.Since(start)))
				return nil, err
			})
		})
	}
	ready.Wait()
	start = time.Now()
	close(begin)
	done.Wait()
	return float64(count.Load()) / time.Duration(last.Load()).Seconds(), errors.Join(errs...)
}

func selectOne(connections int, prepared bool) measure {
	return func(ctx context.Context, addr string) (float64, error) {
		quick := context.Background() // the client spends less on a query that cannot be interrupted
		return rate(ctx, addr, connections, func(conn *pgconn.PgConn, _ int) func() error {
			if !prepared {
				return func() error { return expect(quick, conn, "SELECT 1", "1") }
			}
			_, err := conn.Prepare(ctx, "one", "SELECT 1", nil)
			return func() error {
				if err == nil {
					_, err = conn.ExecPrepared(quick, "one", nil, nil, nil).Close()
				}
				return err
			}
		})
	}
}

func queryInCrowd(ctx context.Context, addr string) (float64, error) {
	return rate(ctx, addr, crowd, func(conn *pgconn.PgConn, i int) func() error {
		sql, want := fmt.Sprint("SELECT sum(id) FROM latest WHERE id <= ", i+1), strconv.Itoa((i+1)*(i+2)/2)
		return func() error { return expect(ctx, conn, sql, want) }
	})
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1e3 }

func streamRows(ctx context.Context, addr string) (float64, error) {
	return session(ctx, addr, func(conn *pgconn.PgConn) (float64, error) {
		start := time.Now()
		rows, _, err := ask(ctx, conn, "SELECT * FROM sales")
		if err == nil && rows != resultRows {
			err = fmt.Errorf("got %d rows", rows)
		}
		return milliseconds(time.Since(start)), err
	})
}

func shortBesideLong(ctx context.Context, addr string) (float64, error) {
	var slowest time.Duration
	_, err := interrupt(ctx, addr, longQuery, func() error {
		time.Sleep(window / 2)
		_, err := session(ctx, addr, func(conn *pgconn.PgConn) (any, error) {
			for range 20 {
				start := time.Now()
				if err := expect(ctx, conn, shortQuery, "50000"); err != nil {
					return nil, err
				}
				slowest = max(slowest, time.Since(start))
			}
			return nil, nil
		})
		return err
	})
	return milliseconds(slowest), err
}
