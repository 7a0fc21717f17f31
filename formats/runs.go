package formats

import (
	"encoding/binary"
	"strings"

	"github.com/simdsrv/simdsrv/sql/types"
)

const ones = 0x0101010101010101

// parseShortNumbers goes on from a row for as long as the fields have at most eight bytes, all digits but for a
// point that gives just the column's scale. It reads them as one word, so their lengths cost no branch.
func (c *column) parseShortNumbers(l *fieldList, out []int64, row int) int {
	if c.scale > 6 || c.numericNull {
		return row
	}
	text, point := bytesOf(l.cutter.text), uint(56-8*c.scale)
	for ; row < len(out); row++ {
		s := l.spans[row*l.stride]
		if s.from == special || s.to-s.from-1 >= 8 || s.to < 8 {
			break
		}
		unused := (64 - 8*(s.to-s.from)) & 63
		digits := (binary.LittleEndian.Uint64(text[s.to-8:]) ^ '0'*ones) >> unused << unused
		if c.scale > 0 {
			if byte(digits>>point) != '.'^'0' {
				break
			}
			digits = digits>>point>>8<<8<<point | digits&(1<<point-1)<<8
		}
		x := joinDigits(digits)
		if !areDigits(digits) || x >= c.bound {
			break
		}
		out[row] = x
	}
	return row
}

// parseLongNumber reads an integer of 8 to 19 digits whose magnitude is below the column's bound, eight digits at a time.
func (c *column) parseLongNumber(s string) (int64, bool) {
	s, negative := strings.CutPrefix(s, "-")
	if len(s) < 8 || len(s) > 19 {
		return 0, false
	}
	// The first word has the digits that are left over.
	text, extra := bytesOf(s), len(s)%8
	digits := (binary.LittleEndian.Uint64(text) ^ '0'*ones) << (64 - 8*extra)
	x, valid := uint64(joinDigits(digits)), areDigits(digits)
	for at := extra; at < len(s); at += 8 {
		digits = binary.LittleEndian.Uint64(text[at:]) ^ '0'*ones
		x, valid = x*1e8+uint64(joinDigits(digits)), valid && areDigits(digits)
	}
	if valid = valid && x < uint64(c.bound); negative {
		x = -x
	}
	return int64(x), valid
}

// areDigits reports whether each byte of a word is below 10.
func areDigits(word uint64) bool { return (word+0x76*ones|word)&(0x80*ones) == 0 }

// joinDigits returns the number whose eight digits are the bytes of a word, the lowest first.
func joinDigits(digits uint64) int64 {
	digits = (digits*10 + digits>>8) & 0x00ff00ff00ff00ff
	digits = (digits*100 + digits>>16) & 0x0000ffff0000ffff
	return int64(uint32(digits*10000 + digits>>32))
}

// month is the text "yyyy-mm-" as a word, with the date before its first day.
type month struct {
	text      uint64
	eve, days int32
}

const monthSlots = 512

// parseDates goes on from a row for as long as the fields are valid dates of the form yyyy-mm-dd.
func (c *column) parseDates(l *fieldList, out []int64, row int) int {
	const length = len("yyyy-mm-dd")
	if len(c.null) == length {
		return row
	}
	text := bytesOf(l.cutter.text)
	for ; row < len(out); row++ {
		at := l.spans[row*l.stride]
		if at.from == special || int(at.to-at.from) != length {
			break
		}
		s := (*[length]byte)(text[at.from:])
		m := &c.months[(int(s[2])*120+int(s[3])*12+int(s[5])*10+int(s[6]))%monthSlots]
		if word := binary.LittleEndian.Uint64(s[:]); m.text != word && !m.learn(word, s, c.style) {
			break
		}
		day := int32(s[8]-'0')*10 + int32(s[9]-'0')
		if s[9]-'0' > 9 || day < 1 || day > m.days {
			break
		}
		out[row] = int64(m.eve + day)
	}
	return row
}

// learn takes the month of a date, and reports whether that is written in the usual way.
func (m *month) learn(word uint64, s *[10]byte, style *types.Style) bool {
	date, err := types.ParseDate(view(s[:]), style)
	var usual [16]byte
	if err != nil || string(types.AppendDate(usual[:0], date)) != string(s[:]) {
		return false
	}
	year, number, day := types.Civil(date)
	*m = month{word, int32(date) - int32(day), int32(types.DaysInMonth(year, number))}
	return true
}

// takeStrings goes on from a row for as long as the fields are plain and short enough.
func (c *column) takeStrings(l *fieldList, first, n, row int) int {
	out, text, null := c.v.Strs[first:first+n], l.cutter.text, l.cutter.format.null
	for ; row < len(out); row++ {
		at := l.spans[row*l.stride]
		if at.from == special {
			break
		}
		s := text[at.from:at.to]
		if len(s) > c.length || s == null {
			break
		}
		if c.route == routeChar && len(s) < c.length {
			s = c.pad(first+row, s, c.length)
		}
		out[row] = s
	}
	return row
}
