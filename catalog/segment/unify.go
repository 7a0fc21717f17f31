package segment

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// A new row pays for recoding this many old rows, or for merging this many old strings. That keeps the cost of
// a write in proportion to its size.
const (
	rowsPerFreshRow    = 256
	stringsPerFreshRow = 4
	// freeRows are credited to every write, so that a small table always has one dictionary.
	freeRows = 32
)

// Means is what Unify may use.
type Means struct {
	// Threads is how many goroutines may work at a time. Zero means one.
	Threads int
	// Account may be nil. Where it has no room for a new dictionary, the segments stay as they are.
	Account *vector.Account
}

// Unify makes the segments share one dictionary for a column, as far as that is possible and affordable. It
// replaces elements of segments. Fresh lists, in order, the indexes of those that have just been built.
func Unify(ctx context.Context, means Means, segments []*Segment, fresh []int, ordinal int, t types.Type) error {
	u := unifier{ctx: ctx, Means: means, segments: segments, ordinal: ordinal, t: t, compare: entryOrder(t)}
	if u.compare == nil || len(fresh) == 0 || len(segments) == 1 {
		return nil
	}
	freshRows := 0
	for _, i := range fresh {
		freshRows += segments[i].Rows
	}
	if freshRows < MaxRows {
		u.Threads = 1
	}
	err := errNoDictionary
	if fresh[0] > 0 {
		err = u.adopt(fresh)
	}
	if errors.Is(err, errNoDictionary) {
		err = u.share(u.affordable(fresh, freshRows+freeRows))
	}
	if errors.Is(err, errNoDictionary) {
		return nil
	}
	return err
}

type unifier struct {
	Means
	ctx      context.Context
	segments []*Segment
	ordinal  int
	t        types.Type
	compare  func(a, b string) int
}

func (u unifier) column(i int) *Column { return u.segments[i].Columns[u.ordinal] }

// each runs numbered tasks, and returns the first error.
func (u unifier) each(n int, do func(i int) error) error {
	if u.Threads <= 1 {
		for i := range n {
			if err := cmp.Or(context.Cause(u.ctx), do(i)); err != nil {
				return err
			}
		}
		return nil
	}
	tasks, ctx := errgroup.WithContext(u.ctx)
	tasks.SetLimit(u.Threads)
	for i := 0; i < n && ctx.Err() == nil; i++ {
		tasks.Go(func() (err error) {
			defer sqlerr.Recover(&err)
			return do(i)
		})
	}
	return cmp.Or(tasks.Wait(), context.Cause(u.ctx))
}

// vocabularies returns the distinct vocabularies of some segments, and that of each.
func (u unifier) vocabularies(scope []int) (distinct, of []*vocabulary) {
	byDictionary := map[*vector.Dictionary]*vocabulary{}
	for _, i := range scope {
		c := u.column(i)
		v := byDictionary[c.Dict]
		if v == nil || c.Dict == nil {
			v = &vocabulary{dict: c.Dict}
			distinct, byDictionary[c.Dict] = append(distinct, v), v
		}
		v.columns, of = append(v.columns, c), append(of, v)
	}
	return distinct, of
}

func (u unifier) recode(scope []int, of []*vocabulary, d dictionary) error {
	return u.each(len(scope), func(n int) error {
		i := scope[n]
		columns := slices.Clone(u.segments[i].Columns)
		columns[u.ordinal] = of[n].recode(u.column(i), d)
		u.segments[i] = u.segments[i].WithColumns(columns)
		return nil
	})
}

// adopt moves the fresh segments to the dictionary of the first segment, if it serves them all.
func (u unifier) adopt(fresh []int) error {
	first := u.column(0)
	if first.Dict == nil {
		return errNoDictionary
	}
	all, of := u.vocabularies(fresh)
	err := u.each(len(all), func(i int) error {
		if all[i].findUsed(); !all[i].locate(first.Dict.Values, u.compare) {
			return errNoDictionary
		}
		return nil
	})
	if err != nil {
		return err
	}
	return u.recode(fresh, of, dictionary{first.Dict, first.dictBytes})
}

// affordable returns all segments if a credit pays for a new dictionary for the old ones, or else the fresh.
func (u unifier) affordable(fresh []int, credit int) (scope []int) {
	rows, texts, rest := 0, 0, fresh
	seen := map[*vector.Dictionary]bool{}
	for i, s := range u.segments {
		if scope = append(scope, i); len(rest) > 0 && rest[0] == i {
			rest = rest[1:]
			continue
		}
		if c := u.column(i); c.Dict == nil {
			texts += s.Rows - c.NullCount
		} else if !seen[c.Dict] {
			seen[c.Dict], texts = true, texts+len(c.Dict.Values)
		}
		if rows += s.Rows; rows/rowsPerFreshRow+texts/stringsPerFreshRow > credit {
			return fresh
		}
	}
	return scope
}

// share gives some segments a new dictionary, if their strings repeat enough.
func (u unifier) share(scope []int) error {
	if len(scope) < 2 {
		return nil
	}
	all, of := u.vocabularies(scope)
	bytes, worthwhile := u.appraise(scope, all)
	if !worthwhile || !u.Account.TryCharge(bytes) {
		return nil
	}
	defer u.Account.Release(bytes)
	if err := u.each(len(all), func(i int) error { all[i].findUsed(); return nil }); err != nil {
		return err
	}
	entries, err := u.merge(all)
	if err != nil {
		return err
	}
	return u.recode(scope, of, newDictionary(entries))
}

// appraise returns about how much memory a merge takes, and whether its dictionary would be short or stand for
// at least twice as many values.
func (u unifier) appraise(scope []int, all []*vocabulary) (bytes int64, worthwhile bool) {
	var texts, textBytes, rows int64
	coded := true
	for _, v := range all {
		texts, coded = texts+int64(v.size()), coded && v.dict != nil
		textBytes += v.columns[0].dictBytes + int64(len(v.columns[0].Slab))
	}
	for _, i := range scope {
		rows += int64(u.segments[i].Rows)
	}
	distinct := float64(texts)
	if worthwhile = coded && texts <= MaxRows; !worthwhile {
		y := newTally(u.t)
		for _, i := range scope {
			y.add(u.column(i), u.segments[i].Rows)
		}
		distinct = y.stats().Distinct
		worthwhile = distinct <= float64(min(max(fewEntries, (rows-y.Nulls)/2), maxEntries))
	}
	const perRow, perText, perEntry = 4, 8, 48
	return perRow*rows + perText*texts + int64(distinct)*(perEntry+textBytes/texts), worthwhile
}
