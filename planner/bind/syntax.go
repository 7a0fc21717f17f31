package bind

import (
	"reflect"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// anonymous is the name of a column that has none.
const anonymous = "?column?"

// start returns the position of the first token of an expression, or 0 for nil.
func start(e ast.Expr) int {
	var first ast.Expr
	switch e := e.(type) {
	case nil:
		return 0
	case *ast.Operator:
		first = e.Left
	case *ast.And:
		first = e.Args[0]
	case *ast.Or:
		first = e.Args[0]
	case *ast.Is:
		first = e.Arg
	case *ast.IsDistinct:
		first = e.Left
	case *ast.Between:
		first = e.Arg
	case *ast.InList:
		first = e.Arg
	case *ast.Quantified:
		first = e.Left
	case *ast.Cast:
		first = e.Arg
	case *ast.Collate:
		first = e.Arg
	case *ast.Subscript:
		first = e.Arg
	case *ast.Field:
		first = e.Arg
	}
	return earliest(e.Position(), start(first))
}

// earliest returns the smaller of two positions, of which either may be unknown.
func earliest(a, b int) int {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// columnName returns the name that an expression gives its column.
func (b *binder) columnName(e ast.Expr) string {
	name, _ := b.suggestName(e)
	return name
}

// suggestName also tells whether the name is firm. One that is not gives way to an enclosing cast or CASE.
func (b *binder) suggestName(e ast.Expr) (name string, firm bool) {
	switch e := e.(type) {
	case *ast.ColumnRef:
		return e.Parts[len(e.Parts)-1], true
	case *ast.Star:
		if len(e.Qualifier) > 0 {
			return e.Qualifier[len(e.Qualifier)-1], true
		}
	case *ast.Field:
		return e.Name, true
	case *ast.Subscript:
		return b.suggestName(e.Arg)
	case *ast.Collate:
		return b.suggestName(e.Arg)
	case *ast.Call:
		return e.Func.Name, true
	case *ast.Conditional:
		return string(e.Kind), true
	case *ast.SessionValue:
		return e.Name, true
	case *ast.Grouping:
		return "grouping", true
	case *ast.Row:
		return "row", true
	case *ast.Array:
		return "array", true
	case *ast.Subquery:
		return b.subqueryName(e), true
	case *ast.Cast:
		if name, firm = b.suggestName(e.Arg); firm {
			return name, true
		}
		return e.Type.Name.Name, false
	case *ast.Case:
		if name, firm = b.suggestName(e.Else); firm {
			return name, true
		}
		return "case", false
	}
	return anonymous, false
}

func (b *binder) subqueryName(e *ast.Subquery) string {
	switch e.Kind {
	case ast.ExistsSubquery:
		return "exists"
	case ast.ArraySubquery:
		return "array"
	}
	if name, bound := b.subqueryNames[e]; bound {
		return name
	}
	if sel, ok := e.Query.Body.(*ast.Select); ok && len(sel.Targets) > 0 {
		if sel.Targets[0].Alias != "" {
			return sel.Targets[0].Alias
		}
		return b.columnName(sel.Targets[0].Expr)
	}
	return anonymous
}

// sameSyntax reports whether two expressions are spelled alike, wherever they stand.
func sameSyntax(a, b ast.Expr) bool { return sameValue(reflect.ValueOf(a), reflect.ValueOf(b)) }

func sameValue(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return !a.IsValid() && !b.IsValid()
	}
	switch a.Kind() {
	case reflect.Pointer, reflect.Interface:
		return sameValue(a.Elem(), b.Elem())
	case reflect.Struct:
		for i := range a.NumField() {
			if !sameValue(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Map: // labels, which only a whole statement has
		return true
	case reflect.Slice:
		same := a.Len() == b.Len()
		for i := 0; same && i < a.Len(); i++ {
			same = sameValue(a.Index(i), b.Index(i))
		}
		return same
	}
	return a.Type() == reflect.TypeFor[ast.Pos]() || a.Equal(b)
}
