package group

import (
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/partition"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// In a log, the rows of a group come close together, although the keys are in no order. A worker then sets its table
// aside whenever that fills the cache, and starts another. It stops once that no longer pays.

const (
	// A table that is set aside must have had this many rows for each group.
	localRowsPerGroup = 3
	// The tables that are set aside may have each group this many times, on average.
	localCopies = 2
)

// locality is what a worker knows of the tables that it has set aside.
type locality struct {
	absent bool
	groups int
	sketch kernels.Sketch
}

// keepInCache sets the current table aside if it is full and that pays.
func (c *consumer) keepInCache() error {
	t, l := c.current, &c.locality
	if l.absent || t.method != hashed || t.Keys.N < tuning.LocalGroups {
		return nil
	}
	hashes := t.storedHashes()
	for batch := range slices.Chunk(hashes, vector.BatchRows) {
		c.run.Kernels.AddToSketch(&l.sketch, batch)
	}
	l.groups += t.Keys.N
	if l.absent = t.rows < localRowsPerGroup*t.Keys.N || l.groups > localCopies*l.sketch.Estimate(); l.absent {
		t.onlyHash = false
		return nil
	}
	sealed, err := c.inOrderOfParts(t, hashes)
	t.freeLookup()
	t.Keys.Free()
	c.sealed, c.current = append(c.sealed, sealed), c.newPartTable(c.run, tuning.LocalGroups)
	return err
}

// inOrderOfParts copies a table while it is in cache, so that the merge of each part reads one run of it.
func (c *consumer) inOrderOfParts(t *table, hashes []uint64) (*table, error) {
	parts := make([]uint8, len(hashes))
	for group, hash := range hashes {
		parts[group] = partition.MaxFanout.Of(hash)
	}
	order := vector.Alloc[uint32](c.run.Memory, len(parts))
	defer vector.Free(c.run.Memory, order)
	partition.MaxFanout.Sort(parts, order)

	out, m, places := c.newTable(c.run, tuning.AggregateHash), newMerger(c.run, len(c.keyTypes)), c.run.NewRows()
	out.expect(len(order))
	for _, s := range out.states {
		s.Grow(len(order))
	}
	out.hashes = vector.Alloc[uint64](c.run.Memory, len(order))
	for i, group := range order {
		out.hashes[i] = hashes[group]
	}
	for from := range slices.Chunk(order, vector.BatchRows) {
		m.rows.SetList(from)
		t.Keys.View(m.keys, m.rows)
		places.SetRange(out.Keys.N, len(from))
		out.Keys.Append(m.keys)
		if err := out.absorb(places.List(), t, from); err != nil {
			return nil, err
		}
	}
	return out, nil
}
