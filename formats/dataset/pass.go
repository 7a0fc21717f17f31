package dataset

import (
	"context"
	"errors"
	"io"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/formats/ordered"
	"github.com/simdsrv/simdsrv/formats/records"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// partBytes is the usual size of a part.
const partBytes = 512 << 10

// extent is where a run of whole records lies in the decoded text.
type extent struct{ offset, size, line int64 }

// part is a run of whole records in the hands of a worker.
type part struct {
	extent
	data    []byte
	last    bool
	scanner records.Scanner
	// out and arranged are the worker's to reuse.
	out      []byte
	arranged []infer.Cell
}

func (p *part) scan(visit func(cells []infer.Cell, line int64) error) error {
	if err := p.scanner.Scan(p.data, p.line, visit); err != nil || !p.last || p.scanner.Complete() {
		return err
	}
	return sqlerr.New(sqlerr.BadCopyFileFormat, "the file is truncated: its list is never closed")
}

// rows is scan with a cell for each of the file's fields, in their order.
func (t *text) rows(p *part, visit func(cells []infer.Cell, line int64) error) error {
	if t.layout != nil {
		return p.scan(visit)
	}
	var fields []int
	p.arranged = vector.Resize(p.arranged, len(t.headings))
	clear(p.arranged)
	return p.scan(func(cells []infer.Cell, line int64) error {
		for _, heading := range p.scanner.Headings()[len(fields):] {
			field, known := t.keys[heading]
			if fields = append(fields, field); !known {
				return errChanged()
			}
		}
		for i, c := range cells {
			p.arranged[fields[i]] = c
		}
		return visit(p.arranged, line)
	})
}

// pass cuts the text into parts and works on those in parallel. What work returns is called in their order.
func (t *text) pass(ctx context.Context, h *handle, st catalog.Storage, work func(*part) (deliver func() error)) error {
	r, done, err := t.body(h)
	if err != nil {
		return err
	}
	defer done()
	c := &cutter{reader: r, syntax: t.syntax, storage: st, next: t.start, step: int(min(partBytes, 8*(h.size+1)))}
	return ordered.Run(ctx, st.Threads, func() ordered.Worker {
		return &partWorker{cutter: c, work: work, part: part{scanner: t.syntax.NewScanner(st.Kernels)}}
	})
}

type cutter struct {
	reader  io.Reader
	syntax  records.Syntax
	storage catalog.Storage
	// step is the least that is read at once.
	step int
	// carry is what has been read of the next part.
	carry []byte
	next  extent
}

func (c *cutter) cut(p *part) error {
	p.data = append(vector.Grow(c.storage.Account, p.data[:0], len(c.carry))[:0], c.carry...)
	size := 0
	for size == 0 && !p.last {
		had := len(p.data)
		if had >= records.MaxRecordBytes {
			return sqlerr.New(sqlerr.ProgramLimitExceeded, "line %d starts a record of more than %d MiB", c.next.line, records.MaxRecordBytes>>20).
				WithHint("A quote or a bracket may never be closed.")
		}
		p.data = vector.Grow(c.storage.Account, p.data, had+max(had, c.step))
		n, err := fill(c.reader, p.data[had:])
		if p.data, p.last = p.data[:had+n], errors.Is(err, io.EOF); p.last {
			size = len(p.data)
		} else if err != nil {
			return readFailure(err)
		} else {
			size = c.syntax.Cut(c.storage.Kernels, p.data)
		}
	}
	c.carry, p.data = append(c.carry[:0], p.data[size:]...), p.data[:size]
	p.extent = extent{c.next.offset, int64(size), c.next.line}
	c.next = extent{offset: p.offset + p.size, line: p.line + records.CountLines(p.data)}
	return nil
}

// fill is io.ReadFull, except that io.ErrUnexpectedEOF can only be the reader's own.
func fill(r io.Reader, into []byte) (n int, err error) {
	var more int
	for ; n < len(into) && err == nil; n += more {
		more, err = r.Read(into[n:])
	}
	return n, err
}

type partWorker struct {
	*cutter
	work    func(*part) func() error
	part    part
	failure error
}

func (w *partWorker) Take(context.Context) (more bool) {
	w.failure = w.cut(&w.part)
	return w.failure == nil && !w.part.last
}

func (w *partWorker) Work(context.Context) (deliver func() error) {
	if w.failure != nil {
		return func() error { return w.failure }
	}
	return w.work(&w.part)
}

func (w *partWorker) Close() { vector.Free(w.storage.Account, w.part.data) }
