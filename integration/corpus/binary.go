package corpus

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"
)

// binaryMark starts a cell that holds a binary value.
const binaryMark = "\x00binary:"

// unreadable replaces the values of a column whose recorded text the driver cannot read.
const unreadable = "?"

// scaledZero matches a zero with a scale, which pgx drops when it decodes the binary form.
var scaledZero = regexp.MustCompile(`\b0\.0+\b`)

// throughDriver makes got's binary values comparable with want's text: pgx decodes both and prints them its own way.
func throughDriver(types *pgtype.Map, want, got Result) (Result, Result) {
	want.Rows, got.Rows = cloneRows(want.Rows), cloneRows(got.Rows)
	for c, column := range want.Columns {
		name, _, _ := strings.Cut(column.Type, "(")
		t, readable := types.TypeForName(name)
		readable = readable && t.OID != pgtype.RecordOID && t.OID != pgtype.RecordArrayOID
		readable = readable && reprintColumn(types, t, want.Rows, c)
		if readable {
			reprintColumn(types, t, got.Rows, c)
			continue
		}
		for _, row := range slices.Concat(want.Rows, got.Rows) {
			if row[c] != Null {
				row[c] = unreadable
			}
		}
	}
	return want, got
}

func cloneRows(rows [][]string) [][]string {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i] = slices.Clone(rows[i])
	}
	return rows
}

// reprintColumn reports whether every value could be decoded. One that cannot is replaced by the reason.
func reprintColumn(types *pgtype.Map, t *pgtype.Type, rows [][]string, c int) bool {
	ok := true
	for _, row := range rows {
		if row[c] == Null {
			continue
		}
		text, err := reprint(types, t, row[c])
		if err != nil {
			text, ok = fmt.Sprintf("%q: %v", row[c], err), false
		}
		row[c] = text
	}
	return ok
}

func reprint(types *pgtype.Map, t *pgtype.Type, cell string) (string, error) {
	data, binary := strings.CutPrefix(cell, binaryMark)
	format := int16(pgtype.TextFormatCode)
	if binary {
		format = pgtype.BinaryFormatCode
	}
	if t.OID == pgtype.JSONOID || t.OID == pgtype.JSONBOID {
		var text string // decoding would lose the order of keys and the digits of numbers
		err := types.Scan(t.OID, format, []byte(data), &text)
		return text, err
	}
	value, err := t.Codec.DecodeValue(types, t.OID, format, []byte(data))
	if err != nil {
		return "", err
	}
	text, err := types.Encode(t.OID, pgtype.TextFormatCode, value, []byte{})
	if t.OID == pgtype.NumericOID || t.OID == pgtype.NumericArrayOID {
		text = scaledZero.ReplaceAll(text, []byte("0"))
	}
	return string(text), err
}
