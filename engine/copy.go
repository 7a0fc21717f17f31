package engine

import (
	"io"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/change"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/formats"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func (s *Session) runCopy(stmt *ast.Copy, c *call) (rows int64, err error) {
	if stmt.File != "" {
		return 0, sqlerr.Unsupported("COPY with a file on the server").WithHint(`Use STDIN or STDOUT, as psql's \copy does.`)
	}
	s.snapshot()
	if !stmt.From {
		return s.copyTo(stmt)
	}
	err = s.attempt(c, func(r *query.Runner) error {
		rows, err = change.CopyFrom(r, stmt, func(binary bool, columns int) (io.Reader, error) {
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
	out := &copyOutput{session: s, options: stmt.Options}
	if _, err := s.dispatch(&call{stmt: source, out: out}); err != nil {
		return 0, err
	}
	if out.encoder == nil {
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "COPY query must have a RETURNING clause")
	}
	if err := out.encoder.End(s.client.CopyData); err != nil {
		return 0, err
	}
	return out.count, s.client.CopyDone()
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

// copyOutput sends a result as the data of COPY TO.
type copyOutput struct {
	session *Session
	options []ast.Option
	encoder *formats.Output
	count   int64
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
	client := o.session.client
	if err := client.CopyOut(format.Binary, len(columns)); err != nil {
		return err
	}
	o.encoder = formats.NewOutput(format, names, columnTypes, new(o.session.style()))
	return o.encoder.Begin(client.CopyData)
}

func (o *copyOutput) rows(b *vector.Batch) error {
	o.count += int64(b.N)
	return o.encoder.Write(b, o.session.client.CopyData)
}
