// Package dataset treats some files as one table. Survey reads them through and settles the names and types of
// the columns; a second pass then gives the rows, as vectors or as the data of a COPY. It knows nothing of paths,
// of queries or of connections.
//
// Hints name options as the load command spells them.
package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/formats/records"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Table is what a survey has found. It is immutable.
type Table struct {
	Columns []Column
	Sources []*Source
	// Notes tell of what a user might not expect.
	Notes []string
	Rows  int64
}

// Column is a column of a table.
type Column struct {
	Name string
	Type types.Type
	// Needs is the narrowest type that loses nothing of the values.
	Needs types.Type
	// Chosen says that the user has named the type.
	Chosen bool
	// Refusal is set if the values cannot be read.
	Refusal *sqlerr.Error

	reading infer.Reading
}

func indexOf(columns []Column, name string) int {
	return slices.IndexFunc(columns, func(c Column) bool { return c.Name == name })
}

// surveyor gathers a table from its files, whose columns go together by name.
type surveyor struct {
	Table
	options *Options
	storage catalog.Storage
	// tallies has an entry for each column of a table of text.
	tallies []*infer.Column
	// guessed holds the names that the columns have before the options change them.
	guessed map[string]bool
}

// Survey reads all of each text file, and the footer of each Parquet file.
func Survey(ctx context.Context, files []File, o *Options, st catalog.Storage) (_ *Table, err error) {
	defer sqlerr.Recover(&err)
	v := &surveyor{options: o, storage: st, guessed: map[string]bool{}}
	for _, f := range files {
		if err := v.add(ctx, &Source{File: f}); err != nil {
			return nil, f.blame(err)
		}
	}
	if err := v.checkOptions(); err != nil {
		return nil, err
	}
	if err := v.decide(); err != nil {
		return nil, err
	}
	for _, c := range v.Columns {
		if strings.Contains(ast.ReservedWords+ast.FunctionWords+" ", " "+c.Name+" ") {
			v.note("column %s is a word of SQL, so queries must write it as %s", c.Name, ast.QuoteIdent(c.Name))
		}
	}
	return &v.Table, nil
}

func (v *surveyor) note(format string, args ...any) {
	v.Notes = append(v.Notes, fmt.Sprintf(format, args...))
}

func (v *surveyor) add(ctx context.Context, s *Source) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	h, err := s.open()
	if err != nil {
		return err
	}
	defer h.close()
	isParquet := v.format(s) == Parquet || v.options.Format == "" && h.isParquet()
	switch {
	case len(v.Sources) > 0 && isParquet != (v.Sources[0].parquet != nil):
		return sqlerr.New(sqlerr.FeatureNotSupported, "Parquet and text files cannot be read together").WithHint("Load one kind after the other.")
	case isParquet:
		err = v.addParquet(s, h)
	default:
		err = v.addText(ctx, s, h)
	}
	v.Sources, v.Rows = append(v.Sources, s), v.Rows+s.Rows
	return err
}

// format returns the format that the user or the file's name claims, if any.
func (v *surveyor) format(s *Source) string {
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(s.Name), ".gz"), ".zst")
	byName := map[string]string{".parquet": Parquet, ".geojson": GeoJSON, ".json": anyJSON, ".jsonl": anyJSON, ".ndjson": anyJSON}
	return cmp.Or(v.options.Format, byName[path.Ext(name)])
}

// place makes a field of a source the column that was guessed to be so called, and returns that, or -1 if it is
// left out.
func (v *surveyor) place(s *Source, field int, guess string) (int, error) {
	v.guessed[guess] = true
	name := v.options.name(guess)
	column := indexOf(v.Columns, name)
	switch {
	case name == "":
		return -1, nil
	case slices.Contains(s.Columns, column):
		return 0, sqlerr.New(sqlerr.DuplicateColumn, "two columns would be called %s", name)
	case column >= 0:
	case len(v.Columns) == records.MaxColumns:
		return 0, records.ErrTooWide()
	default:
		_, chosen := v.options.types[name]
		column, v.Columns = len(v.Columns), append(v.Columns, Column{Name: name, Type: v.options.given(name), Chosen: chosen})
	}
	s.Columns, s.fields = append(s.Columns, column), append(s.fields, field)
	return column, nil
}

// checkOptions refuses one that names no column.
func (v *surveyor) checkOptions() error {
	unknown := func(option, name string, known []string) error {
		return sqlerr.New(sqlerr.UndefinedColumn, "there is no column %s to %s", name, option).WithHint("The columns are %s.", strings.Join(known, ", "))
	}
	for _, name := range slices.Concat(v.options.omitted, slices.Sorted(maps.Keys(v.options.renamed))) {
		if !v.guessed[name] {
			return unknown("omit or rename", name, slices.Sorted(maps.Keys(v.guessed)))
		}
	}
	var names []string
	for _, c := range v.Columns {
		names = append(names, c.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(v.options.types)) {
		if !slices.Contains(names, name) {
			return unknown("give a type", name, names)
		}
	}
	if len(names) == 0 {
		return sqlerr.New(sqlerr.BadCopyFileFormat, "there are no columns to read")
	}
	return nil
}

func (v *surveyor) decide() error {
	known := v.options.conventions
	for _, s := range v.Sources {
		known.Semicolons = known.Semicolons || s.text != nil && s.text.layout != nil && s.text.layout.Delimiter == ';'
		if _, isJSON := s.syntax().(*records.JSON); !isJSON && len(s.Columns) < len(v.Columns) {
			v.note("%q has only %d of the %d columns", s.Name, len(s.Columns), len(v.Columns))
		}
	}
	readings, notes, err := infer.Decide(v.tallies, known)
	for i, r := range readings {
		c := &v.Columns[i]
		c.Type, c.Needs, c.reading = r.Type, r.Needs, r
	}
	v.Notes = append(v.Notes, notes...)
	return err
}

// blame names the file in an error.
func (f File) blame(err error) error {
	if cause, ok := errors.AsType[*sqlerr.Error](err); ok && cause.Code != sqlerr.QueryCanceled {
		named := *cause
		named.Message = fmt.Sprintf("%q: %s", f.Name, cause.Message)
		return &named
	}
	return err
}
