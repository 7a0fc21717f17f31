package functions

import (
	"maps"
	"slices"

	"github.com/simdsrv/simdsrv/sql/types"
)

// CastContext says where a cast applies without being written. Each context includes those before it.
type CastContext uint8

// The contexts, as in PostgreSQL.
const (
	Implicit CastContext = iota
	Assignment
	Explicit
)

// CastFinder returns the one-argument function that turns from into to, modifier included, or nil if the
// context allows none. The function reads the modifier from Call.Result.
type CastFinder func(from, to types.Type, context CastContext) *Function

// Table is the one table of functions, operators, casts and aggregates. It is filled once, then only read.
type Table struct {
	byName map[string][]*Function
	// Cast finds the casts.
	Cast CastFinder
}

// Add lists functions under their names.
func (t *Table) Add(fns ...*Function) {
	if t.byName == nil {
		t.byName = map[string][]*Function{}
	}
	for _, f := range fns {
		t.byName[f.Name] = append(t.byName[f.Name], f)
	}
}

// Overloads returns the functions of a name.
func (t *Table) Overloads(name string) []*Function { return t.byName[name] }

// Exact returns the overload that is declared with just these scalar argument types, or nil.
func (t *Table) Exact(name string, args ...types.Kind) *Function {
	for _, f := range t.byName[name] {
		if slices.EqualFunc(f.Args, args, types.Type.Is) {
			return f
		}
	}
	return nil
}

// Names returns all names, sorted.
func (t *Table) Names() []string { return slices.Sorted(maps.Keys(t.byName)) }

// Args returns the argument list of scalar types of the given kinds.
func Args(kinds ...types.Kind) []types.Type {
	args := make([]types.Type, len(kinds))
	for i, k := range kinds {
		args[i] = types.Of(k)
	}
	return args
}
