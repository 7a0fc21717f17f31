package formats

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// route is the way in which a column's text becomes values. All but routeGeneral are short cuts for its type.
type route uint8

const (
	routeGeneral route = iota
	routeInteger
	routeScaled
	routeDate
	routeFloat
	routeText
	routeChar
)

// maxScaledDigits is the largest precision whose values always fit in an int64.
const maxScaledDigits = 18

// column fills one vector of a batch from text that is known to be valid.
type column struct {
	t     types.Type
	style *types.Style
	v     *vector.Vector
	// route is that of the current batch, which starts with best.
	best, route route
	// length is the declared length of a text, scale the scale of a numeric, and bound exceeds its coefficients.
	length, scale int
	bound         int64
	// padded has room for a char in each row, and starts out as spaces.
	padded []byte
}

func newColumn(t types.Type, style *types.Style, binary bool) column {
	c := column{t: t, style: style, length: math.MaxInt}
	length, sized := t.Length()
	precision, scale, scaled := t.NumericScale()
	switch k := t.Kind; {
	case t.Array || binary:
	case k == types.Int2 || k == types.Int4 || k == types.Int8:
		c.best = routeInteger
	case k == types.Date:
		c.best = routeDate
	case k == types.Float4 || k == types.Float8:
		c.best = routeFloat
	case k == types.Numeric && scaled && scale >= 0 && scale <= maxScaledDigits:
		c.best, c.scale, c.bound = routeScaled, scale, types.Pow10(min(precision, maxScaledDigits))
	case k == types.Char && sized:
		c.best, c.length = routeChar, length
	case k == types.Varchar && sized:
		c.best, c.length = routeText, length
	case k == types.Text || k == types.Varchar || k == types.Char:
		c.best = routeText
	}
	return c
}

// reset starts on a vector of n rows. If kept is set, the strings of the last one stay as they are.
func (c *column) reset(v *vector.Vector, n int, kept bool) {
	if c.best == routeChar {
		if kept {
			c.padded = nil
		}
		c.padded = vector.Resize(c.padded, n*c.length)
		vector.Fill(c.padded, ' ')
	}
	if c.v, c.route = v, c.best; c.route == routeScaled {
		clear(v.ResetInts(n))
		v.Scale = c.scale
	} else {
		v.ResetFor(c.t, n)
	}
}

// set parses the value of a row. Ascii says that s has one byte for each character.
func (c *column) set(row int, s string, ascii bool) (err error) {
	v := c.v
	switch c.route {
	case routeInteger:
		v.Ints[row], err = types.ParseInt(c.t.Kind, s)
		return err
	case routeDate:
		v.Ints[row], err = types.ParseDate(s, c.style)
		return err
	case routeFloat:
		v.Floats[row], err = types.ParseFloat(c.t.Kind, s)
		return err
	case routeScaled:
		coef, scale, ok := types.ParseScaled(s)
		if ok && scale < c.scale {
			coef, ok = types.MulInt(coef, types.Pow10(c.scale-scale))
		}
		if ok && scale <= c.scale && -c.bound < coef && coef < c.bound {
			v.Ints[row] = coef
			return nil
		}
	case routeText:
		if len(s) <= c.length {
			v.Strs[row] = s
			return nil
		}
	case routeChar:
		if ascii && len(s) <= c.length {
			padded := c.padded[row*c.length:][:c.length]
			copy(padded, s)
			v.Strs[row] = view(padded)
			return nil
		}
	}
	value, err := types.Parse(c.t, s, c.style)
	if err == nil {
		c.store(row, value)
	}
	return err
}

func (c *column) store(row int, value types.Value) {
	v := c.v
	if c.route == routeScaled {
		if coef, scale, ok := value.Dec.Scaled(); ok && scale == c.scale {
			v.Ints[row] = coef
			return
		}
		v.Decs = vector.Values[types.Decimal](v)
		v.Rep, v.Ints, v.Scale, c.route = types.RepDecimal, nil, 0, routeGeneral
	}
	v.Set(row, value)
}
