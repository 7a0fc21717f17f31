package files

import (
	"context"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats/dataset"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// Survey finds the columns of a call of read_csv or read_parquet.
func (r *Root) Survey(ctx context.Context, call bind.FileCall, st catalog.Storage, notice func(*sqlerr.Error)) (catalog.External, error) {
	options, err := optionsOf(call)
	if err != nil {
		return nil, err
	}
	var files []dataset.File
	for _, pattern := range call.Paths {
		paths, err := r.glob(ctx, pattern)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			files = append(files, dataset.File{Name: path, Open: func() (*os.File, error) { return r.Open(path) }})
		}
	}
	t, err := dataset.Survey(ctx, files, options, st)
	if e, ok := err.(*sqlerr.Error); ok { //nolint:errorlint // Survey does not wrap.
		return nil, e.WithHint("%s", asArguments(e.Hint))
	} else if err != nil {
		return nil, err
	}
	for _, note := range t.Notes {
		notice(sqlerr.New(sqlerr.SuccessfulCompletion, "%s", asArguments(note)))
	}
	return relation{t}, nil
}

func optionsOf(call bind.FileCall) (*dataset.Options, error) {
	options, flags := &dataset.Options{}, flag.NewFlagSet(call.Function, flag.ContinueOnError)
	options.Declare(flags, bind.ParseType)
	options.Format = strings.TrimPrefix(call.Function, "read_")
	for _, option := range call.Options {
		f := flags.Lookup(strings.ReplaceAll(option.Name, "_", "-"))
		if f == nil || f.Name == "format" || options.Format == dataset.Parquet && !slices.Contains([]string{"omit", "rename", "type"}, f.Name) {
			return nil, sqlerr.New(sqlerr.UndefinedFunction, `%s has no argument "%s"`, call.Function, option.Name)
		}
		if err := f.Value.Set(option.Value); err != nil {
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, `invalid value "%s" for %s: %v`, option.Value, option.Name, err)
		}
	}
	return options, nil
}

// asArguments respells the flags in a hint: --date-order dmy becomes date_order => 'dmy'.
func asArguments(hint string) string {
	flags := regexp.MustCompile(`--[a-z-]+( (point|comma|dmy|mdy|ymd|yes|no|none|backslash|0|1|\w+=text)\b)?`)
	return flags.ReplaceAllStringFunc(hint, func(flag string) string {
		name, value, hasValue := strings.Cut(flag[len("--"):], " ")
		if name = strings.ReplaceAll(name, "-", "_"); hasValue {
			return fmt.Sprintf("%s => '%s'", name, value)
		}
		return "the argument " + name
	})
}

// relation implements catalog.External.
type relation struct{ table *dataset.Table }

func (r relation) Columns() []catalog.Column {
	columns := make([]catalog.Column, len(r.table.Columns))
	for i, c := range r.table.Columns {
		columns[i] = catalog.Column{Name: c.Name, Type: c.Type}
	}
	return columns
}

func (r relation) Rows() int64 { return r.table.Rows }

func (r relation) Open(ordinals []int) (int, catalog.MorselReader, error) {
	for _, ordinal := range ordinals {
		if refusal := r.table.Columns[ordinal].Refusal; refusal != nil {
			return 0, nil, refusal.WithHint("Select the other columns.")
		}
	}
	morsels := r.table.Morsels()
	return len(morsels), func(ctx context.Context, morsel int, st catalog.Storage, emit func(*vector.Batch) error) error {
		return morsels[morsel].Read(ctx, ordinals, st, emit)
	}, nil
}
