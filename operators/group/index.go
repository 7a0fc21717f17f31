package group

import (
	"cmp"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// method is a way to map keys to group ids. An index starts with the first that suits its keys, and moves on,
// keeping its groups, when a batch does not fit.
type method uint8

const (
	// single has no keys and one group.
	single method = iota
	// runs has one integer key that has never decreased, so a group ends where the key changes.
	runs
	// direct addresses an array by the keys' offsets within small ranges.
	direct
	// hashed has a hash table.
	hashed
	// vertical has a hash table that is probed with a key in each lane.
	vertical
)

func (m method) String() string {
	return [...]string{"single group", "sorted runs", "direct array", "hash", "vertical hash"}[m]
}

// label names a method as the metrics do.
func (m method) label(strategy tuning.Aggregate) string {
	return [...]string{"single", "runs", "direct", "hash", string(cmp.Or(strategy, tuning.AggregateLinear))}[m]
}

// index numbers the distinct keys of batches, from zero and, unless it is vertical, in order of first appearance.
// The keys are the first columns of each batch.
type index struct {
	run   *operators.Run
	types []types.Type
	// Keys has a row for each group.
	Keys *vector.Buffer

	method   method
	onlyHash bool
	// inOrder rules out a vertical table.
	inOrder bool
	// floor is the least key that may continue the runs.
	floor int64
	rows  int
	// expected is the number of groups that the first table is made for.
	expected int

	directIndex
	hashedIndex
	verticalIndex

	// groups is the result for the batch in hand, and fresh its rows that start a group.
	groups, fresh []uint32
	list          *vector.Rows
	piece         vector.Vector
	// head is the first row of a batch.
	head    *vector.Batch
	headRow *vector.Rows
}

// newIndex returns an index without groups, or with the one group that no keys make.
func newIndex(r *operators.Run, keyTypes []types.Type, strategy tuning.Aggregate) *index {
	x := &index{
		run: r, types: keyTypes, Keys: vector.NewBuffer(r.Memory, len(keyTypes)), list: r.NewRows(),
		method: direct, onlyHash: strategy != "", floor: minKey,
	}
	scheme, isVertical := schemeOf(strategy)
	switch {
	case len(keyTypes) == 0:
		x.method, x.Keys.N = single, 1
	case isVertical:
		x.method, x.scheme = vertical, scheme
	case x.onlyHash:
		x.method = hashed
	case len(keyTypes) == 1 && keyTypes[0].Rep() == types.RepInt:
		x.method = runs
	}
	return x
}

// expect prepares an empty index for about so many groups.
func (x *index) expect(groups int) {
	x.expected = groups
	for _, column := range x.Keys.Columns {
		column.Reserve(groups)
	}
}

// Map returns the group of each row, adding the groups that are new. The result holds until the next call.
func (x *index) Map(b *vector.Batch) []uint32 {
	if x.method != hashed && x.method != vertical || b.N == 1 || !x.isUniform(b) {
		return x.mapEach(b)
	}
	if x.head == nil {
		x.head, x.headRow = vector.NewBatch(len(x.types)), x.run.NewRows()
	}
	x.headRow.SetRange(0, 1)
	x.head.Select(b, x.headRow)
	x.known = x.known[:min(1, len(x.known))]
	group := x.mapEach(x.head)[0]
	x.groups = vector.Resize(x.groups, b.N)
	vector.Fill(x.groups, group)
	return x.groups
}

// isUniform reports whether the bounds of the keys show that all rows are of one group, as with times in order.
func (x *index) isUniform(b *vector.Batch) bool {
	for i := range x.types {
		if v := b.Col(i); v.Ints == nil || v.Min != v.Max || v.Nulls != nil {
			return false
		}
	}
	return true
}

func (x *index) mapEach(b *vector.Batch) []uint32 {
	x.rows += b.N
	x.groups, x.fresh = vector.Resize(x.groups, b.N), vector.Resize(x.fresh, b.N+1)[:0]
	if x.method == runs && !x.mapRuns(b) {
		x.method = direct
	}
	if x.method == vertical && !x.onlyHash && !x.hasVerticalRoom(x.Keys.N+b.N) && x.planDirect(b) {
		x.dropVertical()
		x.method = direct
	}
	if x.method == direct && !x.fitsDirect(b) && !x.planDirect(b) {
		x.dropDirect()
		if x.method = hashed; x.startsVertical(b) {
			x.method, x.scheme = vertical, kernels.LinearProbing
		}
	}
	if x.method == vertical && (!x.onlyHash && !x.staysVertical(b) || !x.mapVertical(b)) {
		x.dropVertical()
		x.method, x.fresh = hashed, x.fresh[:0]
	}
	if x.method == hashed && x.Keys.N+b.N > x.buckets.Room() {
		if !x.onlyHash && x.buckets != nil && x.planDirect(b) {
			x.dropHashed()
			x.method = direct
		} else {
			x.growHashed(x.Keys.N + b.N)
		}
	}
	switch x.method {
	case single:
		clear(x.groups)
	case direct:
		x.mapDirect(b)
	case hashed:
		x.mapHashed(b)
	case runs, vertical:
	}
	x.known = nil
	return x.groups
}

// NewDistinct returns a consumer, for one worker, that passes on the rows that it has not seen before.
func NewDistinct(r *operators.Run, columns []types.Type, next operators.Consumer) operators.Consumer {
	x, out, rows := newIndex(r, columns, ""), vector.NewBatch(len(columns)), r.NewRows()
	x.inOrder = true
	return operators.PushFunc(func(b *vector.Batch) error {
		if x.Map(b); len(x.fresh) == 0 {
			return nil
		}
		rows.SetList(x.fresh)
		out.Select(b, rows)
		return next.Push(out)
	})
}

// store appends the keys of rows that start a group.
func (x *index) store(b *vector.Batch, rows []uint32) {
	if len(rows) == 0 {
		return
	}
	x.list.SetList(rows)
	for i, column := range x.Keys.Columns {
		b.Col(i).Read(&x.piece, x.list)
		column.Append(&x.piece)
	}
	x.Keys.N += len(rows)
}

// eachStored calls do with the groups' keys, a batch at a time.
func (x *index) eachStored(do func(b *vector.Batch, first int)) {
	if x.Keys.N == 0 {
		return
	}
	batch, rows := vector.NewBatch(len(x.types)), x.run.NewRows()
	for from := 0; from < x.Keys.N; from += rows.N {
		rows.SetRange(from, min(vector.BatchRows, x.Keys.N-from))
		x.Keys.View(batch, rows)
		do(batch, from)
	}
}

// freeLookup gives back all but the keys.
func (x *index) freeLookup() {
	x.dropDirect()
	x.dropHashed()
	x.dropVertical()
}
