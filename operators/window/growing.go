package window

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/vector"
)

// growing prepares an aggregate whose frames all start with their partition, so that each extends the last.
// Workers take whole partitions, and compute each distinct frame once, in linear time.
func (a *aggregation) growing() (preparedCall, error) {
	chunks := a.wholePartitions(operators.MorselRows)
	parts, index := make([]*vector.Builder, len(chunks)), vector.Alloc[uint32](a.run.Memory, len(a.order))
	err := a.run.Each(len(chunks), func(w *operators.Worker, i int) error {
		parts[i] = vector.NewBuilder(w.Memory)
		g := grower{feeder: a.newFeeder(w), results: parts[i], partition: -1}
		return g.compute(chunks[i], index)
	})
	if err != nil {
		return nil, err
	}
	results := parts[0]
	for i := 1; i < len(parts); i++ {
		for position := chunks[i].from; position < chunks[i].to; position++ {
			index[position] += uint32(results.N)
		}
		results.Append(&parts[i].Vector)
		parts[i].Free()
	}
	return func(w *operators.Worker) evaluator {
		rows := w.NewRows()
		return func(out *vector.Vector, places []place) error {
			rows.SetList(index[places[0].position:][:len(places)])
			results.Read(out, rows)
			return nil
		}
	}, nil
}

// step leads to the next distinct frame.
type step struct {
	added span // inputs
	// depth is the number of steps before it in its partition.
	depth int
}

// grower computes the frames of consecutive partitions.
type grower struct {
	*feeder
	results *vector.Builder
	result  vector.Vector

	// last is the latest step, in this partition and this group of the feeder's target.
	last             step
	partition, group int
}

// compute appends the results of the distinct frames of some partitions, and sets each position's index into them.
func (g *grower) compute(positions span, index []uint32) error {
	var (
		places []place
		steps  []step
	)
	end, take := g.edge(g.call.Frame.Mode, g.call.Frame.End, true), g.scan
	if (g.call.Func.OrderSensitive || g.rounds) && !g.oneFrame() {
		take = g.walk
	}
	for from := positions.from; from < positions.to; from += vector.BatchRows {
		places, steps = g.places(places, span{from, min(from+vector.BatchRows, positions.to)}), steps[:0]
		for _, p := range places {
			to, err := end(p)
			if err != nil {
				return err
			}
			if g.advance(p.partition, to) {
				steps = append(steps, g.last)
			}
			index[p.position] = uint32(g.results.N + len(steps) - 1)
		}
		if err := take(steps); err != nil {
			return err
		}
		if err := g.worker.Check(); err != nil {
			return err
		}
	}
	return nil
}

// oneFrame reports whether every frame is a whole partition.
func (g *grower) oneFrame() bool {
	frame := g.call.Frame
	return frame.End.Kind == UnboundedFollowing || frame.End.Kind == CurrentRow && frame.Mode != Rows && len(g.spec.OrderBy) == 0
}

// advance moves to the frame of a partition that ends at a position, and reports whether that took a step.
func (g *grower) advance(partition, end int) bool {
	inputs := g.inputsOf(span{g.positionsOf(partition).from, end})
	switch {
	case partition != g.partition:
		g.partition, g.last = partition, step{added: inputs}
	case inputs.to != g.last.added.to:
		g.last = step{span{g.last.added.to, inputs.to}, g.last.depth + 1}
	default:
		return false
	}
	return true
}

// walk takes the steps one by one, with a group for each partition, so that the inputs arrive strictly in order.
func (g *grower) walk(steps []step) error {
	for _, s := range steps {
		if g.target == nil {
			g.begin(g.lasting, 1)
		} else if s.depth == 0 {
			g.group++
			g.target.Grow(g.group + 1)
		}
		g.update(g.group, s.added)
		if err := g.emit(g.group, 1); err != nil {
			return err
		}
	}
	return nil
}

// scan gives each step a group with its own inputs, and turns those into running totals by a prefix scan
// (Brent and Kung, 1982) that stops at partitions: two merges a step, in a few calls.
func (g *grower) scan(steps []step) error {
	n := len(steps)
	if n == 0 {
		return nil
	}
	g.source = g.target
	g.begin(g.passing, n)
	if steps[0].depth > 0 {
		g.merge(0, g.group)
	}
	for i, s := range steps {
		g.update(i, s.added)
	}
	g.err = g.flush()
	g.source, g.group = g.target, n-1
	sweep := func(first, stride int) {
		for i := first; i < n; i += 2 * stride {
			if steps[i].depth >= stride {
				g.merge(i, i-stride)
			}
		}
		g.err = g.flush()
	}
	stride := 1
	for ; stride < n; stride *= 2 {
		sweep(2*stride-1, stride)
	}
	for stride /= 2; stride > 0; stride /= 2 {
		sweep(3*stride-1, stride)
	}
	return g.emit(0, n)
}

func (g *grower) emit(from, n int) error {
	if err := g.flush(); err != nil {
		return err
	}
	if err := g.target.Result(&g.result, from, n); err != nil {
		return err
	}
	g.results.Append(&g.result)
	return nil
}
