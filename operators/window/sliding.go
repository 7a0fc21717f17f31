package window

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// leafRows is the number of inputs in a leaf of a segment tree.
	leafRows = 8
	// directRows is the longest piece of a frame that is cheaper to add row by row than from the tree.
	directRows = 2 * leafRows
	// roundingRows is directRows for floats, whose sums have PostgreSQL's last digits only when added in order.
	roundingRows = 256
)

// segmentTree holds the aggregate of aligned runs of inputs, so that any frame is a logarithmic number of merges
// (Leis et al., "Efficient Processing of Window Functions in Analytical SQL Queries", 2015).
// Group i is the union of groups 2i and 2i+1, and the leaves are the upper half.
type segmentTree struct {
	nodes  functions.Accumulator
	leaves int
}

// sliding prepares an aggregate over any frames. They are computed independently, as the rows are read.
func (a *aggregation) sliding() (preparedCall, error) {
	direct := directRows
	if a.call.Func.OrderSensitive {
		direct = math.MaxInt
	} else if a.rounds {
		direct = roundingRows
	}
	longest := a.longestPartition
	if frame := a.call.Frame; frame.Mode == Rows {
		longest = min(longest, frame.End.steps()-frame.Start.steps()+1)
	}
	var tree segmentTree
	if longest > direct {
		err := a.run.Each(1, func(w *operators.Worker, _ int) error { return tree.build(a.newFeeder(w)) })
		if err != nil {
			return nil, err
		}
	}
	return func(w *operators.Worker) evaluator {
		s := &slider{feeder: a.newFeeder(w), frames: a.newFramer(a.call.Frame), tree: tree, direct: direct, spread: w.NewRows()}
		s.source = tree.nodes
		return s.evaluate
	}, nil
}

func (t *segmentTree) build(f *feeder) error {
	t.leaves = len(f.inputs) / leafRows
	f.begin(f.lasting, 2*t.leaves)
	t.nodes, f.source = f.target, f.target
	for leaf := range t.leaves {
		f.update(t.leaves+leaf, span{leaf * leafRows, (leaf + 1) * leafRows})
	}
	// Each round computes the nodes whose children are all done.
	for done := t.leaves; f.flush() == nil && done > 1; done = (done + 1) / 2 {
		for node := (done + 1) / 2; node < done; node++ {
			f.merge(node, 2*node)
			f.merge(node, 2*node+1)
		}
	}
	return f.err
}

// add adds more than a leaf's worth of inputs to a group of the feeder's target.
func (t *segmentTree) add(f *feeder, group int, inputs span) {
	from, to := (inputs.from+leafRows-1)/leafRows, inputs.to/leafRows
	f.update(group, span{inputs.from, from * leafRows})
	f.update(group, span{to * leafRows, inputs.to})
	for from, to = from+t.leaves, to+t.leaves; from < to; from, to = (from+1)/2, to/2 {
		if from%2 == 1 {
			f.merge(group, from)
		}
		if to%2 == 1 {
			f.merge(group, to-1)
		}
	}
}

// slider is one worker's state for a sliding aggregate.
type slider struct {
	*feeder
	frames *framer
	tree   segmentTree
	direct int

	// results has a row for each distinct frame of a batch, and index says which is each place's.
	results vector.Vector
	index   []uint32
	spread  *vector.Rows
}

func (s *slider) evaluate(out *vector.Vector, places []place) error {
	s.begin(s.passing, len(places))
	s.index = vector.Resize(s.index, len(places))
	var frame, previous pieces
	group := -1
	for i, p := range places {
		if err := s.frames.find(&frame, p); err != nil {
			return err
		}
		if i == 0 || frame != previous {
			group, previous = group+1, frame
			s.addFrame(group, &frame)
		}
		s.index[i] = uint32(group)
	}
	if err := s.flush(); err != nil {
		return err
	}
	if err := s.target.Result(&s.results, 0, group+1); err != nil {
		return err
	}
	s.spread.SetList(s.index)
	s.results.Read(out, s.spread)
	return nil
}

func (s *slider) addFrame(group int, frame *pieces) {
	for _, piece := range frame {
		if inputs := s.inputsOf(piece); inputs.len() > s.direct {
			s.tree.add(s.feeder, group, inputs)
		} else {
			s.update(group, inputs)
		}
	}
}
