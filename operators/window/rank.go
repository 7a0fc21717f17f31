package window

import (
	"github.com/simdsrv/simdsrv/functions"
	kinds "github.com/simdsrv/simdsrv/functions/window"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// ranking prepares a function of nothing but a row's place.
func (win *Window) ranking(kind functions.WindowKind) preparedCall {
	before := func(p place) int { return win.peersOf(p.group).from - win.positionsOf(p.partition).from }
	switch kind {
	case kinds.RowNumber:
		return win.ordinals(func(p place) int { return p.position - win.positionsOf(p.partition).from })
	case kinds.Rank:
		return win.ordinals(before)
	case kinds.DenseRank:
		return win.ordinals(func(p place) int { return p.group - win.groupsOf(p.partition).from })
	case kinds.PercentRank:
		return fractions(func(p place) (int, int) { return before(p), max(win.positionsOf(p.partition).len()-1, 1) })
	}
	return fractions(func(p place) (int, int) {
		return before(p) + win.peersOf(p.group).len(), win.positionsOf(p.partition).len()
	})
}

// shared prepares an evaluator that has no state.
func shared(evaluate evaluator) preparedCall {
	return func(*operators.Worker) evaluator { return evaluate }
}

// ordinals counts from 1 what index counts from 0.
func (win *Window) ordinals(index func(place) int) preparedCall {
	return shared(func(out *vector.Vector, places []place) error {
		ints := out.ResetInts(len(places))
		for i, p := range places {
			ints[i] = int64(index(p)) + 1
		}
		out.Min, out.Max = 1, int64(win.longestPartition)
		return nil
	})
}

func fractions(fraction func(place) (part, whole int)) preparedCall {
	return shared(func(out *vector.Vector, places []place) error {
		floats := out.ResetFloats(len(places))
		for i, p := range places {
			part, whole := fraction(p)
			floats[i] = float64(part) / float64(whole)
		}
		return nil
	})
}

// ntile takes the number of buckets from the first row of a partition at which it is not NULL, and
// starts to fill them there, as PostgreSQL does.
func (win *Window) ntile(call Call) preparedCall {
	return func(*operators.Worker) evaluator {
		partition, start, buckets := -1, 0, 0
		return func(out *vector.Vector, places []place) error {
			ints := out.ResetInts(len(places))
			out.Min, out.Max = 1, int64(win.longestPartition)
			for i, p := range places {
				positions := win.positionsOf(p.partition)
				if p.partition != partition {
					partition = p.partition
					start, buckets = win.firstInt(call.Args[0], positions)
				}
				switch {
				case p.position < start:
					ints[i] = 1
					out.SetNull(i)
				case buckets <= 0:
					return sqlerr.New(sqlerr.InvalidArgumentForNtile, "argument of ntile must be greater than zero")
				default:
					ints[i] = int64(bucketOf(p.position-start, positions.len(), buckets)) + 1
				}
			}
			return nil
		}
	}
}

// firstInt returns the first position at which a column is not NULL, and its value there.
func (win *Window) firstInt(column int, positions span) (position, value int) {
	for position := positions.from; position < positions.to; position++ {
		if value, ok := win.intAt(column, position); ok {
			return position, value
		}
	}
	return positions.to, 0
}

// bucketOf deals rows into buckets whose sizes differ by at most one, the larger first.
func bucketOf(index, rows, buckets int) int {
	size, larger := rows/buckets, rows%buckets
	if index < larger*(size+1) {
		return index / (size + 1)
	}
	return (index - larger) / size
}
