package expr

import (
	"sync"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/vector"
)

// PerEntry is an expression of one string column. Where the column has a dictionary, the expression runs once
// for each entry, and rows only look their code up. It serves one run of a statement.
type PerEntry struct {
	nodeTraits
	// Column is the column's index in the batch.
	Column int
	// inner sees that column as the only one.
	inner Node
	// memory holds the tables. They outlive a worker's account, as the node can stand in several pipelines.
	memory *vector.Account

	// expected is about how many rows will come. They are put down to the first dictionary.
	expected int

	mu     sync.Mutex
	tables map[*vector.Dictionary]*tabulation
}

// EntryTable holds an expression's value for each entry of a dictionary, and last for NULL.
type EntryTable struct {
	values *vector.Vector
	// True has, for a boolean expression, a bit for each entry that makes it true.
	True vector.Bitmap
	// TrueOfNull says whether NULL does.
	TrueOfNull bool
	// IsRun says that True has just the bits of Run.
	IsRun bool
	Run   keys.Range
}

// NewPerEntry wraps inner, which is not volatile and refers to the column by the index 0.
func NewPerEntry(memory *vector.Account, column int, inner Node, expected int) *PerEntry {
	return &PerEntry{
		nodeTraits: nodeTraits{t: TypeOf(inner), selective: true}, Column: column, inner: inner, memory: memory,
		expected: expected, tables: map[*vector.Dictionary]*tabulation{},
	}
}

// entriesPerRow is how many entries cost as much as one row: they are read in order, and rows at random.
const entriesPerRow = 4

// Table returns the values for dict, given that so many more rows need them, of so many expected in all. It returns
// nil while the rows are too few to pay for them, if they are too large, or if some entry, which perhaps no row has,
// makes the expression fail.
func (n *PerEntry) Table(w *operators.Worker, dict *vector.Dictionary, rows, expected int) *EntryTable {
	return n.tabulationOf(dict).await(w, rows, expected)
}

func (n *PerEntry) tabulationOf(dict *vector.Dictionary) *tabulation {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.tables[dict] == nil {
		n.tables[dict] = newTabulation(n, dict)
		n.tables[dict].rows.Add(int64(n.expected))
		n.expected = 0
	}
	return n.tables[dict]
}

// entryLookup is a worker's state for a PerEntry.
type entryLookup struct {
	node  *PerEntry
	scope scope
	// column shows the inner expression its one column.
	column *vector.Batch
	// last is for the dictionary of the last batch.
	last *tabulation
}

func (n *PerEntry) openLookup(s *scope) *entryLookup {
	return &entryLookup{node: n, scope: scope{w: s.w}, column: vector.NewBatch(1)}
}

// find returns the column, and its table once enough rows have come to pay for one.
func (l *entryLookup) find(b *vector.Batch) (*vector.Vector, *EntryTable) {
	l.scope.batch++
	l.column.N = b.N
	l.column.Alias(0, b, l.node.Column)
	v := l.column.Col(0)
	if v.Dict == nil {
		return v, nil
	}
	if l.last == nil || l.last.dict != v.Dict {
		l.last = l.node.tabulationOf(v.Dict)
	}
	return v, l.last.await(l.scope.w, b.N, 0)
}

func (n *PerEntry) open(s *scope) evaluator {
	l := n.openLookup(s)
	eachRow, rows, out := n.inner.open(&l.scope), s.w.NewRows(), new(vector.Vector)
	var entries []uint32
	return func(b *vector.Batch) (*vector.Vector, error) {
		v, table := l.find(b)
		if table == nil {
			return eachRow(l.column)
		}
		entries = vector.Resize(entries, b.N)
		for i, code := range v.Ints {
			entries[i] = uint32(code)
		}
		for i := range v.Nulls.All() {
			entries[i] = uint32(len(v.Dict.Values))
		}
		rows.SetList(entries)
		table.values.Read(out, rows)
		return out, nil
	}
}

func (n *PerEntry) openTest(s *scope) tester {
	l := n.openLookup(s)
	eachRow := openTest(n.inner, &l.scope)
	return func(b *vector.Batch, live vector.Bitmap) error {
		v, table := l.find(b)
		if table == nil || table.TrueOfNull && v.Nulls != nil {
			return eachRow(l.column, live)
		}
		if table.IsRun && !table.Run.Empty() {
			s.w.Kernels.RangeInts(live, v.Ints, table.Run.Lo, table.Run.Hi)
		} else {
			s.w.Kernels.MemberInts(live, v.Ints, 0, table.True)
		}
		live.AndNot(v.Nulls)
		return nil
	}
}
