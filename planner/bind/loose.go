package bind

import (
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/types"
)

// looseLiteral returns the string in mysql.loose('...'), or nil. That is how MySQL's dialect writes, in a way that
// a view can keep, an untyped literal that must not lose its time or its fraction to what it is compared with.
func looseLiteral(e ast.Expr) *ast.Literal {
	if call, ok := e.(*ast.Call); ok && call.Func.Schema == "mysql" && call.Func.Name == "loose" && len(call.Args) == 1 {
		if literal, ok := call.Args[0].(*ast.Literal); ok && literal.Kind == ast.StringLiteral {
			return literal
		}
	}
	return nil
}

// comparedAs returns the type that an operand brings to a comparison with another.
func (o operand) comparedAs(other operand) types.Type {
	switch t := other.typ(); {
	case looseLiteral(o.src) == nil:
	case t.Is(types.Date):
		return types.Of(types.Timestamp)
	case t.Is(types.Int2) || t.Is(types.Int4) || t.Is(types.Int8):
		return types.Of(types.Numeric)
	}
	return o.typ()
}
