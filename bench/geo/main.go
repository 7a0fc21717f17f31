// Command geo joins clustered points with three sets of polygons. It times the join beside PostgreSQL's and checks
// that the answers agree, then plots the refill strategies of the tree walk. Run it from the bench directory:
//
//	go run ./geo
//	go run ./geo -postgres-points 1000000    # much quicker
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
	"strings"
	"syscall"
	"time"

	"github.com/klauspost/cpuid/v2"

	"github.com/simdsrv/simdsrv/bench/target"
)

type options struct {
	binary, postgresBin, only, out string
	points, postgresPoints         int
	tolerance                      float64
	budget                         time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.binary, "binary", "", "start this `file` instead of building the server")
	flag.StringVar(&o.postgresBin, "postgres-bin", target.PostgresBin, "`directory` of PostgreSQL's initdb and pg_ctl")
	flag.StringVar(&o.only, "only", "", "run only one `part`: compare or refill")
	flag.StringVar(&o.out, "out", filepath.Join("..", "docs", "plots"), "`directory` for the plot")
	flag.IntVar(&o.points, "points", 10_000_000, "`number` of points")
	flag.IntVar(&o.postgresPoints, "postgres-points", 0, "compare with PostgreSQL on only the first `number` of points; 0 means all")
	flag.Float64Var(&o.tolerance, "tolerance", 0.001, "simdsrv.polygon_tolerance of the approximate join, in `degrees`")
	flag.DurationVar(&o.budget, "time", time.Second, "repeat each query for at least this long, and keep its best time")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "geo:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options) error {
	switch {
	case flag.NArg() > 0 || o.only != "" && o.only != "compare" && o.only != "refill":
		return errors.New("want no argument, and -only compare or -only refill")
	case o.points < 1 || o.postgresPoints < 0 || o.postgresPoints > o.points:
		return errors.New("want at least one point, and -postgres-points from 0 to -points")
	case o.postgresPoints == 0:
		o.postgresPoints = o.points
	}
	cpu, points := strings.TrimSpace(cpuid.CPU.BrandName), clusteredPoints(o.points)
	fmt.Printf("CPU: %s (family %d, model %d), %d threads.\n\n", cpu, cpuid.CPU.Family, cpuid.CPU.Model, runtime.GOMAXPROCS(0))
	if o.only != "refill" {
		if err := compare(ctx, o, points); err != nil || o.only == "compare" {
			return err
		}
	}
	plot, err := refillStrategies(ctx, points)
	if err := errors.Join(err, os.MkdirAll(o.out, 0o755)); err != nil {
		return err
	}
	fmt.Println(plot.Table())
	return os.WriteFile(filepath.Join(o.out, plot.Name+".svg"), plot.SVG(cpu+", one thread"), 0o644)
}
