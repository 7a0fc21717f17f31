package exec

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/join"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// joinSide is one input of a join.
type joinSide struct {
	join.Side
	node plan.Node
	keys []plan.Expr
	// geometry is the shape or the point of a join through cells, and geometryAt its columns.
	geometry   []plan.Expr
	geometryAt []int
	// carried are the columns that the join's condition or the nodes above read.
	carried []*plan.Column
	// cols are those and the keys.
	cols  []*plan.Column
	hints []hint
}

// sidesOf returns a join's build and probe sides.
func sidesOf(n *plan.Join, need plan.ColumnSet, hints []hint) (build, probe *joinSide) {
	left, right := &joinSide{node: n.Left}, &joinSide{node: n.Right}
	for _, key := range n.Keys {
		left.keys, right.keys = append(left.keys, key.Left), append(right.keys, key.Right)
	}
	shape, point, condition := splitCondition(n)
	need = using(need, condition)
	left.carried, right.carried = among(n.Left.Columns(), need), among(n.Right.Columns(), need)
	left.hints, right.hints = throughJoin(n, hints)
	switch n.Kind {
	case plan.Inner:
	case plan.Left, plan.Anti:
		left.Alone = join.Unmatched
	case plan.Single:
		left.Alone, left.Single = join.Unmatched, true
	case plan.Full:
		left.Alone, right.Alone = join.Unmatched, join.Unmatched
	case plan.Semi:
		left.Alone = join.Matched
	case plan.Mark:
		left.Alone = join.Marked
	}
	if n.BuildLeft {
		left, right = right, left
	}
	right.geometry, left.geometry = shape, point
	return right, left
}

// layOut gives each key a column, and returns how to compute the side's columns.
func (s *joinSide) layOut() []plan.Assignment {
	assignments := mapSlice(s.carried, func(c *plan.Column) plan.Assignment { return plan.Assignment{Column: c, Expr: c} })
	place := func(key plan.Expr) int {
		at := slices.IndexFunc(assignments, func(a plan.Assignment) bool { return a.Expr == key })
		if at < 0 {
			at = len(assignments)
			assignments = append(assignments, plan.Assignment{Column: &plan.Column{T: key.Type()}, Expr: key})
		}
		return at
	}
	s.Keys, s.geometryAt = mapSlice(s.keys, place), mapSlice(s.geometry, place)
	s.cols = plan.Defined(assignments)
	s.Columns = typesOf(s.cols)
	return assignments
}

func (x *executor) openSide(s *joinSide, assignments []plan.Assignment, stats *nodeStats) (*stream, error) {
	in, err := x.open(s.node, using(plan.SetOf(s.carried...), slices.Concat(s.keys, s.geometry)...), s.hints)
	if err == nil {
		x.project(in, assignments, stats)
	}
	return in, err
}

func (s *joinSide) dropsUnmatched() bool { return s.Alone == join.None || s.Alone == join.Matched }

func (x *executor) openJoin(n *plan.Join, need plan.ColumnSet, hints []hint) (*stream, error) {
	build, probe := sidesOf(n, need, hints)
	buildColumns, probeColumns := build.layOut(), probe.layOut()
	stats, cols := x.Profile.of(n), among(n.Columns(), need)

	in, err := x.openSide(build, buildColumns, stats)
	if err != nil {
		return nil, err
	}
	collector := operators.NewCollector(x.Run, len(build.cols))
	if err := x.drain(in, collector, stats); err != nil {
		return nil, err
	}
	if collector.Rows.N == 0 && probe.dropsUnmatched() {
		return &stream{cols: cols}, nil
	}
	var j *join.Join
	spec := x.joinSpec(n, build, probe, cols)
	err = stats.time(func() (err error) {
		j, err = join.New(x.runOf(n), spec, collector.Rows)
		return err
	})
	if err != nil {
		return nil, err
	}
	x.describe(n, j)

	if probe.dropsUnmatched() {
		probe.hints = append(probe.hints, hintsFrom(j, probe.keys)...)
	}
	if in, err = x.openSide(probe, probeColumns, stats); err != nil {
		return nil, err
	}
	return x.probe(j, in, cols, stats)
}

func (x *executor) joinSpec(n *plan.Join, build, probe *joinSide, output []*plan.Column) join.Spec {
	pair := slices.Concat(probe.cols, build.cols)
	_, _, rest := splitCondition(n)
	condition := x.newCompiler(pair).compile(rest)
	pair = append(pair, n.Marker)
	return join.Spec{
		Probe: probe.Side, Build: build.Side, Condition: condition, Cells: cellsOf(n, build, probe),
		NullsMatch: mapSlice(n.Keys, func(key plan.JoinKey) bool { return key.NullsMatch }),
		Pairs:      n.Kind != plan.Semi && n.Kind != plan.Anti && n.Kind != plan.Mark,
		Output:     mapSlice(output, func(c *plan.Column) int { return indexOf(pair, c) }),
		ProbeRows:  x.estimates[probe.node],
	}
}

// probe returns the rows of a join, given those of its probe side.
func (x *executor) probe(j *join.Join, in *stream, cols []*plan.Column, stats *nodeStats) (*stream, error) {
	if j.IsPartitioned() {
		var parts *join.Partitioner
		err := stats.time(func() (err error) {
			parts, err = j.Partition()
			return err
		})
		if err != nil {
			return nil, err
		}
		return newStream(cols, parts.Joined(), stats), x.drain(in, parts, stats)
	}
	in.then(j, stats)
	out := &stream{cols: cols, pipelines: in.pipelines}
	if j.Build.Alone != join.None {
		out.pipelines = append(out.pipelines, newStream(cols, j.Rest(), stats).pipelines...)
	}
	return out, nil
}
