package picture

import (
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

var numberKeywords = strings.Fields(", . 0 9 B C D EEEE FM G L MI PL PR RN SG SP S TH V")

// layout is a compiled picture of a number. Its slots are the places of the digits and of the point.
type layout struct {
	nodes []node
	// whole and places count the digits before and after the point. The last shift of the whole ones follow a V.
	whole, places, shift int
	// firstZero is the first slot that shows a leading zero, or -1. lastZero is the count of digits up to the last 0.
	firstZero, lastZero int
	// signAt is how many digits stand before an S.
	signAt int

	point, shifted, fill, sign, minus, plus, brackets, roman, scientific bool
}

func compileNumber(picture string) (*layout, error) {
	nodes, err := scan(picture, numberKeywords, nil)
	l := &layout{nodes: nodes, firstZero: -1}
	for _, n := range nodes {
		if problem := l.conflict(n.key); problem != "" {
			return nil, sqlerr.New(sqlerr.SyntaxError, "%s", problem)
		}
		l.note(n.key)
	}
	return l, err
}

// conflict says why a keyword may not follow those so far.
func (l *layout) conflict(key string) string {
	signs := l.minus || l.plus
	switch point := key == "." || key == "D"; {
	case key != "" && l.scientific:
		return `"EEEE" must be the last pattern used`
	case (key == "9" || key == "0") && l.brackets:
		return `"` + key + `" must be ahead of "PR"`
	case point && l.point:
		return "multiple decimal points"
	case point && l.shifted || key == "V" && l.point:
		return `cannot use "V" and decimal point together`
	case key == "S" && l.sign:
		return `cannot use "S" twice`
	case key == "S" && (signs || l.brackets):
		return `cannot use "S" and "PL"/"MI"/"SG"/"PR" together`
	case (key == "MI" || key == "PL" || key == "SG") && l.sign:
		return `cannot use "S" and "` + key + `" together`
	case key == "PR" && (signs || l.sign):
		return `cannot use "PR" and "S"/"PL"/"MI"/"SG" together`
	case key == "EEEE" && (signs || l.sign || l.brackets || l.fill || l.roman || l.shifted):
		return `"EEEE" is incompatible with other formats`
	}
	return ""
}

func (l *layout) note(key string) {
	switch key {
	case "9", "0":
		l.noteDigit(key == "0")
	case ".", "D":
		l.point = true
	case "S":
		l.sign, l.signAt = true, l.whole+l.places
	case "MI", "PL", "SG":
		l.minus, l.plus = l.minus || key != "PL", l.plus || key != "MI"
	case "FM":
		l.fill = true
	case "PR":
		l.brackets = true
	case "RN":
		l.roman = true
	case "V":
		l.shifted = true
	case "EEEE":
		l.scientific = true
	}
}

func (l *layout) noteDigit(zero bool) {
	if zero && l.firstZero < 0 && !l.point {
		l.firstZero = l.whole
	}
	if l.point {
		l.places++
	} else {
		l.whole++
	}
	if zero {
		l.lastZero = l.whole + l.places
	} else if l.shifted {
		l.shift++
	}
}

func isSlot(key string) bool { return key == "9" || key == "0" || key == "." || key == "D" }

// numberReader gathers the sign and the digits of one input.
type numberReader struct {
	*layout
	rest                    string
	digits                  []byte
	negative, signed, after bool
	placesRead              int
}

func readNumber(s string, l *layout, _ *types.Style) (v types.Value, err error) {
	switch {
	case len(l.nodes) == 0:
		return types.Null(), nil
	case l.roman || l.scientific:
		return v, sqlerr.Unsupported(`input with "RN" or "EEEE"`)
	}
	r := numberReader{layout: l, rest: s}
	for i := 0; i < len(l.nodes) && r.rest != ""; i++ {
		r.read(l.nodes[i].key)
	}
	if len(r.digits) == 0 {
		r.digits = []byte(" ")
	}
	if v.Dec, err = types.ParseDecimal(string(r.digits)); err != nil {
		return v, err
	}
	if r.negative {
		v.Dec = v.Dec.Neg()
	}
	if v.Dec, err = v.Dec.Fit(types.NumericOf(min(l.whole+r.placesRead, types.MaxNumericPrecision), min(r.placesRead, types.MaxNumericPrecision))); err != nil || !l.shifted {
		return v, err
	}
	v.Dec, err = v.Dec.Mul(types.NewDecimal(1, min(l.shift, types.MaxNumericScale)).Round(16))
	return v, err
}

// takeSign consumes one of the signs in a set.
func (r *numberReader) takeSign(set string) bool {
	found := startsWithAny(r.rest, set)
	if found {
		r.negative, r.signed, r.rest = r.rest[0] != '+', true, r.rest[1:]
	}
	return found
}

// skipOrnament consumes up to n characters that cannot be part of a number.
func (r *numberReader) skipOrnament(n int) {
	for ; n > 0 && r.rest != "" && !startsWithAny(r.rest, "0123456789.,+-"); n-- {
		r.rest = skipCharacter(r.rest)
	}
}

func (r *numberReader) read(key string) {
	switch key {
	case "":
		r.rest = skipCharacter(r.rest)
	case "9", "0", ".", "D":
		r.readSlot()
	case ",", "G":
		if !r.fill {
			r.rest = strings.TrimPrefix(r.rest, ",")
		}
	case "MI", "PL", "SG":
		if found := key != "PL" && r.takeSign("-") || key != "MI" && r.takeSign("+"); !found {
			r.skipOrnament(1)
		}
	case "L":
		r.skipOrnament(1)
	case "TH":
		r.skipOrnament(2)
	}
}

// readSlot consumes a space, a leading sign and one character, which counts if it is a digit or the point.
func (r *numberReader) readSlot() {
	r.rest = strings.TrimPrefix(r.rest, " ")
	if !r.signed && len(r.digits) == 0 && !r.takeSign("+-") && r.brackets {
		r.takeSign("<")
	}
	if r.rest == "" {
		return
	}
	switch c := r.rest[0]; {
	case isDigit(c) && r.after && r.placesRead == r.places:
	case isDigit(c) && r.after:
		r.digits, r.placesRead = append(r.digits, c), r.placesRead+1
	case isDigit(c) || c == '.' && r.point && !r.after:
		r.digits, r.after = append(r.digits, c), c == '.'
	case !r.signed && len(r.digits) > 0 && (r.minus || r.plus) && r.takeSign("+-"):
		return
	}
	if r.rest = r.rest[1:]; r.sign && !r.signed && len(r.digits) > 0 {
		r.takeSign("+-")
	}
}
