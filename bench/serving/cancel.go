package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/simdsrv/simdsrv/bench/target"
)

const (
	cancelSchema = `CREATE TABLE big AS
		SELECT i AS id, i * 2654435761 % 1000000007 AS k, md5(i::text) AS word FROM generate_series(1::bigint, 4000000) AS i`
	// Each statement is cancelled at this many moments, spread over its first cancelSpan, or over all of it.
	cancelMoments = 5
	cancelSpan    = time.Second
)

var errFinished = errors.New("the statement ended before it was cancelled")

// interrupt starts a statement, cancels it once meanwhile returns, and returns how long it took to end.
func interrupt(ctx context.Context, addr, sql string, meanwhile func() error) (time.Duration, error) {
	return session(ctx, addr, func(conn *pgconn.PgConn) (time.Duration, error) {
		ended := make(chan error)
		go func() {
			_, _, err := ask(ctx, conn, "BEGIN; "+sql) // the block keeps nothing
			ended <- err
		}()
		err := meanwhile()
		start := time.Now()
		err = errors.Join(err, conn.CancelRequest(ctx))
		outcome := <-ended
		if e, ok := errors.AsType[*pgconn.PgError](outcome); ok && e.Code == "57014" {
			outcome = nil
		} else if outcome == nil {
			outcome = errFinished
		}
		return time.Since(start), errors.Join(err, outcome)
	})
}

func cancelEach(ctx context.Context, server *target.Process) error {
	if _, err := session(ctx, server.Addr, func(conn *pgconn.PgConn) (any, error) { return nil, expect(ctx, conn, cancelSchema, "") }); err != nil {
		return err
	}
	fmt.Printf("\n| Cancelled at %d moments | Slowest end (ms) | Bytes held after |\n|---|--:|--:|\n", cancelMoments)
	for _, c := range [][2]string{
		{"scan", `SELECT count(*) FROM big WHERE word ~ '(.)(.).*\2\1'`},
		{"hash join", "SELECT count(*) FROM big AS a JOIN big AS b USING (word)"},
		{"nested loop", "SELECT count(*) FROM big AS a, big AS b WHERE a.k + b.k = -a.id"},
		{"grouping", "SELECT count(*) FROM (SELECT word, count(DISTINCT k) AS n FROM big GROUP BY 1) AS s WHERE n > 1"},
		{"sort", "SELECT word FROM big ORDER BY word OFFSET 3999999"},
		{"percentile", "SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY word) FROM big"},
		{"window", "SELECT max(s) FROM (SELECT sum(id) OVER (ORDER BY k ROWS 1000 PRECEDING) AS s FROM big) AS w"},
		{"recursion", "WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT n + 1 FROM r) SELECT count(*) FROM r"},
		{"sending rows", "SELECT * FROM big"},
		{"table creation", "CREATE TABLE other AS SELECT * FROM big"},
		{"update", "UPDATE big SET k = k + 1"},
		{"unique index", "CREATE UNIQUE INDEX ON big (word)"},
	} {
		slowest, err := slowestCancel(ctx, server.Addr, c[1])
		if err != nil {
			return fmt.Errorf("%s: %w", c[0], err)
		}
		held, err := target.Gauge(ctx, server.MetricsAddr, "simdsrv_query_memory_bytes")
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.1f | %.0f |\n", c[0], milliseconds(slowest), held)
	}
	return nil
}

// slowestCancel counts a statement that ignores the request, and runs to its end, by the time that this takes.
func slowestCancel(ctx context.Context, addr, sql string) (slowest time.Duration, err error) {
	span, err := session(ctx, addr, func(conn *pgconn.PgConn) (time.Duration, error) {
		start := time.Now()
		_, _, _ = ask(ctx, conn, fmt.Sprintf("BEGIN; SET statement_timeout = %d; %s", cancelSpan.Milliseconds(), sql)) // a fault shows below
		return min(time.Since(start), cancelSpan), nil
	})
	for moment := cancelMoments; moment > 0 && err == nil; moment-- {
		var took time.Duration
		took, err = interrupt(ctx, addr, sql, func() error {
			time.Sleep(span * time.Duration(moment) / (cancelMoments + 1))
			return nil
		})
		if slowest = max(slowest, took); errors.Is(err, errFinished) {
			err = nil
		}
	}
	return slowest, err
}
