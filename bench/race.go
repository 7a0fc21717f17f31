package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/simdsrv/simdsrv/bench/answer"
	"github.com/simdsrv/simdsrv/bench/peer"
	"github.com/simdsrv/simdsrv/bench/target"
	"github.com/simdsrv/simdsrv/bench/workload"
)

// race is one run of the benchmark.
type race struct {
	options
	data     peer.Dataset
	server   *target.Client
	duckFile *peer.DB
	report   report
	// cleanups undo, last first, what the race has started.
	cleanups []func() error
}

func run(ctx context.Context, o options, out io.Writer) (err error) {
	r := &race{options: o}
	defer func() { err = errors.Join(err, r.close()) }()
	queries, err := r.prepareData(ctx)
	if err != nil {
		return err
	}
	if err := r.prepareServer(ctx); err != nil || r.loadOnly {
		return err
	}
	if err := r.checkAnswers(ctx, queries, out); err != nil || r.check {
		return err
	}
	if err := r.measure(ctx, queries); err != nil {
		return err
	}
	if r.report.write(out, o); o.plot == "" {
		return nil
	}
	return os.WriteFile(filepath.Join(o.plot, fmt.Sprintf("%s-sf%g.svg", o.workload, o.scale)), r.report.plot(o), 0o644)
}

func (r *race) close() (err error) {
	for _, cleanup := range slices.Backward(r.cleanups) {
		err = errors.Join(err, cleanup())
	}
	return err
}

// prepareData generates or finds the data, and returns the chosen queries.
func (r *race) prepareData(ctx context.Context) ([]workload.Query, error) {
	w, err := workload.Lookup(r.workload)
	if err != nil {
		return nil, err
	}
	if r.data, err = peer.Generate(ctx, r.cache, w, r.scale); err != nil {
		return nil, err
	}
	if r.duckFile, err = r.data.OpenFile(ctx, r.threads); err != nil {
		return nil, err
	}
	r.cleanups = append(r.cleanups, r.duckFile.Close)
	if r.report.duckVersion, err = r.duckFile.Version(ctx); err != nil {
		return nil, err
	}
	all, err := r.duckFile.Queries(ctx, w)
	if err != nil || r.queries == nil {
		return all, err
	}
	var chosen []workload.Query
	for _, number := range r.queries {
		if number < 1 || number > len(all) {
			return nil, fmt.Errorf("%s has queries 1 to %d, not %d", w.Name, len(all), number)
		}
		chosen = append(chosen, all[number-1])
	}
	return chosen, nil
}

// prepareServer leaves r.server connected to a server that holds the tables.
func (r *race) prepareServer(ctx context.Context) (err error) {
	if r.addr == "" {
		if err := r.startServer(ctx); err != nil {
			return err
		}
	}
	if r.server, err = target.Connect(ctx, r.addr, r.database, r.settings); err != nil {
		return err
	}
	r.cleanups = append(r.cleanups, r.server.Close)
	if !r.loaded {
		if err := r.readFiles(); err != nil {
			return err
		}
		start := time.Now()
		if err := r.server.Load(ctx, r.data.Workload, r.data.CSV); err != nil {
			return err
		}
		r.report.serverLoad = time.Since(start)
		slog.Info("loaded", "elapsed", r.report.serverLoad.Round(time.Millisecond))
	}
	if r.metricsAddr != "" {
		r.report.facts, err = target.Scrape(ctx, r.metricsAddr)
		slog.Info("server", "tier", r.report.facts.Tier, "table_mb", int(r.report.facts.TableBytes/1e6))
	}
	return err
}

