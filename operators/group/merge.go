package group

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/partition"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// serialMergeGroups is the most groups that one worker merges by itself; an array takes them faster.
	serialMergeGroups = 8 << 10
	directMergeGroups = 128 << 10
	// partGroups is the size of a part whose table fits the L2 cache.
	partGroups = 8 << 10
)

// piece is a morsel of final groups.
type piece struct {
	*table
	from, n int
}

// addPieces makes a table's groups final, from the given one on.
func (a *Aggregate) addPieces(t *table, from int) {
	t.freeLookup()
	for ; from < t.Keys.N; from += operators.MorselRows {
		a.pieces = append(a.pieces, piece{t, from, min(operators.MorselRows, t.Keys.N-from)})
	}
}

// merge combines the workers' tables, or prepares to, and says how if that is worth saying.
func (a *Aggregate) merge(tables []*table) (string, error) {
	if len(tables) > 1 && sortRuns(tables) {
		return "", a.stitch(tables)
	}
	largest, others := slices.MaxFunc(tables, bySize), 0
	for _, t := range tables {
		others += t.Keys.N
	}
	others -= largest.Keys.N
	if others > directMergeGroups || others > serialMergeGroups && largest.method != direct {
		return ", partitioned merge", a.partition(tables, others+largest.Keys.N)
	}
	m := newMerger(a.run, len(a.keyTypes))
	for _, t := range tables {
		if t == largest {
			continue
		}
		m.rows.SetRange(0, t.Keys.N)
		if err := m.merge(largest, t, slices.Clone(m.rows.List())); err != nil {
			return "", err
		}
	}
	a.addPieces(largest, 0)
	return "", nil
}

// sortRuns reports whether the tables are runs that overlap only at their ends, and if so puts them in order.
func sortRuns(tables []*table) bool {
	if slices.ContainsFunc(tables, func(t *table) bool { return t.method != runs }) {
		return false
	}
	slices.SortFunc(tables, func(a, b *table) int {
		return cmp.Or(cmp.Compare(a.firstKey(), b.firstKey()), cmp.Compare(a.lastKey(), b.lastKey()))
	})
	for i, t := range tables[1:] {
		if t.firstKey() < tables[i].lastKey() {
			return false
		}
	}
	return true
}

// stitch merges the first group of each table into the last before it, where they have the same key.
func (a *Aggregate) stitch(tables []*table) error {
	var before *table
	for _, t := range tables {
		from := 0
		if before != nil && before.lastKey() == t.firstKey() {
			if err := before.absorb([]uint32{uint32(before.Keys.N - 1)}, t, []uint32{0}); err != nil {
				return err
			}
			from = 1
		}
		if a.addPieces(t, from); from < t.Keys.N {
			before = t
		}
	}
	return nil
}

// absorb adds group from[i] of other to groups[i].
func (t *table) absorb(groups []uint32, other *table, from []uint32) error {
	for i, s := range t.states {
		if err := s.Merge(groups, other.states[i], from); err != nil {
			return err
		}
	}
	return nil
}

// merger is a worker's state for merging tables.
type merger struct {
	keys *vector.Batch
	rows *vector.Rows
}

func newMerger(r *operators.Run, width int) merger {
	return merger{vector.NewBatch(width), r.NewRows()}
}

// merge adds the listed groups of src to dst.
func (m merger) merge(dst, src *table, groups []uint32) error {
	for from := range slices.Chunk(groups, vector.BatchRows) {
		m.rows.SetList(from)
		src.Keys.View(m.keys, m.rows)
		into := dst.Map(m.keys)
		dst.grow()
		if err := cmp.Or(dst.absorb(into, src, from), dst.run.Err()); err != nil {
			return err
		}
	}
	return nil
}

// parts is the workers' tables, with the groups of each listed by the part that their hash falls in.
type parts struct {
	fanout partition.Fanout
	tables []*table
	orders []partition.Order
}

func (a *Aggregate) partition(tables []*table, groups int) error {
	p := &parts{partition.FanoutFor(a.run, groups, partGroups), tables, make([]partition.Order, len(tables))}
	a.parts = p
	return a.run.Each(len(tables), func(w *operators.Worker, i int) error {
		t := tables[i]
		of := vector.Alloc[uint8](w.Memory, t.Keys.N)
		defer vector.Free(w.Memory, of)
		for group, hash := range t.storedHashes() {
			of[group] = p.fanout.Of(hash)
		}
		t.freeLookup()
		p.orders[i] = p.fanout.Sort(of, vector.Alloc[uint32](w.Memory, t.Keys.N))
		return nil
	})
}

// mergePart returns a table of one part's groups, in the memory of r.
func (a *Aggregate) mergePart(r *operators.Run, m merger, part int) (*table, error) {
	merged, most := a.newTable(r, tuning.AggregateHash), 0
	for _, order := range a.parts.orders {
		most = max(most, len(order.Part(part)))
	}
	merged.growHashed(most + vector.BatchRows)
	for i, t := range a.parts.tables {
		if err := m.merge(merged, t, a.parts.orders[i].Part(part)); err != nil {
			return nil, err
		}
	}
	return merged, nil
}
