package engine

import (
	"context"

	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// declareCursor makes a portal. One WITH HOLD needs no copy of its rows, since a snapshot never changes.
func (s *Session) declareCursor(stmt *ast.DeclareCursor, params query.Params) error {
	if !stmt.Hold && !s.inBlock() {
		return errNeedsBlock("DECLARE CURSOR")
	}
	s.snapshot()
	bound, err := s.bindPrepared(&prepared{stmt: stmt.Query, params: params.Types}, false)
	if err != nil {
		return err
	}
	p := &portal{call: call{stmt: stmt.Query, params: params, bound: bound}, result: resultOf(bound), hold: stmt.Hold}
	for i := range p.result.Columns {
		p.result.Columns[i].Binary = stmt.Binary
	}
	if err := s.openPortal(stmt.Name, p); err != nil {
		return err
	}
	if stmt.Scroll {
		p.started = true
		return s.openStore(p)
	}
	_, err = s.sourceOf(p)
	return err
}

func (s *Session) closeCursor(name string) error {
	if name == "" {
		s.closePortals(func(*portal) bool { return true })
		return nil
	}
	_, err := s.portal("cursor", name)
	s.ClosePortal(name)
	return err
}

// fetch runs FETCH or MOVE and returns the row count of its tag.
func (s *Session) fetch(stmt *ast.Fetch, out output) (int64, error) {
	p, err := s.portal("cursor", stmt.Cursor)
	if err != nil {
		return 0, err
	}
	if _, nested := p.call.stmt.(*ast.Fetch); nested {
		return 0, sqlerr.Unsupported("FETCH from a portal that is itself a FETCH") // the chain would have no bound
	}
	source, err := s.sourceOf(p)
	if err != nil {
		return 0, err
	}
	if stmt.Move {
		out = discardedOutput{}
	}
	if err := out.begin(p.result.Columns); err != nil {
		return 0, err
	}
	direction, count := stmt.Direction, stmt.Count
	switch {
	case direction == ast.FetchForward && count < 0:
		direction, count = ast.FetchBackward, -count
	case direction == ast.FetchBackward && count < 0:
		direction, count = ast.FetchForward, -count
	case direction != ast.FetchAbsolute && count == 0:
		direction = ast.FetchRelative
	}
	if direction == ast.FetchForward {
		return source.forward(s.request, count, out.rows)
	}
	switch source := source.(type) {
	case *store:
		return source.scroll(direction, count, out.rows)
	case *stream:
		return source.skip(s.request, direction, count, out.rows)
	default:
		return 0, errForwardOnly()
	}
}

func errForwardOnly() error {
	return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "cursor can only scan forward").
		WithHint("Declare it with SCROLL to move it back.")
}

func (st *store) scroll(direction ast.FetchDirection, count int64, emit func(*vector.Batch) error) (int64, error) {
	switch {
	case direction == ast.FetchBackward:
		return st.backward(count, emit)
	case direction == ast.FetchRelative:
		return st.jump(st.position+min(count, st.len()+1), emit)
	case count < 0:
		return st.jump(st.len()+1+count, emit)
	default:
		return st.jump(count, emit)
	}
}

// skip is the part of scroll that only goes forward.
func (st *stream) skip(ctx context.Context, direction ast.FetchDirection, count int64, emit func(*vector.Batch) error) (int64, error) {
	if direction == ast.FetchAbsolute {
		count -= st.position
	}
	if count == 0 && st.position == 0 {
		return 0, nil
	}
	if direction == ast.FetchBackward || count <= 0 {
		return 0, errForwardOnly()
	}
	if _, err := st.forward(ctx, count-1, discardedOutput{}.rows); err != nil {
		return 0, err
	}
	return st.forward(ctx, 1, emit)
}
