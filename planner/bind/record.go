package bind

import (
	"fmt"
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// record is what is known of the fields of a value of type record, or of the elements of an array of them.
type record struct {
	fields []field
	// built is the expression that makes the record of these fields. For any other, only their names and types hold.
	built plan.Expr
}

// sameFields notes that e, if it holds records, holds those of from.
func (b *binder) sameFields(e, from plan.Expr) {
	if e.Type().Kind == types.Record && b.records[from] != nil {
		b.records[e] = b.records[from]
	}
}

func (b *binder) newRow(fields []field) plan.Expr {
	args := make([]plan.Expr, 0, 2*len(fields))
	for _, f := range fields {
		args = append(args, text(f.name), f.expr)
	}
	b.spend(len(fields))
	row := b.callBuiltin("$row", types.Of(types.Record), args...)
	b.records[row] = &record{fields, row}
	return row
}

func (s *scope) row(e *ast.Row) plan.Expr {
	list := s.expandList(e.Fields)
	checkTargetCount(len(list))
	fields := make([]field, len(list))
	for i, o := range list {
		fields[i] = field{fmt.Sprintf("f%d", i+1), s.typed(o)}
	}
	return s.newRow(fields)
}

// expandList binds a list in which a star stands for several values.
func (s *scope) expandList(list []ast.Expr) []operand {
	out := make([]operand, 0, len(list))
	for _, e := range list {
		if star, ok := e.(*ast.Star); ok {
			for _, f := range s.expandStar(star) {
				out = append(out, operand{s.use(f.at, f.expr, star.Position()), e})
			}
		} else if f, ok := e.(*ast.Field); ok && f.Name == "" {
			for _, one := range s.expandFields(f) {
				out = append(out, again(s.binder, func() operand { return s.operand(one) }))
			}
		} else {
			out = append(out, s.operand(e))
		}
	}
	return out
}

// starRow binds table.* as one value.
func (s *scope) starRow(e *ast.Star) plan.Expr {
	if len(e.Qualifier) == 0 {
		panic(errorAt(e.Position(), sqlerr.SyntaxError, `syntax error at or near "*"`))
	}
	return s.wholeRow(s.qualifier(e.Qualifier, e.Position()), e.Position())
}

// wholeRow binds the name of an item as a value. That is NULL where an outer join has padded the item.
func (s *scope) wholeRow(at place, position int) plan.Expr {
	it := at.item
	fields := make([]field, len(it.fields))
	for i, f := range it.fields {
		fields[i] = field{f.name, s.use(at, f.expr, position)}
	}
	if it.scalar {
		return fields[0].expr
	}
	if it.padded == nil {
		return s.newRow(fields)
	}
	return s.optionalRow(fields, s.use(at, at.scope.presence(it), position))
}

// optionalRow returns a record that is NULL, as all its fields then are, unless a condition holds.
func (b *binder) optionalRow(fields []field, present plan.Expr) plan.Expr {
	optional := onlyIf(present, b.newRow(fields))
	b.records[optional] = &record{fields, optional}
	return optional
}

func (s *scope) recordOf(arg plan.Expr, e *ast.Field) *record {
	rec := s.records[arg]
	switch t := arg.Type(); {
	case !t.Is(types.Record) && e.Name == "":
		panic(errorAt(start(e), sqlerr.WrongObjectType, "type %s is not composite", t.Base()))
	case !t.Is(types.Record):
		panic(errorAt(start(e), sqlerr.WrongObjectType,
			"column notation .%s applied to type %s, which is not a composite type", e.Name, t.Base()))
	case rec == nil:
		panic(sqlerr.Unsupported("taking apart a record whose fields are not known here").At(start(e)))
	}
	return rec
}

// expandFields returns (x).a, (x).b and so on for (x).*.
func (s *scope) expandFields(e *ast.Field) []*ast.Field {
	var list []*ast.Field
	for _, f := range s.recordOf(s.expr(e.Arg), e).fields {
		list = append(list, &ast.Field{Pos: e.Pos, Arg: e.Arg, Name: f.name})
	}
	return list
}

func (s *scope) field(e *ast.Field) plan.Expr {
	if e.Name == "" {
		panic(errorAt(start(e), sqlerr.FeatureNotSupported, `row expansion via "*" is not supported here`))
	}
	arg := s.expr(e.Arg)
	rec := s.recordOf(arg, e)
	named := func(f field) bool { return f.name == e.Name }
	i := slices.IndexFunc(rec.fields, named)
	switch {
	case i < 0:
		panic(errorAt(start(e), sqlerr.UndefinedColumn, `could not identify column "%s" in record data type`, e.Name))
	case slices.ContainsFunc(rec.fields[i+1:], named):
		panic(errAmbiguousColumn(e.Name, start(e)))
	}
	return s.fieldOf(arg, rec, i)
}

func (b *binder) fieldOf(arg plan.Expr, rec *record, i int) plan.Expr {
	value := rec.fields[i].expr
	if rec.built == arg {
		return value
	}
	result := b.callBuiltin("$field", value.Type(), arg, integer(int64(i), types.Int4))
	b.sameFields(result, value)
	return result
}

// checkSimilarRecords refuses to compare records whose fields are known to differ in number or in type.
func (b *binder) checkSimilarRecords(left, right plan.Expr) {
	l, r := b.records[left], b.records[right]
	if l == nil || r == nil {
		return
	}
	if len(l.fields) != len(r.fields) {
		panic(sqlerr.New(sqlerr.DatatypeMismatch, "cannot compare record types with different numbers of columns"))
	}
	for i, f := range l.fields {
		x, y := f.expr.Type().Base(), r.fields[i].expr.Type().Base()
		if x != y && (!x.Bytewise() || !y.Bytewise() || x.Category() != y.Category()) {
			panic(sqlerr.New(sqlerr.DatatypeMismatch,
				"cannot compare dissimilar column types %s and %s at record column %d", x, y, i+1))
		}
	}
}

// spreadRecords replaces each output that is a record with its fields, as FROM does for a function.
func (s *scope) spreadRecords(rel relation, position int) relation {
	var added []plan.Assignment
	var outputs []output
	for _, o := range rel.outputs {
		if !o.column.T.Is(types.Record) {
			outputs = append(outputs, o)
			continue
		}
		rec := s.records[o.column]
		if rec == nil {
			panic(errNoColumnList(position))
		}
		for i, f := range rec.fields {
			outputs = append(outputs, output{name: f.name, column: s.define(&added, f.name, s.fieldOf(o.column, rec, i))})
		}
	}
	return relation{root: extend(rel.root, added), outputs: outputs}
}

// isNull binds IS [NOT] NULL. A record is NULL if all its fields are, and not NULL if none is.
func (s *scope) isNull(o operand, not bool) plan.Expr {
	rec := s.records[o.expr]
	switch {
	case !o.typ().Is(types.Record):
		return negateIf(not, &plan.IsNull{Arg: o.expr})
	case rec == nil || rec.built != o.expr:
		return s.callBuiltin("$fields_null", types.Of(types.Bool), o.expr, plan.Bool(!not))
	}
	tests := make([]plan.Expr, len(rec.fields))
	for i, f := range rec.fields {
		tests[i] = negateIf(not, &plan.IsNull{Arg: f.expr})
	}
	return allOf(tests)
}
