package join

import (
	"time"

	"github.com/simdsrv/simdsrv/functions/celltree"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Cells makes a join without keys pair each point of the probe side with the build side's shapes that contain it.
type Cells struct {
	// Shape is the build side's column of boxes or polygons.
	Shape int
	// Point is the probe side's column of points, or its two of coordinates.
	Point []int
	// Points is the number of probe rows that are expected.
	Points float64
}

func (j *Join) newCellTable() (*table, error) {
	r, column := j.run, &j.rows.Columns[j.Cells.Shape].Vector
	shapes := celltree.Shapes{
		Values: vector.Values[string](column), Nulls: column.Nulls, Boxes: j.Build.Columns[j.Cells.Shape].Is(types.Box),
	}
	tree, err := celltree.Build(r.Env, shapes, celltree.Options{
		Points: j.Cells.Points, Tolerance: r.Forced.PolygonTolerance,
		Each: func(n int, do func(int, func() error) error) error {
			return r.Each(n, func(w *operators.Worker, task int) error { return do(task, w.Check) })
		},
	})
	if err != nil {
		return nil, err
	}
	t := j.newTable("tree of "+tree.String(), j.rows)
	if t.cells = tree; r.Forced.PolygonTolerance > 0 {
		t.name = "approximate " + t.name
	}
	return t, nil
}

// cellProber is a prober that finds its candidates in a tree of cells.
type cellProber struct {
	*prober
	search    *celltree.Search
	threshold *tuning.Threshold
	columns   []*vector.Vector
	points    celltree.Points
}

func (j *Join) newCellProber(p *prober) *cellProber {
	c := &cellProber{prober: p, search: p.t.cells.NewSearch(), threshold: j.run.Forced.NewThreshold(p.t.cells.Lanes())}
	if j.run.Kernels.Tier() != kernels.Portable {
		c.search.Walk = chooseWalk(j.run, tuning.CellRefill)
	}
	return c
}

// Push implements operators.Consumer.
func (c *cellProber) Push(b *vector.Batch) error {
	c.in, c.columns = b, c.columns[:0]
	c.matched, c.settled, c.nulls = vector.Zeros(c.matched, b.N), vector.Zeros(c.settled, b.N), vector.Zeros(c.nulls, b.N)
	for _, i := range c.Cells.Point {
		c.columns = append(c.columns, b.Col(i))
		c.nulls.Or(b.Col(i).Nulls)
	}
	c.points.Read(c.columns...)

	start := time.Now()
	c.search.Threshold = c.threshold.Lanes()
	c.search.Start(&c.points, c.nulls)
	c.threshold.Observe(b.N, time.Since(start))
	c.run.Usage.AddLanes(c.search.Matches.Active, c.search.Matches.Lanes)

	for c.search.More() {
		rows, shapes := c.search.Next(c.settled)
		if err := c.match(pairs{rows, shapes}, false); err != nil {
			return err
		}
		if err := c.w.Check(); err != nil {
			return err
		}
	}
	return c.alone(b, 0, c.Probe.Alone, c.matched)
}
