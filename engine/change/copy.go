package change

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/formats"
	"github.com/simdsrv/simdsrv/formats/codepage"
	"github.com/simdsrv/simdsrv/formats/parquet"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// CopyColumns returns the ordinals of the columns that a COPY lists, or, if it lists none, of all that are not generated.
func CopyColumns(t *catalog.Table, list []string) ([]int, error) {
	var ordinals []int
	for _, name := range list {
		ordinal, err := names.Column(t, name)
		if err != nil {
			return nil, err
		}
		if t.Columns[ordinal].Generated != "" {
			return nil, sqlerr.New(sqlerr.InvalidColumnReference, `column "%s" is a generated column`, name)
		}
		if slices.Contains(ordinals, ordinal) {
			return nil, sqlerr.New(sqlerr.DuplicateColumn, `column "%s" specified more than once`, name)
		}
		ordinals = append(ordinals, ordinal)
	}
	for i, c := range t.Columns {
		if len(list) == 0 && c.Generated == "" {
			ordinals = append(ordinals, i)
		}
	}
	return ordinals, nil
}

// CopyFormat checks the options of a COPY with the listed columns of a table, which also has the omitted ones.
// The format always has an encoding.
func CopyFormat(values *settings.Values, options []ast.Option, from bool, listed, omitted []string) (*formats.Format, error) {
	format, err := formats.NewFormat(options, from, listed, omitted...)
	if err != nil || format.Encoding != nil && !format.Binary {
		return format, err
	}
	format.Encoding = &codepage.Page{}
	if !format.Parquet {
		*format.Encoding, err = codepage.Named(values.Encoding)
	}
	if format.Binary && !format.Encoding.IsUTF8() {
		return nil, sqlerr.Unsupported("binary COPY with a client_encoding other than UTF8")
	}
	return format, err
}

// CopyFrom runs COPY FROM and returns the number of rows added. It calls open for the data once nothing
// but the data can make it fail. It is for txn.Tx.Attempt to call.
func CopyFrom(r *query.Runner, stmt *ast.Copy, open func(binary bool, columns int) (io.Reader, error)) (int64, error) {
	t, err := r.Scope().Relation(stmt.Table)
	if err != nil {
		return 0, err
	}
	if t.Kind != catalog.KindTable {
		return 0, sqlerr.New(sqlerr.WrongObjectType, `cannot copy to %s "%s"`, t.Kind, t.Name)
	}
	l, err := newLoader(r, t, stmt)
	if err != nil {
		return 0, err
	}
	target, err := acquire(r, t, "COPY FROM", true)
	if err != nil {
		return 0, err
	}
	defer target.Close()
	data, err := open(l.input.Format.Binary, len(l.ordinals))
	if err != nil {
		return 0, err
	}
	var input input = &l.input
	if l.input.Format.Parquet {
		input = &parquet.Input{Table: t.Name, Columns: l.input.Columns, Listed: stmt.Columns != nil, Storage: l.input.Storage}
	}
	l.writer, data = target.Writer, l.input.Format.Encoding.Reader(data)
	if l.defaults == nil && l.where == nil && l.checks == nil && slices.IsSorted(l.ordinals) {
		l.added, err = input.Load(r.Context(), data, l.writer)
	} else {
		_, err = input.Read(r.Context(), data, l.add)
	}
	if err != nil {
		return 0, err
	}
	return l.added, target.finish(r)
}

// input is the data of a COPY in some format.
type input interface {
	Load(ctx context.Context, r io.Reader, w *catalog.Writer) (int64, error)
	Read(ctx context.Context, r io.Reader, consume func(*vector.Batch) error) (int64, error)
}

type projector = func(*vector.Batch) (*vector.Batch, error)

// loader completes, filters and checks the rows of a COPY.
type loader struct {
	table  *catalog.Table
	input  formats.Input
	writer *catalog.Writer
	added  int64
	// ordinals are the columns in the data, and missing the others.
	ordinals, missing []int
	// generated are those of the missing that are computed from the others.
	generated []int
	// Each of these is nil if there is nothing to evaluate.
	defaults, generate, where, checks projector

	whole, selected *vector.Batch
	rows            vector.Rows
	kept            []uint32
}

