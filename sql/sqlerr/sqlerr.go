// Package sqlerr defines the errors that reach clients: a message with a SQLSTATE.
// It knows nothing of the rest of the server.
package sqlerr

import (
	"errors"
	"fmt"
)

// Error is a failure, or a notice, as PostgreSQL's protocol reports it.
type Error struct {
	Code    Code
	Message string
	Detail  string
	Hint    string
	// Position is a 1-based byte offset into the query text; 0 means none.
	Position int
	// Where is the context, such as the line of a COPY.
	Where                                      string
	Schema, Table, Column, Constraint, Routine string
}

// New returns an error with a formatted message.
func New(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Unsupported refuses a feature by name.
func Unsupported(format string, args ...any) *Error {
	return New(FeatureNotSupported, "%s is not supported", fmt.Sprintf(format, args...))
}

// From returns err as an *Error. An error without a SQLSTATE is an internal error.
func From(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{Code: InternalError, Message: err.Error()}
}

func (e *Error) Error() string { return e.Message + " (SQLSTATE " + string(e.Code) + ")" }

// WithHint returns a copy that suggests a cure.
func (e *Error) WithHint(format string, args ...any) *Error {
	c := *e
	c.Hint = fmt.Sprintf(format, args...)
	return &c
}

// WithDetail returns a copy with a second, longer message.
func (e *Error) WithDetail(format string, args ...any) *Error {
	c := *e
	c.Detail = fmt.Sprintf(format, args...)
	return &c
}

// At returns a copy that points at a 1-based byte offset of the query, unless e already points somewhere.
func (e *Error) At(position int) *Error {
	c := *e
	if c.Position == 0 {
		c.Position = position
	}
	return &c
}
