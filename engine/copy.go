package engine

import (
	"io"
	"os"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/change"
	"github.com/simdsrv/simdsrv/engine/files"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/formats"
	"github.com/simdsrv/simdsrv/formats/codepage"
	"github.com/simdsrv/simdsrv/formats/parquet"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func (s *Session) runCopy(stmt *ast.Copy, c *call) (rows int64, err error) {
	s.snapshot()
	root := s.engine.shared.Files
	if stmt.File != "" {
		if err := root.Permit(s.rights()); err != nil {
			return 0, err
		}
	}
	if !stmt.From {
		return s.copyTo(stmt)
	}
	var file *os.File
	if stmt.File != "" {
		if file, err = root.Open(stmt.File); err != nil {
			return 0, err
		}
		defer file.Close() //nolint:errcheck // Nothing was written.
	}
	err = s.attempt(c, func(r *query.Runner) error {
		rows, err = change.CopyFrom(r, stmt, func(binary bool, columns int) (io.Reader, error) {
			if file != nil {
				return file, nil
			}
			return s.client.CopyIn(r.Context(), binary, columns)
		})
		return err
	})
	return rows, err
}

func (s *Session) copyTo(stmt *ast.Copy) (rows int64, err error) {
	source := stmt.Query
	if source == nil {
		if source, err = s.selectColumns(stmt.Table, stmt.Columns); err != nil {
			return 0, err
		}
	}
	out := &copyOutput{session: s, options: stmt.Options, to: s.client, account: s.engine.shared.Pool.NewAccount()}
	defer out.account.Close()
	if stmt.File != "" {
		draft, err := s.engine.shared.Files.Create(stmt.File)
		if err != nil {
			return 0, err
		}
		defer draft.Discard()
		out.to = copyFile{draft}
	}
	if _, err := s.dispatch(&call{stmt: source, out: out}); err != nil {
		return 0, err
	}
	if out.encoder == nil {
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "COPY query must have a RETURNING clause")
	}
	if err := out.encoder.End(out.emit); err != nil {
		return 0, err
	}
	return out.count, out.to.CopyDone()
}

// selectColumns returns the query that COPY of a table stands for.
func (s *Session) selectColumns(name ast.Name, columns []string) (ast.Statement, error) {
	scope := s.scope()
	t, err := scope.Relation(name)
	if err != nil {
		return nil, err
	}
	if t.Kind != catalog.KindTable {
		return nil, sqlerr.New(sqlerr.WrongObjectType, `cannot copy from %s "%s"`, t.Kind, t.Name).WithHint("Try COPY (SELECT ...) TO.")
	}
	ordinals, err := change.CopyColumns(t, columns)
	body := &ast.Select{From: []ast.TableExpr{&ast.Table{Name: name}}}
	for _, ordinal := range ordinals {
		body.Targets = append(body.Targets, ast.Target{Expr: &ast.ColumnRef{Parts: []string{t.Columns[ordinal].Name}}})
	}
	return &ast.Query{Body: body}, err
}

// copyTarget takes the data of COPY TO, as a Client does.
type copyTarget interface {
	CopyOut(binary bool, columns int) error
	CopyData(data []byte) error
	CopyDone() error
}

type copyFile struct{ draft *files.Draft }

func (copyFile) CopyOut(bool, int) error      { return nil }
func (f copyFile) CopyData(data []byte) error { return f.draft.Append(data) }
func (f copyFile) CopyDone() error            { return f.draft.Keep() }

// copyOutput sends a result as the data of COPY TO.
type copyOutput struct {
	session *Session
	options []ast.Option
	columns []Column
	to      copyTarget
	account *vector.Account
	encoder interface {
		Begin(emit func([]byte) error) error
		Write(batch *vector.Batch, emit func([]byte) error) error
		End(emit func([]byte) error) error
	}
	encoding codepage.Page
	encoded  []byte
	count    int64
}

func (o *copyOutput) begin(columns []Column) error {
	names, columnTypes := make([]string, len(columns)), make([]types.Type, len(columns))
	for i, c := range columns {
		names[i], columnTypes[i] = c.Name, c.Type
	}
	format, err := change.CopyFormat(o.session.settings.Values(), o.options, false, names, nil)
	if err != nil {
		return err
	}
	o.columns = columns
	style := new(o.session.style())
	if !format.Parquet {
		o.encoder, o.encoding = formats.NewOutput(format, names, columnTypes, style), *format.Encoding
	} else if o.encoder, err = parquet.NewOutput(names, columnTypes, style, o.account); err != nil {
		return err
	}
	if err := o.to.CopyOut(format.Binary, len(columns)); err != nil {
		return err
	}
	return o.encoder.Begin(o.emit)
}

func (o *copyOutput) rows(b *vector.Batch) error {
	o.count += int64(b.N)
	return o.session.inParts(o.columns, b, func(part *vector.Batch) error { return o.encoder.Write(part, o.emit) })
}

func (o *copyOutput) emit(data []byte) (err error) {
	if !o.encoding.IsUTF8() {
		if o.encoded, err = o.encoding.AppendEncoded(o.encoded[:0], data); err != nil {
			return err
		}
		data = o.encoded
	}
	return o.to.CopyData(data)
}
