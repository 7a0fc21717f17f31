package expr

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// shareEntries is the number of entries that a worker takes at a time.
	shareEntries = 8 * vector.BatchRows
	// A table's strings may take this much, in all or for each entry. Rows need only a batch of theirs at a time.
	maxTableText = 16 << 20
	maxEntryText = 128
	// maxResultEntries bounds the dictionary that one worker sorts a table's strings into.
	maxResultEntries = 128 << 10
)

// tabulation makes the EntryTable of one dictionary. All workers that need the table take shares of the entries, and
// the last to finish puts them together.
type tabulation struct {
	node *PerEntry
	dict *vector.Dictionary

	rows, taken, finished, text atomic.Int64
	failed                      atomic.Bool
	shares                      []share
	// table, which may stay nil, is final once done is closed.
	table *EntryTable
	done  chan struct{}
}

// share is the values for some entries. The last share ends with the value for NULL.
type share struct {
	values *vector.Builder
	// If the values are strings that can have a dictionary, numbers has the position of each in distinct.
	distinct []string
	numbers  []uint16
}

func newTabulation(n *PerEntry, dict *vector.Dictionary) *tabulation {
	return &tabulation{node: n, dict: dict, shares: make([]share, len(dict.Values)/shareEntries+1), done: make(chan struct{})}
}

// await is PerEntry.Table.
func (t *tabulation) await(w *operators.Worker, rows, expected int) *EntryTable {
	select {
	case <-t.done:
		return t.table
	default:
	}
	if max(t.rows.Add(int64(rows)), int64(expected))*entriesPerRow < int64(len(t.dict.Values)) {
		return nil
	}
	for program := NewProgram(w, t.node.inner); ; {
		i := int(t.taken.Add(1) - 1)
		if i >= len(t.shares) {
			break
		}
		t.work(w, program, i)
	}
	<-t.done
	return t.table
}

// work does one share. The others are not left waiting if it panics, as it does when memory runs out.
func (t *tabulation) work(w *operators.Worker, program *Program, i int) {
	ok := false
	defer func() {
		if !ok {
			t.failed.Store(true)
		}
		if t.finished.Add(1) == int64(len(t.shares)) {
			defer close(t.done)
			t.assemble(w)
		}
	}()
	ok = !t.failed.Load() && t.evaluate(w, program, i)
}

func (t *tabulation) evaluate(w *operators.Worker, program *Program, i int) bool {
	entries, batch, s := t.dict.Values, vector.NewBatch(1), &t.shares[i]
	end := min((i+1)*shareEntries, len(entries)+1)
	s.values = vector.NewBuilder(t.node.memory)
	s.values.Reserve(end - i*shareEntries)
	for from := i * shareEntries; from < end; from += batch.N {
		if batch.N = min(vector.BatchRows, len(entries)-from); batch.N > 0 {
			batch.Own(0).Share(&vector.Vector{Rep: types.RepString, N: batch.N, Strs: entries[from:][:batch.N], Resident: true})
		} else {
			batch.N = 1
			batch.Own(0).SetConst(types.Of(types.Text), types.Null(), 1)
		}
		program.Next()
		v, err := program.Eval(0, batch)
		if err != nil || w.Err() != nil {
			return false
		}
		text := 0
		for _, value := range v.Strs {
			text += len(value)
		}
		if t.text.Add(int64(text)) > int64(max(maxTableText, maxEntryText*len(entries))) {
			return false
		}
		s.values.Append(v)
	}
	if t.node.t.Bytewise() {
		s.number()
	}
	return true
}

func (s *share) number() {
	known := map[string]uint16{}
	values := vector.Values[string](&s.values.Vector)
	s.numbers = make([]uint16, len(values))
	for i, value := range values {
		// Neighbours in a dictionary are alike, and so are their values.
		if i > 0 && value == values[i-1] {
			s.numbers[i] = s.numbers[i-1]
			continue
		}
		number, ok := known[value]
		if !ok {
			number, s.distinct = uint16(len(s.distinct)), append(s.distinct, value)
			known[value] = number
		}
		s.numbers[i] = number
	}
}

func (t *tabulation) assemble(w *operators.Worker) {
	defer func() {
		for i, s := range t.shares {
			if t.shares[i] = (share{}); s.values != nil {
				s.values.Free()
			}
		}
	}()
	if t.failed.Load() {
		return
	}
	entries, values := len(t.dict.Values), vector.NewBuilder(t.node.memory)
	values.Reserve(entries + 1)
	encode := t.encoder()
	for i := range t.shares {
		values.Append(encode(&t.shares[i]))
	}
	table := &EntryTable{values: &values.Vector}
	if t.node.t.Is(types.Bool) {
		table.True = vector.Ones(nil, entries+1)
		w.Kernels.RangeInts(table.True, values.Ints, 1, 1)
		table.True.AndNot(values.Nulls)
		table.TrueOfNull = table.True.Has(entries)
		table.True.Clear(entries)
		table.Run, table.IsRun = asRun(table.True)
	}
	t.table = table
}

// encoder returns the function that gives a share's values their final form. Strings get a dictionary of their own
// unless they are too many, so that grouping and sorting by them run on codes too.
func (t *tabulation) encoder() func(*share) *vector.Vector {
	var all []string
	for _, s := range t.shares {
		all = append(all, s.distinct...)
	}
	if len(all) == 0 || len(all) > maxResultEntries {
		return func(s *share) *vector.Vector { return &s.values.Vector }
	}
	slices.Sort(all)
	dict, out := &vector.Dictionary{Values: slices.Compact(all)}, new(vector.Vector)
	t.node.memory.Charge(dict.Bytes())
	codeOf := make(map[string]int64, len(dict.Values))
	for code, value := range dict.Values {
		codeOf[value] = int64(code)
	}
	return func(s *share) *vector.Vector {
		ofDistinct := make([]int64, len(s.distinct))
		for i, value := range s.distinct {
			ofDistinct[i] = codeOf[value]
		}
		codes := out.ResetCodes(len(s.numbers), dict)
		for i, number := range s.numbers {
			codes[i] = ofDistinct[number]
		}
		out.Nulls = s.values.Nulls
		return out
	}
}

// asRun returns the set bits as a range, if they are one.
func asRun(set vector.Bitmap) (keys.Range, bool) {
	run, count := keys.Nothing(), 0
	for i, w := range set {
		if w != 0 {
			run = run.Union(keys.Range{Lo: int64(i<<6 + bits.TrailingZeros64(w)), Hi: int64(i<<6 + bits.Len64(w) - 1)})
			count += bits.OnesCount64(w)
		}
	}
	return run, count == 0 || run.Span() == uint64(count-1)
}
