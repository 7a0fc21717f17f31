// Command papers reruns the experiments of the papers that simdsrv implements, on every tier that the CPU has.
// It prints each result as a Markdown table and draws it as an SVG plot. Run it from the bench directory:
//
//	go run ./papers                    # everything, into ../docs/plots
//	go run ./papers -only selection -out /tmp/plots
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/cpuid/v2"

	"github.com/simdsrv/simdsrv/bench/chart"
)

// experiment measures one question of a paper.
type experiment struct {
	name string
	run  func(l *lab) ([]*chart.Chart, error)
}

// best runs an experiment at least once. A disturbance that outlasts all the runs of a point spoils only one round.
func (e experiment) best(l *lab, rounds int) ([]*chart.Chart, error) {
	charts, err := e.run(l)
	for round := 1; round < rounds && err == nil; round++ {
		var again []*chart.Chart
		again, err = e.run(l)
		for i, c := range again {
			charts[i].Merge(c)
		}
	}
	return charts, err
}

func experiments() []experiment {
	return []experiment{
		// Scans.
		{"selection", selectionScans}, {"trees", predicateTrees}, {"scan-refill", scanRefill},

		// Joins.
		{"join-tables", joinTables},
		{"join-refill", joinRefill},
		{"join-bloom", bloomFilters},
		{"join-sizes", joinSizes},
		{"join-strategies", joinStrategies},
		{"join-composite", compositeJoins},

		// Grouping, partitioning and sorting.
		{"group-tables", groupTables},
		{"group-load", groupLoad},
		{"group-strategies", groupStrategies},
		{"histograms", histograms},
		{"ranges", rangeFunctions},
		{"shuffles", shuffles},
		{"sorts", sorts},
	}
}

func main() {
	var names []string
	for _, e := range experiments() {
		names = append(names, e.name)
	}
	only := flag.String("only", strings.Join(names, ","), "the `experiments` to run")
	dir := flag.String("out", filepath.Join("..", "docs", "plots"), "`directory` for the plots")
	budget := flag.Duration("time", 20*time.Millisecond, "least time spent on each point")
	rounds := flag.Int("rounds", 1, "runs of each experiment, of which each point keeps its best")
	flag.Parse()
	if err := run(strings.Split(*only, ","), *dir, *budget, *rounds, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "papers:", err)
		os.Exit(1)
	}
}

func run(names []string, dir string, budget time.Duration, rounds int, out io.Writer) error {
	if flag.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q", flag.Arg(0))
	}
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	l, err := newLab(budget)
	if err := errors.Join(err, os.MkdirAll(dir, 0o755)); err != nil {
		return err
	}
	for _, e := range chosen {
		charts, err := e.best(l, rounds)
		if err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		for _, c := range charts {
			fmt.Fprintln(out, c.Table())
			threads := "one thread"
			if c.Threads > 1 {
				threads = fmt.Sprint(c.Threads, " threads")
			}
			svg := c.SVG(strings.TrimSpace(cpuid.CPU.BrandName) + ", " + threads)
			if err := os.WriteFile(filepath.Join(dir, c.Name+".svg"), svg, 0o644); err != nil {
				return err
			}
		}
	}
	return nil
}

func choose(names []string) ([]experiment, error) {
	var chosen []experiment
	all := experiments()
	for _, name := range names {
		i := slices.IndexFunc(all, func(e experiment) bool { return e.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no experiment %q: -help lists them", name)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}
