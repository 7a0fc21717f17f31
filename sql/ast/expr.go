package ast

// Expr is a scalar expression.
type Expr interface {
	Position() int
	expr()
}

// LiteralKind tells how a literal was written.
type LiteralKind uint8

// The kinds of literal.
const (
	NullLiteral   LiteralKind = iota
	BoolLiteral               // Text is "true" or "false"
	NumberLiteral             // Text is decimal, perhaps with a minus sign, a point or an exponent
	StringLiteral             // Text is the value, escapes resolved; its type is not yet known
	BytesLiteral              // a string for a column, which a bytea takes as it is; Text may hold any bytes
	BitsLiteral               // as BytesLiteral, and a number takes its bytes as digits, the highest first
)

// Literal is a constant. A typed literal such as DATE '2020-01-01' is a Cast of a string.
type Literal struct {
	Pos
	Kind LiteralKind
	Text string
}

// Param is $Number, counted from 1.
type Param struct {
	Pos
	Number int
}

// ColumnRef is a dotted name: column, table.column, and so on. It may also name a whole row.
type ColumnRef struct {
	Pos
	Parts []string
	// Otherwise, if set, is what a bare name means if FROM has no such column: an item of the select list.
	Otherwise Expr
}

// Star is * or table.*.
type Star struct {
	Pos
	Qualifier []string
}

// Default is the keyword DEFAULT. The grammar allows it anywhere; it has meaning only in VALUES and SET.
type Default struct{ Pos }

// Operator applies Op to two operands, or to Right alone if Left is nil. != arrives as <>. LIKE, ILIKE and
// SIMILAR TO arrive as ~~, ~~* and ~ (negated: !~~, !~~*, !~), with Right wrapped in a call of like_escape
// or similar_to_escape where that is needed.
type Operator struct {
	Pos
	Schema      string // from OPERATOR(schema.op)
	Op          string
	Left, Right Expr
}

// And is a conjunction of two or more terms. The list may be very long.
type And struct {
	Pos
	Args []Expr
}

// Or is a disjunction of two or more terms. The list may be very long.
type Or struct {
	Pos
	Args []Expr
}

// Not is logical negation.
type Not struct {
	Pos
	Arg Expr
}

// Predicate is what Is tests for.
type Predicate uint8

// The tests of IS.
const (
	IsNull Predicate = iota
	IsTrue
	IsFalse
	IsUnknown
)

// Is is Arg IS [NOT] NULL, TRUE, FALSE or UNKNOWN.
type Is struct {
	Pos
	Arg  Expr
	Test Predicate
	Not  bool
}

// IsDistinct is Left IS [NOT] DISTINCT FROM Right.
type IsDistinct struct {
	Pos
	Left, Right Expr
	Not         bool
}

// Between is Arg [NOT] BETWEEN [SYMMETRIC] Low AND High.
type Between struct {
	Pos
	Arg, Low, High Expr
	Not, Symmetric bool
}

// InList is Arg [NOT] IN (List). The list may be very long.
type InList struct {
	Pos
	Arg  Expr
	List []Expr
	Not  bool
}

// Quantified is Left Op ANY or ALL over either an Array or a Query.
// x IN (query) arrives as x = ANY (query), and NOT IN as Not of that.
type Quantified struct {
	Pos
	Schema string
	Op     string
	All    bool
	Left   Expr
	Array  Expr
	Query  *Query
}

// SubqueryKind tells what is made of a subquery's rows.
type SubqueryKind uint8

// The kinds of subquery.
const (
	ScalarSubquery SubqueryKind = iota // (SELECT ...), also as one side of a row comparison
	ExistsSubquery                     // EXISTS (SELECT ...)
	ArraySubquery                      // ARRAY(SELECT ...)
)

// Subquery is a query used as a value.
type Subquery struct {
	Pos
	Kind  SubqueryKind
	Query *Query
}

