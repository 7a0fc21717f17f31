package infer

import (
	"strings"
	"unsafe"

	"github.com/simdsrv/simdsrv/sql/types"
)

// Reading says how the cells of a column become values.
type Reading struct {
	Type types.Type
	// Needs is the narrowest type that loses nothing of the values.
	Needs types.Type

	class Class
	mark  Mark
	order Order
	// whole drops a fraction of zeros, for an integer type.
	whole   bool
	respell bool
}

// Verbatim reports whether PostgreSQL reads every cell rightly as it is.
func (r *Reading) Verbatim() bool { return !r.respell }

// Spell returns a cell in the text form of the type, unless it is NULL. What it cannot read it leaves for the
// type to refuse. The text may be in scratch.
func (r *Reading) Spell(c Cell, scratch *[]byte) (text string, null bool) {
	if c.Kind == Null || !r.respell {
		return c.Text, c.Kind == Null
	}
	if r.class == Document && c.Kind == String {
		*scratch = types.AppendJSONString((*scratch)[:0], c.Text)
		return unsafe.String(unsafe.SliceData(*scratch), len(*scratch)), false
	}
	s := trim(c.Text)
	if s == "" || r.class != Document && isMissing(s) {
		return "", true
	}
	spelled, ok := r.append((*scratch)[:0], s)
	if *scratch = spelled; !ok {
		return s, false
	}
	if text = unsafe.String(unsafe.SliceData(spelled), len(spelled)); r.whole && strings.ContainsAny(text, ".eE") {
		if d, err := types.ParseDecimal(text); err == nil {
			text = d.Reduce().String()
		}
	}
	return text, false
}

func (r *Reading) append(dst []byte, s string) ([]byte, bool) {
	switch r.class {
	case Number:
		dst, _, ok := readNumber(dst, s, r.mark)
		return dst, ok
	case Time:
		c, ok := readClock(s)
		return c.append(dst), ok
	case Date:
		m, ok := readMoment(s)
		if !ok {
			return dst, false
		}
		date, ok := m.date(r.order)
		if dst = types.AppendDate(dst, date); m.clock.rest != "" {
			dst = m.clock.append(append(dst, ' '))
		}
		return dst, ok
	default:
		return dst, false
	}
}

// Loses reports whether a column of one type would round or cut values of another without an error.
func Loses(column, values types.Type) bool {
	column, values = column.Elem(), values.Elem()
	_, room, limited := column.NumericScale()
	_, scale, _ := values.NumericScale()
	switch {
	case limited:
		return scale > room || values.Rep() == types.RepFloat
	case column.Is(types.Date):
		return values.Is(types.Timestamp) || values.Is(types.TimestampTZ)
	default:
		return column.Is(types.Timestamp) && values.Is(types.TimestampTZ)
	}
}

// Wider returns the type that a column must get if it Loses values of a type.
func Wider(values types.Type) types.Type {
	if _, scale, limited := values.NumericScale(); limited && !values.Array && scale < bigintDigits/2 {
		return types.NumericOf(bigintDigits, scale)
	}
	return values.Base()
}
