// Package varlen builds and takes apart values of variable length for the string, array and JSON functions,
// within the limit on one value and the statement's memory budget. It knows nothing of what the bytes mean.
package varlen

import (
	"unsafe"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// chargeStep is the amount in which a Writer charges memory; less than one step is not worth counting.
const chargeStep = 1 << 20

// Writer holds the result of one row while it is built. Past a limit, or when the statement is cancelled, its
// methods panic with the error, as vector.Account does, and Each returns it.
type Writer struct {
	// Bytes may be appended to directly by a bounded amount, or by as much as Reserve was told.
	Bytes []byte

	call    *functions.Call
	null    bool
	made    int64 // bytes of the batch's finished results
	charged int64
	state   any
}

// Each fills c.Out with what write builds for each row that has no NULL argument. It takes over c.State.
func Each(c *functions.Call, write func(w *Writer, row int) error) (err error) {
	defer sqlerr.Recover(&err)
	w := functions.StateOf[Writer](c)
	// Whoever keeps the previous batch's results has charged for them by now.
	c.Env.Memory.Release(w.charged)
	w.call, w.made, w.charged = c, 0, 0
	return functions.Each(c, func(row int) (string, error) {
		w.Bytes, w.null = w.Bytes[:0], false
		if err := write(w, row); err != nil {
			return "", err
		}
		if w.null {
			c.Out.SetNull(row)
			return "", nil
		}
		return w.finish(), nil
	})
}

// StateOf is functions.StateOf for a function that uses Each.
func StateOf[T any](w *Writer) *T {
	if w.state == nil {
		w.state = new(T)
	}
	return w.state.(*T)
}

// SetNull makes the row's result NULL.
func (w *Writer) SetNull() { w.null = true }

// Reserve makes room for n more bytes.
func (w *Writer) Reserve(n int) {
	if n > cap(w.Bytes)-len(w.Bytes) {
		size := grownSize(w.Bytes, n)
		w.Expect(size)
		w.Bytes = append(make([]byte, 0, size), w.Bytes...)
	}
}

// Expect charges for n bytes that the caller is about to allocate for the sake of this row.
func (w *Writer) Expect(n int) { w.charge(w.made + int64(cap(w.Bytes)+n)) }

// Add appends s.
func (w *Writer) Add(s string) {
	w.Reserve(len(s))
	w.Bytes = append(w.Bytes, s...)
}

// AddRepeated appends s a number of times that fits 32 bits.
func (w *Writer) AddRepeated(s string, times int64) {
	size := len(s) * int(max(times, 0))
	w.Reserve(size)
	run := w.Bytes[len(w.Bytes):][:size]
	for done := copy(run, s); done < size; done *= 2 {
		copy(run[done:], run[:done])
	}
	w.Bytes = w.Bytes[:len(w.Bytes)+size]
}

// AddElement appends an element to the string form of an array.
func (w *Writer) AddElement(elem types.Type, v types.Value) {
	w.Reserve(len(v.Str) + Overhead)
	w.Bytes = types.AppendElement(w.Bytes, elem, v)
}

// AddText appends the text form of a value that is not NULL.
func (w *Writer) AddText(t types.Type, v types.Value) {
	w.Reserve(min(TextSize(t, v.Str)+Overhead, types.MaxValueSize-len(w.Bytes)))
	w.Bytes = types.AppendText(w.Bytes, t, v, w.call.Env.Style)
}

// Overhead is enough room for an ordinary number, date or length prefix.
const Overhead = 40

func (w *Writer) finish() string {
	CheckSize(len(w.Bytes))
	w.made += int64(len(w.Bytes))
	w.charge(w.made)
	if len(w.Bytes) < chargeStep {
		return w.call.Out.Intern(w.Bytes)
	}
	s := View(w.Bytes)
	w.Bytes = nil
	return s
}

// charge brings the charge up to a total. So much work has been done by then that it also looks for a cancel.
func (w *Writer) charge(total int64) {
	if more := total - w.charged; more >= chargeStep {
		Poll(w.call.Env)
		w.call.Env.Memory.Charge(more)
		w.charged = total
	}
}

// Poll panics with the cause if the statement is cancelled. Work that is not linear in its input calls it.
func Poll(env *functions.Env) {
	if err := env.Err(); err != nil {
		if sqlerr.From(err).Code == sqlerr.InternalError {
			err = sqlerr.New(sqlerr.QueryCanceled, "canceling statement")
		}
		panic(sqlerr.From(err))
	}
}

// View returns b as a string without copying. The bytes must not change while the string is in use.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// grownSize returns the capacity that b should have to take n more bytes.
func grownSize(b []byte, n int) int {
	CheckSize(len(b) + n)
	growth := max(min(cap(b), 8*chargeStep), cap(b)/4)
	return min(max(len(b)+n, cap(b)+growth), types.MaxValueSize)
}

// CheckSize panics with 54000 if no value may have n bytes.
func CheckSize(n int) {
	if n > types.MaxValueSize {
		panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "requested length too large").
			WithDetail("A value may have at most %d bytes.", types.MaxValueSize))
	}
}
