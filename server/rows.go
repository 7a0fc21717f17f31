package server

import (
	"encoding/binary"
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/formats"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	headerBytes = 5 // a message's type and length
	maxRowBytes = 1 << 30
	// keptCellBytes is the most encoding space that a connection keeps between statements.
	keptCellBytes = 1 << 20
)

func errRowTooLarge() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "a result row is larger than %d bytes", maxRowBytes)
}

func formatCode(binary bool) int16 {
	if binary {
		return pgproto3.BinaryFormat
	}
	return pgproto3.TextFormat
}

// putHeader starts a message of size bytes in all.
func putHeader(dst []byte, kind byte, size int) {
	dst[0] = kind
	binary.BigEndian.PutUint32(dst[1:], uint32(size-1))
}

// Describe implements engine.Client.
func (c *conn) Describe(columns []engine.Column) error {
	fields := make([]pgproto3.FieldDescription, len(columns))
	for i, column := range columns {
		fields[i] = pgproto3.FieldDescription{
			Name:                 []byte(c.charset.label(column.Name)),
			TableOID:             column.TableOID,
			TableAttributeNumber: uint16(column.Attribute),
			DataTypeOID:          column.Type.OID(),
			DataTypeSize:         column.Type.Size(),
			TypeModifier:         max(column.Type.Mod, types.NoMod),
			Format:               formatCode(column.Binary),
		}
	}
	return c.reply(&pgproto3.RowDescription{Fields: fields}, nil)
}

// Rows implements engine.Client.
func (c *conn) Rows(columns []engine.Column, batch *vector.Batch, style *types.Style) error {
	if err := c.rows.encode(columns, batch, style, c.charset); err != nil {
		return err
	}
	size, err := c.rows.layOut(batch.N)
	if err != nil {
		return err
	}
	c.rows.fill(c.out.Extend(size), batch)
	return c.out.Err()
}

// Complete implements engine.Client.
func (c *conn) Complete(tag string) error {
	if c.endCopy() {
		c.startWatch() // more statements may follow in the same query
	}
	if tag == "" {
		return c.reply(&pgproto3.EmptyQueryResponse{}, nil)
	}
	return c.reply(&pgproto3.CommandComplete{CommandTag: []byte(tag)}, nil)
}

// rowEncoder turns batches into DataRow messages a column at a time, so that each loop knows its type.
type rowEncoder struct {
	columns []formats.Cells
	// cursors holds where each row starts in the output, and then where its next cell goes.
	cursors []int
}

func (e *rowEncoder) encode(columns []engine.Column, batch *vector.Batch, style *types.Style, cs charset) error {
	e.columns = slices.Grow(e.columns[:0], len(columns))[:len(columns)]
	for i, column := range columns {
		e.columns[i].Encode(batch.Col(i), column.Type, batch.N, column.Binary, style)
		if cs.IsUTF8() {
			continue
		}
		text, err := isText(column.Type, column.Binary)
		if text {
			err = transcode(&e.columns[i], cs)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func transcode(cells *formats.Cells, cs charset) (err error) {
	encoded, start := cells.Data[:0], 0
	for row, end := range cells.Ends {
		if encoded, err = cs.AppendEncoded(encoded, cells.Data[start:end]); err != nil {
			return err
		}
		start, cells.Ends[row] = int(end), int32(len(encoded))
	}
	cells.Data = encoded
	return nil
}

// layOut places the rows and returns their total size.
func (e *rowEncoder) layOut(rows int) (int, error) {
	e.cursors = slices.Grow(e.cursors[:0], rows+1)[:rows+1]
	fixed := headerBytes + 2 + 4*len(e.columns)
	for row := range e.cursors {
		e.cursors[row] = row * fixed
	}
	for i := range e.columns {
		for row, end := range e.columns[i].Ends {
			e.cursors[row+1] += int(end)
		}
	}
	for row := range rows {
		if e.cursors[row+1]-e.cursors[row] > maxRowBytes {
			return 0, errRowTooLarge()
		}
	}
	return e.cursors[rows], nil
}

// fill writes the rows that layOut placed.
func (e *rowEncoder) fill(dst []byte, batch *vector.Batch) {
	cursors := e.cursors
	for row := range batch.N {
		message := dst[cursors[row]:cursors[row+1]]
		putHeader(message, 'D', len(message))
		binary.BigEndian.PutUint16(message[headerBytes:], uint16(len(e.columns)))
		cursors[row] += headerBytes + 2
	}
	for i := range e.columns {
		data, nulls, start := e.columns[i].Data, batch.Col(i).Nulls, 0
		for row, end := range e.columns[i].Ends {
			cell, at := data[start:end], cursors[row]
			length := int32(len(cell))
			if length == 0 && nulls.Has(row) {
				length = -1
			}
			binary.BigEndian.PutUint32(dst[at:], uint32(length))
			cursors[row] = at + 4 + copy(dst[at+4:], cell)
			start = int(end)
		}
	}
}

// shrink drops buffers that a large result has left behind.
func (e *rowEncoder) shrink() {
	kept := 0
	for _, cells := range e.columns[:cap(e.columns)] {
		kept += cap(cells.Data) + 4*cap(cells.Ends)
	}
	if kept > keptCellBytes {
		e.columns = nil
	}
}
