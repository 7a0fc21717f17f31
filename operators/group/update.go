package group

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/vector"
)

// updater is a worker's state for one call. It picks the rows that count and evaluates the arguments.
type updater struct {
	w    *operators.Worker
	call Call
	// The arguments are program's expressions from first on. Calls without a filter share one program.
	program *expr.Program
	first   int
	args    []*vector.Vector
	// pieces, if set, evaluates the only argument instead.
	pieces expr.Pieces

	filter *expr.Test
	subset expr.Subset

	present *vector.Rows
	whole   vector.Vector
	compact []vector.Vector

	// Rows are narrowed in up to three steps: by the filter, to a piece, and to those that are present. Each has its own
	// bits and groups, as the filter's must last through all the pieces.
	passed, notAbsent            vector.Bitmap
	ofPassed, ofPiece, ofPresent []uint32
}

func openUpdaters(w *operators.Worker, calls []Call) (*expr.Program, []*updater) {
	var shared []expr.Node
	updaters := make([]*updater, len(calls))
	for i, c := range calls {
		u := &updater{w: w, call: c, args: make([]*vector.Vector, len(c.Args))}
		if updaters[i], u.subset = u, expr.NewSubset(w); c.Filter != nil {
			u.filter = expr.NewTest(w, c.Filter)
		}
		if len(c.Args) == 1 && !c.Func.AcceptsNull && !c.needsOrder() {
			u.pieces = expr.OpenPieces(w, c.Args[0])
		}
		switch {
		case u.pieces != nil:
			u.program = expr.NewProgram(w)
		case c.Filter != nil:
			u.program = expr.NewProgram(w, c.Args...)
		default:
			u.first, shared = len(shared), append(shared, c.Args...)
		}
	}
	program := expr.NewProgram(w, shared...)
	for _, u := range updaters {
		if u.program == nil {
			u.program = program
		}
	}
	return program, updaters
}

func (u *updater) update(state functions.Accumulator, groups []uint32, b *vector.Batch) (err error) {
	if u.filter != nil || u.pieces != nil && len(b.Idle) > 0 {
		if b, groups, err = u.applyFilter(b, groups); err != nil || len(groups) == 0 {
			return err
		}
	}
	if u.pieces != nil {
		return u.addPieces(state, groups, b)
	}
	for i := range u.args {
		if u.args[i], err = u.program.Eval(u.first+i, b); err != nil {
			return err
		}
	}
	return u.add(state, groups, b.Idle)
}

func (u *updater) addPieces(state functions.Accumulator, groups []uint32, b *vector.Batch) error {
	return u.pieces(b, func(p expr.Piece) error {
		if p.Values.IsConstNull() {
			return nil
		}
		u.args[0], u.ofPiece = p.Values, vector.Resize(u.ofPiece, len(p.Positions))
		u.w.Kernels.GatherRows(u.ofPiece, groups, p.Positions)
		return u.add(state, u.ofPiece, nil)
	})
}

// add updates the state with u.args, but for the idle lanes.
func (u *updater) add(state functions.Accumulator, groups, idle []uint32) error {
	hasNulls := slices.ContainsFunc(u.args, func(v *vector.Vector) bool { return v.Nulls != nil })
	if masked, ok := state.(functions.IdleAccumulator); ok && len(idle) > 0 && !hasNulls {
		if done, err := masked.UpdateExcept(groups, u.args, idle); done || err != nil {
			return err
		}
	}
	if hasNulls && !u.call.Func.AcceptsNull || len(idle) > 0 {
		if groups = u.dropAbsent(groups, idle); len(groups) == 0 {
			return nil
		}
	}
	return state.Update(groups, u.args)
}

// applyFilter returns the rows that are not idle and pass the filter, if there is one.
func (u *updater) applyFilter(b *vector.Batch, groups []uint32) (*vector.Batch, []uint32, error) {
	if u.passed = vector.OnesExcept(u.passed, b.N, b.Idle); u.filter != nil {
		if err := u.filter.Apply(b, u.passed); err != nil {
			return nil, nil, err
		}
	}
	u.program.Next()
	return u.subset.Of(b, u.passed, u.w.Kernels.Count(u.passed)), u.narrow(&u.ofPassed, groups, u.subset.Rows), nil
}

// dropAbsent leaves out the idle lanes, and the NULLs that the function ignores.
func (u *updater) dropAbsent(groups, idle []uint32) []uint32 {
	if u.present == nil {
		u.present, u.compact = u.w.NewRows(), make([]vector.Vector, len(u.args))
	}
	u.notAbsent = vector.OnesExcept(u.notAbsent, len(groups), idle)
	ignoresNull := !u.call.Func.AcceptsNull
	for _, arg := range u.args {
		if ignoresNull {
			u.notAbsent.AndNot(arg.Nulls)
		}
	}
	u.present.SetMask(0, len(groups), u.notAbsent, u.w.Kernels.Count(u.notAbsent))
	if u.present.N == 0 {
		return nil
	}
	for i, arg := range u.args {
		if u.whole.Share(arg); ignoresNull {
			u.whole.Nulls = nil
		}
		u.args[i] = &u.compact[i]
		u.whole.Read(u.args[i], u.present)
	}
	return u.narrow(&u.ofPresent, groups, u.present)
}

// narrow returns the groups of some rows, in *space unless they are all.
func (u *updater) narrow(space *[]uint32, groups []uint32, rows *vector.Rows) []uint32 {
	if rows.N == len(groups) {
		return groups
	}
	*space = vector.Resize(*space, rows.N)
	u.w.Kernels.GatherRows(*space, groups, rows.List())
	return *space
}
