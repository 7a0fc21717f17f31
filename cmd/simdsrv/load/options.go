package load

import (
	"cmp"
	"errors"
	"flag"
	"io"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/formats/dataset"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
)

const defaultURL = "postgres://postgres@127.0.0.1:5433/postgres"

// Options are the command's arguments.
type Options struct {
	url, password string
	// table is SQL text.
	table   string
	dryRun  bool
	dataset dataset.Options
	paths   []string
}

// Flags declares the flags.
func (o *Options) Flags() *flag.FlagSet {
	f := flag.NewFlagSet("simdsrv load", flag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.StringVar(&o.url, "url", "", "Connect to this `URL`. Default: SIMDSRV_URL, or "+defaultURL+".")
	f.Func("table", "Load all the files into the table of this `name`. Default: that of each file.", func(s string) error {
		parts, ok := names.Split(s, '.')
		if !ok || len(parts) == 0 || len(parts) > 2 {
			return errors.New("want a table or schema.table, in double quotes if need be")
		}
		for i, part := range parts {
			parts[i] = ast.QuoteIdent(part)
		}
		o.table = strings.Join(parts, ".")
		return nil
	})
	f.BoolVar(&o.dryRun, "dry-run", false, "Show the guess without connecting.")
	o.dataset.Declare(f, bind.ParseType)
	return f
}

// Parse reads the arguments, among which flags and files may come in any order.
func Parse(args []string, getenv func(string) string) (*Options, error) {
	o, last := &Options{}, []string(nil)
	if i := slices.Index(args, "--"); i >= 0 {
		args, last = args[:i], args[i+1:]
	}
	for f := o.Flags(); len(args) > 0; {
		if err := f.Parse(args); err != nil {
			return nil, err
		}
		if args = f.Args(); len(args) > 0 {
			o.paths, args = append(o.paths, args[0]), args[1:]
		}
	}
	o.paths, o.url, o.password = append(o.paths, last...), cmp.Or(o.url, getenv("SIMDSRV_URL"), defaultURL), getenv("SIMDSRV_PASSWORD")
	switch {
	case len(o.paths) == 0:
		return nil, errors.New("name a file to load")
	case o.table == "" && slices.Contains(o.paths, "-"):
		return nil, errors.New("standard input needs --table")
	}
	return o, nil
}
