package join

import (
	"math/bits"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/functions/celltree"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/vector"
)

// table finds build rows by key. Rows that may share a key form a chain, which kernels.Miss ends.
type table struct {
	name string
	rows *vector.Buffer

	// A dense table has set. The chains start at heads, by rank if there are ranks and else by key.
	// It has no heads if nothing but a key's presence matters.
	set   *keys.IntSet
	ranks []uint64
	heads []uint32
	// A hashed table has buckets instead, and a chain's keys are still to be verified.
	buckets keys.Buckets
	// Or it has open addressing. A table with none of these, for a join without keys, has one chain from row 0.
	open openIndex
	// A join of points with shapes has only cells.
	cells *celltree.Tree

	// next links the chains. It is nil if each has one row.
	next []uint32
	// matched has a bit for each row, if the join needs to know.
	matched vector.Bitmap
}

// eachFunc runs numbered tasks, like Run.Each.
type eachFunc func(n int, do func(w *operators.Worker, task int) error) error

func (j *Join) newTable(name string, rows *vector.Buffer) *table {
	t := &table{name: name, rows: rows}
	if j.Build.Alone != None || j.Build.Single {
		t.matched = vector.AllocZeroed[uint64](j.run.Memory, vector.Words(rows.N))
	}
	return t
}

func (t *table) free(account *vector.Account) {
	if t.open != nil {
		t.open.free(account)
	}
	vector.Free(account, t.buckets)
	vector.Free(account, t.next)
	vector.Free(account, t.matched)
}

func (j *Join) newDenseTable() (*table, error) {
	set, err := j.sets[0]()
	if err != nil {
		return nil, err
	}
	t := j.newTable("dense bitmap", j.rows)
	if t.set = set; !j.Pairs && j.Condition == nil && t.matched == nil {
		return t, nil
	}
	key, distinct := &j.rows.Columns[j.Build.Keys[0]].Vector, j.run.Kernels.Count(set.Bits)
	slots := int(set.Range.Span()) + 1
	if t.name = "dense array"; slots > max(smallArray, slotsPerRow*key.N) {
		t.name, t.ranks, slots = "dense ranks", ranksOf(j.run.Memory, set.Bits), distinct
	}
	t.heads = vector.Alloc[uint32](j.run.Memory, slots)
	vector.Fill(t.heads, kernels.Miss)
	if distinct < key.N-j.run.Kernels.Count(key.Nulls) {
		t.next = vector.Alloc[uint32](j.run.Memory, key.N)
	}
	return t, t.fill(j.run.Each, func(w *operators.Worker, shared bool) func(from, count int) {
		var slots []uint32
		return func(from, count int) {
			slots = t.slotsOf(w.Kernels, vector.Resize(slots, count), key.Ints[from:from+count])
			for i := count - 1; i >= 0; i-- {
				if !key.IsNull(from + i) {
					t.link(&t.heads[slots[i]], from+i, shared)
				}
			}
		}
	})
}

// ranksOf lays a bitmap out for kernels.ProbeRanks.
func ranksOf(account *vector.Account, set vector.Bitmap) []uint64 {
	ranks := vector.Alloc[uint64](account, 2*len(set))
	var before uint64
	for i, w := range set {
		low := w << 32 >> 32
		ranks[2*i] = before<<32 | low
		ranks[2*i+1] = (before+uint64(bits.OnesCount64(low)))<<32 | w>>32
		before += uint64(bits.OnesCount64(w))
	}
	return ranks
}

// slotsOf fills slots with the places in heads of keys that are in the table.
func (t *table) slotsOf(k *kernels.Set, slots []uint32, present []int64) []uint32 {
	if t.ranks != nil {
		k.ProbeRanks(slots, present, t.set.Range.Lo, t.ranks)
		return slots
	}
	for i, key := range present {
		slots[i] = uint32(key - t.set.Range.Lo)
	}
	return slots
}

// link puts a row at the start of a chain.
func (t *table) link(head *uint32, row int, shared bool) {
	switch {
	case t.next == nil:
		*head = uint32(row)
	case shared:
		t.next[row] = atomic.SwapUint32(head, uint32(row))
	default:
		t.next[row], *head = *head, uint32(row)
	}
}

