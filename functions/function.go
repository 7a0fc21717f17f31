// Package functions says what a function, operator, cast or aggregate is, and holds the table that names
// them. Its sub-packages are the families, each signature beside its code. It knows nothing of plans.
package functions

import (
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Volatility says when a function may be evaluated early or once.
type Volatility uint8

// The volatilities, as in PostgreSQL.
const (
	Immutable Volatility = iota
	Stable               // fixed within a statement
	Volatile             // evaluated for each row
)

// Function is one overload. An operator is a function named by its symbol, such as "+" or "~~" for LIKE.
// Comparisons of two values of one type are not functions: the engine has them for every comparable type.
//
// Exactly one of Eval, Expand, Aggregate and Window is set.
type Function struct {
	Name string
	// Args may hold pseudo-types. The binder casts the arguments, so the code sees exactly these types.
	Args []types.Type
	// ArgNames, if set, lets callers name the arguments.
	ArgNames []string
	// Defaults are the values of the last arguments, where a call leaves them out.
	Defaults []types.Value
	// Variadic lets the last argument stand once or more; each arrives as an argument of its own.
	Variadic bool
	Result   types.Type

	Volatility Volatility
	// AcceptsNull is set unless a NULL argument always gives NULL (for an aggregate: skips the row).
	AcceptsNull bool
	// Infallible says that no arguments make it fail, so it may be evaluated on rows that a filter would drop.
	Infallible bool

	// Eval computes a scalar function: it resets and fills c.Out.
	Eval func(c *Call) error
	// Needle, if set on a predicate whose first argument is text and whose others are constants, returns bytes
	// that the text contains whenever the predicate's value is not absent; "" if there are none. Scans then
	// search a whole column for them at once, and evaluate the function only where they occur.
	Needle func(constants []types.Value) (needle string, absent bool)
	// Containment, if set, says that a predicate tests whether a box or a polygon contains a point. Joins on it
	// go through a tree of cells.
	Containment *Containment
	// MakesPoint says that the result is the point whose coordinates are the arguments.
	MakesPoint bool

	// Expand starts the rows of a set-returning function for one row of c.Args.
	Expand func(c *Call, row int) (Generator, error)
	// Columns describes the rows of a set-returning function that has several columns, or a named one.
	Columns []Field
	// Member is set if the caller defines the columns. Expand then yields one value a row, and Member, given that
	// and a column's name, returns the column's value in whatever type its Result is.
	Member *Function
	// EstimateRows, if set, says how many rows constant arguments expand to.
	EstimateRows func(args []types.Value) float64

	// Aggregate makes the state of an aggregate for one worker.
	Aggregate func(site *Site) Accumulator
	// OrderSensitive aggregates get all their rows in order, in one accumulator, and are never merged.
	OrderSensitive bool
	// DirectArgs is, for an ordered-set aggregate, how many of Args stand before WITHIN GROUP. They arrive with
	// each row like the others, and the rows arrive sorted.
	DirectArgs int
	OrderedSet bool
	// Unsorted, if set on an ordered-set aggregate, returns an ordinary aggregate with the same result for values of
	// a type and a direction, or nil if there is none.
	Unsorted func(t types.Type, descending bool) *Function

	// Window names a function that exists only over a window.
	Window WindowKind
}

// Containment says which of a predicate's two arguments is which.
type Containment struct {
	Shape, Point int
	// ByCoordinates is the same test of a shape, an x and a y, for which no point has to be made.
	ByCoordinates *Function
}

// WindowKind tells window functions apart; package window lists them. Zero is none.
type WindowKind uint8

// Field is a named column of a function's result.
type Field struct {
	Name string
	Type types.Type
}

// Site is what is fixed about a call where it stands in a statement.
type Site struct {
	Env *Env
	// Types are the arguments' types and Result is the result's, with modifiers and without pseudo-types.
	Types  []types.Type
	Result types.Type
}

// Call is a worker's evaluation of a function over one batch.
type Call struct {
	Site
	// Args have N rows each. Any of them may be a constant, but none the constant NULL unless the function
	// AcceptsNull. vector.Values gives each as a plain slice.
	Args []*vector.Vector
	N    int
	// Nulls marks the rows with a NULL argument, unless the function AcceptsNull. They must raise no error,
	// and the caller makes them NULL in Out.
	Nulls vector.Bitmap
	Out   *vector.Vector
	// State is the function's to keep from batch to batch: a compiled pattern, a scratch buffer.
	State any
}

// StateOf returns the call's State, which starts as a zero T.
func StateOf[T any](c *Call) *T {
	if c.State == nil {
		c.State = new(T)
	}
	return c.State.(*T)
}

// Generator yields the rows of one call of a set-returning function.
type Generator interface {
	// Next resets and fills a vector for each column, with at most limit rows, and returns how many.
	// Zero means that there are no more.
	Next(out []*vector.Vector, limit int) (int, error)
}

// Splitter is a Generator whose rows several workers can make at once.
type Splitter interface {
	Generator
	// Len returns the number of rows in all.
	Len() int64
	// Slice returns an independent generator of n rows, starting at from.
	Slice(from, n int64) Generator
}

// Accumulator is the state of one aggregate for many groups, which are numbered from zero.
type Accumulator interface {
	// Grow makes room for groups below n. New groups are empty.
	Grow(n int)
	// Update adds row i of args to groups[i]. Unless the function AcceptsNull, no argument is NULL.
	// The vectors may be constants.
	Update(groups []uint32, args []*vector.Vector) error
	// Merge adds group from[i] of other, which has the same site, to groups[i]. It only reads other, which
	// may be the receiver if no group is on both sides.
	Merge(groups []uint32, other Accumulator, from []uint32) error
	// Result resets out and fills it with the results of n groups, starting at from. It leaves the state as it
	// is, so updates may follow, and workers may read results concurrently.
	Result(out *vector.Vector, from, n int) error
}

// IdleAccumulator is an Accumulator that can take a batch together with its idle lanes.
type IdleAccumulator interface {
	// UpdateExcept is Update without the listed lanes, each of which repeats another lane's group and arguments.
	// If it reports false it has added nothing.
	UpdateExcept(groups []uint32, args []*vector.Vector, idle []uint32) (done bool, err error)
}
