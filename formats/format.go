// Package formats reads and writes rows in the text, CSV and binary forms of PostgreSQL's COPY, and encodes
// values for the wire. It knows nothing of queries or of sockets.
package formats

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/formats/codepage"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Format is the checked options of a COPY.
type Format struct {
	// Binary is also set for Parquet, which its own package reads and writes.
	Binary, Parquet bool
	// Encoding is what that option names, or nil.
	Encoding *codepage.Page

	csv                      bool
	header                   header
	delimiter, quote, escape byte
	null                     string
	// The forces have a flag for each column.
	forceQuote, forceNotNull, forceNull []bool
}

type header uint8

const (
	headerNone header = iota
	headerSkip
	headerMatch
)

// options maps the name of each option that was given to it.
type options map[string]ast.Option

// text returns the value of an option, or its default.
func (o options) text(name, fallback string) string {
	if option, ok := o[name]; ok {
		return option.Value
	}
	return fallback
}

func (o options) has(name string) bool {
	_, ok := o[name]
	return ok
}

// NewFormat checks the options of a COPY FROM or TO with the given columns. Omitted names the table's others.
func NewFormat(list []ast.Option, from bool, columns []string, omitted ...string) (*Format, error) {
	f, given := &Format{}, options{}
	for _, option := range list {
		if given.has(option.Name) {
			return nil, sqlerr.New(sqlerr.SyntaxError, "conflicting or redundant options").At(int(option.Pos))
		}
		if err := f.apply(option, from); err != nil {
			return nil, err
		}
		given[option.Name] = option
	}
	if err := f.setCharacters(given); err != nil {
		return nil, err
	}
	for _, force := range []struct {
		name  string
		from  bool
		flags *[]bool
	}{{"force_quote", false, &f.forceQuote}, {"force_not_null", true, &f.forceNotNull}, {"force_null", true, &f.forceNull}} {
		*force.flags = make([]bool, len(columns))
		if option, ok := given[force.name]; ok {
			if err := f.checkForce(option, force.from, from); err != nil {
				return nil, err
			}
			if err := markColumns(*force.flags, option, columns, omitted); err != nil {
				return nil, err
			}
		}
	}
	return f, nil
}

// apply checks an option by itself, and notes those that need no other.
func (f *Format) apply(option ast.Option, from bool) error {
	switch option.Name {
	case "format", "delimiter", "null", "quote", "escape", "encoding":
		if !option.HasValue {
			return sqlerr.New(sqlerr.SyntaxError, "%s requires a parameter", option.Name)
		}
	case "force_quote", "force_not_null", "force_null":
		if option.List == nil && (option.Name != "force_quote" || option.Value != "*") {
			return invalid(`argument to option "%s" must be a list of column names`, option.Name).At(int(option.Pos))
		}
	case "freeze": // rows are always stored in their final form
		if _, ok := truth(option); !ok {
			return sqlerr.New(sqlerr.SyntaxError, "freeze requires a Boolean value")
		}
	case "header":
		return f.setHeader(option, from)
	default:
		return sqlerr.New(sqlerr.SyntaxError, `option "%s" not recognized`, option.Name).At(int(option.Pos))
	}
	switch option.Name {
	case "format":
		f.csv, f.Parquet = option.Value == "csv", option.Value == "parquet"
		if f.Binary = f.Parquet || option.Value == "binary"; !f.csv && !f.Binary && option.Value != "text" {
			return invalid(`COPY format "%s" not recognized`, option.Value).At(int(option.Pos))
		}
	case "encoding":
		named, err := codepage.Named(option.Value)
		if f.Encoding = &named; err != nil {
			return sqlerr.From(err).At(int(option.Pos))
		}
	}
	return nil
}

func truth(option ast.Option) (value, ok bool) {
	switch strings.ToLower(option.Value) {
	case "true", "on", "1":
		return true, true
	case "false", "off", "0":
		return false, true
	default:
		return true, !option.HasValue
	}
}

