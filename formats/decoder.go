package formats

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// shownBytes is how much of a line or a value an error's context quotes.
	shownBytes = 100
	// batchBytes bounds the padding that a batch adds to its chars.
	batchBytes = 16 << 20
	// blockRows lines, with the spans of their fields, usually fit in the L1 cache.
	blockRows = 64
)

// failure is an error in one record.
type failure struct {
	err    error
	record int64
	// context follows the line number.
	context string
}

func (f *failure) Error() string { return f.err.Error() }

// decoder turns records into batches. Each worker has its own.
type decoder struct {
	in      *Input
	columns []column
	cutter  fieldCutter
	// spans holds the fields of a block of lines, row after row.
	spans []span
	// kept says that the strings of a batch outlive it.
	kept bool

	batch *vector.Batch
	// prefix shows the rows of batch that precede a bad one.
	prefix *vector.Batch
	rows   vector.Rows
}

func newDecoder(in *Input) *decoder {
	f, k := in.Format, in.Storage.Kernels
	d := &decoder{
		in: in, cutter: fieldCutter{format: f, k: k}, rows: vector.Rows{K: k},
		batch: vector.NewBatch(len(in.Columns)), prefix: vector.NewBatch(len(in.Columns)),
	}
	for i := range in.Columns {
		d.columns = append(d.columns, newColumn(in, i))
	}
	return d
}

// batchRows returns how many records are decoded at once.
func (in *Input) batchRows() int {
	padding := 1
	for _, c := range in.Columns {
		if length, sized := c.Type.Length(); sized && c.Type.Kind == types.Char {
			padding += length
		}
	}
	return max(1, min(vector.BatchRows, batchBytes/padding))
}

// decode reads n records of a chunk, starting at from. If one is bad, it returns those before it and a *failure.
// The batch's strings may be parts of the chunk.
func (d *decoder) decode(c *chunk, from, n int) (*vector.Batch, error) {
	d.batch.N = n
	for i := range d.columns {
		d.columns[i].reset(d.batch.Own(i), n, d.kept)
	}
	var bad *failure
	if records := c.records[from : from+n]; d.in.Format.Binary {
		bad = d.decodeTuples(c.data, records)
	} else {
		bad = d.decodeLines(c.data, records)
	}
	if bad == nil {
		return d.batch, nil
	}
	d.rows.SetRange(0, int(bad.record))
	d.prefix.Select(d.batch, &d.rows)
	bad.record += c.first + int64(from)
	return d.prefix, bad
}

func (d *decoder) decodeTuples(data []byte, tuples []span) *failure {
	for row, tuple := range tuples {
		rest := data[tuple.from:tuple.to]
		for i := range d.columns {
			var field []byte
			var err error
			value := types.Null()
			if field, rest, err = cutField(rest); field != nil {
				value, err = types.ParseBinary(d.columns[i].t, field)
			}
			if err != nil {
				return &failure{err, int64(row), ", column " + d.columns[i].name}
			}
			d.columns[i].v.Set(row, value)
		}
	}
	return nil
}

// decodeLines cuts a block of lines into fields and then parses those a column at a time, block after block.
func (d *decoder) decodeLines(data []byte, lines []span) *failure {
	if len(lines) == 0 {
		return nil
	}
	from, to := lines[0].from, lines[len(lines)-1].to
	text := data[from:to]
	ascii := d.cutter.k.ASCII(text)
	valid := (ascii || utf8.Valid(text)) && bytes.IndexByte(text, 0) < 0
	d.cutter.reset(data[:to], int(from))
	for first := 0; first < len(lines); first += blockRows {
		block := lines[first:min(first+blockRows, len(lines))]
		rows, bad := d.cutLines(block, valid)
		for i := range d.columns {
			// Only an earlier row can take the blame from an earlier column.
			fields := fieldList{cutter: &d.cutter, spans: d.spans[i:], stride: len(d.columns), ascii: ascii && !d.cutter.unicode}
			if row, err := d.columns[i].parse(fields, first, rows); err != nil {
				rows, bad = row, d.fieldFailure(err, i, fields.at(row), block[row])
			}
		}
		if bad != nil {
			bad.record = int64(first + rows)
			return bad
		}
	}
	return nil
}

// cutLines fills d.spans, and returns how many lines precede the first that cannot be cut.
func (d *decoder) cutLines(lines []span, valid bool) (int, *failure) {
	width := len(d.columns)
	d.spans = vector.Resize(d.spans, len(lines)*width)
	for row, line := range lines {
		if !valid {
			if err := types.CheckText(d.cutter.text[line.from:line.to]); err != nil {
				return row, &failure{err: err}
			}
		}
		spans := d.spans[row*width:][:width]
		n, err := d.cutter.cut(spans, line)
		if n > width && (width > 0 || line.from < line.to) {
			err = malformed("extra data after last expected column")
		}
		if err != nil {
			return row, d.lineFailure(err, d.cutter.text, line)
		}
		for ; n < width; n++ {
			spans[n] = d.cutter.add(field{missing: true})
		}
	}
	return len(lines), nil
}

func (d *decoder) fieldFailure(err error, column int, f field, line span) *failure {
	if f.missing {
		return d.lineFailure(err, d.cutter.text, line)
	}
	return &failure{err: err, context: fmt.Sprintf(`, column %s: "%s"`, d.columns[column].name, catalog.Abridge(f.text, shownBytes))}
}

// lineFailure blames a record as a whole.
func (d *decoder) lineFailure(err error, text string, record span) *failure {
	if d.in.Format.Binary {
		return &failure{err: err}
	}
	return &failure{err: err, context: `: "` + catalog.Abridge(text[record.from:record.to], shownBytes) + `"`}
}

// blame ties an error about a row of a batch to its record. The batch began at the chunk's record from.
func (d *decoder) blame(err error, c *chunk, from int) error {
	culprit, ok := errors.AsType[*catalog.RowError](err)
	if !ok {
		return err
	}
	bad := d.lineFailure(culprit.Err, view(c.data), c.records[from+culprit.Row])
	bad.record = c.first + int64(from+culprit.Row)
	return bad
}

// checkHeader checks the first record of a chunk.
func (d *decoder) checkHeader(c *chunk) error {
	var line span
	if len(c.records) > 0 {
		line = c.records[0]
	}
	if err := types.CheckText(view(c.data[line.from:line.to])); err != nil {
		return &failure{err: err}
	}
	if d.in.Format.header == headerMatch {
		if err := d.matchHeader(c.data[:line.to], line); err != nil {
			return d.lineFailure(err, view(c.data), line)
		}
	}
	return nil
}

func (d *decoder) matchHeader(data []byte, line span) error {
	const mostFields = 1 << 14
	d.cutter.reset(data, 0)
	names := make([]span, mostFields)
	n, err := d.cutter.cut(names, line)
	if err != nil {
		return err
	}
	if n != len(d.columns) {
		return malformed("wrong number of fields in header line: got %d, expected %d", n, len(d.columns))
	}
	for i, s := range names[:n] {
		switch name, want := d.cutter.at(s), d.columns[i].name; {
		case name.null:
			return malformed(`column name mismatch in header line field %d: got null value ("%s"), expected "%s"`, i+1, name.text, want)
		case name.text != want:
			return malformed(`column name mismatch in header line field %d: got "%s", expected "%s"`, i+1, name.text, want)
		}
	}
	return nil
}
