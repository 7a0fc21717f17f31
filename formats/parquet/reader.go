package parquet

import (
	"errors"
	"fmt"
	"io"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Pick is a column to read.
type Pick struct {
	// Field is the index of one without a Refusal, or -1 for a column of NULLs.
	Field int
	// Type is what its values are converted to, by way of their text if need be.
	Type types.Type
}

// Reader reads some columns of a file. One goroutine uses it, and closes it.
type Reader struct {
	file    *File
	source  io.ReaderAt
	picks   []Pick
	style   *types.Style
	columns []*column
	codecs  codecs
	batch   *vector.Batch
	// parsers has an entry for each pick that needs converting, from unconverted by way of cells.
	parsers     []*formats.Parser
	unconverted vector.Vector
	cells       formats.Cells
}

// NewReader returns a reader of the file, whose bytes are in source.
func (f *File) NewReader(source io.ReaderAt, picks []Pick, st catalog.Storage) *Reader {
	r := &Reader{
		file: f, source: source, picks: picks, style: st.Style, batch: vector.NewBatch(len(picks)),
		columns: make([]*column, len(picks)), parsers: make([]*formats.Parser, len(picks)),
	}
	for i, p := range picks {
		if p.Field < 0 {
			continue
		}
		field := &f.Fields[p.Field]
		r.columns[i] = &column{field: field, width: width(field.leafElement()), values: field.newValues(), codecs: &r.codecs, account: st.Account}
		if !holds(p.Type, field.Type) {
			r.parsers[i] = formats.NewParser(p.Type, st.Style)
		}
	}
	return r
}

// holds reports whether the values of one type are values of a column's as they are.
func holds(column, values types.Type) bool {
	if column == values || column == values.Base() {
		return true
	}
	switch {
	case column.Array || values.Array:
		return false
	case values.Kind == types.Numeric:
		room, scale, _ := column.NumericScale()
		digits, valueScale, _ := values.NumericScale()
		return column.Kind == types.Numeric && scale == valueScale && room >= digits
	case values.Kind == types.Text:
		return column == types.Of(types.Varchar)
	default:
		return column.Kind == types.Int8 && values.Kind == types.Int4 || values.Kind == types.Int2 && (column.Kind == types.Int4 || column.Kind == types.Int8)
	}
}

// Read gives the rows of a part to emit. Their strings may be kept. If emit fails with a catalog.RowError, that
// comes back with the row counted from the start of the file.
func (r *Reader) Read(part int, emit func(*vector.Batch) error) error {
	p := r.file.parts[part]
	row := p.first
	for _, g := range r.file.groups[p.from:p.to] {
		for done := int64(0); done < g.NumRows; done += int64(r.batch.N) {
			r.batch.N = int(min(g.NumRows-done, vector.BatchRows))
			for i, c := range r.columns {
				if c == nil {
					r.batch.Own(i).SetConst(r.picks[i].Type, types.Null(), r.batch.N)
					continue
				}
				err := func() (err error) {
					defer sqlerr.Recover(&err)
					if done == 0 {
						c.open(r.source, &g.Columns[c.field.leaf].MetaData)
					}
					if err = r.fill(i); err == nil && done+int64(r.batch.N) == g.NumRows && !c.exhausted() {
						return damaged("a column has more values than rows")
					}
					return err
				}()
				if err != nil {
					return locate(err, row+done, c.field.Name)
				}
			}
			if err := emit(r.batch); err != nil {
				if bad, ok := errors.AsType[*catalog.RowError](err); ok {
					return &catalog.RowError{Row: int(row+done) + bad.Row, Err: bad.Err}
				}
				return err
			}
		}
		row += g.NumRows
	}
	return nil
}

func (r *Reader) fill(i int) error {
	c, parser, n := r.columns[i], r.parsers[i], r.batch.N
	if parser == nil {
		c.read(r.batch.Own(i), n)
		return nil
	}
	from, to := &r.unconverted, r.batch.Own(i)
	c.read(from, n)
	parser.Reset(to, n)
	var texts []string
	switch t := c.field.Type; {
	case t.Is(types.Text):
		texts = from.Strs
	case t.Is(types.Bytea) && !r.picks[i].Type.Array: // old writers do not mark their strings
		for _, s := range from.Strs {
			if err := types.CheckText(s); err != nil {
				return err
			}
		}
		texts = from.Strs
	default:
		r.cells.Encode(from, t, n, false, r.style)
		all, start := string(r.cells.Data), int32(0)
		for _, end := range r.cells.Ends {
			texts, start = append(texts, all[start:end]), end
		}
	}
	for row, text := range texts {
		if err := parser.Set(row, text, from.IsNull(row)); err != nil {
			return &catalog.RowError{Row: row, Err: err}
		}
	}
	return nil
}

// locate adds the column to an error, and the row if that is known. The batch follows so many rows.
func locate(err error, before int64, column string) error {
	cause, ok := errors.AsType[*sqlerr.Error](err)
	if !ok {
		return err
	}
	located := *cause
	located.Where = fmt.Sprintf("column %q", column)
	if bad, ok := errors.AsType[*catalog.RowError](err); ok {
		located.Where = fmt.Sprintf("line %d, %s", before+int64(bad.Row)+1, located.Where)
	}
	return &located
}

// Close gives back the reader's memory.
func (r *Reader) Close() {
	for _, c := range r.columns {
		if c != nil {
			c.free()
		}
	}
	r.codecs.close()
}