// Case is CASE [Arg] WHEN ... [ELSE Else] END. Arg and Else may be nil.
type Case struct {
	Pos
	Arg   Expr
	Whens []When
	Else  Expr
}

// When is one branch of a Case.
type When struct {
	Pos
	Cond, Result Expr
}

// ConditionalKind names a conditional expression, in the spelling of its result column.
type ConditionalKind string

// The conditional expressions that look like calls.
const (
	Coalesce ConditionalKind = "coalesce"
	NullIf   ConditionalKind = "nullif"
	Greatest ConditionalKind = "greatest"
	Least    ConditionalKind = "least"
)

// Conditional is COALESCE, NULLIF, GREATEST or LEAST.
type Conditional struct {
	Pos
	Kind ConditionalKind
	Args []Expr
}

// Cast is CAST(Arg AS Type), Arg::Type, or Type 'literal'.
type Cast struct {
	Pos
	Arg  Expr
	Type TypeName
}

// Collate is Arg COLLATE Collation.
type Collate struct {
	Pos
	Arg       Expr
	Collation Name
}

// Call is a call of a function, aggregate or window function. Keyword syntax arrives as a plain call in schema
// pg_catalog: extract('year', x), substring(s, from, for), position(s, sub), overlay, btrim, ltrim, rtrim,
// timezone(zone, x) for AT TIME ZONE, overlaps(a, b, c, d).
type Call struct {
	Pos
	Func Name
	Args []Expr
	// ArgNames is nil, or as long as Args, with "" for an argument given by position.
	ArgNames    []string
	Star        bool // count(*)
	Distinct    bool
	Variadic    bool // the last argument is marked VARIADIC
	OrderBy     []OrderItem
	WithinGroup bool // OrderBy came from WITHIN GROUP
	Filter      Expr
	Over        *Window
}

// SessionValue is a keyword that reads the session or its clock. Name is that keyword in lower case:
// current_date, current_time, current_timestamp, localtime, localtimestamp, current_user, current_role,
// session_user, user, current_catalog or current_schema.
type SessionValue struct {
	Pos
	Name      string
	Precision int // -1 if not given
}

// Grouping is GROUPING(Args).
type Grouping struct {
	Pos
	Args []Expr
}

// Row is ROW(Fields) or (a, b).
type Row struct {
	Pos
	Fields   []Expr
	Explicit bool // the keyword ROW was written
}

// Array is ARRAY[Elements]. Inner brackets arrive as nested Arrays.
type Array struct {
	Pos
	Elements []Expr
}

// Subscript is Arg[i][j]...; a run of brackets is one node.
type Subscript struct {
	Pos
	Arg     Expr
	Indexes []Index
}

// Index is [Upper], or the slice [Lower:Upper], of which either bound may be nil.
type Index struct {
	Slice        bool
	Lower, Upper Expr
}

// Field is (Arg).Name, or (Arg).* if Name is empty.
type Field struct {
	Pos
	Arg  Expr
	Name string
}

func (*Literal) expr()      {}
func (*Param) expr()        {}
func (*ColumnRef) expr()    {}
func (*Star) expr()         {}
func (*Default) expr()      {}
func (*Operator) expr()     {}
func (*And) expr()          {}
func (*Or) expr()           {}
func (*Not) expr()          {}
func (*Is) expr()           {}
func (*IsDistinct) expr()   {}
func (*Between) expr()      {}
func (*InList) expr()       {}
func (*Quantified) expr()   {}
func (*Subquery) expr()     {}
func (*Case) expr()         {}
func (*Conditional) expr()  {}
func (*Cast) expr()         {}
func (*Collate) expr()      {}
func (*Call) expr()         {}
func (*SessionValue) expr() {}
func (*Grouping) expr()     {}
func (*Row) expr()          {}
func (*Array) expr()        {}
func (*Subscript) expr()    {}
func (*Field) expr()        {}
