package picture

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/types"
)

func writeNumber(dst []byte, l *layout, k types.Kind, v types.Value, _ *types.Style) ([]byte, error) {
	if k == types.Int4 || k == types.Int8 {
		k, v.Dec = types.Numeric, types.NewDecimal(v.Int, 0)
	}
	if l.scientific {
		return l.appendScientific(dst, k, v)
	}
	text, err := l.digits(k, v)
	if err != nil {
		return nil, err
	}
	w := numberWriter{layout: l}
	if w.text, w.negative = strings.CutPrefix(text, "-"); l.roman {
		return w.appendRoman(dst), nil
	}
	w.place()
	return w.append(dst), nil
}

// digits returns the number as text, shifted and rounded as the picture says.
func (l *layout) digits(k types.Kind, v types.Value) (string, error) {
	if k == types.Numeric {
		factor, err := types.NewDecimalBig(types.BigPow10(l.shift), 0)
		if err == nil {
			v.Dec, err = v.Dec.Mul(factor)
		}
		return v.Dec.Round(l.places).String(), err
	}
	f := v.Float * math.Pow10(l.shift)
	if math.IsInf(f, 0) || math.IsNaN(f) {
		return string(types.AppendFloat(nil, k, f, 0)), nil
	}
	meaningful := 15
	if k == types.Float4 {
		meaningful = 6
	}
	meaningful -= len(strconv.FormatFloat(math.Abs(f), 'f', 0, 64))
	return strconv.FormatFloat(f, 'f', max(min(l.places, meaningful), 0), 64), nil
}

func (l *layout) overflow() string {
	return strings.Repeat("#", l.whole) + "." + strings.Repeat("#", l.places)
}

func (l *layout) appendScientific(dst []byte, k types.Kind, v types.Value) ([]byte, error) {
	if !v.Dec.Finite() || math.IsNaN(v.Float-v.Float) {
		return append(append(append(dst, ' '), l.overflow()...), "####"...), nil
	}
	if v.Dec.Sign() >= 0 && !math.Signbit(v.Float) {
		dst = append(dst, ' ')
	}
	if k != types.Numeric {
		return strconv.AppendFloat(dst, v.Float, 'e', l.places, 64), nil
	}
	exponent, unit := 0, types.NewDecimal(1, 0)
	if !v.Dec.IsZero() {
		exponent = v.Dec.Exponent() - 1
		unit, _ = types.ParseDecimal("1e" + strconv.Itoa(exponent)) // no larger and no finer than the value
	}
	mantissa, err := v.Dec.DivAt(unit, l.places)
	return fmt.Appendf(mantissa.Append(dst), "e%+03d", exponent), err
}

// numberWriter lays the text of one number over the slots of a picture.
type numberWriter struct {
	*layout
	// text has no sign. It starts at slot start, and its bytes past needed are zeros that FM drops.
	text          string
	negative      bool
	start, needed int
}

func (w *numberWriter) appendRoman(dst []byte) []byte {
	const width = len("MMMDCCCLXXXVIII")
	numeral := strings.Repeat("#", width)
	if n, err := strconv.Atoi(w.text); err == nil && !w.negative && n >= 1 && n <= 3999 {
		numeral = roman(n)
	}
	for _, n := range w.nodes {
		switch n.key {
		case "":
			dst = append(dst, n.text...)
		case "RN":
			dst = appendLike(w.pad(dst, width-len(numeral)), numeral, n.text)
		}
	}
	return dst
}

func (w *numberWriter) pad(dst []byte, n int) []byte {
	if w.fill {
		return dst
	}
	return appendSpaces(dst, n)
}

func (w *numberWriter) place() {
	integer, _, _ := strings.Cut(w.text, ".")
	if w.start = w.whole - len(integer); w.start < 0 {
		w.start, w.text = 0, w.overflow()
	}
	if w.needed = len(w.text); w.fill && strings.Contains(w.text, ".") {
		w.needed = max(len(strings.TrimRight(w.text, "0")), w.lastZero-w.start+1)
	}
}

// cell returns what a slot shows: a digit, the point, a space for padding, or 0 once the text has run out.
func (w *numberWriter) cell(slot int) byte {
	i := slot - w.start
	switch {
	case i < 0 && w.firstZero >= 0 && slot >= w.firstZero:
		return '0'
	case i >= len(w.text):
		return 0
	case i < 0 || i >= w.needed:
		return ' '
	case i == 0 && w.firstZero < 0 && strings.HasPrefix(w.text, "0.") && w.needed > len("0."):
		return ' '
	}
	return w.text[i]
}

// signs returns what stands right before the first digit and right after the last slot.
func (w *numberWriter) signs() (before, after string) {
	mark := "+"
	if w.negative {
		mark = "-"
	}
	switch {
	case w.sign && w.signAt < w.whole:
		return mark, ""
	case w.sign:
		return "", mark
	case w.minus || w.fill && !w.negative:
		return "", ""
	case w.brackets && w.negative:
		return "<", ">"
	case w.brackets:
		return " ", " "
	case w.negative:
		return mark, ""
	}
	return " ", ""
}

func (w *numberWriter) append(dst []byte) []byte {
	before, after := w.signs()
	slot, slots := 0, w.whole+w.places+int(types.BoolValue(w.point).Int)
	afterDigit := false
	for _, n := range w.nodes {
		if !isSlot(n.key) {
			dst = w.appendOrnament(dst, n, afterDigit)
			continue
		}
		switch c := w.cell(slot); c {
		case 0:
			return dst
		case ' ':
			dst, afterDigit = w.pad(dst, 1), false
		default:
			dst, before, afterDigit = append(append(dst, before...), c), "", c != '.'
		}
		if slot++; slot == slots {
			dst = append(dst, after...)
		}
	}
	return dst
}

func (w *numberWriter) appendOrnament(dst []byte, n node, afterDigit bool) []byte {
	switch key := n.key; {
	case key == "":
		return append(dst, n.text...)
	case key == "L":
		return append(dst, ' ')
	case (key == "," || key == "G") && afterDigit:
		return append(dst, ',')
	case (key == "MI" || key == "SG") && w.negative:
		return append(dst, '-')
	case (key == "PL" || key == "SG") && !w.negative:
		return append(dst, '+')
	case key == "," || key == "G" || key == "MI" || key == "PL":
		return w.pad(dst, 1)
	case key == "TH" && !w.negative && !w.point && isDigit(w.text[0]):
		return appendOrdinal(dst, []byte(w.text), n.text)
	}
	return dst
}
