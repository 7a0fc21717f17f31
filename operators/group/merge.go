package group

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/partition"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// serialMergeGroups is the most groups that one worker merges by itself; an array takes them faster.
	serialMergeGroups = 8 << 10
	directMergeGroups = 128 << 10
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
	largest := slices.MaxFunc(tables, bySize)
	others := countGroups(tables) - largest.Keys.N
	if others > directMergeGroups || others > serialMergeGroups && largest.method != direct {
		a.parts = &parts{fanout: partition.FanoutFor(a.run, others+largest.Keys.N, tuning.PartGroups)}
		a.keyByCodes(tables)
		return ", partitioned merge", a.listByPart(tables)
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

// keyByCodes treats the keys that have one dictionary in all tables as integers, which hash faster.
func (a *Aggregate) keyByCodes(tables []*table) {
	keyTypes := slices.Clone(a.keyTypes)
	for i, first := range tables[0].Keys.Columns {
		if first.Dict != nil && !slices.ContainsFunc(tables, func(t *table) bool { return t.Keys.Columns[i].Dict != first.Dict }) {
			keyTypes[i] = types.Of(types.Int8)
		}
	}
	if a.strategy != "" || slices.Equal(keyTypes, a.keyTypes) {
		return
	}
	a.keyTypes = keyTypes
	for _, t := range tables {
		t.freeLookup()
		t.types, t.hasher = keyTypes, nil
	}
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
	// rows, which may be nil, are yet to be aggregated. Those of a part have about rowGroups groups.
	rows      *partition.Parts
	rowGroups int
}

func (a *Aggregate) listByPart(tables []*table) error {
	p := a.parts
	p.tables, p.orders = tables, make([]partition.Order, len(tables))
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

// newPartTable returns a table for about so many groups, in the memory of r.
func (a *Aggregate) newPartTable(r *operators.Run, groups int) *table {
	t := a.newTable(r, cmp.Or(a.strategy, tuning.AggregateHash))
	t.expect(groups + groups/8)
	return t
}

// partReader returns one worker's function that makes a table of a part's groups. What is new is in the memory of r.
func (a *Aggregate) partReader(w *operators.Worker) func(r *operators.Run, part int) (*table, error) {
	p, m, f := a.parts, newMerger(w.Run, len(a.keyTypes)), a.newFolder(w)
	return func(r *operators.Run, part int) (merged *table, _ error) {
		if a.shared != nil {
			merged = a.shared[part].table
		}
		if merged == nil {
			most := 0
			for _, order := range p.orders {
				most = max(most, len(order.Part(part)))
			}
			merged = a.newPartTable(r, most+p.rowGroups)
		}
		for i, t := range p.tables {
			if err := m.merge(merged, t, p.orders[i].Part(part)); err != nil {
				return nil, err
			}
		}
		if p.rows == nil {
			return merged, nil
		}
		return merged, p.rows.Reader(w)(part, f.into(merged, a.width))
	}
}
