package plan

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Expr is a typed scalar expression.
type Expr interface {
	Type() types.Type
}

// Column is a column that one node defines and the nodes above it refer to. Its pointer is its identity.
// A reference from inside a Subquery or a lateral join to a column outside it is a correlation.
type Column struct {
	// ID is unique within a Query, and gives columns an order.
	ID int
	// Name serves EXPLAIN.
	Name string
	T    types.Type
}

// Const is a constant.
type Const struct {
	Value types.Value
	T     types.Type
}

// Param is a parameter, numbered from zero. The optimizer puts its value in its place.
type Param struct {
	Index int
	T     types.Type
}

// Call is a scalar function, operator or cast.
type Call struct {
	Func *functions.Function
	Args []Expr
	T    types.Type
}

// CompareOp is a comparison operator.
type CompareOp uint8

// The comparisons. The last two treat NULL as a value and are never NULL themselves.
const (
	Eq CompareOp = iota
	Ne
	Lt
	Le
	Gt
	Ge
	NotDistinct
	Distinct
)

// Compare compares two values of one comparable type. As exceptions, the integer types mix with each other,
// the two float types do, and so do text, varchar and name.
type Compare struct {
	Op          CompareOp
	Left, Right Expr
}

// And is the conjunction of two or more conditions.
type And struct{ Args []Expr }

// Or is the disjunction of two or more conditions.
type Or struct{ Args []Expr }

// Not is negation.
type Not struct{ Arg Expr }

// IsNull is true if its argument is NULL.
type IsNull struct{ Arg Expr }

// In tests a value against a list whose items Compare could take beside it.
type In struct {
	Arg  Expr
	List []Expr
}

// Case is a searched CASE. The results are of type T, but for their modifiers, and Else is never nil.
// A row evaluates only the conditions up to its first true one, and only its own result.
type Case struct {
	// Operand is nil unless it is too costly or volatile to repeat in each condition. It is then evaluated once,
	// and each If is not a condition but a value, which matches if a Compare finds it equal to Operand.
	Operand Expr
	Whens   []When
	Else    Expr
	T       types.Type
}

// When is a branch of a Case.
type When struct{ If, Then Expr }

// Coalesce is the first of its arguments that is not NULL. A row evaluates none after that.
type Coalesce struct {
	Args []Expr
	T    types.Type
}

// SubqueryKind says how a subquery's rows become a value.
type SubqueryKind uint8

// The kinds of subquery.
const (
	// Scalar is the Value of the only row: NULL without one, and error 21000 with several.
	Scalar SubqueryKind = iota
	// Exists is whether there is a row.
	Exists
	// Any is true if Value is true for some row, else NULL if it is NULL for some row, else false.
	// ALL is the negation of Any of the negated test.
	Any
)

// Subquery is a query inside an expression. The optimizer turns it into a join, except an uncorrelated Scalar
// or Exists: that is run once, and its error counts only if a row needs its value.
type Subquery struct {
	Kind SubqueryKind
	Root Node
	// Value is, for Scalar, a column of Root; for Any, a condition over Root's and the outer row's columns.
	Value Expr
}

// Type implements Expr.
func (e *Column) Type() types.Type { return e.T }

// Type implements Expr.
func (e *Const) Type() types.Type { return e.T }

// Type implements Expr.
func (e *Param) Type() types.Type { return e.T }

// Type implements Expr.
func (e *Call) Type() types.Type { return e.T }

// Type implements Expr.
func (e *Case) Type() types.Type { return e.T }

// Type implements Expr.
func (e *Coalesce) Type() types.Type { return e.T }

// Type implements Expr.
func (*Compare) Type() types.Type { return types.Of(types.Bool) }

// Type implements Expr.
func (*And) Type() types.Type { return types.Of(types.Bool) }

// Type implements Expr.
func (*Or) Type() types.Type { return types.Of(types.Bool) }

// Type implements Expr.
func (*Not) Type() types.Type { return types.Of(types.Bool) }

// Type implements Expr.
func (*IsNull) Type() types.Type { return types.Of(types.Bool) }

// Type implements Expr.
func (*In) Type() types.Type { return types.Of(types.Bool) }

// Type implements Expr.
func (e *Subquery) Type() types.Type {
	if e.Kind == Scalar {
		return e.Value.Type()
	}
	return types.Of(types.Bool)
}

// Flip returns the operator that gives the same answer with the operands swapped.
func (op CompareOp) Flip() CompareOp {
	return [...]CompareOp{Eq, Ne, Gt, Ge, Lt, Le, NotDistinct, Distinct}[op]
}

// Negate returns the operator that gives the opposite answer.
func (op CompareOp) Negate() CompareOp {
	return [...]CompareOp{Ne, Eq, Ge, Gt, Le, Lt, Distinct, NotDistinct}[op]
}

func (op CompareOp) String() string {
	return [...]string{"=", "<>", "<", "<=", ">", ">=", "IS NOT DISTINCT FROM", "IS DISTINCT FROM"}[op]
}

// Bool returns a boolean constant.
func Bool(b bool) *Const { return &Const{Value: types.BoolValue(b), T: types.Of(types.Bool)} }

// Null returns the NULL of a type.
func Null(t types.Type) *Const { return &Const{Value: types.Null(), T: t} }
