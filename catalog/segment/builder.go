package segment

import (
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// MaxText is the text of one column at which a segment is cut short, which bounds the memory for building it.
const MaxText = 32 << 20

// Builder gathers rows and encodes them, one segment after another. It copies all that it is given, strings
// included. Like all users of an account, it panics when memory runs out.
type Builder struct {
	k       *kernels.Set
	account *vector.Account
	limit   int
	rows    int
	// A column is staged in either numbers or texts.
	numbers []*vector.Builder
	texts   []*textBuilder

	window vector.Rows
	views  []vector.Vector
}

// NewBuilder returns a builder of segments with at most limit rows. It charges account for all that it makes.
func NewBuilder(k *kernels.Set, account *vector.Account, columns []types.Type, limit int) *Builder {
	b := &Builder{
		k: k, account: account, limit: limit, window: vector.Rows{K: k},
		numbers: make([]*vector.Builder, len(columns)),
		texts:   make([]*textBuilder, len(columns)),
		views:   make([]vector.Vector, len(columns)),
	}
	for i, t := range columns {
		if t.Rep() == types.RepString {
			b.texts[i] = newTextBuilder(account, t)
		} else {
			b.numbers[i] = vector.NewBuilder(account)
		}
	}
	return b
}

// Rows returns the number of rows that wait to be built.
func (b *Builder) Rows() int { return b.rows }

// Append takes rows of a batch, starting at from, and returns how many. It takes none only if it is full.
func (b *Builder) Append(batch *vector.Batch, from int) int {
	n := min(batch.N-from, b.limit-b.rows)
	for n > 0 && !b.view(batch, from, n) {
		n /= 2
	}
	if n == 0 {
		return 0
	}
	for i := range b.views {
		if v := &b.views[i]; b.texts[i] != nil {
			b.texts[i].append(vector.Values[string](v), v.Nulls)
		} else {
			b.numbers[i].Append(v)
		}
	}
	b.rows += n
	return n
}

// view points the views at n rows of a batch, and reports whether the segment has room for their text.
func (b *Builder) view(batch *vector.Batch, from, n int) bool {
	b.window.SetRange(from, n)
	for i, text := range b.texts {
		v := &b.views[i]
		batch.Col(i).Read(v, &b.window)
		if text != nil && b.rows+n > 1 && text.size+totalLength(vector.Values[string](v)) > MaxText {
			return false
		}
	}
	return true
}

// Build encodes the rows, of which there must be some, and empties the builder.
func (b *Builder) Build() *Segment {
	s := &Segment{Rows: b.rows, Columns: make([]*Column, len(b.texts))}
	for i := range s.Columns {
		var c *Column
		var charged int64
		if b.texts[i] != nil {
			c, charged = b.texts[i].build()
		} else {
			c = encodeNumbers(b.k, &b.numbers[i].Vector)
			b.numbers[i].Clear()
		}
		c.derived = &derived{}
		if s.Rows >= sketchedRows {
			c.derived.sketch = &sketch{}
			c.derived.sketch.addColumn(c, s.Rows)
			c.bytes += sketchRegisters
		}
		b.account.Charge(c.bytes + c.dictBytes - charged)
		s.Columns[i] = c
	}
	b.rows = 0
	return s
}

// Free gives back the memory in which rows are gathered.
func (b *Builder) Free() {
	for i, text := range b.texts {
		if text != nil {
			text.free()
		} else {
			b.numbers[i].Free()
		}
	}
}

func totalLength(values []string) int {
	n := 0
	for _, s := range values {
		n += len(s)
	}
	return n
}

// Constant returns a column whose rows all have one value.
func Constant(k *kernels.Set, account *vector.Account, t types.Type, value types.Value, rows int) *Column {
	b := NewBuilder(k, account, []types.Type{t}, rows)
	defer b.Free()
	batch := vector.NewBatch(1)
	batch.N = rows
	batch.Own(0).SetConst(t, value, rows)
	if b.Append(batch, 0) < rows {
		panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "a value of %d bytes is too long to give to every row", len(value.Str)))
	}
	return b.Build().Columns[0]
}
