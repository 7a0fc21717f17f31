package catalog

import (
	"context"
	"slices"
	"weak"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// A write tidies only what it can pay for: segments that are mostly deleted, and the table's end. Compact does the rest.

const (
	// A segment is worth rewriting once one row in deadShare is deleted.
	deadShare = 8
	// compactedBytes bounds the work of one call of Compact, as writers wait for it.
	compactedBytes = 16 << 20
)

// Untidy reports whether Compact has something to do.
func (t *Table) Untidy() bool {
	from, to := untidyRun(t.Segments)
	return from < to
}

// untidyRun returns the first run of segments that would be better as one, or an empty run.
func untidyRun(segments []*segment.Segment) (from, to int) {
	// The short segments at the end are the writers' business, as long as they are whole.
	settled := len(segments)
	for settled > 0 && 2*segments[settled-1].Rows <= segment.MaxRows {
		settled--
	}
	for from = range segments {
		first := segments[from]
		rows := first.Live()
		for to = from + 1; to < settled && rows+segments[to].Live() <= segment.MaxRows; to++ {
			rows += segments[to].Live()
		}
		if to > from+1 {
			to = from + max(fitting(slices.All(segments[from:to])), 1)
		}
		if to > from+1 || (first.Rows-first.Live())*deadShare >= first.Rows {
			return from, to
		}
	}
	return 0, 0
}

// Compact returns the table with the same rows in the same order, but with some of its deleted rows dropped and
// short segments joined. It returns t itself if that is tidy.
func (t *Table) Compact(ctx context.Context, st Storage) (_ *Table, err error) {
	defer sqlerr.Recover(&err)
	w, l, rest := t.NewWriter(st), &layout{}, t.Segments
	defer w.Close()
	for bytes := int64(0); bytes < compactedBytes; {
		from, to := untidyRun(rest)
		if from == to {
			break
		}
		packed, err := w.pack(ctx, rest[from:to])
		if err != nil {
			return nil, err
		}
		l.segments = append(l.segments, rest[:from]...)
		l.addFresh(packed)
		bytes, rest = bytes+packed[0].Bytes(), rest[to:]
	}
	if len(l.fresh) == 0 {
		return t, nil
	}
	l.segments = append(l.segments, rest...)
	if err := w.unify(ctx, l); err != nil {
		return nil, err
	}
	next := t.WithSegments(l.segments)
	next.alike = []weak.Pointer[Table]{weak.Make(t), weak.Make(next)}
	if t.Compacts(t) {
		next.alike = append(slices.Clip(t.alike), weak.Make(next))
	}
	return next, nil
}

// Compacts reports whether Compact alone lies between an earlier version and t.
func (t *Table) Compacts(earlier *Table) bool {
	// A changed copy of a compacted table has its list, but is not in it.
	return slices.Contains(t.alike, weak.Make(t)) && slices.Contains(t.alike, weak.Make(earlier))
}