func newLoader(r *query.Runner, t *catalog.Table, stmt *ast.Copy) (l *loader, err error) {
	l = &loader{
		table: t, input: formats.Input{Table: t.Name, Storage: r.Storage()},
		whole: vector.NewBatch(len(t.Columns)), selected: vector.NewBatch(len(t.Columns)),
	}
	l.rows.K = l.input.Storage.Kernels
	if l.ordinals, err = CopyColumns(t, stmt.Columns); err != nil {
		return nil, err
	}
	var listed []string
	for _, ordinal := range l.ordinals {
		l.input.Columns, listed = append(l.input.Columns, t.Columns[ordinal]), append(listed, t.Columns[ordinal].Name)
	}
	var omitted []string
	for i, c := range t.Columns {
		if !slices.Contains(l.ordinals, i) {
			l.missing, omitted = append(l.missing, i), append(omitted, c.Name)
		}
	}
	if l.input.Format, err = CopyFormat(r.Settings, stmt.Options, true, listed, omitted); err != nil {
		return nil, err
	}
	return l, l.compile(r, stmt.Where)
}

func (l *loader) compile(r *query.Runner, condition ast.Expr) (err error) {
	var defaults, generate, where, checks []bind.Scalar
	for _, ordinal := range l.missing {
		column := &l.table.Columns[ordinal]
		if defaults = append(defaults, bind.Scalar{Usage: bind.AsDefault, Target: column}); column.Generated != "" {
			l.generated, generate = append(l.generated, ordinal), append(generate, bind.Scalar{Usage: bind.AsGenerated, Target: column})
		}
	}
	if condition != nil {
		where = []bind.Scalar{{Expr: condition, Usage: bind.AsCopyWhere}}
	}
	for _, check := range l.table.Checks {
		e, err := postgres.ParseExpr(check.SQL)
		if err != nil {
			return err
		}
		checks = append(checks, bind.Scalar{Expr: e, Usage: bind.AsCheck})
	}
	if l.defaults, err = project(r, defaults, nil); err != nil {
		return err
	}
	if l.generate, err = project(r, generate, l.table); err != nil {
		return err
	}
	if l.where, err = project(r, where, l.table); err != nil {
		return err
	}
	l.checks, err = project(r, checks, l.table)
	return err
}

func project(r *query.Runner, list []bind.Scalar, over *catalog.Table) (projector, error) {
	if len(list) == 0 {
		return nil, nil
	}
	bound, err := bind.Scalars(list, over, r.BindOptions())
	if err != nil {
		return nil, err
	}
	return r.Projector(bound), nil
}

// add takes a batch with the columns of the data.
func (l *loader) add(data *vector.Batch) error {
	l.whole.N = data.N
	for i, ordinal := range l.ordinals {
		l.whole.Alias(ordinal, data, i)
	}
	if l.defaults != nil {
		defaults, err := l.defaults(data)
		if err != nil {
			return err
		}
		for i, ordinal := range l.missing {
			l.whole.Alias(ordinal, defaults, i)
		}
	}
	if l.where == nil {
		return l.write(l.whole)
	}
	return l.addWhere()
}

func (l *loader) addWhere() error {
	result, err := l.where(l.whole)
	if err != nil {
		return err
	}
	l.kept = l.kept[:0]
	for i, x := range vector.Values[int64](result.Col(0)) {
		if x != 0 && !result.Col(0).IsNull(i) {
			l.kept = append(l.kept, uint32(i))
		}
	}
	if len(l.kept) == 0 {
		return nil
	}
	l.rows.SetList(l.kept)
	l.selected.Select(l.whole, &l.rows)
	err = l.write(l.selected)
	if failed, ok := errors.AsType[*catalog.RowError](err); ok {
		return &catalog.RowError{Row: int(l.kept[failed.Row]), Err: failed.Err}
	}
	return err
}

func (l *loader) write(b *vector.Batch) error {
	if l.generate != nil {
		values, err := l.generate(b)
		if err != nil {
			return err
		}
		for i, ordinal := range l.generated {
			b.Alias(ordinal, values, i)
		}
	}
	l.added += int64(b.N)
	if err := l.writer.Append(b); err != nil || l.checks == nil {
		return err
	}
	passed, err := l.checks(b)
	if err != nil {
		return err
	}
	return verify(l.table, b, passed, l.input.Storage.Style)
}
