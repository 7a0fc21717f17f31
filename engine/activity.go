package engine

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/system"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/types"
)

// shownQueryBytes is how much of a statement pg_stat_activity shows.
const shownQueryBytes = 1024

// activity is what a session lets others know of itself.
type activity struct {
	mu sync.Mutex
	system.Activity
}

func (s *Session) noteStatement(stmt ast.Statement, start time.Time) {
	query := catalog.Abridge(publicText(stmt), shownQueryBytes)
	s.activity.mu.Lock()
	defer s.activity.mu.Unlock()
	s.activity.Query, s.activity.QueryStart = query, start
	s.noteState("active", start)
}

func (s *Session) noteRest() {
	state := "idle"
	switch s.block.state {
	case explicit:
		state = "idle in transaction"
	case failed:
		state = "idle in transaction (aborted)"
	}
	s.activity.mu.Lock()
	defer s.activity.mu.Unlock()
	s.noteState(state, time.Now())
}

// noteState needs the activity's lock.
func (s *Session) noteState(state string, now time.Time) {
	a := &s.activity
	a.State, a.Since, a.Connected, a.TransactionStart = state, now, cmp.Or(a.Connected, now), time.Time{}
	if s.block.state != noTransaction {
		a.TransactionStart = time.UnixMicro(s.block.started + types.UnixEpoch*types.MicrosPerSecond)
	}
	_, a.Application, _ = s.settings.Show("application_name")
}

// activities lists the open sessions in the order of their identifiers.
func (e *Engine) activities() []system.Activity {
	e.mu.Lock()
	defer e.mu.Unlock()
	all := make([]system.Activity, 0, len(e.sessions))
	for id, s := range e.sessions {
		s.activity.mu.Lock()
		a := s.activity.Activity
		s.activity.mu.Unlock()
		a.ID, a.Database, a.User = id, s.database, s.user
		all = append(all, a)
	}
	slices.SortFunc(all, func(a, b system.Activity) int { return cmp.Compare(a.ID, b.ID) })
	return all
}
