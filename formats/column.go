package formats

import (
	"math"
	"strings"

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
	name  string
	t     types.Type
	style *types.Style
	v     *vector.Vector
	// null is the text of a NULL, and numericNull says that it could be taken for a number.
	null                                 string
	numericNull, forceNull, forceNotNull bool
	// route is that of the current batch, which starts with best.
	best, route route
	// length is the declared length of a text, scale the scale of a numeric, and bound exceeds the
	// integers that the short cuts store.
	length, scale int
	bound         int64
	// months remembers the months that a column of dates has met.
	months *[monthSlots]month
	// padded has room for a char in each row, and starts out as spaces.
	padded []byte
}

func newColumn(in *Input, i int) column {
	f, c := in.Format, columnOf(in.Columns[i].Type, in.Storage.Style, in.Format.Binary)
	c.name, c.null, c.numericNull = in.Columns[i].Name, f.null, strings.ContainsAny(f.null, "0123456789")
	c.forceNull, c.forceNotNull = f.forceNull[i], f.forceNotNull[i]
	return c
}

func columnOf(t types.Type, style *types.Style, binary bool) column {
	c := column{t: t, style: style, length: math.MaxInt}
	length, sized := t.Length()
	precision, scale, scaled := t.NumericScale()
	switch k := t.Kind; {
	case t.Array || binary:
	case k == types.Int2 || k == types.Int4 || k == types.Int8:
		_, highest := types.Bounds(k)
		c.best, c.bound = routeInteger, highest
	case k == types.Date:
		c.best, c.months = routeDate, new([monthSlots]month)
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

// fieldList is one column of a block of lines.
type fieldList struct {
	cutter *fieldCutter
	spans  []span
	stride int
	// ascii says that each character has one byte.
	ascii bool
}

func (l *fieldList) at(row int) field { return l.cutter.at(l.spans[row*l.stride]) }

// parse fills the n rows from first, by runs of easy fields between those that set takes.
// If it fails, it returns at which of the n.
func (c *column) parse(l fieldList, first, n int) (int, error) {
	for row := 0; ; row++ {
		switch {
		case c.route == routeInteger || c.route == routeScaled:
			row = c.parseShortNumbers(&l, c.v.Ints[first:first+n], row)
		case c.route == routeDate:
			row = c.parseDates(&l, c.v.Ints[first:first+n], row)
		case c.route == routeText || c.route == routeChar && l.ascii:
			row = c.takeStrings(&l, first, n, row)
		}
		if row == n {
			return 0, nil
		}
		if err := c.set(first+row, l.at(row)); err != nil {
			return row, err
		}
	}
}

// pad returns s with spaces up to a size that is at most the column's length.
func (c *column) pad(row int, s string, size int) string {
	padded := c.padded[row*c.length:][:size]
	copy(padded, s)
	return view(padded)
}

// set parses any field.
func (c *column) set(row int, f field) (err error) {
	v, s := c.v, f.text
	switch {
	case f.missing:
		return malformed(`missing data for column "%s"`, c.name)
	case f.null && !c.forceNotNull, !f.null && c.forceNull && s == c.null:
		v.SetNull(row)
		return nil
	}
	switch c.route {
	case routeInteger:
		var ok bool
		if v.Ints[row], ok = c.parseLongNumber(s); !ok {
			v.Ints[row], err = types.ParseInt(c.t.Kind, s)
		}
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
	case routeText, routeChar:
		s, padding, err := types.FitString(c.t, s, false)
		if padding > 0 && len(s)+padding <= c.length {
			s, padding = c.pad(row, s, len(s)+padding), 0
		}
		v.Strs[row] = s + strings.Repeat(" ", padding)
		return err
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

// Parser fills vectors of one type from text, as COPY does.
type Parser struct{ column column }

// NewParser returns a parser for one goroutine.
func NewParser(t types.Type, style *types.Style) *Parser { return &Parser{columnOf(t, style, false)} }

// Reset starts on a vector of n rows.
func (p *Parser) Reset(v *vector.Vector, n int) { p.column.reset(v, n, true) }

// Set parses a row from valid UTF-8. A string that it stores may be a part of the text.
func (p *Parser) Set(row int, text string, null bool) error {
	return p.column.set(row, field{text: text, null: null})
}