// readFiles brings the CSV files into the page cache, so that no load is timed with the disk.
func (r *race) readFiles() error {
	for _, table := range r.data.Workload.Tables() {
		file, err := os.Open(r.data.CSV(table))
		if err != nil {
			return err
		}
		_, err = io.Copy(io.Discard, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (r *race) startServer(ctx context.Context) error {
	if r.binary == "" {
		dir, err := os.MkdirTemp("", "simdsrv-bench-")
		if err != nil {
			return err
		}
		r.cleanups = append(r.cleanups, func() error { return os.RemoveAll(dir) })
		if r.binary, err = target.Build(ctx, dir); err != nil {
			return err
		}
	}
	flags := []string{"--threads=" + strconv.Itoa(r.threads)}
	if r.isa != "" {
		flags = append(flags, "--isa="+r.isa)
	}
	process, err := target.Start(r.binary, flags...)
	if err != nil {
		return err
	}
	r.cleanups = append(r.cleanups, process.Close)
	r.addr, r.metricsAddr = process.Addr, process.MetricsAddr
	return nil
}

// checkAnswers runs every query, so that one wrong answer does not hide the next.
func (r *race) checkAnswers(ctx context.Context, queries []workload.Query, out io.Writer) error {
	reference := func(sql string) (answer.Reference, error) { return r.duckFile.Answer(ctx, sql) }
	wrong := 0
	for _, q := range queries {
		rows, err := r.server.Answer(ctx, q.SQL)
		if err == nil {
			err = answer.Check(q.SQL, rows, reference)
		}
		if err != nil {
			wrong++
			fmt.Fprintf(out, "Q%d: WRONG: %v\n", q.Number, err)
		} else if r.check {
			fmt.Fprintf(out, "Q%d: right, %d rows\n", q.Number, len(rows))
		}
	}
	if wrong > 0 {
		return fmt.Errorf("%d of %d answers are wrong", wrong, len(queries))
	}
	return nil
}

func (r *race) measure(ctx context.Context, queries []workload.Query) error {
	runners := []func(context.Context, string) error{r.server.Run, r.duckFile.Run}
	if !r.fileOnly {
		if err := r.compareLoads(ctx); err != nil {
			return err
		}
		duckMemory, err := r.data.LoadInMemory(ctx, r.threads)
		if err != nil {
			return err
		}
		r.cleanups, runners = append(r.cleanups, duckMemory.Close), append(runners, duckMemory.Run)
	}
	for _, q := range queries {
		medians, err := alternate(ctx, q.SQL, r.runs, runners...)
		if err != nil {
			return fmt.Errorf("query %d: %w", q.Number, err)
		}
		r.report.timings = append(r.report.timings, timing{query: q.Number, server: medians[0], duck: slices.Min(medians[1:])})
	}
	return nil
}

// sibling returns a race on the same data that has yet to start a server of its own.
func (r *race) sibling() *race {
	other := &race{options: r.options, data: r.data}
	other.addr = ""
	return other
}

// compareLoads fills a new server and a new DuckDB in turns. It leaves out a server that the race has not started.
func (r *race) compareLoads(ctx context.Context) error {
	const rounds = 5
	if r.binary == "" {
		return nil
	}
	var ours, theirs []time.Duration
	for range rounds {
		other := r.sibling()
		if err := errors.Join(other.prepareServer(ctx), other.close()); err != nil {
			return err
		}
		start := time.Now()
		duck, err := r.data.LoadInMemory(ctx, r.threads)
		if err != nil {
			return err
		}
		ours, theirs = append(ours, other.report.serverLoad), append(theirs, time.Since(start))
		if err := duck.Close(); err != nil {
			return err
		}
	}
	r.report.serverLoad, r.report.duckLoad = median(ours), median(theirs)
	return nil
}

// alternate returns each runner's median time. They take turns, so that a noisy moment of the machine
// strikes all alike, and the first round only warms up.
func alternate(ctx context.Context, sql string, runs int, runners ...func(context.Context, string) error) ([]time.Duration, error) {
	times := make([][]time.Duration, len(runners))
	for range runs + 1 {
		for i, run := range runners {
			start := time.Now()
			if err := run(ctx, sql); err != nil {
				return nil, err
			}
			times[i] = append(times[i], time.Since(start))
		}
	}
	medians := make([]time.Duration, len(runners))
	for i := range times {
		medians[i] = median(times[i][1:])
	}
	return medians, nil
}
