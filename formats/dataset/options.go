package dataset

import (
	"errors"
	"flag"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/formats/records"
	"github.com/simdsrv/simdsrv/sql/types"
)

// The formats.
const (
	CSV     = "csv"
	JSON    = "json"
	GeoJSON = "geojson"
	Parquet = "parquet"

	// anyJSON may also be GeoJSON.
	anyJSON = "any JSON"
)

// Options override parts of the guess. The zero value overrides none.
type Options struct {
	Format string
	// Target holds the columns of the table that the rows are for, if that exists.
	Target []Column

	encoding    string
	layout      records.Given
	footer      int
	conventions infer.Conventions
	names       []string
	omitted     []string
	renamed     map[string]string
	types       map[string]types.Type
}

// Declare adds a flag for each option but Target.
func (o *Options) Declare(f *flag.FlagSet, parseType func(string) (types.Type, error)) {
	o.renamed, o.types = map[string]string{}, map[string]types.Type{}
	f.Func("format", "Read the files in this `format`: csv (with any delimiter), json, geojson or parquet.",
		choose(&o.Format, map[string]string{CSV: CSV, "tsv": CSV, JSON: JSON, "jsonl": JSON, GeoJSON: GeoJSON, Parquet: Parquet}))
	f.Func("encoding", "Read text in this `encoding`, such as windows-1250 or shift_jis.", func(s string) error {
		var ok bool
		if o.encoding, ok = records.EncodingNamed(s); !ok {
			return errors.New("want an encoding such as utf-8, utf-16le or windows-1250")
		}
		return nil
	})
	f.Func("delimiter", "Cut fields at this `character`, or at a tab or a space by that word.", character(&o.layout.Delimiter))
	f.Func("quote", "Take this `character` for the quote, or none. Default: \".", func(s string) error {
		if o.layout.Quote = new(byte); s == "none" {
			return nil
		}
		return character(o.layout.Quote)(s)
	})
	f.Func("escape", "Let this `character`, such as backslash, precede a quote inside quotes.", character(&o.layout.Escape))
	f.Func("header", "Say whether the first row names the columns: the `answer` is yes or no.",
		choose(&o.layout.Header, map[string]*bool{"yes": new(true), "true": new(true), "no": new(false), "false": new(false)}))
	f.Func("skip", "Skip this `number` of lines above the table.", func(s string) error {
		o.layout.Skip = new(0)
		return count(o.layout.Skip)(s)
	})
	f.Func("footer", "Skip this `number` of lines below the table, not counting empty ones.", count(&o.footer))
	f.StringVar(&o.layout.Null, "null", "", "Read this `text` as NULL in every column, as an empty field is.")
	f.BoolVar(&o.layout.Trim, "trim-spaces", false, "Drop the spaces around text that is not in quotes.")
	f.Func("decimal-mark", "Read numbers with this decimal `mark`: point or comma.",
		choose(&o.conventions.Mark, map[string]infer.Mark{"point": infer.Point, "comma": infer.Comma}))
	f.Func("date-order", "Read dates such as 03/04/2025 in this `order`: dmy, mdy or ymd.",
		choose(&o.conventions.Order, map[string]infer.Order{"dmy": infer.DMY, "mdy": infer.MDY, "ymd": infer.YMD}))
	f.Func("names", "Give all the fields of delimited text the names in this `list`.", eachItem(func(name string) error {
		o.names = append(o.names, name)
		return nil
	}))
	f.Func("omit", "Leave out the columns in this `list`.", eachItem(func(name string) error {
		o.omitted = append(o.omitted, name)
		return nil
	}))
	f.Func("rename", "Rename columns by this `list` of old=new.", eachPair(func(name, to string) error {
		o.renamed[name] = to
		return nil
	}))
	f.Func("type", "Set types by this `list` of column=type.", eachPair(func(name, text string) (err error) {
		o.types[name], err = parseType(text)
		return err
	}))
}

func choose[T any](into *T, choices map[string]T) func(string) error {
	return func(s string) error {
		var ok bool
		if *into, ok = choices[strings.ToLower(s)]; ok {
			return nil
		}
		return errors.New("want one of " + strings.Join(slices.Sorted(maps.Keys(choices)), ", "))
	}
}

func character(into *byte) func(string) error {
	return func(s string) error {
		if spelled, ok := map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "backslash": `\`}[s]; ok {
			s = spelled
		}
		if len(s) != 1 || s[0] == 0 || s[0] > '~' || s == "\n" || s == "\r" {
			return errors.New("want one ASCII character")
		}
		*into = s[0]
		return nil
	}
}

func count(into *int) func(string) error {
	return func(s string) (err error) {
		if *into, err = strconv.Atoi(s); err != nil || *into < 0 {
			return errors.New("want a number of lines")
		}
		return nil
	}
}

// eachItem cuts a list at the commas that are not in brackets.
func eachItem(take func(string) error) func(string) error {
	return func(list string) error {
		depth := 0
		for _, item := range strings.FieldsFunc(list, func(r rune) bool {
			depth += strings.Count("(", string(r)) - strings.Count(")", string(r))
			return r == ',' && depth == 0
		}) {
			if err := take(strings.TrimSpace(item)); err != nil {
				return err
			}
		}
		return nil
	}
}

func eachPair(take func(name, value string) error) func(string) error {
	return eachItem(func(item string) error {
		name, value, _ := strings.Cut(item, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if name == "" || value == "" {
			return errors.New("want a column, = and a value")
		}
		return take(name, value)
	})
}

// name returns what a column that is guessed to be so called is called in the end, or "" if it is left out.
func (o *Options) name(guess string) string {
	if slices.Contains(o.omitted, guess) {
		return ""
	}
	if to, ok := o.renamed[guess]; ok {
		guess = types.ClipName(to)
	}
	if indexOf(o.Target, guess) < 0 {
		if i := slices.IndexFunc(o.Target, func(c Column) bool { return infer.Identifier(c.Name) == guess }); i >= 0 {
			return o.Target[i].Name
		}
	}
	return guess
}

// given returns the type that a column must have. Its kind is Unknown if there is none.
func (o *Options) given(name string) types.Type {
	if t, ok := o.types[name]; ok {
		return t
	}
	if i := indexOf(o.Target, name); i >= 0 {
		return o.Target[i].Type
	}
	return types.Of(types.Unknown)
}
