package dataset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// excerptBytes is about how much of a Parquet file a server has to hold at a time.
const excerptBytes = 64 << 20

// Copier runs a COPY FROM STDIN with the given options, and returns the number of rows. It reads no more once
// it has returned.
type Copier func(options string, data io.Reader) (int64, error)

// Copy sends the rows of a source, with its columns, through one COPY or more. If that fails on a line of the
// data, the error tells where this is in the file.
func (t *Table) Copy(ctx context.Context, s *Source, st catalog.Storage, send Copier) error {
	h, err := s.open()
	if err != nil {
		return s.blame(err)
	}
	defer h.close()
	var rows int64
	switch {
	case s.parquet != nil:
		rows, err = t.copyExcerpts(s, h, send)
	case t.verbatim(s):
		rows, err = s.text.copyVerbatim(h, send)
	default:
		rows, err = t.copyRespelled(ctx, s, h, st, send)
	}
	if err == nil && rows != s.Rows {
		err = sqlerr.New(sqlerr.DataException, "the table took %d of its %d rows", rows, s.Rows)
	}
	return s.blame(err)
}

// locate replaces the context of a COPY's error by the place in the file.
func locate(err error, place func(line int64) string) error {
	cause, ok := errors.AsType[*sqlerr.Error](err)
	if !ok {
		return err
	}
	match := regexp.MustCompile(`(?s)^COPY .*?, line (\d+)(.*)`).FindStringSubmatch(cause.Where)
	if match == nil {
		return err
	}
	line, _ := strconv.ParseInt(match[1], 10, 64)
	located := *cause
	located.Where = place(line) + match[2]
	return &located
}

func (t *Table) copyExcerpts(s *Source, h *handle, send Copier) (rows int64, err error) {
	var names []string
	for _, column := range s.Columns {
		names = append(names, t.Columns[column].Name)
	}
	for excerpt, err := range s.parquet.Excerpts(h, s.fields, names, excerptBytes) {
		if err != nil {
			return 0, err
		}
		n, err := send("FORMAT parquet", excerpt)
		if rows += n; err != nil {
			return 0, locate(err, func(line int64) string { return fmt.Sprint("row ", excerpt.First+line) })
		}
	}
	return rows, nil
}

// verbatim reports whether COPY reads the file rightly as it is.
func (t *Table) verbatim(s *Source) bool {
	for _, column := range s.Columns {
		if !t.Columns[column].reading.Verbatim() {
			return false
		}
	}
	return s.text.regular && s.text.layout != nil && len(s.fields) == len(s.text.headings)
}

func (t *text) copyVerbatim(h *handle, send Copier) (int64, error) {
	r, done, err := t.body(h)
	if err != nil {
		return 0, err
	}
	defer done()
	rows, err := send(fmt.Sprintf(`FORMAT csv, DELIMITER E'\x%02x', QUOTE E'\x%02x'`, t.layout.Delimiter, t.layout.Quote), r)
	return rows, locate(err, func(line int64) string { return fmt.Sprint("line ", t.start.line+line-1) })
}

func (t *Table) copyRespelled(ctx context.Context, s *Source, h *handle, st catalog.Storage, send Copier) (int64, error) {
	r, w := io.Pipe()
	written := make(chan error, 1)
	go func() {
		err := s.text.pass(ctx, h, st, func(p *part) func() error {
			err := t.respell(s, p)
			return func() error {
				if err == nil {
					_, err = w.Write(p.out)
				}
				return err
			}
		})
		written <- err
		w.CloseWithError(err)
	}()
	rows, err := send("FORMAT text", r)
	_ = r.Close() // a pipe's never fails
	if failure := <-written; failure != nil && !errors.Is(failure, io.ErrClosedPipe) {
		return 0, failure
	}
	return rows, locate(err, func(row int64) string { return fmt.Sprint("line ", s.text.lineOf(ctx, h, st, row)) })
}

// respell writes the rows of a part to its out, in COPY's text form.
func (t *Table) respell(s *Source, p *part) error {
	var scratch []byte
	p.out = p.out[:0]
	return s.text.rows(p, func(cells []infer.Cell, _ int64) error {
		out := p.out
		for i, field := range s.fields {
			if text, null := t.Columns[s.Columns[i]].reading.Spell(cells[field], &scratch); null {
				out = append(out, `\N`+"\t"...)
			} else {
				out = append(appendEscaped(out, text), '\t')
			}
		}
		p.out = append(out[:len(out)-min(len(s.fields), 1)], '\n')
		return nil
	})
}

func appendEscaped(dst []byte, s string) []byte {
	const special, letters = "\\\t\n\r", `\tnr`
	from := 0
	for at := range len(s) {
		if b := s[at]; b == '\\' || b <= '\r' {
			if i := strings.IndexByte(special, b); i >= 0 {
				dst, from = append(append(dst, s[from:at]...), '\\', letters[i]), at+1
			}
		}
	}
	return append(dst, s[from:]...)
}

// lineOf returns the line of a row, which is counted from 1.
func (t *text) lineOf(ctx context.Context, h *handle, st catalog.Storage, row int64) (found int64) {
	_ = t.pass(ctx, h, st, func(p *part) func() error { // the error that is being explained matters more
		return func() error {
			return p.scan(func(_ []infer.Cell, line int64) error {
				if found, row = line, row-1; row <= 0 {
					return io.EOF
				}
				return nil
			})
		}
	})
	return found
}
