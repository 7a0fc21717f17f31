// Command bench races simdsrv, over TCP, against DuckDB with the same number of threads, checks every answer,
// and prints the times as a Markdown table. Run it from its own directory:
//
//	go run .                      # TPC-H at scale factor 1
//	go run . -workload tpcds -plot ../docs/plots
//	go run . -sf 10 -file-only
//	go run . -sf 10 -scaling      # against itself: threads, tiers, clients, ten times the data
//	go run . -sf 0.1 -check       # the answers only
//	go run . -addr 127.0.0.1:5433 -load-only
//	go run . -addr 127.0.0.1:5433 -loaded -queries 1,6
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"github.com/simdsrv/simdsrv/bench/workload"
)

type options struct {
	workload, cache          string
	scale                    float64
	queries                  []int
	threads, runs            int
	check, fileOnly, scaling bool
	plot                     string

	binary, isa                 string
	addr, metricsAddr, database string
	loaded, loadOnly            bool
	settings                    map[string]string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	o, err := parseOptions()
	switch {
	case err != nil:
	case o.scaling:
		err = runScaling(ctx, o, os.Stdout)
	default:
		err = run(ctx, o, os.Stdout)
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func parseOptions() (options, error) {
	o := options{settings: map[string]string{}}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	flag.StringVar(&o.workload, "workload", "tpch", "the benchmark to run: "+workload.Names)
	flag.Float64Var(&o.scale, "sf", 1, "scale factor")
	flag.StringVar(&o.cache, "cache", filepath.Join(cache, "simdsrv-bench"), "`directory` that keeps generated data")
	flag.Func("queries", "run only these `numbers`, such as 1,6", o.addQueries)
	flag.IntVar(&o.threads, "threads", runtime.GOMAXPROCS(0), "threads of DuckDB and of the server that is started")
	flag.IntVar(&o.runs, "runs", 7, "timed runs of each query")
	flag.BoolVar(&o.check, "check", false, "check the answers and time nothing")
	flag.BoolVar(&o.fileOnly, "file-only", false, "time DuckDB on its file only, not in memory too")
	flag.BoolVar(&o.scaling, "scaling", false, "compare with one thread, other tiers, several clients and a tenth of the data, not with DuckDB")
	flag.StringVar(&o.plot, "plot", "", "draw the speed-ups into this `directory`")
	flag.StringVar(&o.isa, "isa", "", "kernel `tier` of the server that is started (default: the CPU's best)")
	flag.StringVar(&o.binary, "binary", "", "start this `file` instead of building the server")
	flag.StringVar(&o.addr, "addr", "", "use the server that runs at `host:port` instead of starting one")
	flag.StringVar(&o.metricsAddr, "metrics", "", "with -addr: `host:port` of its metrics, for the tier and the tables' size")
	flag.StringVar(&o.database, "database", "postgres", "with -addr: the database to use")
	flag.BoolVar(&o.loaded, "loaded", false, "with -addr: the tables are there already")
	flag.BoolVar(&o.loadOnly, "load-only", false, "load the tables and run no query")
	flag.Func("set", "a `name=value` setting for the server's session; may be repeated", o.addSetting)
	flag.Parse()
	switch {
	case flag.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", flag.Arg(0))
	case o.scale <= 0 || o.threads < 1 || o.runs < 1:
		return o, errors.New("-sf, -threads and -runs must be positive")
	case o.scaling && (o.addr != "" || o.queries != nil || !strings.HasPrefix(o.workload, "tpch")):
		return o, errors.New("-scaling starts its own servers, and runs all of TPC-H")
	case o.addr == "" && (o.loaded || o.metricsAddr != ""):
		return o, errors.New("-loaded and -metrics need -addr")
	case o.addr != "" && (o.isa != "" || o.binary != ""):
		return o, errors.New("-isa and -binary cannot change the server at -addr")
	}
	return o, nil
}

func (o *options) addQueries(list string) error {
	for item := range strings.SplitSeq(list, ",") {
		number, err := strconv.Atoi(item)
		if err != nil {
			return err
		}
		o.queries = append(o.queries, number)
	}
	return nil
}

func (o *options) addSetting(setting string) error {
	name, value, ok := strings.Cut(setting, "=")
	if !ok {
		return errors.New("want name=value")
	}
	o.settings[name] = value
	return nil
}
