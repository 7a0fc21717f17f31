package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/klauspost/cpuid/v2"

	"github.com/simdsrv/simdsrv/bench/chart"
	"github.com/simdsrv/simdsrv/bench/target"
)

// timing is one query's median in each system.
type timing struct {
	query        int
	server, duck time.Duration
}

// report is what a race measured. What it could not measure is zero, and is left out.
type report struct {
	duckVersion          string
	facts                target.Facts
	serverLoad, duckLoad time.Duration
	timings              []timing
}

func (r report) write(out io.Writer, o options) {
	fmt.Fprintf(out, "%s at scale factor %g, %d threads, median of %d runs, against DuckDB %s. Every answer is right.\n",
		o.workload, o.scale, o.threads, o.runs, r.duckVersion)
	fmt.Fprintf(out, "CPU: %s.\n", cpuName())
	if r.facts.Tier != "" {
		fmt.Fprintf(out, "Tier: %s. The tables take %.0f MB.\n", r.facts.Tier, r.facts.TableBytes/1e6)
	}
	fmt.Fprint(out, "\n| Query | simdsrv (ms) | DuckDB (ms) | Speed-up |\n|---|--:|--:|--:|\n")
	row := func(name string, server, duck time.Duration) {
		fmt.Fprintf(out, "| %s | %.1f | %.1f | %.2f× |\n", name, server.Seconds()*1e3, duck.Seconds()*1e3, duck.Seconds()/server.Seconds())
	}
	var server, duck []time.Duration
	for _, t := range r.timings {
		row(fmt.Sprintf("Q%d", t.query), t.server, t.duck)
		server, duck = append(server, t.server), append(duck, t.duck)
	}
	row("**Geometric mean**", geometricMean(server), geometricMean(duck))
	if r.serverLoad > 0 && r.duckLoad > 0 {
		row("Load from CSV", r.serverLoad, r.duckLoad)
	}
}

func cpuName() string {
	return fmt.Sprintf("%s (family %d, model %d)", cpuid.CPU.BrandName, cpuid.CPU.Family, cpuid.CPU.Model)
}

func (r report) plot(o options) []byte {
	var labels []string
	var ratios []float64
	for _, t := range r.timings {
		labels, ratios = append(labels, strconv.Itoa(t.query)), append(ratios, t.duck.Seconds()/t.server.Seconds())
	}
	title := fmt.Sprintf("%s at scale factor %g: speed-up over DuckDB %s, by query", o.workload, o.scale, r.duckVersion)
	return chart.Ratios(title, fmt.Sprintf("%s, %s, %d threads", cpuName(), r.facts.Tier, o.threads), labels, ratios)
}

func median(times []time.Duration) time.Duration {
	sorted := slices.Sorted(slices.Values(times))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func geometricMean(times []time.Duration) time.Duration {
	sum := 0.0
	for _, t := range times {
		sum += math.Log(float64(t))
	}
	return time.Duration(math.Round(math.Exp(sum / float64(len(times)))))
}
