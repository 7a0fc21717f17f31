package vector

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// MaxRows is the most rows that one operator holds in memory, as row numbers have 32 bits.
const MaxRows = math.MaxInt32

// Builder is a flat Vector that grows, in accounted memory. It keeps codes and scaled integers for as long
// as all that is appended agrees on the dictionary or the scale.
type Builder struct {
	Vector
	account *Account
	// shaped is set once a value that is not a constant NULL has fixed the form.
	shaped    bool
	reserve   int
	heapBytes int64
	nullWords Bitmap
}

// NewBuilder returns an empty builder. A nil account suits one that never holds more than a batch.
func NewBuilder(account *Account) *Builder { return &Builder{account: account} }

// Reserve says how many rows are to come, which saves regrowing.
func (b *Builder) Reserve(rows int) { b.reserve = rows }

// Clear empties the builder but keeps its memory.
func (b *Builder) Clear() {
	b.account.Release(b.heapBytes)
	b.reset(types.RepInt, 0)
	b.shaped, b.heapBytes = false, 0
}

// Free empties the builder and gives its memory back.
func (b *Builder) Free() {
	b.Clear()
	Free(b.account, b.own.ints)
	Free(b.account, b.own.floats)
	Free(b.account, b.own.decs)
	Free(b.account, b.own.strs)
	Free(b.account, b.nullWords)
	b.own, b.nullWords = buffers{}, nil
}

// Append adds src's rows, which are of the builder's type. It only reads src.
func (b *Builder) Append(src *Vector) {
	if src.N == 0 {
		return
	}
	at, n := b.N, b.N+src.N
	if n > MaxRows {
		panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "an intermediate result has more than %d rows", MaxRows))
	}
	switch {
	case src.IsConstNull() && at > 0:
		b.pad(n)
	case !b.shaped:
		b.adopt(src)
		b.appendValues(src, at, n)
	default:
		b.reconcile(src)
		b.appendValues(src, at, n)
	}
	b.N = n
	if b.Nulls != nil || src.Nulls != nil {
		b.appendNulls(src.Nulls, at)
	}
}

// adopt takes src's form. The rows so far are all NULL, so their lanes can be anything.
func (b *Builder) adopt(src *Vector) {
	n, nulls := b.N, b.Nulls
	b.reset(src.Rep, 0)
	b.Dict, b.Scale, b.Min, b.Max, b.Resident = src.Dict, src.Scale, src.Min, src.Max, true
	b.shaped = !src.IsConstNull()
	b.pad(n)
	b.N, b.Nulls = n, nulls
}

// pad extends the values to n rows with harmless lanes.
func (b *Builder) pad(n int) {
	switch {
	case b.Rep == types.RepInt || b.Dict != nil:
		Fill(extend(b, &b.Ints, &b.own.ints, n)[b.N:], b.Min)
	case b.Rep == types.RepFloat:
		clear(extend(b, &b.Floats, &b.own.floats, n)[b.N:])
	case b.Rep == types.RepDecimal:
		clear(extend(b, &b.Decs, &b.own.decs, n)[b.N:])
	default:
		clear(extend(b, &b.Strs, &b.own.strs, n)[b.N:])
	}
}

// reconcile falls back to the general form if src's dictionary or scale differs.
func (b *Builder) reconcile(src *Vector) {
	switch {
	case b.Dict != nil && b.Dict != src.Dict:
		for i, code := range b.Ints[:len(extend(b, &b.Strs, &b.own.strs, b.N))] {
			b.Strs[i] = b.Dict.Values[code]
		}
		b.Dict, b.Ints = nil, nil
	case b.Rep == types.RepInt && (src.Rep != types.RepInt || src.Scale != b.Scale):
		for i, coef := range b.Ints[:len(extend(b, &b.Decs, &b.own.decs, b.N))] {
			b.Decs[i] = types.NewDecimal(coef, b.Scale)
		}
		b.Rep, b.Ints, b.Scale = types.RepDecimal, nil, 0
	}
}

func (b *Builder) appendValues(src *Vector, at, n int) {
	switch {
	case b.Rep == types.RepInt || b.Dict != nil:
		put(extend(b, &b.Ints, &b.own.ints, n)[at:], src.Ints, src.Const)
		b.Min, b.Max = min(b.Min, src.Min), max(b.Max, src.Max)
	case b.Rep == types.RepFloat:
		put(extend(b, &b.Floats, &b.own.floats, n)[at:], src.Floats, src.Const)
	case b.Rep == types.RepDecimal:
		b.appendDecimals(extend(b, &b.Decs, &b.own.decs, n)[at:], src)
	default:
		b.appendStrings(extend(b, &b.Strs, &b.own.strs, n)[at:], src)
	}
}

func (b *Builder) appendDecimals(out []types.Decimal, src *Vector) {
	if src.Const {
		Fill(out, src.DecimalAt(0))
		return
	}
	var bytes int64
	for i := range out {
		out[i] = src.DecimalAt(i)
		bytes += out[i].HeapBytes()
	}
	b.chargeHeap(bytes)
}

// chargeHeap counts memory that the values point to.
func (b *Builder) chargeHeap(bytes int64) {
	b.account.Charge(bytes)
	b.heapBytes += bytes
}

func (b *Builder) appendStrings(out []string, src *Vector) {
	if src.Dict != nil {
		for i, code := range src.Ints {
			out[i] = src.Dict.Values[code]
		}
		return
	}
	put(out, src.Strs, src.Const)
	if src.Resident {
		return
	}
	var bytes int64
	for _, s := range src.Strs {
		bytes += int64(len(s))
	}
	b.chargeHeap(bytes)
	b.Resident = false
}

func put[T any](out, src []T, constant bool) {
	if constant {
		Fill(out, src[0])
	} else {
		copy(out, src)
	}
}

func (b *Builder) appendNulls(src Bitmap, at int) {
	had := len(b.Nulls)
	b.nullWords = Grow(b.account, b.nullWords[:had], Words(b.N))
	b.Nulls = b.nullWords
	b.Nulls.orAt(at, src)
}

// extend makes *values, a prefix of *store, n long. The new elements are undefined.
func extend[T any](b *Builder, values, store *[]T, n int) []T {
	if cap(*store) < n {
		grown := Alloc[T](b.account, max(n, 2*cap(*store), b.reserve))
		copy(grown, *values)
		Free(b.account, *store)
		*store = grown
	}
	*values = (*store)[:n]
	return *values
}
