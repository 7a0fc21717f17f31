package postgres

import (
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// each lowers every node of a list. An empty list gives nil.
func each[T any](nodes []*pg.Node, lower func(*pg.Node) T) []T {
	if len(nodes) == 0 {
		return nil
	}
	out := make([]T, len(nodes))
	for i, n := range nodes {
		out[i] = lower(n)
	}
	return out
}

func word(n *pg.Node) string { return n.GetString_().GetSval() }

func words(nodes []*pg.Node) []string { return each(nodes, word) }

func items(n *pg.Node) []*pg.Node { return n.GetList().GetItems() }

func relation(r *pg.RangeVar) ast.Name {
	return ast.Name{Pos: pos(r.Location), Database: r.Catalogname, Schema: r.Schemaname, Name: r.Relname}
}

func relations(nodes []*pg.Node) []ast.Name {
	return each(nodes, func(n *pg.Node) ast.Name { return relation(n.GetRangeVar()) })
}

func qualifiedName(parts []*pg.Node, at ast.Pos) ast.Name {
	switch len(parts) {
	case 1:
		return ast.Name{Pos: at, Name: word(parts[0])}
	case 2:
		return ast.Name{Pos: at, Schema: word(parts[0]), Name: word(parts[1])}
	case 3:
		return ast.Name{Pos: at, Database: word(parts[0]), Schema: word(parts[1]), Name: word(parts[2])}
	}
	panic(syntaxError(at, "improper qualified name (too many dotted names): %s", strings.Join(words(parts), ".")))
}

// memberName splits table.member, where the table's name may itself be qualified.
func memberName(parts []*pg.Node, at ast.Pos) (ast.Name, string) {
	last := len(parts) - 1
	if last == 0 {
		panic(syntaxError(at, "column name must be qualified"))
	}
	return qualifiedName(parts[:last], at), word(parts[last])
}

func alias(a *pg.Alias) ast.Alias {
	return ast.Alias{Name: a.GetAliasname(), Columns: words(a.GetColnames())}
}

func collation(c *pg.CollateClause) *ast.Name {
	if c == nil {
		return nil
	}
	return new(qualifiedName(c.Collname, pos(c.Location)))
}

func role(r *pg.RoleSpec) ast.Role {
	if r.Roletype == pg.RoleSpecType_ROLESPEC_PUBLIC {
		panic(sqlerr.New(sqlerr.UndefinedObject, `role "public" does not exist`))
	}
	return ast.Role{Name: r.Rolename}
}

func (l *lowerer) typeName(t *pg.TypeName) ast.TypeName {
	at := pos(t.Location)
	refuseIf(t.Setof, at, "SETOF")
	refuseIf(t.PctType, at, "%TYPE")
	mods := each(t.Typmods, func(n *pg.Node) int32 {
		var text string
		if c := n.GetAConst(); c != nil {
			text = l.literal(c).Text
		} else if c := n.GetColumnRef(); c != nil {
			text = word(c.Fields[0])
		} else {
			panic(syntaxError(at, "type modifiers must be simple constants or identifiers"))
		}
		return int32(integer(text, 32, "integer", at))
	})
	return ast.TypeName{Name: qualifiedName(t.Names, at), Mods: mods, Array: len(t.ArrayBounds) > 0}
}

// integer reads a number that the grammar passes on as text.
func integer(text string, bits int, typeName string, at ast.Pos) int64 {
	n, err := strconv.ParseInt(text, 10, bits)
	switch {
	case err == nil:
		return n
	case n != 0:
		panic(sqlerr.New(sqlerr.NumericValueOutOfRange, `value "%s" is out of range for type %s`, text, typeName).At(at.Position()))
	}
	panic(sqlerr.New(sqlerr.InvalidTextRepresentation, `invalid input syntax for type %s: "%s"`, typeName, text).At(at.Position()))
}

func (l *lowerer) options(nodes []*pg.Node) []ast.Option {
	return each(nodes, func(n *pg.Node) ast.Option {
		d := n.GetDefElem()
		o := ast.Option{Pos: pos(d.Location), Name: d.Defname}
		if d.Defnamespace != "" {
			o.Name = d.Defnamespace + "." + o.Name
		}
		if list := d.Arg.GetList(); list != nil {
			o.List = each(list.Items, l.optionValue)
		} else if d.Arg != nil {
			o.Value, o.HasValue = l.optionValue(d.Arg), true
		}
		return o
	})
}

func (l *lowerer) optionValue(n *pg.Node) string {
	switch v := n.GetNode().(type) {
	case *pg.Node_String_:
		return v.String_.Sval
	case *pg.Node_Integer:
		return strconv.Itoa(int(v.Integer.Ival))
	case *pg.Node_Float:
		return v.Float.Fval
	case *pg.Node_Boolean:
		return strconv.FormatBool(v.Boolean.Boolval)
	case *pg.Node_AStar:
		return "*"
	case *pg.Node_AConst:
		return l.literal(v.AConst).Text
	case *pg.Node_TypeName: // how the grammar reads a bare word
		return strings.Join(words(v.TypeName.Names), ".")
	case *pg.Node_RoleSpec:
		refuseIf(v.RoleSpec.Rolename == "", pos(v.RoleSpec.Location), "a role given by a keyword in this place")
		return v.RoleSpec.Rolename
	}
	panic(syntaxError(0, "invalid value for an option"))
}