// fill calls what open returns for each batch-sized run of rows: on all workers if there are many rows, and
// else from last to first, which leaves the chains in the order of the rows.
func (t *table) fill(each eachFunc, open func(w *operators.Worker, shared bool) func(from, count int)) error {
	n := t.rows.N
	taskRows := operators.MorselRows
	if n < parallelBuildRows {
		taskRows = parallelBuildRows
	}
	return each((n+taskRows-1)/taskRows, func(w *operators.Worker, task int) error {
		insert, first := open(w, n > taskRows), task*taskRows
		for end := min(n, first+taskRows); end > first; end -= vector.BatchRows {
			from := max(first, end-vector.BatchRows)
			insert(from, end-from)
		}
		return nil
	})
}

func (j *Join) newHashedTable(rows *vector.Buffer, each eachFunc) (*table, error) {
	t := j.newTable("shared hash", rows)
	t.next = vector.Alloc[uint32](j.run.Memory, rows.N)
	if len(j.Build.Keys) == 0 {
		t.name = "nested loop"
		for row := range t.next {
			t.next[row] = uint32(row + 1)
		}
		vector.Fill(t.next[max(0, rows.N-1):], kernels.Miss)
		return t, nil
	}
	fill := fillBuckets
	switch {
	case j.open == nil:
	case j.open.narrow:
		fill = fillOpen[uint32]
	default:
		fill = fillOpen[uint64]
	}
	chained, err := fill(j, t, each)
	if !chained {
		vector.Free(j.run.Memory, t.next)
		t.next = nil
	}
	return t, err
}

// fillBuckets gives t buckets, and reports whether a chain has a second row.
func fillBuckets(j *Join, t *table, each eachFunc) (bool, error) {
	rows := t.rows
	t.buckets = keys.NewBuckets(j.run.Memory, rows.N)
	var chained atomic.Bool
	err := t.fill(each, func(w *operators.Worker, shared bool) func(from, count int) {
		b := hashedBuilder{Join: j, t: t, shared: shared, hasher: keys.NewHasher(w.Run, j.Build.Columns, j.Build.Keys)}
		batch, batchRows := vector.NewBatch(len(rows.Columns)), w.NewRows()
		return func(from, count int) {
			batchRows.SetRange(from, count)
			rows.View(batch, batchRows)
			if b.insert(batch, from) {
				chained.Store(true)
			}
		}
	})
	return chained.Load(), err
}

// hashedBuilder is one worker's state while it fills a hashed table.
type hashedBuilder struct {
	*Join
	t      *table
	shared bool
	hasher *keys.Hasher
	nulls  vector.Bitmap
}

// insert adds a batch that starts at the given row, and reports whether a chain got a second row.
func (b *hashedBuilder) insert(batch *vector.Batch, from int) (chained bool) {
	hashes, t := b.hasher.Hash(batch), b.t
	b.nulls = b.nullKeys(b.nulls, batch, b.Build.Keys)
	b.run.Kernels.PrefetchBuckets(t.buckets, hashes)
	for i := batch.N - 1; i >= 0; i-- {
		switch {
		case b.nulls.Has(i):
			continue
		case b.shared:
			t.link(t.buckets.ClaimShared(hashes[i]), from+i, true)
		default:
			t.link(t.buckets.Claim(hashes[i]), from+i, false)
		}
		chained = chained || t.next[from+i] != kernels.Miss
	}
	return chained
}

// nullKeys returns, in nulls, the rows that match nothing because a key is NULL.
func (j *Join) nullKeys(nulls vector.Bitmap, b *vector.Batch, columns []int) vector.Bitmap {
	nulls = vector.Zeros(nulls, b.N)
	for key, column := range columns {
		if !j.NullsMatch[key] {
			nulls.Or(b.Col(column).Nulls)
		}
	}
	return nulls
}

// mark records that a row has a match, and reports whether it had one before.
func (t *table) mark(row uint32) bool {
	word, bit := &t.matched[row>>6], uint64(1)<<(row&63)
	return atomic.LoadUint64(word)&bit != 0 || atomic.OrUint64(word, bit)&bit != 0
}
