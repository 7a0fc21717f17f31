package ast

// Query is a statement that returns rows: a body with the clauses that may surround any body.
// TABLE t arrives as SELECT * FROM t.
type Query struct {
	Source
	With    *With
	Body    QueryBody
	OrderBy []OrderItem
	// Limit and Offset are nil if absent. LIMIT ALL arrives as a NULL literal.
	Limit, Offset Expr
	WithTies      bool
	// Labels gives the columns of a statement's result, by their names, the spelling that the client sees.
	Labels map[string]string
	Locks  []RowLock
	// Effects is set on a statement that locks rows anywhere, or has a change in its WITH.
	Effects bool
}

// RowLock is FOR UPDATE or one of its weaker forms, on the items of FROM that Of names, or on all.
type RowLock struct {
	// Clause is the words that were written, such as FOR KEY SHARE.
	Clause         string
	Of             []Name
	Shared, NoWait bool
}

// QueryBody is a *Select, *Values or *SetOp.
type QueryBody interface{ queryBody() }

// Select is SELECT up to and including WINDOW.
type Select struct {
	Distinct   bool // plain DISTINCT; false with DISTINCT ON
	DistinctOn []Expr
	Targets    []Target
	From       []TableExpr
	Where      Expr
	GroupBy    []GroupItem
	// GroupDistinct is GROUP BY DISTINCT, which drops repeated grouping sets.
	GroupDistinct bool
	Having        Expr
	Windows       []*Window
}

// Values is VALUES. Its rows may be very many, and may differ in length.
type Values struct {
	Rows [][]Expr
}

// SetOpKind names a set operation.
type SetOpKind string

// The set operations.
const (
	Union     SetOpKind = "UNION"
	Intersect SetOpKind = "INTERSECT"
	Except    SetOpKind = "EXCEPT"
)

// SetOp combines the rows of two queries.
type SetOp struct {
	Kind        SetOpKind
	All         bool
	Left, Right *Query
}

func (*Select) queryBody() {}
func (*Values) queryBody() {}
func (*SetOp) queryBody()  {}

// Target is an item of a select list or of RETURNING. Expr may be a *Star.
type Target struct {
	Pos
	Expr  Expr
	Alias string
}

// With is a list of common table expressions.
type With struct {
	Recursive bool
	CTEs      []*CTE
}

// Materialization is the hint of a CTE.
type Materialization uint8

// The hints.
const (
	MaterializeDefault Materialization = iota
	Materialized
	NotMaterialized
)

// CTE is Name (Columns) AS (Query).
type CTE struct {
	Pos
	Name        string
	Columns     []string
	Materialize Materialization
	Query       *Query
	// Change is an *Insert, *Update or *Delete in the place of Query. Only a statement's own WITH can have one.
	Change Statement
}

// NullsOrder is where NULLs sort.
type NullsOrder uint8

// The places of NULLs. By default they sort as the largest value.
const (
	NullsDefault NullsOrder = iota
	NullsFirst
	NullsLast
)

// OrderItem is a sort key. USING < and USING > arrive as ASC and DESC.
type OrderItem struct {
	Expr  Expr
	Desc  bool
	Nulls NullsOrder
}

// GroupKind tells what a GroupItem is.
type GroupKind uint8

// The kinds of item in GROUP BY.
const (
	GroupExprs  GroupKind = iota // Exprs: one expression, a bracketed list, or none for ()
	GroupRollup                  // Items, all of kind GroupExprs
	GroupCube                    // Items, all of kind GroupExprs
	GroupSets                    // Items, of any kind
)

// GroupItem is an item of GROUP BY.
type GroupItem struct {
	Pos
	Kind  GroupKind
	Exprs []Expr
	Items []GroupItem
}

// Window is the specification after OVER, or an item of the WINDOW clause.
type Window struct {
	Pos
	// Name is the name that the WINDOW clause defines, or the w of a bare OVER w, which has nothing else set.
	Name string
	// Base is the w of (w ORDER BY ...), a window that this one extends.
	Base        string
	PartitionBy []Expr
	OrderBy     []OrderItem
	Frame       *Frame // nil if not written
}

// FrameMode is the unit of a frame's offsets.
type FrameMode uint8

// The frame modes.
const (
	FrameRange FrameMode = iota
	FrameRows
	FrameGroups
)

// BoundKind is the kind of one end of a frame.
type BoundKind uint8

// The ends of a frame, in order.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// Exclusion is a frame's EXCLUDE clause.
type Exclusion uint8

// The exclusions.
const (
	ExcludeNoOthers Exclusion = iota
	ExcludeCurrentRow
	ExcludeGroup
	ExcludeTies
)

// Frame is a window frame. The parser has refused ends that are in an impossible order.
type Frame struct {
	Mode       FrameMode
	Start, End Bound
	Exclude    Exclusion
}

// Bound is one end of a frame. Offset is set for Preceding and Following.
type Bound struct {
	Kind   BoundKind
	Offset Expr
}

// TableExpr is an item of FROM: a *Table, *DerivedTable, *FunctionTable or *Join.
type TableExpr interface{ tableExpr() }

// Alias is AS Name (Columns). Name is empty if there is none.
type Alias struct {
	Name    string
	Columns []string
}

// Table refers to a table, view or CTE. No table inherits from another, so ONLY t is t.
type Table struct {
	Name   Name
	Alias  Alias
	Sample *Sample
}

// Sample is TABLESAMPLE Method (Args) REPEATABLE (Seed). Seed may be nil.
type Sample struct {
	Method Name
	Args   []Expr
	Seed   Expr
}

// DerivedTable is a subquery in FROM.
type DerivedTable struct {
	Lateral bool
	Query   *Query
	Alias   Alias
}

// FunctionTable is a function in FROM, or several in ROWS FROM. It may always refer to the items before it.
type FunctionTable struct {
	Funcs      []TableFunc
	Ordinality bool
	Alias      Alias
}

// TableFunc is one function of a FunctionTable.
type TableFunc struct {
	// Call is usually a *Call, but the grammar also allows CAST, COALESCE, CURRENT_DATE and the like.
	Call Expr
	// Columns is the column definition list of a function that returns records. Only names and types are set.
	Columns []*ColumnDef
}

// JoinKind is the kind of a join.
type JoinKind uint8

// The kinds of join. CROSS JOIN is an inner join with no condition.
const (
	InnerJoin JoinKind = iota
	LeftJoin
	RightJoin
	FullJoin
)

// Join joins two items, by at most one of Natural, Using and On.
type Join struct {
	Kind        JoinKind
	Left, Right TableExpr
	Natural     bool
	Using       []string
	UsingAlias  string // USING (...) AS name
	On          Expr
	Alias       Alias
}

func (*Table) tableExpr()         {}
func (*DerivedTable) tableExpr()  {}
func (*FunctionTable) tableExpr() {}
func (*Join) tableExpr()          {}
