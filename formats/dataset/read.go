package dataset

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats"
	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/formats/parquet"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Morsel is a run of rows that can be read by itself.
type Morsel struct {
	table  *Table
	source *Source
	// part is -1 for all of a file that can only be read from its start.
	part int
}

// Morsels returns the runs that make up a table of delimited text or Parquet, in order.
func (t *Table) Morsels() (all []Morsel) {
	for _, s := range t.Sources {
		var parts int
		if s.parquet != nil {
			parts = s.parquet.Parts()
		} else if parts = len(s.text.parts); parts == 0 && s.Rows > 0 {
			all = append(all, Morsel{t, s, -1})
		}
		for part := range parts {
			all = append(all, Morsel{t, s, part})
		}
	}
	return all
}

// Read gives emit the rows, with some columns of the table that have no Refusal. Their strings may be kept.
func (m Morsel) Read(ctx context.Context, columns []int, st catalog.Storage, emit func(*vector.Batch) error) error {
	h, err := m.source.open()
	if err != nil {
		return m.source.blame(err)
	}
	defer h.close()
	picks := make([]parquet.Pick, len(columns))
	for i, column := range columns {
		picks[i] = parquet.Pick{Field: -1, Type: m.table.Columns[column].Type}
		if at := slices.Index(m.source.Columns, column); at >= 0 {
			picks[i].Field = m.source.fields[at]
		}
	}
	var downstream error
	watched := func(b *vector.Batch) error {
		downstream = emit(b)
		return downstream
	}
	if m.source.parquet != nil {
		r := m.source.parquet.NewReader(h, picks, st)
		defer r.Close()
		err = r.Read(m.part, watched)
	} else {
		err = m.readText(ctx, h, st, newFiller(m.table, columns, picks, st.Style, watched))
	}
	if downstream != nil {
		return downstream
	}
	return m.source.blame(err)
}

func (m Morsel) readText(ctx context.Context, h *handle, st catalog.Storage, f *filler) (err error) {
	t := m.source.text
	read := func(p *part) error { // the batches' strings point into the data, which is therefore not reused
		st.Account.Charge(p.size)
		defer st.Account.Release(p.size)
		data := make([]byte, p.size)
		if p.data != nil {
			copy(data, p.data)
		} else if _, err := h.ReadAt(data, int64(t.mark)+p.offset); err != nil {
			return readFailure(err)
		}
		if t.check(data, p.line) != nil {
			return errChanged()
		}
		return p.scanner.Scan(data, p.line, f.add)
	}
	if m.part >= 0 {
		err = read(&part{extent: t.parts[m.part], scanner: t.syntax.NewScanner(st.Kernels)})
	} else {
		st.Threads = 1
		err = t.pass(ctx, h, st, func(p *part) func() error { return func() error { return read(p) } })
	}
	if err != nil {
		return err
	}
	return f.flush()
}

// filler gathers records into batches.
type filler struct {
	columns []*Column
	picks   []parquet.Pick
	parsers []*formats.Parser
	emit    func(*vector.Batch) error
	// cells holds the picked cells of the waiting rows, row after row, and bytes counts their text.
	cells   []infer.Cell
	lines   []int64
	bytes   int
	batch   *vector.Batch
	scratch []byte
}

func newFiller(t *Table, columns []int, picks []parquet.Pick, style *types.Style, emit func(*vector.Batch) error) *filler {
	f := &filler{picks: picks, emit: emit, batch: vector.NewBatch(len(columns))}
	for _, column := range columns {
		c := &t.Columns[column]
		f.columns, f.parsers = append(f.columns, c), append(f.parsers, formats.NewParser(c.Type, style))
	}
	return f
}

func (f *filler) add(cells []infer.Cell, line int64) error {
	for _, pick := range f.picks {
		var c infer.Cell
		if pick.Field >= 0 {
			c = cells[pick.Field]
		}
		f.cells, f.bytes = append(f.cells, c), f.bytes+len(c.Text)
	}
	if f.lines = append(f.lines, line); len(f.lines) < vector.BatchRows && f.bytes < partBytes {
		return nil
	}
	return f.flush()
}

func (f *filler) flush() error {
	if f.batch.N = len(f.lines); f.batch.N == 0 {
		return nil
	}
	for i, c := range f.columns {
		v, borrows := f.batch.Own(i), !c.reading.Verbatim() && c.Type.Rep() == types.RepString
		f.parsers[i].Reset(v, f.batch.N)
		for row, line := range f.lines {
			text, null := c.reading.Spell(f.cells[row*len(f.columns)+i], &f.scratch)
			if borrows {
				text = strings.Clone(text)
			}
			if err := f.parsers[i].Set(row, text, null); err != nil {
				located := *sqlerr.From(err)
				located.Where = fmt.Sprintf("line %d, column %s", line, c.Name)
				return &located
			}
		}
		v.Narrow()
	}
	f.cells, f.lines, f.bytes = f.cells[:0], f.lines[:0], 0
	return f.emit(f.batch)
}
