package exec

import (
	"errors"
	"math"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/sort"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// sorter is a full sort or a top-N.
type sorter interface {
	operators.Sink
	operators.Describer
	Source() operators.Source
}

// openSort sorts its input, keeping only the rows within limit if that is set.
func (x *executor) openSort(n *plan.Sort, limit *sort.Limit, need plan.ColumnSet, hints []hint) (*stream, error) {
	need = need.Union(nil)
	for _, key := range n.Keys {
		need.Add(key.Column)
	}
	s, err := x.openExactly(n.Input, among(n.Input.Columns(), need), hints)
	if err != nil {
		return nil, err
	}
	var sink sorter
	if limit != nil {
		sink = sort.NewTop(x.runOf(n), len(s.cols), s.sortKeys(n.Keys), *limit)
	} else {
		sink = sort.New(x.runOf(n), len(s.cols), s.sortKeys(n.Keys))
	}
	stats := x.Profile.of(n)
	if err := x.drain(s, sink, stats); err != nil {
		return nil, err
	}
	x.describe(n, sink)
	out := newStream(s.cols, sink.Source(), stats)
	out.sorted = true
	return out, nil
}

func (s *stream) sortKeys(keys []plan.SortKey) []sort.Key {
	return mapSlice(keys, func(key plan.SortKey) sort.Key {
		return sort.Key{Column: s.indexOf(key.Column), Type: key.Column.T, Descending: key.Descending, NullsFirst: key.NullsFirst}
	})
}

const noLimit = math.MaxInt64

func (x *executor) openLimit(n *plan.Limit, need plan.ColumnSet) (*stream, error) {
	offset, err := x.rowCount(n.Offset, 0, sqlerr.InvalidRowCountInOffset, "OFFSET")
	if err != nil {
		return nil, err
	}
	count, err := x.rowCount(n.Count, noLimit, sqlerr.InvalidRowCountInLimit, "LIMIT")
	if err != nil {
		return nil, err
	}
	cols := among(n.Columns(), need)
	if count == 0 {
		return &stream{cols: cols}, nil
	}
	if sorted, ok := n.Input.(*plan.Sort); ok && count != noLimit {
		s, err := x.openSort(sorted, &sort.Limit{Offset: offset, Count: count, WithTies: n.WithTies}, need, nil)
		if err == nil && x.Profile.detailed {
			s.then(counter{x.Profile.of(sorted)}, nil)
		}
		return s, err
	}
	s, err := x.openExactly(n.Input, cols, nil)
	if err != nil || offset == 0 && count == noLimit {
		return s, err
	}
	out := newStream(cols, relay(func(next operators.Consumer) error { return x.deliverRange(s, offset, count, next) }), nil)
	out.sorted = s.sorted
	return out, nil
}

func (x *executor) rowCount(e plan.Expr, otherwise int64, code sqlerr.Code, clause string) (int64, error) {
	if e == nil {
		return otherwise, nil
	}
	value, err := x.evaluate(e)
	switch {
	case err != nil || value.Null:
		return otherwise, err
	case value.Int < 0:
		return 0, sqlerr.New(code, "%s must not be negative", clause)
	default:
		return value.Int, nil
	}
}

// deliverRange skips some rows of a stream, pushes the next ones, and then stops it.
func (x *executor) deliverRange(s *stream, skip, count int64, next operators.Consumer) error {
	enough := errors.New("the limit is reached")
	out, rows := vector.NewBatch(len(s.cols)), x.Run.NewRows()
	err := x.deliver(s, operators.PushFunc(func(b *vector.Batch) error {
		from := min(skip, int64(b.N))
		n := min(count, int64(b.N)-from)
		if skip, count = skip-from, count-n; n == 0 {
			return nil
		}
		rows.SetRange(int(from), int(n))
		out.Select(b, rows)
		if err := next.Push(out); err != nil || count > 0 {
			return err
		}
		return enough
	}))
	if errors.Is(err, enough) {
		return nil
	}
	return err
}
