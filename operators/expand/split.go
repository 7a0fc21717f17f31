package expand

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/vector"
)

// splitRows is the size of a morsel of generated rows.
const splitRows = 64 << 10

// Split returns a source of the rows of a call with constant arguments, which all workers make at once.
// It returns nil if the function cannot be split.
func Split(w *operators.Worker, c Call) (operators.Source, error) {
	call := c.open(w.Env)
	if err := evaluate(call, expr.NewProgram(w, c.Args...), &vector.Batch{N: 1}); err != nil {
		return nil, err
	}
	generator, err := c.start(call, 0)
	if splitter, ok := generator.(functions.Splitter); ok && err == nil {
		return splitSource{splitter, len(c.Columns)}, nil
	}
	return nil, err
}

type splitSource struct {
	all   functions.Splitter
	width int
}

func (s splitSource) Morsels() int { return int((s.all.Len()-1)/splitRows + 1) }

func (s splitSource) Open(w *operators.Worker, next operators.Consumer) func(morsel int) error {
	out, columns := vector.NewBatch(s.width), make([]*vector.Vector, s.width)
	for i := range columns {
		columns[i] = out.Own(i)
	}
	return func(morsel int) (err error) {
		from := int64(morsel) * splitRows
		generator := s.all.Slice(from, min(splitRows, s.all.Len()-from))
		for {
			if out.N, err = generator.Next(columns, vector.BatchRows); err != nil || out.N == 0 {
				return err
			}
			if err := next.Push(out); err != nil {
				return err
			}
			if err := w.Check(); err != nil {
				return err
			}
		}
	}
}
