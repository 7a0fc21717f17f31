package keys

import (
	"unsafe"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Hasher hashes rows of key columns, for one worker. Each value first becomes a word that equal values share;
// a kernel then mixes the words, a column at a time.
type Hasher struct {
	run    *operators.Run
	types  []types.Type
	keys   []int
	hashes []uint64
	words  []int64
	key    []byte
}

// collidingBits is what is left of a hash when collisions are being tested: partition, bucket and tag bits.
const collidingBits = 0xC000_0003_0000_01FE

// NewHasher returns a hasher for batches with the given columns, whose keys are those at the given indexes.
// A column that always has the same dictionary may be given an integer type, and is then hashed by its codes.
func NewHasher(r *operators.Run, columns []types.Type, keys []int) *Hasher {
	return &Hasher{run: r, types: columns, keys: keys}
}

// Hash returns the hashes of a batch's rows. They hold until the next call.
func (h *Hasher) Hash(b *vector.Batch) []uint64 {
	h.hashes = vector.Resize(h.hashes, b.N)
	for i, column := range h.keys {
		if words := h.wordsOf(column, b.Col(column)); i == 0 {
			h.run.Kernels.HashInts(h.hashes, words, h.run.Seed)
		} else {
			h.run.Kernels.CombineInts(h.hashes, words)
		}
	}
	if h.run.CollideHashes {
		for i := range h.hashes {
			h.hashes[i] &= collidingBits
		}
	}
	return h.hashes
}

func (h *Hasher) wordsOf(column int, v *vector.Vector) []int64 {
	t := h.types[column]
	plain := t.Rep() == types.RepInt || v.Rep == types.RepInt && v.Scale == 0
	if plain && v.Nulls == nil {
		return vector.Values[int64](v)
	}
	h.words = vector.Resize(h.words, v.N)
	words := h.words
	switch {
	case plain:
		copy(words, vector.Values[int64](v))
	case v.Rep == types.RepInt:
		for i, coef := range vector.Values[int64](v) {
			words[i] = h.scaledWord(coef, v.Scale)
		}
	case v.Rep == types.RepDecimal:
		for i, d := range vector.Values[types.Decimal](v) {
			words[i] = h.decimalWord(t, d)
		}
	case v.Rep == types.RepFloat:
		for i, f := range vector.Values[float64](v) {
			words[i] = types.FloatKey(f)
		}
	case v.Dict != nil:
		entries := v.Dict.Hashes()
		for i, code := range v.Ints {
			words[i] = entries[code]
		}
	default:
		h.stringWords(words, t, vector.Values[string](v), v.Nulls)
	}
	for i := range v.Nulls.All() {
		words[i] = int64(h.run.Seed)
	}
	return words
}

func (h *Hasher) stringWords(words []int64, t types.Type, values []string, nulls vector.Bitmap) {
	asHeld := t.Bytewise() || t.Is(types.Char)
	for i, s := range values {
		if !asHeld && !nulls.Has(i) {
			s = h.keyOf(t, types.Value{Str: s})
		}
		words[i] = vector.HashString(s)
	}
}

// keyOf returns bytes that equal values share. They hold until the next call.
func (h *Hasher) keyOf(t types.Type, v types.Value) string {
	h.key = types.AppendKey(h.key[:0], t, v)
	return unsafe.String(unsafe.SliceData(h.key), len(h.key))
}

// scaledWord drops trailing zeros, so that 1.0 hashes as 1.00 and as 1 do.
func (h *Hasher) scaledWord(coef int64, scale int) int64 {
	for scale > 0 && coef%10 == 0 {
		coef /= 10
		scale--
	}
	if scale == 0 {
		return coef
	}
	return coef + int64(kernels.HashInt(int64(scale), h.run.Seed))
}

func (h *Hasher) decimalWord(t types.Type, d types.Decimal) int64 {
	if coef, scale, ok := d.Reduce().Scaled(); ok {
		return h.scaledWord(coef, scale)
	}
	return vector.HashString(h.keyOf(t, types.Value{Dec: d}))
}
