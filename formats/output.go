package formats

import (
	"encoding/binary"
	"math"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// In the text form, a backslash and one of escapeLetters stands for the matching one of controls.
const (
	escapeLetters = "bfnrtv"
	controls      = "\b\f\n\r\t\v"
)

// Output writes the data of a COPY TO. It calls emit with a row at a time, which holds only during the call.
type Output struct {
	format  *Format
	names   []string
	types   []types.Type
	style   *types.Style
	columns []Cells
	// special marks the bytes that need a backslash, or in CSV that need quotes.
	special [256]bool
	// row holds what has not been emitted yet.
	row []byte
}

// NewOutput returns a writer of rows with the given columns.
func NewOutput(f *Format, names []string, columns []types.Type, style *types.Style) *Output {
	o := &Output{format: f, names: names, types: columns, style: style, columns: make([]Cells, len(columns))}
	special := []byte{f.delimiter, f.quote, '\n', '\r'}
	if !f.csv {
		special = append(special, controls...)
	}
	for _, b := range special {
		o.special[b] = true
	}
	return o
}

// Begin writes what precedes the rows.
func (o *Output) Begin(emit func(row []byte) error) error {
	if o.format.Binary {
		o.row = append(append(o.row, signature...), make([]byte, 8)...) // no flags and no extension
	}
	if o.format.header == headerNone {
		return nil
	}
	for i, name := range o.names {
		o.appendField(i, []byte(name), false, false)
	}
	o.row = append(o.row, '\n')
	return o.flush(emit)
}

// Write writes a batch that has the output's columns.
func (o *Output) Write(batch *vector.Batch, emit func(row []byte) error) (err error) {
	defer sqlerr.Recover(&err)
	f := o.format
	for i, t := range o.types {
		o.columns[i].Encode(batch.Col(i), t, batch.N, f.Binary, o.style)
	}
	for row := range batch.N {
		if f.Binary {
			o.appendTuple(batch, row)
		} else {
			for i := range o.columns {
				o.appendField(i, o.columns[i].At(row), batch.Col(i).IsNull(row), f.forceQuote[i])
			}
			o.row = append(o.row, '\n')
		}
		if err := o.flush(emit); err != nil {
			return err
		}
	}
	return nil
}

// End writes what follows the rows.
func (o *Output) End(emit func(row []byte) error) error {
	if !o.format.Binary {
		return nil
	}
	o.row = binary.BigEndian.AppendUint16(o.row, trailer)
	return o.flush(emit)
}

func (o *Output) flush(emit func(row []byte) error) error {
	err := emit(o.row)
	o.row = o.row[:0]
	return err
}

func (o *Output) appendTuple(batch *vector.Batch, row int) {
	o.row = binary.BigEndian.AppendUint16(o.row, uint16(len(o.columns)))
	for i := range o.columns {
		cell := o.columns[i].At(row)
		size := uint32(len(cell))
		if batch.Col(i).IsNull(row) {
			size = math.MaxUint32
		}
		o.row = append(binary.BigEndian.AppendUint32(o.row, size), cell...)
	}
}

func (o *Output) appendField(column int, cell []byte, null, quote bool) {
	f := o.format
	if column > 0 {
		o.row = append(o.row, f.delimiter)
	}
	plain := 0
	for plain < len(cell) && !o.special[cell[plain]] {
		plain++
	}
	switch {
	case null:
		o.row = append(o.row, f.null...)
	case !f.csv:
		o.row = o.appendEscaped(append(o.row, cell[:plain]...), cell[plain:])
	case quote || plain < len(cell) || string(cell) == f.null || len(o.columns) == 1 && string(cell) == `\.`:
		o.row = o.appendQuoted(o.row, cell)
	default:
		o.row = append(o.row, cell...)
	}
}

func (o *Output) appendEscaped(dst, cell []byte) []byte {
	for _, b := range cell {
		if o.special[b] {
			dst = append(dst, '\\')
			if i := strings.IndexByte(controls, b); i >= 0 {
				b = escapeLetters[i]
			}
		}
		dst = append(dst, b)
	}
	return dst
}

func (o *Output) appendQuoted(dst, cell []byte) []byte {
	quote, escape := o.format.quote, o.format.escape
	dst = append(dst, quote)
	for _, b := range cell {
		if b == quote || b == escape {
			dst = append(dst, escape)
		}
		dst = append(dst, b)
	}
	return append(dst, quote)
}
