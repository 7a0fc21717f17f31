package system

import (
	"fmt"
	"reflect"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// row gives Go values by the names of their columns. A column that is left out is NULL, or zero if it cannot be.
type row map[string]any

// rowWriter gathers rows into batches for a table.
type rowWriter struct {
	columns  []catalog.Column
	ordinals map[string]int
	writer   *catalog.Writer
	rows     []row
}

func newRowWriter(t *catalog.Table, w *catalog.Writer) *rowWriter {
	r := &rowWriter{columns: t.Columns, ordinals: map[string]int{}, writer: w}
	for i, c := range t.Columns {
		r.ordinals[c.Name] = i
	}
	return r
}

func (w *rowWriter) add(r row) {
	if w.rows = append(w.rows, r); len(w.rows) == vector.BatchRows {
		w.flush()
	}
}

func (w *rowWriter) flush() {
	batch := vector.NewBatch(len(w.columns))
	batch.N = len(w.rows)
	for i, c := range w.columns {
		v := batch.Own(i)
		if v.ResetFor(c.Type, batch.N); !c.NotNull {
			v.AddNulls(vector.Ones(nil, batch.N))
		}
	}
	for n, r := range w.rows {
		for name, x := range r {
			i, ok := w.ordinals[name]
			if !ok {
				panic("system: no column " + name)
			}
			if v, value := batch.Col(i), valueOf(w.columns[i].Type, x); !value.Null {
				if v.Set(n, value); v.Nulls != nil {
					v.Nulls.Clear(n)
				}
			}
		}
	}
	if err := w.writer.Append(batch); err != nil {
		panic(err)
	}
	w.rows = w.rows[:0]
}

// valueOf converts nil, a boolean, a number, a string, a time or a slice of those to a value of type t.
// Text takes a boolean as YES or NO, as information_schema has it.
func valueOf(t types.Type, x any) types.Value {
	switch r := reflect.ValueOf(x); {
	case x == nil:
		return types.Null()
	case t.Array:
		elements := make([]types.Value, r.Len())
		for i := range elements {
			elements[i] = valueOf(t.Elem(), r.Index(i).Interface())
		}
		return types.Value{Str: types.PackArray(t.Elem(), elements)}
	case t.Is(types.Byte):
		return types.Value{Int: types.ParseByte(r.String())}
	case t.Is(types.TimestampTZ):
		return types.Value{Int: types.TimestampOf(x.(time.Time))}
	case t.Is(types.Bool):
		return types.BoolValue(r.Bool())
	case r.Kind() == reflect.Bool:
		return types.Value{Str: choose(r.Bool(), "YES", "NO")}
	case t.Rep() == types.RepString:
		return types.Value{Str: fmt.Sprint(x)}
	case r.CanFloat():
		return types.Value{Float: r.Float()}
	case r.CanUint():
		return types.Value{Int: int64(r.Uint())}
	default:
		return types.Value{Int: r.Int(), Float: float64(r.Int())}
	}
}

func choose[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

// when returns x, or NULL unless the condition holds.
func when(condition bool, x any) any { return choose(condition, x, nil) }

// nonZero returns x, or NULL if that is the zero value of its type.
func nonZero[T comparable](x T) any {
	var zero T
	return when(x != zero, x)
}
