// Command restart loads TPC-H into a server with a data folder, and then kills and starts it several times. It prints
// the time from each start to the answer of a query that reads the largest table, which must be the same as before.
// The folder is in the page cache. Run it from the directory bench:
//
//	go run ./restart
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"reflect"
	"syscall"
	"time"

	"github.com/simdsrv/simdsrv/bench/answer"
	"github.com/simdsrv/simdsrv/bench/peer"
	"github.com/simdsrv/simdsrv/bench/target"
	"github.com/simdsrv/simdsrv/bench/workload"
)

const query = `SELECT l_returnflag, count(*), sum(l_extendedprice), max(l_comment) FROM lineitem GROUP BY 1 ORDER BY 1`

type options struct {
	cache, binary, dir string
	scale              float64
	runs               int
}

func main() {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	var o options
	flag.StringVar(&o.cache, "cache", filepath.Join(cache, "simdsrv-bench"), "`directory` that keeps generated data")
	flag.StringVar(&o.binary, "binary", "", "start this `file` instead of building the server")
	flag.Float64Var(&o.scale, "sf", 1, "scale factor")
	flag.IntVar(&o.runs, "runs", 5, "restarts")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err = run(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "restart:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options) (err error) {
	w, err := workload.Lookup("tpch")
	if err != nil {
		return err
	}
	data, err := peer.Generate(ctx, o.cache, w, o.scale)
	if err != nil {
		return err
	}
	// The system's temporary directory may be no disk.
	if o.dir, err = os.MkdirTemp(o.cache, "restart-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(o.dir)) }()
	if o.binary == "" {
		if o.binary, err = target.Build(ctx, o.dir); err != nil {
			return err
		}
	}
	want, elapsed, err := o.life(ctx, func(c *target.Client) error { return c.Load(ctx, data.Workload, data.CSV) })
	if err != nil {
		return err
	}
	fmt.Printf("| TPC-H, scale factor %g | Seconds to the first answer |\n|---|---:|\n| first start and load | %.2f |\n", o.scale, elapsed.Seconds())
	for i := range o.runs {
		got, elapsed, err := o.life(ctx, func(*target.Client) error { return nil })
		if err != nil {
			return err
		}
		if !reflect.DeepEqual(got, want) {
			return fmt.Errorf("the answer was %v, and is now %v", want, got)
		}
		fmt.Printf("| restart %d | %.2f |\n", i+1, elapsed.Seconds())
	}
	return nil
}

// life starts a server, prepares it, asks the query and kills it.
func (o options) life(ctx context.Context, prepare func(*target.Client) error) (rows []answer.Row, elapsed time.Duration, err error) {
	start := time.Now()
	server, err := target.Start(o.binary, "--data-dir", filepath.Join(o.dir, "data"))
	if err != nil {
		return nil, 0, err
	}
	defer func() { err = errors.Join(err, server.Kill()) }()
	client, err := target.Connect(ctx, server.Addr, "postgres", nil)
	if err != nil {
		return nil, 0, err
	}
	if err = prepare(client); err == nil {
		rows, err = client.Answer(ctx, query)
	}
	return rows, time.Since(start), errors.Join(err, client.Close())
}
