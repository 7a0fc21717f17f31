package scan

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/vector"
)

// AllOf returns the conjunction of filters, none of which is optional.
func AllOf(filters []Filter) Filter {
	if len(filters) == 1 {
		return filters[0]
	}
	return junction(filters, expr.And, false)
}

// AnyOf returns the disjunction of filters, none of which is optional. It takes over the slice.
func AnyOf(filters []Filter) Filter {
	f := junction(filters, expr.Or, true)
	// An arm may guard one that can fail, so all keep their order.
	for i := range filters {
		filters[i].Pinned = f.Pinned
	}
	return f
}

// junction returns a node of a predicate tree (VIP, section 3.1). A tree has no negation: exec moves that to the
// leaves, so a bitmap need not tell false from NULL. A tree without a leaf that runs on stored data stays one
// expression, whose parts share the columns that they decode.
func junction(operands []Filter, combine func([]expr.Node) expr.Node, disjunctive bool) Filter {
	f, conditions := Filter{disjunctive: disjunctive}, make([]expr.Node, len(operands))
	for i := range operands {
		conditions[i], f.Pinned = operands[i].Condition, f.Pinned || operands[i].Pinned
		if operands[i].onStoredData() {
			f.operands = operands
		}
	}
	f.Condition = combine(conditions)
	return f
}

func (f *Filter) onStoredData() bool { return f.Stored != nil || f.operands != nil }

// excludes reports whether the bounds of a segment's columns show that no row passes.
func (f *Filter) excludes(columns columns) bool {
	switch {
	case f.Stored != nil:
		return f.Stored.excludes(columns.at(f.Column))
	case f.operands == nil:
		return false
	case f.disjunctive:
		return !slices.ContainsFunc(f.operands, func(arm Filter) bool { return !arm.excludes(columns) })
	default:
		return anyExcludes(f.operands, columns)
	}
}

func anyExcludes(filters []Filter, columns columns) bool {
	return slices.ContainsFunc(filters, func(f Filter) bool { return f.excludes(columns) })
}

// keepAny keeps the rows that pass one of the steps. Each step sees only the rows that the earlier ones have left
// undecided, so its kernel skips the blocks that have none.
func (r *reader) keepAny(steps []*step, open int) error {
	slices.SortStableFunc(steps, byRank)
	all, undecided := r.save(), r.save()
	defer r.release(2)
	for _, s := range steps {
		if open == 0 {
			break
		}
		copy(r.live, undecided)
		passed, err := r.run(s, open)
		if err != nil {
			return err
		}
		undecided.AndNot(r.live)
		open -= passed
	}
	copy(r.live, all)
	r.live.AndNot(undecided)
	return nil
}

// save returns a copy of the live rows, which holds until it is released. Copies are released last first.
func (r *reader) save() vector.Bitmap {
	if r.depth == len(r.stack) {
		r.stack = append(r.stack, nil)
	}
	saved := append(r.stack[r.depth][:0], r.live...)
	r.stack[r.depth] = saved
	r.depth++
	return saved
}

func (r *reader) release(copies int) { r.depth -= copies }

// complement makes the live rows those that test drops.
func (r *reader) complement(test func()) {
	before := r.save()
	defer r.release(1)
	test()
	before.AndNot(r.live)
	copy(r.live, before)
}
