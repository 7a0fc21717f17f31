package join

import (
	"errors"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/partition"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// errCrowded ends one attempt at filling an open table: a part is full, or cuckoo hashing has met a cycle.
var errCrowded = errors.New("join: the table is crowded")

// openBuilder makes one attempt at filling an open table.
type openBuilder[W kernels.Word] struct {
	*Join
	t       *table
	each    eachFunc
	index   openTable[W]
	chained atomic.Bool
}

// fillOpen gives t an open table, and reports whether a chain has a second row. If the table gets crowded it tries
// twice the size, and then linear probing in one part, which always has room.
func fillOpen[W kernels.Word](j *Join, t *table, each eachFunc) (chained bool, err error) {
	scheme, fanout, room := j.open.scheme, partition.Fanout(0), 2*t.rows.N
	if j.strategy == tuning.JoinMinPartitioned {
		fanout = min(partition.Fanout(bits.Len(uint(max(1, j.run.Threads()-1)))), passBits)
		room = max(room, 4*kernels.WalkRows<<fanout)
	}
	if scheme == kernels.OpenCuckoo {
		// Two choices of one slot fail at a load of one half.
		room += room / 4
	}
	for attempt := 0; ; attempt++ {
		if attempt == 2 {
			scheme, fanout = kernels.OpenLinear, 0
			j.run.Usage.Chose("join_table", string(tuning.TableLinear))
		}
		memory := vector.Alloc[W](j.run.Memory, 2*keys.PowerOfTwo(max(2, room))<<(attempt%2))
		b := &openBuilder[W]{Join: j, t: t, each: each}
		b.index = openTable[W]{kernels.NewOpenTable(j.open.kernels, scheme, memory, fanout.Parts()), memory}
		vector.Fill(t.next, kernels.Miss)
		switch {
		case fanout > 0:
			err = b.fillParts(fanout)
		case j.strategy == tuning.JoinShared && t.rows.N >= parallelBuildRows && scheme != kernels.OpenCuckoo && j.run.Threads() > 1:
			err = b.fillTogether()
		default:
			err = b.fillAlone()
		}
		if !errors.Is(err, errCrowded) {
			t.open = b.index
			return b.chained.Load(), err
		}
		b.index.free(j.run.Memory)
	}
}

// reader returns a function that passes on, a batch at a time, the words and rows of a morsel without its NULL keys.
func (b *openBuilder[W]) reader(w *operators.Worker, take func(m *kernels.Matches, words []W, rows []uint32) error) func(morsel int) error {
	k, batch, view := b.newWalker(&b.Build), vector.NewBatch(len(b.t.rows.Columns)), w.NewRows()
	rows, nulls := make([]uint32, min(b.t.rows.N, vector.BatchRows)), vector.Bitmap(nil)
	return func(morsel int) error {
		return w.Batches(morsel, b.t.rows.N, func(from, count int) error {
			view.SetRange(from, count)
			b.t.rows.View(batch, view)
			words, n := wordsOf[W](k, batch), 0
			nulls = b.nullKeys(nulls, batch, b.Build.Keys)
			for i, word := range words {
				if !nulls.Has(i) {
					words[n], rows[n] = word, uint32(from+i)
					n++
				}
			}
			return take(&k.matches, words[:n], rows[:n])
		})
	}
}

func (b *openBuilder[W]) insert(m *kernels.Matches, words []W, rows []uint32) error {
	if !b.index.Insert(m, words, rows) {
		return errCrowded
	}
	b.run.Usage.AddLanes(m.Active, m.Lanes)
	b.chain(m, false)
	return nil
}

// chain links each row whose key the table had already behind that key's first row.
func (b *openBuilder[W]) chain(repeats *kernels.Matches, shared bool) {
	for i, row := range repeats.Rows() {
		b.t.link(&b.t.next[repeats.Found()[i]], int(row), shared)
	}
	if len(repeats.Rows()) > 0 {
		b.chained.Store(true)
	}
}

func (b *openBuilder[W]) fillAlone() error {
	return b.each(1, func(w *operators.Worker, _ int) error {
		read := b.reader(w, b.insert)
		return w.Serially(operators.MorselCount(b.t.rows.N), func(_ *operators.Worker, morsel int) error { return read(morsel) })
	})
}

// fillTogether is the build of the no-partition join (section 9): all workers write to one part, with atomics.
func (b *openBuilder[W]) fillTogether() error {
	all := vector.Alloc[W](b.run.Memory, b.t.rows.N)
	defer vector.Free(b.run.Memory, all)
	return b.run.Parallel(operators.MorselCount(len(all)), func(w *operators.Worker) func(int) error {
		return b.reader(w, func(m *kernels.Matches, words []W, rows []uint32) error {
			for i, row := range rows {
				all[row] = words[i]
			}
			b.index.InsertShared(m, all, rows)
			b.chain(m, true)
			return nil
		})
	})
}

// shuffled is the words and rows of a morsel, part by part. A word is in the top bits of its element.
type shuffled struct {
	words, rows []uint64
	starts      []uint32
}

// fillParts is the build of the min-partition join (section 9): each worker fills a part, and needs no atomics.
func (b *openBuilder[W]) fillParts(fanout partition.Fanout) error {
	n, up := b.t.rows.N, bits.LeadingZeros64(uint64(^W(0)))
	words, rows := vector.Alloc[uint64](b.run.Memory, n), vector.Alloc[uint64](b.run.Memory, n)
	defer vector.Free(b.run.Memory, words)
	defer vector.Free(b.run.Memory, rows)
	morsels := make([]shuffled, operators.MorselCount(n))
	err := b.run.Parallel(len(morsels), func(w *operators.Worker) func(int) error {
		var staged shuffled
		read := b.reader(w, func(_ *kernels.Matches, words []W, rows []uint32) error {
			for i, word := range words {
				staged.words, staged.rows = append(staged.words, uint64(word)<<up), append(staged.rows, uint64(rows[i]))
			}
			return nil
		})
		return func(morsel int) error {
			staged.words, staged.rows = staged.words[:0], staged.rows[:0]
			err := read(morsel)
			from, count := morsel*operators.MorselRows, len(staged.rows)
			morsels[morsel] = staged.into(b.run, fanout, words[from:][:count], rows[from:][:count])
			return err
		}
	})
	if err != nil {
		return err
	}
	return b.run.Each(fanout.Parts(), func(w *operators.Worker, part int) error { return b.fillPart(w, morsels, part, fanout) })
}

// into partitions s into the given memory.
func (s shuffled) into(r *operators.Run, fanout partition.Fanout, words, rows []uint64) shuffled {
	shuffler := partition.NewShuffler(r, partition.Hash(fanout))
	defer shuffler.Free()
	shuffler.Add(s.words)
	starts := shuffler.Starts()
	shuffler.Plan(starts)
	shuffler.Move(words, s.words)
	shuffler.Move(rows, s.rows)
	return shuffled{words, rows, starts}
}

func (b *openBuilder[W]) fillPart(w *operators.Worker, morsels []shuffled, part int, fanout partition.Fanout) error {
	m, words, rows := new(kernels.Matches), make([]W, kernels.WalkRows), make([]uint32, kernels.WalkRows)
	room, up := len(b.index.memory)/2>>fanout*7/8, bits.LeadingZeros64(uint64(^W(0)))
	for _, s := range morsels {
		at := int(s.starts[part])
		for run := range slices.Chunk(s.words[at:s.starts[part+1]], kernels.WalkRows) {
			if room -= len(run); room < 0 {
				return errCrowded
			}
			for i, word := range run {
				words[i], rows[i] = W(word>>up), uint32(s.rows[at+i])
			}
			if err := b.insert(m, words[:len(run)], rows); err != nil {
				return err
			}
			at, room = at+len(run), room+len(m.Rows())
		}
		if err := w.Check(); err != nil {
			return err
		}
	}
	return nil
}
