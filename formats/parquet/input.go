package parquet

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/formats/ordered"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// Input describes the data of a COPY FROM, as formats.Input does. Where an error has a line, that is a row.
type Input struct {
	Table   string
	Columns []catalog.Column
	// Listed says that the statement names its columns, so the file may have others.
	Listed  bool
	Storage catalog.Storage
}

// Load appends the rows to w, whose table has just the input's columns, and returns their number. Each worker
// builds the segments of a part by itself.
func (in *Input) Load(ctx context.Context, r io.Reader, w *catalog.Writer) (int64, error) {
	return in.run(r, func(_ *File, newReader func() *Reader) error {
		taken := 0
		err := ordered.Run(ctx, in.Storage.Threads, func() ordered.Worker {
			return &loading{reader: newReader(), writer: w, lane: w.NewLane(), taken: &taken}
		})
		if err != nil {
			return err
		}
		return w.Verify(ctx)
	})
}

// Read gives the rows to consume, in order, and returns their number.
func (in *Input) Read(ctx context.Context, r io.Reader, consume func(*vector.Batch) error) (int64, error) {
	return in.run(r, func(f *File, newReader func() *Reader) (err error) {
		reader := newReader()
		defer reader.Close()
		for part := 0; part < f.Parts() && err == nil; part++ {
			err = reader.Read(part, func(b *vector.Batch) error { return cmp.Or(context.Cause(ctx), consume(b)) })
		}
		return err
	})
}

func (in *Input) run(r io.Reader, read func(*File, func() *Reader) error) (rows int64, err error) {
	source, size, err := in.seekable(r)
	if err != nil {
		return 0, err
	}
	f, err := Open(source, size)
	if err != nil {
		return 0, err
	}
	picks, err := in.match(f)
	if err != nil || f.Rows == 0 {
		return 0, err
	}
	err = read(f, func() *Reader { return f.NewReader(source, picks, in.Storage) })
	if cause, ok := errors.AsType[*sqlerr.Error](err); ok {
		located := *cause
		if bad, ok := errors.AsType[*catalog.RowError](err); ok {
			located.Where = fmt.Sprintf("line %d", bad.Row+1)
		}
		if located.Where != "" {
			located.Where = "COPY " + in.Table + ", " + located.Where
		}
		return 0, &located
	}
	return f.Rows, err
}

// seekable holds a stream in memory, as the footer comes last.
func (in *Input) seekable(r io.Reader) (_ io.ReaderAt, size int64, err error) {
	defer sqlerr.Recover(&err)
	if file, ok := r.(*os.File); ok {
		size, err = file.Seek(0, io.SeekEnd)
		return file, size, err
	}
	var held blocks
	for {
		block := vector.Alloc[byte](in.Storage.Account, blockBytes)
		var n, more int
		for ; n < len(block) && err == nil; n += more {
			more, err = r.Read(block[n:])
		}
		if held, size = append(held, block[:n]), size+int64(n); errors.Is(err, io.EOF) {
			return held, size, nil
		} else if err != nil {
			return nil, 0, err
		}
	}
}

// blocks is an io.ReaderAt. All but the last have blockBytes.
type blocks [][]byte

const blockBytes = 1 << 20

func (b blocks) ReadAt(p []byte, offset int64) (n int, err error) {
	for _, block := range b[min(offset/blockBytes, int64(len(b))):] {
		more, _ := bytes.NewReader(block).ReadAt(p[n:], (offset+int64(n))%blockBytes)
		if n += more; n == len(p) {
			return n, nil
		}
	}
	return n, io.EOF
}

// match finds the field of each column by its name, as it is or as an identifier. If no name agrees and the
// numbers do, they go by position.
func (in *Input) match(file *File) ([]Pick, error) {
	fields, headings := file.Fields, file.Headings()
	names, picks, matched := infer.Names(headings), make([]Pick, len(in.Columns)), 0
	for i, c := range in.Columns {
		if picks[i] = (Pick{slices.Index(headings, c.Name), c.Type}); picks[i].Field < 0 {
			picks[i].Field = slices.Index(names, c.Name)
		}
		if picks[i].Field >= 0 {
			matched++
		}
	}
	for i := range picks {
		if matched == 0 && len(fields) == len(picks) {
			picks[i].Field = i
		}
		if picks[i].Field < 0 {
			return nil, sqlerr.New(sqlerr.UndefinedColumn, `the Parquet file has no column "%s"`, in.Columns[i].Name).
				WithHint("List the columns to fill after the table's name.")
		}
		if refusal := fields[picks[i].Field].Refusal; refusal != nil {
			return nil, refusal
		}
	}
	for i, f := range fields {
		if !in.Listed && !slices.ContainsFunc(picks, func(p Pick) bool { return p.Field == i }) {
			return nil, sqlerr.New(sqlerr.BadCopyFileFormat, "the table has no column for %q of the Parquet file", f.Name).
				WithHint("To leave it out, list the columns to fill after the table's name.")
		}
	}
	return picks, nil
}

// loading builds segments from parts.
type loading struct {
	reader *Reader
	writer *catalog.Writer
	lane   *catalog.Lane
	// taken counts the parts that all workers have taken.
	taken *int
	part  int
}

func (l *loading) Take(context.Context) (more bool) {
	l.part = *l.taken
	*l.taken++
	return *l.taken < l.reader.file.Parts()
}

func (l *loading) Work(ctx context.Context) (deliver func() error) {
	err := l.reader.Read(l.part, func(b *vector.Batch) error { return cmp.Or(context.Cause(ctx), l.lane.Append(b)) })
	if err != nil {
		return func() error { return err }
	}
	segments, err := l.lane.Flush()
	return func() error {
		if err != nil {
			return err
		}
		return l.writer.AppendSegments(segments)
	}
}

func (l *loading) Close() {
	l.reader.Close()
	l.lane.Close()
}
