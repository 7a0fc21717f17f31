// Package resident keeps the process within a quarter above its memory limit. Accounts cannot see garbage, nor the old
// versions of tables that snapshots hold, so it asks Go's runtime. It knows nothing of who uses the memory.
package resident

import (
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
)

const (
	// outsideBytes allows for what the runtime does not manage, above all the program's own pages.
	outsideBytes = 40 << 20
	// minSlack stands in for the quarter below a limit of 256 MiB, and minCeiling leaves the runtime its own needs.
	minSlack, minCeiling = 64 << 20, 48 << 20
	// steps is how many times the memory is measured while as much as the limit is taken.
	steps = 128
)

// Guard is a vector.Guard. A process has at most one.
type Guard struct {
	softLimit, ceiling, step int64
	// unmeasured is what has been asked for since the last measurement that found room.
	unmeasured atomic.Int64
	collecting sync.Mutex
}

// NewGuard returns the guard for a memory limit.
func NewGuard(limit int64) *Guard {
	// The other half of the room is for what is allocated between two measurements.
	room := max(limit/4, minSlack) - outsideBytes
	ceiling := max(limit+room/2, minCeiling)
	return &Guard{softLimit: ceiling - room/4, ceiling: ceiling, step: ceiling / steps}
}

// SoftLimit returns the size to which Go's collector should keep by itself, so that the guard seldom has to act.
func (g *Guard) SoftLimit() int64 { return g.softLimit }

// Admit implements vector.Guard.
func (g *Guard) Admit(bytes int64, allocated bool) bool {
	if g.unmeasured.Add(bytes) < g.step {
		return true
	}
	if allocated {
		bytes = 0
	}
	// Workers ask for their shares at the same moment, so garbage goes unless there is room for two.
	if taken()+2*bytes > g.ceiling && !g.makeRoom(bytes) {
		return false
	}
	g.unmeasured.Store(0)
	return true
}

func (g *Guard) makeRoom(bytes int64) bool {
	g.collecting.Lock()
	defer g.collecting.Unlock()
	for range 2 { // pooled blocks outlast one collection
		if debug.FreeOSMemory(); taken()+bytes <= g.ceiling {
			return true
		}
	}
	return false
}

// taken returns the memory that the runtime has from the operating system.
func taken() int64 {
	samples := [...]metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples[:])
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
