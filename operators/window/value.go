package window

import (
	kinds "github.com/simdsrv/simdsrv/functions/window"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// noRow stands for a row whose value is NULL.
const noRow = -1

// picker returns an evaluator that takes each place's result from the row of values that choose names.
func picker(w *operators.Worker, values *vector.Vector, choose func(place) (row int, err error)) evaluator {
	var (
		list    []uint32
		missing vector.Bitmap
	)
	rows := w.NewRows()
	return func(out *vector.Vector, places []place) error {
		list, missing = vector.Resize(list, len(places)), vector.Zeros(missing, len(places))
		for i, p := range places {
			row, err := choose(p)
			if err != nil {
				return err
			}
			if list[i] = uint32(max(row, 0)); row == noRow {
				missing.Set(i)
			}
		}
		rows.SetList(list)
		values.Read(out, rows)
		if missing.Any() {
			out.AddNulls(missing)
		}
		return nil
	}
}

// neighbour prepares lag or lead. Defaults follow the values in one vector, so that one gather serves both.
func (win *Window) neighbour(call Call) preparedCall {
	values, direction := win.column(call.Args[0]), 1-2*count(call.Func.Window == kinds.Lag)
	hasOffset, hasDefault := len(call.Args) > 1, len(call.Args) > 2
	if hasDefault {
		both := vector.NewBuilder(win.run.Memory)
		both.Reserve(2 * values.N)
		both.Append(values)
		both.Append(win.column(call.Args[2]))
		values = &both.Vector
	}
	rowFor := func(p place) int {
		offset, known := 1, true
		if hasOffset {
			offset, known = win.intAt(call.Args[1], p.position)
		}
		switch position, positions := p.position+direction*offset, win.positionsOf(p.partition); {
		case known && position >= positions.from && position < positions.to:
			return int(win.order[position])
		case known && hasDefault:
			return len(win.order) + int(win.order[p.position])
		}
		return noRow
	}
	return func(w *operators.Worker) evaluator {
		return picker(w, values, func(p place) (int, error) { return rowFor(p), nil })
	}
}

// frameValue prepares first_value, last_value or nth_value.
func (win *Window) frameValue(call Call) preparedCall {
	return func(w *operators.Worker) evaluator {
		frames, frame := win.newFramer(call.Frame), new(pieces)
		return picker(w, win.column(call.Args[0]), func(p place) (int, error) {
			n, known := 1, true
			if call.Func.Window == kinds.NthValue {
				n, known = win.intAt(call.Args[1], p.position)
			}
			if !known {
				return noRow, nil
			}
			if n <= 0 {
				return noRow, sqlerr.New(sqlerr.InvalidArgumentForNthValue, "argument of nth_value must be greater than zero")
			}
			if err := frames.find(frame, p); err != nil {
				return noRow, err
			}
			if call.Func.Window == kinds.LastValue {
				n = max(frame[0].len()+frame[1].len()+frame[2].len(), 1)
			}
			return win.nthRow(frame, n), nil
		})
	}
}

// nthRow returns a row of a frame, counting from 1, or noRow.
func (win *Window) nthRow(frame *pieces, n int) int {
	for _, piece := range frame {
		if n <= piece.len() {
			return int(win.order[piece.from+n-1])
		}
		n -= piece.len()
	}
	return noRow
}
