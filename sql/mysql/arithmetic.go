package mysql

import (
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// MySQL shows a quotient with four more decimals than its dividend, but goes on computing with more: 1/3 is
// 0.3333, and 1/3*100 is 33.3333. So an expression with a quotient in it is lowered twice, for its value and
// for the scale at which that is shown.

// division is the state of lowering an expression that may have quotients.
type division struct {
	// forScale makes each quotient the one that is shown.
	forScale bool
	// quotients counts those that bear on the expression's scale.
	quotients int
}

// shown lowers a value as MySQL shows it.
func (l *lowerer) shown(e my.ExprNode) ast.Expr {
	defer func(outer division) { l.division = outer }(l.division)
	l.division = division{}
	value := l.value(e)
	if c, ok := value.(*ast.Call); ok && l.quotients == 1 && c.Func.Name == "quotient" {
		return &ast.Call{Pos: c.Pos, Func: own("divide").Func, Args: c.Args}
	}
	if l.quotients == 0 {
		return value
	}
	l.forScale = true
	return own("round_like", value, l.value(e))
}

// exact lowers a value whose scale does not matter.
func (l *lowerer) exact(e my.ExprNode) ast.Expr {
	defer func(outer division) { l.division = outer }(l.division)
	l.division = division{}
	return l.value(e)
}

func (l *lowerer) quotient(dividend, divisor ast.Expr) ast.Expr {
	if l.quotients++; l.forScale {
		return own("divide", number(dividend), number(divisor))
	}
	return own("quotient", number(dividend), number(divisor))
}

func (l *lowerer) arithmetic(e *my.BinaryOperationExpr) ast.Expr {
	switch e.Op {
	case opcode.Plus, opcode.Minus, opcode.Mul:
		left, right := l.value(e.L), l.value(e.R)
		if !isWide(left) && (!isNumeral(left) || isNumeral(right)) {
			left = number(left)
		}
		if _, param := right.(*ast.Param); !isWide(right) && !isNumeral(right) && !param {
			right = number(right)
		} else if param && isNumeral(left) {
			left = number(left)
		}
		return op(left, map[opcode.Op]string{opcode.Plus: "+", opcode.Minus: "-", opcode.Mul: "*"}[e.Op], right)
	case opcode.Div:
		return l.quotient(l.value(e.L), l.value(e.R))
	case opcode.IntDiv:
		return own("div", number(l.exact(e.L)), number(l.exact(e.R)))
	case opcode.Mod:
		return own("mod", number(l.value(e.L)), number(l.value(e.R)))
	default:
		operator := map[opcode.Op]string{opcode.And: "&", opcode.Or: "|", opcode.Xor: "^", opcode.LeftShift: "<<", opcode.RightShift: ">>"}[e.Op]
		return own("bitwise", l.integer(e.L), str(operator), l.integer(e.R))
	}
}

func isNumeral(e ast.Expr) bool {
	_, ok := literalOf(e, ast.NumberLiteral)
	return ok
}

// isWide reports whether e is arithmetic, whose result needs no widening.
func isWide(e ast.Expr) bool {
	o, ok := e.(*ast.Operator)
	return ok && o.Left != nil && o.Op == "*"
}

func (l *lowerer) unary(e *my.UnaryOperationExpr) ast.Expr {
	if e.Op == opcode.BitNeg {
		return own("bitwise", l.integer(e.V), str("^"), num(-1))
	}
	v := l.value(e.V)
	digits, literal := literalOf(v, ast.NumberLiteral)
	switch {
	case e.Op == opcode.Plus:
		return v
	case literal && !strings.HasPrefix(digits, "-"):
		return numeral("-" + digits)
	}
	return op(nil, "-", number(v))
}

// integer lowers a value that is to be a bigint.
func (l *lowerer) integer(e my.ExprNode) ast.Expr {
	v := l.exact(e)
	if digits, ok := literalOf(v, ast.NumberLiteral); ok && !strings.Contains(digits, ".") && len(digits) < 19 {
		return v
	}
	return cast(number(v), "int8")
}
