package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/simdsrv/simdsrv/bench/chart"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/celltree"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// walkedPoints is how many of the points are timed, in each of so many rounds.
	walkedPoints = 1 << 20
	rounds       = 5
)

// strategy is a way to walk a tree, and the least time that it has taken with any threshold.
type strategy struct {
	name string
	tier kernels.Tier
	walk kernels.Walk
	best time.Duration
}

// refillStrategies times the paper's pipeline: the check against the tree's bounds, and the walk to a leaf.
// Its figures are relative to the divergent walk of the best tier.
func refillStrategies(ctx context.Context, points []geometry.Point) (*chart.Chart, error) {
	plot := &chart.Chart{
		Name: "geo-refill", Title: "Walking a tree of cells",
		X: chart.Axis{Label: "polygons", Log: true}, Y: chart.Axis{Label: "speed, as a multiple of divergent"},
	}
	// Section 6.3.2 of the paper gives these bounds for Knights Landing.
	const partialAtWorst = 0.47
	bufferedAtBest := map[string]float64{"intricate": 1.2, "medium": 1.2, "small": 1.1}
	walked := points[:min(len(points), walkedPoints)]
	batches := batchesOf(walked)
	for _, t := range tilings() {
		var all []strategy
		for _, tier := range kernels.Available() {
			tree, err := t.tree(ctx, tier, len(points))
			if err != nil {
				return nil, err
			}
			all = append(all, timeWalks(tree, tier, batches)...)
		}
		x, base := float64(t.count()), all[slices.IndexFunc(all, func(s strategy) bool { return s.tier == kernels.Best() })]
		fmt.Printf("%d polygons: %s, %s, walks %.0f million points a second.\n", t.count(), base.name, base.tier, float64(len(walked))/base.best.Seconds()/1e6)
		for _, s := range all {
			plot.Add(s.name, s.tier.String(), x, base.best.Seconds()/s.best.Seconds())
		}
		plot.Add("paper: buffered at best", "", x, bufferedAtBest[t.table])
		plot.Add("paper: partial at worst", "", x, partialAtWorst)
	}
	fmt.Println()
	return plot, ctx.Err()
}

func batchesOf(points []geometry.Point) []*celltree.Points {
	var batches []*celltree.Points
	for batch := range slices.Chunk(points, vector.BatchRows) {
		var x, y vector.Vector
		xs, ys, read := x.ResetFloats(len(batch)), y.ResetFloats(len(batch)), new(celltree.Points)
		for i, p := range batch {
			xs[i], ys[i] = p.X, p.Y
		}
		read.Read(&x, &y)
		batches = append(batches, read)
	}
	return batches
}

func (t tiling) tree(ctx context.Context, tier kernels.Tier, points int) (*celltree.Tree, error) {
	set, err := kernels.New(tier)
	if err != nil {
		return nil, err
	}
	var shapes celltree.Shapes
	for i := range t.count() {
		shapes.Values = append(shapes.Values, geometry.PackPolygon(t.polygon(i)))
	}
	env := &functions.Env{Context: ctx, Kernels: set, Memory: vector.NewPool(2 << 30).NewAccount()}
	return celltree.Build(env, shapes, celltree.Options{Points: float64(points)})
}

// timeWalks lets the strategies take turns, so that a disturbance does not fall on one alone.
func timeWalks(tree *celltree.Tree, tier kernels.Tier, batches []*celltree.Points) []strategy {
	all := []strategy{{name: "scalar"}}
	if tier != kernels.Portable {
		all = []strategy{
			{name: "divergent", walk: kernels.WalkDivergent}, {name: "partial", walk: kernels.WalkPartial},
			{name: "buffered", walk: kernels.WalkBufferedMixed}, {name: "materialize", walk: kernels.WalkMaterialize},
		}
	}
	for i := range all {
		all[i].tier, all[i].best = tier, math.MaxInt64
	}
	search := tree.NewSearch()
	for round := range rounds * tree.Lanes() {
		for i, s := range all {
			search.Walk, search.Threshold = s.walk, 1+round%tree.Lanes()
			start := time.Now()
			for _, batch := range batches {
				search.Start(batch, nil)
			}
			all[i].best = min(s.best, time.Since(start))
		}
	}
	return all
}
