package dataset

import (
	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/formats/parquet"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func (v *surveyor) addParquet(s *Source, h *handle) (err error) {
	if s.parquet, err = parquet.Open(h, h.size); err != nil {
		return err
	}
	s.Rows, s.Description = s.parquet.Rows, "Parquet"
	for field, guess := range infer.Names(s.parquet.Headings()) {
		column, err := v.place(s, field, guess)
		if err != nil {
			return err
		}
		if column >= 0 {
			if err := v.widen(&v.Columns[column], s, &s.parquet.Fields[field]); err != nil {
				return err
			}
		}
	}
	return nil
}

// widen makes a column take the values of one more file.
func (v *surveyor) widen(c *Column, s *Source, f *parquet.Field) error {
	given := v.options.given(c.Name)
	switch common, ok := commonType(c.Needs, f.Type); {
	case f.Refusal != nil:
		c.Refusal = sqlerr.From(s.blame(f.Refusal)).WithHint("Give --omit %s to leave it out.", c.Name)
		c.Needs = types.Of(types.Text)
	case c.Refusal != nil:
	case c.Needs == types.Type{}:
		c.Needs = f.Type
	case ok:
		c.Needs = common
	case given.Is(types.Unknown):
		return sqlerr.New(sqlerr.DatatypeMismatch, "column %s is %v here, and %v in the files before", c.Name, f.Type, c.Needs).
			WithHint("Give --type %s=text, or another type that takes both.", c.Name)
	}
	if given.Is(types.Unknown) {
		c.Type = c.Needs
	}
	return nil
}

// commonType returns a type that holds the values of two exactly.
func commonType(a, b types.Type) (types.Type, bool) {
	whole := func(t types.Type) bool { return t.Kind == types.Int2 || t.Kind == types.Int4 || t.Kind == types.Int8 }
	exact := func(t types.Type) bool { return whole(t) || t.Kind == types.Numeric }
	kind := types.Numeric
	switch {
	case a == b || a.Array != b.Array:
		return a, a == b
	case whole(a) && whole(b):
		kind = types.Int8
	case !exact(a) || !exact(b):
		return a, false
	}
	common := types.Of(kind)
	common.Array = a.Array
	return common, true
}
