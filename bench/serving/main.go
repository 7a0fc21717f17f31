// Command serving measures how simdsrv serves its clients, beside PostgreSQL 15. It starts both, drives each over
// loopback TCP with the same client, and prints Markdown tables. Run it from the directory above:
//
//	go run ./serving
//	go run ./serving -only cancel
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/klauspost/cpuid/v2"

	"github.com/simdsrv/simdsrv/bench/target"
)

// servers are the two that are measured.
type servers struct {
	simdsrv  *target.Process
	postgres *target.Cluster
}

// addrs lists simdsrv first.
func (s servers) addrs() [2]string { return [2]string{s.simdsrv.Addr, s.postgres.Addr} }

func main() {
	binary := flag.String("binary", "", "start this `file` instead of building the server")
	postgresBin := flag.String("postgres-bin", target.PostgresBin, "`directory` of PostgreSQL's initdb and pg_ctl")
	only := flag.String("only", "", "run only one `part`: compare or cancel")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, *binary, *postgresBin, *only)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "serving:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, binary, postgresBin, only string) (err error) {
	if flag.NArg() > 0 || only != "" && only != "compare" && only != "cancel" {
		return errors.New("want no argument, and -only compare or -only cancel")
	}
	dir, err := os.MkdirTemp("", "serving")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if binary == "" {
		if binary, err = target.Build(ctx, dir); err != nil {
			return err
		}
	}
	var s servers
	if s.simdsrv, err = target.Start(binary); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.simdsrv.Close()) }()
	fmt.Printf("CPU: %s (family %d, model %d), %d threads, which the client shares.\n",
		cpuid.CPU.BrandName, cpuid.CPU.Family, cpuid.CPU.Model, runtime.GOMAXPROCS(0))
	if only != "cancel" {
		// PostgreSQL has its default settings, but room for all connections and all tables.
		s.postgres, err = target.StartCluster(ctx, postgresBin, dir, fmt.Sprint("max_connections=", 2*crowd), "shared_buffers=512MB")
		if err != nil {
			return err
		}
		if err := errors.Join(s.compare(ctx), s.postgres.Stop()); err != nil || only == "compare" {
			return err
		}
	}
	return cancelEach(ctx, s.simdsrv)
}

// session runs work on a connection of its own.
func session[T any](ctx context.Context, addr string, work func(*pgconn.PgConn) (T, error)) (result T, err error) {
	conn, err := pgconn.Connect(ctx, "postgres://postgres@"+addr+"/postgres?sslmode=disable")
	if err != nil {
		return result, err
	}
	result, err = work(conn)
	return result, errors.Join(err, conn.Close(context.WithoutCancel(ctx)))
}

// ask receives all rows of a simple query, and returns their number and the first value.
func ask(ctx context.Context, conn *pgconn.PgConn, sql string) (rows int, first string, err error) {
	results := conn.Exec(ctx, sql)
	for results.NextResult() {
		for r := results.ResultReader(); r.NextRow(); rows++ {
			if rows == 0 {
				first = string(r.Values()[0])
			}
		}
	}
	return rows, first, results.Close()
}

// expect fails unless a query's first value is the wanted one.
func expect(ctx context.Context, conn *pgconn.PgConn, sql, want string) error {
	_, got, err := ask(ctx, conn, sql)
	if err == nil && got != want {
		return fmt.Errorf("%s gave %q, want %q", sql, got, want)
	}
	return err
}
