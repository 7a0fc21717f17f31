package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/simdsrv/simdsrv/bench/target"
	"github.com/simdsrv/simdsrv/bench/workload"
	"github.com/simdsrv/simdsrv/kernels"
)

const (
	scalingClients = 4
	// scanQuery is the number of TPC-H's query that does little but read.
	scanQuery = 6
)

// sizeUp is what one server did with one size of data.
type sizeUp struct {
	load, queries, scan, read time.Duration
	// alone and together are the times for the same work from one client, and from several.
	alone, together time.Duration
	// serial and parallel are the queries' times with one thread and with all. The loops are the same for plain code.
	serial, parallel, serialLoop, parallelLoop time.Duration
	// tiers has the queries' time on each tier, the portable one first.
	tiers              []time.Duration
	tables, peak, need float64
}

// runScaling compares the server with itself: with one thread, other tiers, a tenth of the data, and several clients.
func runScaling(ctx context.Context, o options, out io.Writer) error {
	small := o
	small.scale = o.scale / 10
	var results [2]sizeUp
	for i, setup := range []options{small, o} {
		r := &race{options: setup}
		if err := errors.Join(r.sizeUp(ctx, &results[i], i == 0), r.close()); err != nil {
			return err
		}
	}
	tenth, whole := results[0], results[1]
	fmt.Fprintf(out, "%s at scale factors %g and %g, %d threads, median of %d runs.\nCPU: %s.\n\n",
		o.workload, small.scale, o.scale, o.threads, o.runs, cpuName())
	fmt.Fprint(out, "| Comparison | First | Second | Ratio |\n|---|--:|--:|--:|\n")
	row := func(name, unit string, first, second float64) {
		fmt.Fprintf(out, "| %s | %.1f %[4]s | %.1[3]f %[4]s | %.2[5]f |\n", name, first, second, unit, first/second)
	}
	times := func(name string, first, second time.Duration) {
		row(name, "ms", first.Seconds()*1e3, second.Seconds()*1e3)
	}
	for i, scale := range []float64{small.scale, o.scale} {
		times(fmt.Sprintf("Queries at %g (geometric mean): one thread, all threads", scale), results[i].serial, results[i].parallel)
		times("A plain loop between those queries: one thread, all threads", results[i].serialLoop, results[i].parallelLoop)
	}
	for i, t := range tenth.tiers[1:] {
		times(fmt.Sprintf("Queries at %g (geometric mean): portable, %s", small.scale, kernels.Available()[i+1]), tenth.tiers[0], t)
	}
	times(fmt.Sprintf("All queries at %g: one client, %d at once", small.scale, scalingClients), tenth.alone, tenth.together)
	times("Queries (geometric mean): all the data, a tenth", whole.queries, tenth.queries)
	times("Load: all the data, a tenth", whole.load, tenth.load)
	row("Tables: all the data, a tenth", "MB", whole.tables/1e6, tenth.tables/1e6)
	row("Resident after the queries: all the data, a tenth", "MB", whole.peak/1e6, tenth.peak/1e6)
	times(fmt.Sprintf("Q%d on all the data, merely reading its %.0f MB", scanQuery, whole.need/1e6), whole.scan, whole.read)
	return nil
}

func (r *race) sizeUp(ctx context.Context, s *sizeUp, withClients bool) error {
	queries, err := r.prepareData(ctx)
	if err == nil {
		err = r.prepareServer(ctx)
	}
	if err != nil {
		return err
	}
	s.load, s.tables = r.report.serverLoad, r.report.facts.TableBytes
	means, err := r.meansOf(ctx, queries, r.server.Run)
	if err != nil {
		return err
	}
	s.queries = means[0]
	if s.peak, err = target.Gauge(ctx, r.metricsAddr, "process_resident_memory_bytes"); err != nil {
		return err
	}
	if err := r.compareThreads(ctx, s, queries); err != nil {
		return err
	}
	if withClients {
		return errors.Join(r.compareClients(ctx, s, queries), r.compareTiers(ctx, s, queries))
	}
	return r.compareWithReading(ctx, s, queries[scanQuery-1].SQL)
}

