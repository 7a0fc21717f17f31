package group

import (
	"sync"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/partition"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// Once a worker's groups outgrow the cache, it partitions its further rows by hash, and each part is aggregated
// in cache later (VIP, section 3.5). A sketch estimates the groups: it sets the number of parts and the size of
// their tables, and tells when the rows are so many more than the groups that they must not wait.

const (
	// A worker holds this many rows for each group that it has seen, or leastHeldRows, before it aggregates them.
	heldRowsPerGroup = 4
	leastHeldRows    = 256 << 10
)

// outgrowsCache reports whether a table that has just mapped a batch should take no more.
func (t *table) outgrowsCache(b *vector.Batch) bool {
	return t.method == hashed && (t.Keys.N >= tuning.PartitionedGroups ||
		t.Keys.N >= tuning.EarlyPartitionedGroups && b.N >= vector.BatchRows/8 && len(t.fresh) > b.N-b.N/16)
}

// spill is the rows that a worker has partitioned. Those with keys that are slow to hash take their hash along,
// as a last column.
type spill struct {
	writer *partition.Writer
	sketch kernels.Sketch
	// held counts the rows that wait, and limit is the count at which to look at the sketch again.
	held, limit int
	rows        *vector.Batch
}

// sharedPart has the groups of a part's rows that did not wait.
type sharedPart struct {
	mu sync.Mutex
	// table is nil until it has a group.
	table *table
	// broken says that an update failed halfway, which ends the statement.
	broken bool
}

func (a *Aggregate) spilledWidth() int {
	if hashesFast(a.keyTypes) {
		return a.width
	}
	return a.width + 1
}

func (a *Aggregate) newSpill() *spill {
	a.sharedOnce.Do(func() { a.shared = make([]sharedPart, partition.MaxFanout.Parts()) })
	return &spill{
		writer: partition.NewWriter(a.run, partition.MaxFanout, a.spilledWidth()),
		limit:  leastHeldRows, rows: vector.NewBatch(a.spilledWidth()),
	}
}

// hold partitions a batch.
func (c *consumer) hold(b *vector.Batch) error {
	s, hashes := c.spill, c.current.hash(b)
	for column := range c.width {
		s.rows.Alias(column, b, column)
	}
	if s.rows.N = b.N; s.rows.Width() > c.width {
		copy(vector.Unsigned(s.rows.Own(c.width).ResetInts(b.N)), hashes)
	}
	s.writer.Add(s.rows, hashes)
	c.run.Kernels.AddToSketch(&s.sketch, hashes)
	if s.held += b.N; s.held < s.limit {
		return nil
	}
	groups := s.sketch.Estimate()
	if s.held < heldRowsPerGroup*groups {
		s.limit += leastHeldRows
		return nil
	}
	s.held = 0
	return c.drain(groups)
}

// drain aggregates the worker's rows into the shared parts. Workers start at different parts, and so seldom meet.
func (c *consumer) drain(groups int) error {
	rows := c.spill.writer.Take()
	defer rows.Free()
	// A worker must not wait for a turn while it holds a lock, so it reads as one that needs none.
	read, n := rows.Reader(c.run.Caller()), len(c.shared)
	for i := range n {
		part := (i + c.w.Index*n/c.run.Threads()) % n
		if rows.Len(part) == 0 {
			continue
		}
		err := c.shared[part].update(func(p *sharedPart) error {
			if p.table == nil {
				p.table = c.newPartTable(c.run, groups/n)
			}
			return read(part, c.into(p.table, c.width))
		})
		if err != nil {
			return err
		}
		if err := c.w.Check(); err != nil {
			return err
		}
	}
	return nil
}

func (p *sharedPart) update(do func(*sharedPart) error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.broken {
		return nil
	}
	p.broken = true
	err := do(p)
	p.broken = err != nil
	return err
}

// into returns the consumer that aggregates partitioned rows into a table.
func (f folder) into(t *table, width int) operators.Consumer {
	return operators.PushFunc(func(b *vector.Batch) error {
		if b.Width() > width {
			t.known = vector.Unsigned(b.Col(width).Ints)
		}
		return f.fold(t, b)
	})
}

// finishSpills prepares to aggregate the rows that still wait, and the workers' tables, a part at a time.
func (a *Aggregate) finishSpills(tables []*table, spills []*spill) error {
	var sketch kernels.Sketch
	var writers []*partition.Writer
	for _, s := range spills {
		sketch.Merge(&s.sketch)
		writers = append(writers, s.writer)
	}
	rows, err := partition.Finish(a.run, a.spilledWidth(), writers)
	if err != nil {
		return err
	}
	groups := sketch.Estimate()
	fanout := partition.FanoutFor(a.run, groups+countGroups(tables), tuning.PartGroups)
	for i := range a.shared {
		if a.shared[i].table != nil {
			fanout = partition.MaxFanout
		}
	}
	rows.Coarsen(fanout)
	a.parts = &parts{fanout: fanout, rows: rows, rowGroups: groups / fanout.Parts()}
	return a.listByPart(tables)
}
