package formats

import (
	"math"
	"strconv"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Cells is a column of values in their text or binary form. Its buffers are reused.
type Cells struct {
	Data []byte
	// Cell i is Data[Ends[i-1]:Ends[i]]. That of a NULL is empty.
	Ends []int32
}

// At returns a cell.
func (c *Cells) At(row int) []byte {
	if row == 0 {
		return c.Data[:c.Ends[0]]
	}
	return c.Data[c.Ends[row-1]:c.Ends[row]]
}

// Encode replaces the cells with the first rows of v, which belongs to the calling goroutine.
// If they pass 2 GB together, it panics with an error for sqlerr.Recover.
func (c *Cells) Encode(v *vector.Vector, t types.Type, rows int, binary bool, st *types.Style) {
	c.Data, c.Ends = c.Data[:0], vector.Resize(c.Ends, rows)
	switch {
	case rows == 0:
	case !t.Array && (t.Kind == types.Text || t.Kind == types.Varchar || t.Kind == types.Char):
		encode(c, vector.Values[string](v), v.Nulls, func(dst []byte, s string) []byte { return append(dst, s...) })
	case binary:
		c.encodeValues(v, t, func(dst []byte, x types.Value) []byte { return types.AppendBinary(dst, t, x) })
	case t.Is(types.Int2) || t.Is(types.Int4) || t.Is(types.Int8):
		encode(c, vector.Values[int64](v), v.Nulls, func(dst []byte, x int64) []byte { return strconv.AppendInt(dst, x, 10) })
	case t.Is(types.Date):
		encode(c, vector.Values[int64](v), v.Nulls, types.AppendDate)
	case t.Is(types.Numeric) && v.Rep == types.RepInt:
		encode(c, vector.Values[int64](v), v.Nulls, func(dst []byte, x int64) []byte { return types.AppendScaled(dst, x, v.Scale) })
	default:
		c.encodeValues(v, t, func(dst []byte, x types.Value) []byte { return types.AppendText(dst, t, x, st) })
	}
}

func (c *Cells) encodeValues(v *vector.Vector, t types.Type, put func([]byte, types.Value) []byte) {
	switch t.Rep() {
	case types.RepInt:
		encode(c, vector.Values[int64](v), v.Nulls, func(dst []byte, x int64) []byte { return put(dst, types.Value{Int: x}) })
	case types.RepFloat:
		encode(c, vector.Values[float64](v), v.Nulls, func(dst []byte, x float64) []byte { return put(dst, types.Value{Float: x}) })
	case types.RepDecimal:
		encode(c, vector.Values[types.Decimal](v), v.Nulls, func(dst []byte, x types.Decimal) []byte {
			return put(dst, types.Value{Dec: x})
		})
	case types.RepString:
		encode(c, vector.Values[string](v), v.Nulls, func(dst []byte, x string) []byte { return put(dst, types.Value{Str: x}) })
	}
}

func encode[T vector.Scalar](c *Cells, values []T, nulls vector.Bitmap, put func([]byte, T) []byte) {
	data := c.Data
	for row, x := range values[:len(c.Ends)] {
		if !nulls.Has(row) {
			data = put(data, x)
		}
		if len(data) > math.MaxInt32 {
			panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "the values of a column exceed 2 GB within %d rows", row+1))
		}
		c.Ends[row] = int32(len(data))
	}
	c.Data = data
}
