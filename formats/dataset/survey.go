package dataset

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/formats/records"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// headBytes is how much of a file the guess at its syntax sees.
const headBytes = 4 << 20

func (v *surveyor) addText(ctx context.Context, s *Source, h *handle) error {
	s.text = &text{footer: v.options.footer}
	known, err := s.text.findEncoding(h, v.options.encoding)
	if err != nil {
		return err
	}
	tallies, err := v.surveyText(ctx, s, h)
	if bad, ok := errors.AsType[misencoded](err); ok && !known && s.text.isWestern(h) {
		v.note("%q is read as %s, because line %d is not UTF-8; --encoding names another", s.Name, records.Windows1252, bad.line)
		s.text.encoding = records.Windows1252
		tallies, err = v.surveyText(ctx, s, h)
	}
	if bad, ok := errors.AsType[misencoded](err); ok {
		return sqlerr.New(sqlerr.CharacterNotInRepertoire, "%v %s", bad, s.text.encoding).
			WithHint("Give --encoding with the file's own, such as windows-1250, windows-1251 or shift_jis.")
	} else if err != nil {
		return err
	}
	if l := s.text.layout; l != nil && l.Skipped > 0 {
		v.note("%q has a title above line %d, %.60q, which is skipped; --skip 0 keeps it", s.Name, l.Skipped+1, l.Title)
	}
	if isTotal(s.text.lastLabel) {
		v.note("%q ends with a row %q, which is loaded like the others; --footer 1 leaves it out", s.Name, s.text.lastLabel)
	}
	s.Description = s.text.describe()
	return v.addTallies(s, tallies)
}

func (v *surveyor) findSyntax(t *text, h *handle, format string) error {
	r, done, err := t.decoded(&handle{file: h.file, size: h.size})
	if err != nil {
		return err
	}
	defer done()
	head, err := io.ReadAll(io.LimitReader(r, headBytes))
	if err != nil {
		return readFailure(err)
	}
	if format != CSV && (format != "" || records.LooksLikeJSON(head)) {
		j := records.SniffJSON(head)
		if format != JSON && !j.FindFeatures(head) && format == GeoJSON {
			return sqlerr.New(sqlerr.BadCopyFileFormat, "the file has no GeoJSON features")
		}
		t.syntax, t.start, t.headings, t.keys = j, extent{offset: int64(j.Offset), line: j.Line}, nil, map[string]int{}
		return nil
	}
	whole := len(head) < headBytes
	if err := t.check(head[:bytes.LastIndexAny(head, "\r\n")+1], 1); err != nil {
		return err
	}
	if t.layout, err = records.Sniff(v.storage.Kernels, head, whole, v.options.layout); err != nil {
		return err
	}
	t.syntax, t.start, t.headings = &t.layout.Dialect, extent{offset: int64(t.layout.Offset), line: t.layout.Line}, t.layout.Headings
	return t.check(head[:t.layout.Offset], 1)
}

// guessNames returns a name for each field.
func (v *surveyor) guessNames(t *text) ([]string, error) {
	names := v.options.names
	if t.layout != nil && t.layout.HeaderLine == 0 && names == nil && len(v.options.Target) == len(t.headings) {
		for _, c := range v.options.Target {
			names = append(names, c.Name)
		}
	}
	switch {
	case names == nil:
		return infer.Names(t.headings), nil
	case t.layout == nil:
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "JSON has no order of fields to give names to").WithHint("Give --rename.")
	case len(names) != len(t.headings):
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "there are %d names for %d fields", len(names), len(t.headings))
	default:
		return names, nil
	}
}

// surveyText returns a tally for each field.
func (v *surveyor) surveyText(ctx context.Context, s *Source, h *handle) (tallies []infer.Tally, err error) {
	t := s.text
	if err := v.findSyntax(t, h, v.format(s)); err != nil {
		return nil, err
	}
	names, err := v.guessNames(t)
	if err != nil {
		return nil, err
	}
	newTally := func(field int, heading string) infer.Tally {
		if t.layout != nil {
			heading = names[field]
		} else {
			heading = infer.Identifier(heading)
		}
		given := v.options.given(v.options.name(heading))
		return infer.Tally{Thorough: !given.Is(types.Unknown) && given.Category() != types.Of(types.Text).Category()}
	}
	s.Rows, t.regular, t.parts, tallies = 0, true, nil, make([]infer.Tally, len(t.headings))
	err = t.pass(ctx, h, v.storage, func(p *part) func() error {
		var own []infer.Tally
		var rows int64
		err := t.check(p.data, p.line)
		if err == nil {
			err = p.scan(func(cells []infer.Cell, line int64) error {
				for field := len(own); field < len(cells); field++ {
					own = append(own, newTally(field, p.scanner.Headings()[field]))
				}
				for field, c := range cells {
					own[field].Add(c, s.Name, line)
				}
				if rows++; p.last && t.layout != nil {
					t.lastLabel = strings.Clone(label(cells))
				}
				return nil
			})
		}
		return func() error {
			for local := range own {
				field := t.fieldOf(local, p.scanner.Headings())
				if field == len(tallies) {
					tallies = append(tallies, infer.Tally{})
				}
				tallies[field].Merge(&own[local])
			}
			if len(tallies) > records.MaxColumns {
				return records.ErrTooWide()
			}
			if t.compression == "" && t.encoding == records.UTF8 && rows > 0 {
				t.parts = append(t.parts, p.extent)
			}
			s.Rows, t.regular = s.Rows+rows, t.regular && p.scanner.Regular()
			return err
		}
	})
	return tallies, err
}

func (v *surveyor) addTallies(s *Source, tallies []infer.Tally) error {
	t := s.text
	names, err := v.guessNames(t)
	if err != nil {
		return err
	}
	// A delimiter at the end of each line makes no column, and nor does a spreadsheet's margin.
	named := slices.ContainsFunc(t.headings, func(heading string) bool { return heading != "" })
	for field, guess := range names {
		margin := named || field == len(names)-1 && field > 0
		if margin && strings.TrimSpace(t.headings[field]) == "" && tallies[field].Empty() && v.options.names == nil {
			continue
		}
		column, err := v.place(s, field, guess)
		if err != nil {
			return err
		}
		if column == len(v.tallies) {
			v.tallies = append(v.tallies, &infer.Column{Name: v.Columns[column].Name, Given: v.Columns[column].Type})
		}
		if column >= 0 {
			v.tallies[column].Tally.Merge(&tallies[field])
		}
	}
	return nil
}

// label returns the start of the first cell that is not empty.
func label(cells []infer.Cell) string {
	for _, c := range cells {
		if c.Text != "" {
			return c.Text[:min(len(c.Text), len("grand totals:"))]
		}
	}
	return ""
}

func isTotal(label string) bool {
	return slices.Contains([]string{"total", "totals", "grand_total", "sum", "summe", "gesamt", "totale", "totaal"}, infer.Identifier(label))
}
