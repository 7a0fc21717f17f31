package segment

import (
	"slices"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// A new row pays for recoding this many old rows, or for merging this many old entries. That keeps the cost of
// a write in proportion to its size.
const (
	rowsPerFreshRow    = 256
	entriesPerFreshRow = 16
	// freeRows are credited to every write, so that a small table always has one dictionary.
	freeRows = 16
)

// Unify makes the segments share one dictionary for a column, as far as that is possible and affordable. It
// replaces elements of segments. Fresh lists, in order, the indexes of those that have just been built.
func Unify(segments []*Segment, fresh []int, ordinal int, t types.Type) {
	u := unifier{segments: segments, ordinal: ordinal, compare: entryOrder(t)}
	if u.compare == nil || len(fresh) == 0 || len(segments) == 1 || fresh[0] > 0 && u.adopt(fresh) {
		return
	}
	scope := fresh
	if u.affordsAll(fresh) {
		scope = make([]int, len(segments))
		for i := range scope {
			scope[i] = i
		}
	}
	u.merge(scope)
}

type unifier struct {
	segments []*Segment
	ordinal  int
	compare  func(a, b string) int
}

func (u unifier) column(i int) *Column { return u.segments[i].Columns[u.ordinal] }

func (u unifier) replace(i int, c *Column) {
	columns := slices.Clone(u.segments[i].Columns)
	columns[u.ordinal] = c
	u.segments[i] = u.segments[i].WithColumns(columns)
}

// adopt moves the fresh segments to the dictionary of the first segment, and reports whether it served all.
func (u unifier) adopt(fresh []int) bool {
	first := u.column(0)
	if first.Dict == nil {
		return false
	}
	for _, i := range fresh {
		words, ok := vocabularyOf(u.column(i), u.compare)
		if !ok {
			return false
		}
		c := words.recode(dictionary{first.Dict, first.dictBytes}, u.compare)
		if c == nil {
			return false
		}
		u.replace(i, c)
	}
	return true
}

// affordsAll reports whether the fresh rows pay for a new dictionary for the old ones, and one might hold them.
func (u unifier) affordsAll(fresh []int) bool {
	credit := freeRows
	for _, i := range fresh {
		credit += u.segments[i].Rows
	}
	rows, entries := 0, 0
	seen := map[*vector.Dictionary]bool{nil: true}
	for i, s := range u.segments {
		if len(fresh) > 0 && fresh[0] == i {
			fresh = fresh[1:]
			continue
		}
		if d := u.column(i).Dict; !seen[d] {
			seen[d], entries = true, entries+len(d.Values)
		}
		if rows += s.Rows; rows/rowsPerFreshRow+entries/entriesPerFreshRow > credit || entries > 2*maxEntries {
			return false
		}
	}
	return true
}

// merge gives the segments of scope as few dictionaries as it can, each for a run of them. Those that have none
// join in only if they are a minority, such as a last segment too short to show that its strings repeat.
func (u unifier) merge(scope []int) {
	coded, plain := 0, 0
	for _, i := range scope {
		if values := u.segments[i].Rows - u.column(i).NullCount; u.column(i).Dict != nil {
			coded += values
		} else {
			plain += values
		}
	}
	var run []int
	var words []vocabulary
	var entries []string
	for _, i := range scope {
		if u.column(i).Dict == nil && 2*plain > coded {
			continue
		}
		own, ok := vocabularyOf(u.column(i), u.compare)
		if !ok {
			continue
		}
		merged, ok := union(entries, own.entries, u.compare)
		if !ok {
			u.share(run, words, entries)
			run, words, merged = nil, nil, slices.Clone(own.entries)
		}
		run, words, entries = append(run, i), append(words, own), merged
	}
	u.share(run, words, entries)
}

// share gives a run of segments a dictionary of entries, the union of their words.
func (u unifier) share(run []int, words []vocabulary, entries []string) {
	if len(run) < 2 || len(entries) == 0 {
		return
	}
	d := newDictionary(entries)
	for n, i := range run {
		u.replace(i, words[n].recode(d, u.compare))
	}
}
