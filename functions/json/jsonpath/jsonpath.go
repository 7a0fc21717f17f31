// Package jsonpath runs the SQL/JSON path language on parsed documents. It knows nothing of vectors.
package jsonpath

import (
	"errors"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Item is a document, a part of one, or a value that a path computes.
type Item = *types.JSONNode

// The SQLSTATEs of a document that does not fit a path.
const (
	invalidSubscript  sqlerr.Code = "22033"
	nonNumericItem    sqlerr.Code = "22036"
	singletonRequired sqlerr.Code = "22038"
	arrayNotFound     sqlerr.Code = "22039"
	memberNotFound    sqlerr.Code = "2203A"
	numberNotFound    sqlerr.Code = "2203B"
	objectNotFound    sqlerr.Code = "2203C"
)

const (
	// maxPathBytes also bounds how deeply a path can nest.
	maxPathBytes = 32 << 10
	maxItems     = 10_000_000
	stepsPerPoll = 1 << 12
)

// Path is a compiled path, for one goroutine. Its methods return the errors that a caller may silence, and panic
// with a *sqlerr.Error for the others.
type Path struct {
	root   expression
	strict bool
	poll   func()
	steps  int

	document, variables Item
	// lenient makes a missing member or element no error: always in lax mode, and in strict mode after .**.
	lenient bool
	// last is the last index of the array whose subscript is being computed.
	last int
}

// expression passes each item of a sequence to yield, and stops at its first error. current is what @ means.
type expression func(current Item, yield func(Item) error) error

// Compile compiles a path. poll is called now and then while it runs.
func Compile(text string, poll func()) (path *Path, err error) {
	defer sqlerr.Recover(&err)
	switch {
	case len(text) > maxPathBytes:
		return nil, sqlerr.New(sqlerr.StatementTooComplex, "a JSON path can have at most %d bytes", maxPathBytes)
	case strings.TrimSpace(text) == "":
		return nil, sqlerr.New(sqlerr.InvalidTextRepresentation, `invalid input syntax for type jsonpath: "%s"`, text)
	}
	p := parser{Path: &Path{poll: poll}, scanner: scanner{rest: text}}
	if p.strict = p.keyword("strict"); !p.strict {
		p.keyword("lax")
	}
	p.root = p.disjunction().asValue()
	p.expectEnd()
	return p.Path, nil
}

// Query returns the items that the path finds; with an error, those that it found before that.
func (p *Path) Query(document, variables Item) ([]Item, error) {
	p.start(document, variables)
	return p.collect(p.root, nil)
}

// Exists reports whether the path finds an item.
func (p *Path) Exists(document, variables Item) (bool, error) {
	p.start(document, variables)
	return p.exists(p.root, nil)
}

// Match returns the result of a path that is a predicate.
func (p *Path) Match(document, variables Item) (types.Value, error) {
	items, err := p.Query(document, variables)
	switch {
	case len(items) == 1 && items[0].Kind == types.JSONBool:
		return types.BoolValue(items[0].Text == "true"), err
	case err != nil || len(items) == 1 && items[0].Kind == types.JSONNull:
		return types.Null(), err
	}
	return types.Null(), sqlerr.New(singletonRequired, "single boolean result is expected")
}

func (p *Path) start(document, variables Item) {
	if variables.Kind != types.JSONObject {
		panic(sqlerr.New(sqlerr.InvalidParameterValue, `"vars" argument is not an object`))
	}
	p.document, p.variables, p.lenient = document, variables, !p.strict
}

// spend counts a step, of which a path can take exponentially many.
func (p *Path) spend() {
	if p.steps++; p.steps%stepsPerPoll == 0 {
		p.poll()
	}
}

func (p *Path) collect(e expression, current Item) (items []Item, err error) {
	err = e(current, func(it Item) error {
		if items = append(items, it); len(items) > maxItems {
			panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "a JSON path can find at most %d items", maxItems))
		}
		return nil
	})
	return items, err
}

var errFound = errors.New("found")

// exists stops at the first item, except in strict mode, where a later error counts.
func (p *Path) exists(e expression, current Item) (found bool, err error) {
	err = e(current, func(Item) error {
		if found = true; p.strict {
			return nil
		}
		return errFound
	})
	if errors.Is(err, errFound) {
		return true, nil
	}
	return found, err
}
