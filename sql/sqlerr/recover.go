package sqlerr

import (
	"fmt"
	"runtime/debug"
)

// Panic is a recovered panic: a bug that fails one statement. Clients see it as an internal error.
type Panic struct {
	Value any
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("internal error: %v", p.Value) }

// Recover turns a panic into *err. Every goroutine that works for a statement defers it.
// A panic with an *Error is an ordinary failure from code too deep to return one, such as an allocation.
func Recover(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	default:
		*err = &Panic{Value: r, Stack: debug.Stack()}
	}
}
