// Package load is the command that sends files to a running server. It is an ordinary client.
package load

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats/dataset"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Terminal is what the command reads and writes besides its files.
type Terminal struct {
	In       io.Reader
	Out, Err io.Writer
}

type loader struct {
	*Options
	storage catalog.Storage
	bar     *bar
	// server is nil in a dry run.
	server *server
	report strings.Builder
}

// Run loads all the files in one transaction, and then prints what it has made.
func Run(ctx context.Context, o *Options, term Terminal) (err error) {
	l := &loader{Options: o, storage: catalog.Storage{Threads: runtime.GOMAXPROCS(0)}, bar: newBar(term.Err)}
	if l.storage.Kernels, err = kernels.New(kernels.Best()); err != nil {
		return err
	}
	defer l.bar.clear()
	if !o.dryRun {
		if l.server, err = connect(ctx, o.url, o.password); err != nil {
			return err
		}
		defer l.server.close()
	}
	in := inputs{stdin: term.In}
	defer in.close()
	if err := in.gather(o); err != nil {
		return err
	}
	for _, group := range in.groups {
		if err := l.load(ctx, group); err != nil {
			return err
		}
	}
	if l.server != nil {
		if err := l.server.exec(ctx, "COMMIT"); err != nil {
			return err
		}
	}
	l.bar.clear()
	_, err = io.WriteString(term.Out, l.report.String())
	return err
}

func (l *loader) load(ctx context.Context, g *group) (err error) {
	start, options := time.Now(), l.dataset
	exists := false
	if l.server != nil {
		if options.Target, exists, err = l.server.columns(ctx, g.table); err != nil {
			return err
		}
	}
	for i := range g.files {
		g.files[i].Progress = l.bar.advance
	}
	l.bar.start("reading "+g.table, g.bytes)
	t, err := dataset.Survey(ctx, g.files, &options, l.storage)
	if err != nil {
		return err
	}
	if err := check(t, g.table, options.Target, exists); err != nil {
		return err
	}
	if l.server != nil {
		l.bar.start("loading "+g.table, g.bytes)
		if err := l.send(ctx, t, g.table, exists); err != nil {
			return err
		}
	}
	l.describe(t, g.table, exists, time.Since(start))
	return nil
}

func (l *loader) send(ctx context.Context, t *dataset.Table, table string, exists bool) error {
	if !exists {
		if err := l.server.exec(ctx, definition(t, table)); err != nil {
			return err
		}
	}
	for _, s := range t.Sources {
		var names []string
		for _, column := range s.Columns {
			names = append(names, ast.QuoteIdent(t.Columns[column].Name))
		}
		if names == nil && s.Rows > 0 {
			return fmt.Errorf("%q has rows, but no columns", s.Name)
		} else if s.Rows == 0 {
			continue
		}
		err := t.Copy(ctx, s, l.storage, func(options string, data io.Reader) (int64, error) {
			return l.server.copy(ctx, fmt.Sprintf("COPY %s (%s) FROM STDIN (%s)", table, strings.Join(names, ", "), options), data)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func definition(t *dataset.Table, table string) string {
	var columns []string
	for _, c := range t.Columns {
		columns = append(columns, "  "+ast.QuoteIdent(c.Name)+" "+c.Type.String())
	}
	return "CREATE TABLE " + table + " (\n" + strings.Join(columns, ",\n") + "\n);"
}

func (l *loader) describe(t *dataset.Table, table string, existed bool, elapsed time.Duration) {
	w := &l.report
	if w.Len() > 0 {
		w.WriteByte('\n')
	}
	for _, s := range t.Sources {
		fmt.Fprintf(w, "-- %q: %s, %s\n", s.Name, s.Description, rows(s.Rows))
	}
	for _, note := range t.Notes {
		fmt.Fprintf(w, "-- Note: %s.\n", note)
	}
	if !existed {
		fmt.Fprintln(w, definition(t, table))
	}
	switch elapsed = elapsed.Round(time.Millisecond); {
	case l.dryRun:
		fmt.Fprintln(w, "-- Nothing was loaded.")
	case existed:
		fmt.Fprintf(w, "-- Appended %s to %s in %v.\n", rows(t.Rows), table, elapsed)
	default:
		fmt.Fprintf(w, "-- Loaded %s into %s in %v.\n", rows(t.Rows), table, elapsed)
	}
}

func rows(n int64) string {
	if n == 1 {
		return "1 row"
	}
	return fmt.Sprint(n, " rows")
}

// Explain returns an error of Run with its place and its hint, a line each.
func Explain(err error) string {
	e, ok := errors.AsType[*sqlerr.Error](err)
	if !ok {
		return err.Error()
	}
	text := e.Error()
	for _, part := range [...][2]string{{"at ", e.Where}, {"", e.Detail}, {"", e.Hint}} {
		if part[1] != "" {
			text += "\n  " + part[0] + part[1]
		}
	}
	return text
}
