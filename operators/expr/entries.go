package expr

import (
	"slices"
	"sync"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/types"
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

	mu     sync.Mutex
	tables map[*vector.Dictionary]func() *EntryTable
}

// EntryTable holds an expression's value for each entry of a dictionary, and last for NULL.
type EntryTable struct {
	values *vector.Vector
	// True has, for a boolean expression, a bit for each entry that makes it true.
	True vector.Bitmap
	// TrueOfNull says whether NULL does.
	TrueOfNull bool
}

// NewPerEntry wraps inner, which is not volatile and refers to the column by the index 0.
func NewPerEntry(memory *vector.Account, column int, inner Node) *PerEntry {
	return &PerEntry{nodeTraits: nodeTraits{t: TypeOf(inner), selective: true}, Column: column, inner: inner, memory: memory}
}

// maxTableText bounds the strings that a table holds. Rows need only a batch of theirs at a time.
const maxTableText = 16 << 20

// Table returns the values for dict. It returns nil if they are too large, or if some entry, which perhaps no row
// has, makes the expression fail.
func (n *PerEntry) Table(w *operators.Worker, dict *vector.Dictionary) *EntryTable {
	n.mu.Lock()
	table, ok := n.tables[dict]
	if !ok {
		if n.tables == nil {
			n.tables = map[*vector.Dictionary]func() *EntryTable{}
		}
		table = sync.OnceValue(func() *EntryTable { return n.tabulate(w, dict) })
		n.tables[dict] = table
	}
	n.mu.Unlock()
	return table()
}

func (n *PerEntry) tabulate(w *operators.Worker, dict *vector.Dictionary) *EntryTable {
	program, batch, values := NewProgram(w, n.inner), vector.NewBatch(1), vector.NewBuilder(n.memory)
	entries, text := len(dict.Values), 0
	for from := 0; from <= entries; from += batch.N {
		if batch.N = min(vector.BatchRows, entries-from); batch.N > 0 {
			copy(batch.Own(0).ResetStrings(batch.N), dict.Values[from:])
			batch.Col(0).Resident = true
		} else {
			batch.N = 1
			batch.Own(0).SetConst(types.Of(types.Text), types.Null(), 1)
		}
		program.Next()
		v, err := program.Eval(0, batch)
		if err == nil {
			for _, s := range v.Strs {
				text += len(s)
			}
		}
		if err != nil || w.Err() != nil || text > maxTableText {
			values.Free()
			return nil
		}
		values.Append(v)
	}
	table := &EntryTable{values: &values.Vector}
	switch {
	case n.t.Is(types.Bool):
		table.True = vector.Ones(nil, entries+1)
		w.Kernels.RangeInts(table.True, values.Ints, 1, 1)
		table.True.AndNot(values.Nulls)
		table.TrueOfNull = table.True.Has(entries)
		table.True.Clear(entries)
	case n.t.Rep() == types.RepString && n.t.Bytewise():
		table.values = encode(table.values)
	}
	return table
}

// encode gives strings a dictionary of their own, so that grouping and sorting by them run on codes too.
func encode(v *vector.Vector) *vector.Vector {
	strs := vector.Values[string](v)
	dict := &vector.Dictionary{Values: slices.Compact(slices.Sorted(slices.Values(strs)))}
	out := new(vector.Vector)
	codes := out.ResetCodes(v.N, dict)
	for i, s := range strs {
		code, _ := slices.BinarySearch(dict.Values, s)
		codes[i] = int64(code)
	}
	out.Nulls = v.Nulls
	return out
}

// entryLookup is a worker's state for a PerEntry.
type entryLookup struct {
	node  *PerEntry
	scope scope
	// column shows the inner expression its one column.
	column *vector.Batch

	dict  *vector.Dictionary
	seen  int
	table *EntryTable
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
	if v.Dict != l.dict {
		l.dict, l.seen, l.table = v.Dict, 0, nil
	}
	if entries := len(v.Dict.Values); l.seen < entries {
		if l.seen += b.N; l.seen >= entries {
			l.table = l.node.Table(l.scope.w, v.Dict)
		}
	}
	return v, l.table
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
		s.w.Kernels.MemberInts(live, v.Ints, 0, table.True)
		live.AndNot(v.Nulls)
		return nil
	}
}
