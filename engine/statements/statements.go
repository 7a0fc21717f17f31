// Package statements adds up the runs of statements that differ only in their constants, for pg_stat_statements.
// It knows nothing of SQL: callers hand it text that is already normalized.
package statements

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"
	"time"
)

const (
	// MaxEntries bounds a Table. When it is full, the entries that were used longest ago make room.
	MaxEntries = 5000
	// evicted is how many go at once, so that a stream of new statements seldom sorts the table.
	evicted = MaxEntries / 10
)

// Key identifies an entry by the OIDs of a role and a database, and by the hash of a normalized text.
type Key struct {
	User, Database uint32
	Query          int64
}

// Entry sums up the runs of one statement. Times are in milliseconds.
type Entry struct {
	Key
	Text           string
	Calls, Rows    int64
	Min, Max, Mean float64

	// squares is the sum of squared distances from the mean, kept by Welford's method.
	squares float64
	used    int64
}

// Total returns the time of all runs.
func (e *Entry) Total() float64 { return e.Mean * float64(e.Calls) }

// Deviation returns the standard deviation of their times.
func (e *Entry) Deviation() float64 { return math.Sqrt(e.squares / float64(e.Calls)) }

// Table is safe for concurrent use. Its zero value is empty.
type Table struct {
	mu      sync.Mutex
	entries map[Key]*Entry
	clock   int64
}

// Add counts one run.
func (t *Table) Add(key Key, text string, elapsed time.Duration, rows int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	e := t.entries[key]
	if e == nil {
		t.makeRoom()
		e = &Entry{Key: key, Text: text, Min: math.Inf(1)}
		t.entries[key] = e
	}
	t.clock++
	ms := float64(elapsed) / float64(time.Millisecond)
	e.Calls, e.Rows, e.Min, e.Max, e.used = e.Calls+1, e.Rows+rows, min(e.Min, ms), max(e.Max, ms), t.clock
	distance := ms - e.Mean
	e.Mean += distance / float64(e.Calls)
	e.squares += distance * (ms - e.Mean)
}

func (t *Table) makeRoom() {
	if t.entries == nil {
		t.entries = map[Key]*Entry{}
	}
	if len(t.entries) < MaxEntries {
		return
	}
	oldest := slices.SortedFunc(maps.Values(t.entries), func(a, b *Entry) int { return cmp.Compare(a.used, b.used) })
	for _, e := range oldest[:evicted] {
		delete(t.entries, e.Key)
	}
}

// Entries returns copies, in no order.
func (t *Table) Entries() []Entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	all := make([]Entry, 0, len(t.entries))
	for _, e := range t.entries {
		all = append(all, *e)
	}
	return all
}

// Reset forgets the entries that match a pattern, in which a zero field matches anything.
func (t *Table) Reset(pattern Key) {
	t.mu.Lock()
	defer t.mu.Unlock()
	maps.DeleteFunc(t.entries, func(k Key, _ *Entry) bool {
		return k == Key{cmp.Or(pattern.User, k.User), cmp.Or(pattern.Database, k.Database), cmp.Or(pattern.Query, k.Query)}
	})
}
