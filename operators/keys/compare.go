// Package keys compares and hashes vectors of any type, so that equal values agree whatever form they are held
// in. It knows nothing of expressions or of the operators that use it.
package keys

import (
	"cmp"
	"math"
	"sort"
	"strings"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Comparer compares vectors of one type, for one worker.
type Comparer struct {
	k        *kernels.Set
	t        types.Type
	rescaled vector.Vector
	equal    vector.Bitmap
	bothNull vector.Bitmap
}

// NewComparer returns a comparer of values of type t.
func NewComparer(k *kernels.Set, t types.Type) *Comparer { return &Comparer{k: k, t: t} }

// Apply clears the bits of the rows where a op b does not hold. It takes no notice of NULLs.
func (c *Comparer) Apply(bits vector.Bitmap, op kernels.Op, a, b *vector.Vector) {
	switch {
	case op == kernels.Ne:
		c.equal = append(c.equal[:0], bits...)
		c.Apply(c.equal, kernels.Eq, a, b)
		bits.AndNot(c.equal)
	case a.Const && b.Const:
		if a.Nulls == nil && b.Nulls == nil && !holds(op, types.Compare(c.t, a.Value(c.t, 0), b.Value(c.t, 0))) {
			clear(bits)
		}
	case a.Const:
		c.Apply(bits, flip(op), b, a)
	case a.Rep == types.RepFloat && b.Const:
		c.k.CompareFloatConst(bits, op, a.Floats, b.Floats[0])
	case a.Rep == types.RepFloat:
		c.k.CompareFloats(bits, op, a.Floats, b.Floats)
	case a.Rep == types.RepString:
		c.strings(bits, op, a, b)
	default:
		c.exact(bits, op, a, b)
	}
}

// Same clears the bits of the rows where a is distinct from b: NULL is the same as NULL only.
func (c *Comparer) Same(bits vector.Bitmap, a, b *vector.Vector) {
	if a.Nulls == nil && b.Nulls == nil {
		c.Apply(bits, kernels.Eq, a, b)
		return
	}
	c.bothNull = append(c.bothNull[:0], bits...)
	c.bothNull.And(a.Nulls)
	c.bothNull.And(b.Nulls)
	bits.AndNot(a.Nulls)
	bits.AndNot(b.Nulls)
	c.Apply(bits, kernels.Eq, a, b)
	bits.Or(c.bothNull)
}

// exact compares integers and numerics.
func (c *Comparer) exact(bits vector.Bitmap, op kernels.Op, a, b *vector.Vector) {
	ints := a.Rep == types.RepInt && b.Rep == types.RepInt
	switch {
	case a.Rep == types.RepInt && b.Const:
		c.within(bits, a.Ints, RangeOf(op, b.DecimalAt(0), a.Scale))
	case ints && a.Scale == b.Scale:
		c.k.CompareInts(bits, op, a.Ints, b.Ints)
	case ints && c.rescale(a, b.Scale):
		c.k.CompareInts(bits, op, c.rescaled.Ints, b.Ints)
	case ints && c.rescale(b, a.Scale):
		c.k.CompareInts(bits, op, a.Ints, c.rescaled.Ints)
	default:
		keep(bits, op, vector.Values[types.Decimal](a), vector.Values[types.Decimal](b), types.Decimal.Cmp)
	}
}

func (c *Comparer) within(bits vector.Bitmap, values []int64, r Range) {
	if r.Empty() {
		clear(bits)
		return
	}
	c.k.RangeInts(bits, values, r.Lo, r.Hi)
}

// rescale puts v, at a larger scale, into c.rescaled if it fits.
func (c *Comparer) rescale(v *vector.Vector, scale int) bool {
	places := scale - v.Scale
	if places < 0 || places > maxPlaces || v.Magnitude() > uint64(math.MaxInt64/types.Pow10(places)) {
		return false
	}
	c.k.Affine(c.rescaled.ResetInts(v.N), v.Ints, types.Pow10(places), 0)
	return true
}

// maxPlaces is the highest power of ten in an int64.
const maxPlaces = 18

func (c *Comparer) strings(bits vector.Bitmap, op kernels.Op, a, b *vector.Vector) {
	switch {
	case a.Dict != nil && a.Dict == b.Dict:
		c.k.CompareInts(bits, op, a.Ints, b.Ints)
	case b.IsConstNull():
	case a.Dict != nil && b.Const:
		c.within(bits, a.Ints, CodeRange(op, a.Dict, b.Strs[0], StringOrder(c.t)))
	case op == kernels.Eq:
		c.equalStrings(bits, a, b)
	default:
		bits.AndNot(a.Nulls)
		bits.AndNot(b.Nulls)
		keep(bits, op, vector.Values[string](a), vector.Values[string](b), StringOrder(c.t))
	}
}

func (c *Comparer) equalStrings(bits vector.Bitmap, a, b *vector.Vector) {
	bits.AndNot(a.Nulls)
	bits.AndNot(b.Nulls)
	x, y := vector.Values[string](a), vector.Values[string](b)
	bytewise, order := c.t.Bytewise(), StringOrder(c.t)
	for i := range bits.All() {
		if x[i] != y[i] && (bytewise || order(x[i], y[i]) != 0) {
			bits.Clear(i)
		}
	}
}

// StringOrder returns the order of a type that is held as strings.
func StringOrder(t types.Type) func(a, b string) int {
	switch {
	case t.Bytewise():
		return strings.Compare
	case t.Is(types.Char):
		return func(a, b string) int { return cmp.Compare(unpadded(a), unpadded(b)) }
	default:
		return func(a, b string) int { return types.Compare(t, types.Value{Str: a}, types.Value{Str: b}) }
	}
}

func unpadded(s string) string {
	for s != "" && s[len(s)-1] == ' ' {
		s = s[:len(s)-1]
	}
	return s
}

// CodeRange returns the codes of the entries for which "entry op s" holds. The operator is not Ne.
func CodeRange(op kernels.Op, dict *vector.Dictionary, s string, order func(a, b string) int) Range {
	at, found := sort.Find(len(dict.Values), func(i int) int { return order(s, dict.Values[i]) })
	if found {
		return around(op, int64(at), int64(at))
	}
	return around(op, int64(at-1), int64(at))
}

func keep[T any](bits vector.Bitmap, op kernels.Op, a, b []T, order func(a, b T) int) {
	for i := range bits.All() {
		if !holds(op, order(a[i], b[i])) {
			bits.Clear(i)
		}
	}
}

func holds(op kernels.Op, order int) bool {
	switch op {
	case kernels.Eq:
		return order == 0
	case kernels.Lt:
		return order < 0
	case kernels.Le:
		return order <= 0
	case kernels.Gt:
		return order > 0
	case kernels.Ge:
		return order >= 0
	default:
		return order != 0
	}
}

func flip(op kernels.Op) kernels.Op {
	switch op {
	case kernels.Lt:
		return kernels.Gt
	case kernels.Le:
		return kernels.Ge
	case kernels.Gt:
		return kernels.Lt
	case kernels.Ge:
		return kernels.Le
	default:
		return op
	}
}