// compareThreads alternates with a second server. A loop that shares nothing shows what the machine gives meanwhile:
// two virtual CPUs can be one core.
func (r *race) compareThreads(ctx context.Context, s *sizeUp, queries []workload.Query) error {
	k, err := kernels.New(kernels.Best())
	if err != nil {
		return err
	}
	one, err := r.anotherServer(ctx, 1, r.isa)
	if err != nil {
		return err
	}
	const loopBlocks, blockWords = 1 << 16, 1024
	loop := func(threads int) func(context.Context, string) error {
		return func(context.Context, string) error {
			var all sync.WaitGroup
			for range threads {
				all.Go(func() {
					words, hashes := make([]int64, blockWords), make([]uint64, blockWords)
					for range loopBlocks / threads {
						k.HashInts(hashes, words, 1)
					}
				})
			}
			all.Wait()
			return nil
		}
	}
	means, err := r.meansOf(ctx, queries, one.Run, r.server.Run, loop(1), loop(r.threads))
	if err == nil {
		s.serial, s.parallel, s.serialLoop, s.parallelLoop = means[0], means[1], means[2], means[3]
	}
	return err
}

func (r *race) compareTiers(ctx context.Context, s *sizeUp, queries []workload.Query) (err error) {
	var runners []func(context.Context, string) error
	for _, tier := range kernels.Available() {
		server, err := r.anotherServer(ctx, r.threads, tier.String())
		if err != nil {
			return err
		}
		runners = append(runners, server.Run)
	}
	s.tiers, err = r.meansOf(ctx, queries, runners...)
	return err
}

// anotherServer starts one with the same tables, which lasts as long as the race.
func (r *race) anotherServer(ctx context.Context, threads int, isa string) (*target.Client, error) {
	other := r.sibling()
	other.threads, other.isa = threads, isa
	r.cleanups = append(r.cleanups, other.close)
	err := other.prepareServer(ctx)
	return other.server, err
}

// meansOf returns each runner's geometric mean over the queries.
func (r *race) meansOf(ctx context.Context, queries []workload.Query, runners ...func(context.Context, string) error) ([]time.Duration, error) {
	medians, means := make([][]time.Duration, len(runners)), make([]time.Duration, len(runners))
	for _, q := range queries {
		times, err := alternate(ctx, q.SQL, r.runs, runners...)
		if err != nil {
			return nil, err
		}
		for i, t := range times {
			medians[i] = append(medians[i], t)
		}
	}
	for i := range means {
		means[i] = geometricMean(medians[i])
	}
	return means, nil
}

func (r *race) compareClients(ctx context.Context, s *sizeUp, queries []workload.Query) error {
	clients := make([]*target.Client, scalingClients)
	for i := range clients {
		var err error
		if clients[i], err = target.Connect(ctx, r.addr, r.database, r.settings); err != nil {
			return err
		}
		r.cleanups = append(r.cleanups, clients[i].Close)
	}
	atOnce := func(limit int) func(context.Context, string) error {
		return func(ctx context.Context, _ string) error {
			var streams errgroup.Group
			streams.SetLimit(limit)
			for i, client := range clients {
				streams.Go(func() (err error) {
					// Each client starts at another query.
					for n := 0; n < len(queries) && err == nil; n++ {
						err = client.Run(ctx, queries[(n+i*len(queries)/len(clients))%len(queries)].SQL)
					}
					return err
				})
			}
			return streams.Wait()
		}
	}
	times, err := alternate(ctx, "", r.runs, atOnce(1), atOnce(len(clients)))
	if err == nil {
		s.alone, s.together = times[0], times[1]
	}
	return err
}

// compareWithReading times a query beside as many threads that add up as many bytes as its columns take.
func (r *race) compareWithReading(ctx context.Context, s *sizeUp, sql string) error {
	const scanned = "simdsrv_scanned_bytes_total"
	before, err := target.Gauge(ctx, r.metricsAddr, scanned)
	if err = errors.Join(err, r.server.Run(ctx, sql)); err != nil {
		return err
	}
	after, err := target.Gauge(ctx, r.metricsAddr, scanned)
	if err != nil {
		return err
	}
	k, err := kernels.New(kernels.Best())
	if err != nil {
		return err
	}
	s.need = after - before
	words := slices.Repeat([]int64{1}, int(s.need)/8)
	read := func(context.Context, string) error {
		var threads sync.WaitGroup
		for share := range slices.Chunk(words, len(words)/r.threads+1) {
			threads.Go(func() {
				for block := range slices.Chunk(share, 8192) {
					k.SumInts(block)
				}
			})
		}
		threads.Wait()
		return nil
	}
	times, err := alternate(ctx, sql, r.runs, r.server.Run, read)
	if err == nil {
		s.scan, s.read = times[0], times[1]
	}
	return err
}