func (f *Format) setHeader(option ast.Option, from bool) error {
	switch on, ok := truth(option); {
	case ok && on:
		f.header = headerSkip
	case ok:
	case !strings.EqualFold(option.Value, "match"):
		return sqlerr.New(sqlerr.SyntaxError, `header requires a Boolean value or "match"`)
	case !from:
		return refused(`cannot use "%s" with HEADER in COPY TO`, option.Value)
	default:
		f.header = headerMatch
	}
	return nil
}

func (f *Format) setCharacters(given options) error {
	delimiter, null := given.text("delimiter", "\t"), given.text("null", `\N`)
	if f.csv {
		delimiter, null = given.text("delimiter", ","), given.text("null", "")
	}
	quote := given.text("quote", `"`)
	escape := given.text("escape", quote)
	switch {
	case f.Binary && given.has("delimiter"):
		return sqlerr.New(sqlerr.SyntaxError, "cannot specify DELIMITER in BINARY mode")
	case f.Binary && given.has("null"):
		return sqlerr.New(sqlerr.SyntaxError, "cannot specify NULL in BINARY mode")
	case len(delimiter) != 1:
		return refused("COPY delimiter must be a single one-byte character")
	case strings.ContainsAny(delimiter, "\r\n"):
		return invalid("COPY delimiter cannot be newline or carriage return")
	case strings.ContainsAny(null, "\r\n"):
		return invalid("COPY null representation cannot use newline or carriage return")
	case !f.csv && strings.ContainsAny(delimiter, `\.abcdefghijklmnopqrstuvwxyz0123456789`):
		return invalid(`COPY delimiter cannot be "%s"`, delimiter)
	case f.Binary && f.header != headerNone:
		return refused("cannot specify HEADER in BINARY mode")
	case !f.csv && given.has("quote"):
		return refused("COPY quote available only in CSV mode")
	case len(quote) != 1:
		return refused("COPY quote must be a single one-byte character")
	case f.csv && delimiter == quote:
		return invalid("COPY delimiter and quote must be different")
	case !f.csv && given.has("escape"):
		return refused("COPY escape available only in CSV mode")
	case len(escape) != 1:
		return refused("COPY escape must be a single one-byte character")
	case strings.ContainsAny(quote+escape, "\r\n"):
		return sqlerr.Unsupported("a line break as the quote or escape of COPY")
	case strings.Contains(null, delimiter):
		return refused("COPY delimiter must not appear in the NULL specification")
	case f.csv && strings.Contains(null, quote):
		return refused("CSV quote character must not appear in the NULL specification")
	}
	f.delimiter, f.null, f.quote, f.escape = delimiter[0], null, quote[0], escape[0]
	if !f.csv {
		f.quote, f.escape = '\\', '\\'
	}
	return nil
}

func (f *Format) checkForce(option ast.Option, needsFrom, from bool) error {
	words := strings.ReplaceAll(option.Name, "_", " ")
	switch {
	case !f.csv:
		return refused("COPY %s available only in CSV mode", words)
	case from && !needsFrom:
		return refused("COPY %s only available using COPY TO", words)
	case needsFrom && !from:
		return refused("COPY %s only available using COPY FROM", words)
	}
	return nil
}

// markColumns sets the flags of the columns that an option lists.
func markColumns(flags []bool, option ast.Option, columns, omitted []string) error {
	for i := range flags {
		flags[i] = option.List == nil
	}
	for _, name := range option.List {
		switch i := slices.Index(columns, name); {
		case i >= 0 && flags[i]:
			return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" specified more than once`, name)
		case i >= 0:
			flags[i] = true
		case slices.Contains(omitted, name):
			return sqlerr.New(sqlerr.InvalidColumnReference, `%s column "%s" not referenced by COPY`, strings.ToUpper(option.Name), name)
		default:
			return sqlerr.New(sqlerr.UndefinedColumn, `column "%s" does not exist`, name)
		}
	}
	return nil
}

func invalid(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
}

func refused(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.FeatureNotSupported, format, args...)
}

func malformed(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.BadCopyFileFormat, format, args...)
}
