package catalog

import (
	"context"
	"iter"
	"slices"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// layout is a table's list of segments while a writer arranges it.
type layout struct {
	segments []*segment.Segment
	// fresh lists, in order, the indexes of those that the writer has built.
	fresh []int
}

func (l *layout) addFresh(segments []*segment.Segment) {
	for _, s := range segments {
		l.fresh, l.segments = append(l.fresh, len(l.segments)), append(l.segments, s)
	}
}

// arrange returns the old segments, which it may overwrite, and the appended ones, with the rows in the same
// order but stored well.
func (w *Writer) arrange(ctx context.Context, old []*segment.Segment) ([]*segment.Segment, error) {
	l := &layout{segments: old}
	if len(w.deleted) > 0 {
		if err := w.purge(ctx, l); err != nil {
			return nil, err
		}
	}
	l.addFresh(w.appended)
	if err := w.mergeTail(ctx, l); err != nil {
		return nil, err
	}
	return l.segments, w.unify(ctx, l)
}

// unify settles the dictionaries of the fresh segments.
func (w *Writer) unify(ctx context.Context, l *layout) error {
	for ordinal, t := range w.types {
		if err := segment.Unify(ctx, w.storage.means(), l.segments, l.fresh, ordinal, t); err != nil {
			return err
		}
	}
	if w.storage.PackCodes {
		for _, i := range l.fresh {
			l.segments[i] = l.segments[i].PackCodes()
		}
	}
	return nil
}

// purge rewrites each run of segments that have lost most of their rows.
func (w *Writer) purge(ctx context.Context, l *layout) error {
	rest := l.segments
	l.segments = nil
	for len(rest) > 0 {
		run := 0
		for run < len(rest) && 2*rest[run].Live() < rest[run].Rows {
			run++
		}
		if run == 0 {
			l.segments, rest = append(l.segments, rest[0]), rest[1:]
			continue
		}
		rewritten, err := w.rewrite(ctx, rest[:run])
		if err != nil {
			return err
		}
		l.addFresh(rewritten)
		rest = rest[run:]
	}
	return nil
}

// mergeTail keeps each short segment at the end at least twice as long as the next. So there are few of them,
// and a row is copied a number of times that depends on the segment limit, not on the size of the table.
func (w *Writer) mergeTail(ctx context.Context, l *layout) error {
	start, rows := len(l.segments), 0
	for ; start > 0; start-- {
		live := l.segments[start-1].Live()
		if rows > 0 && (live >= 2*rows || rows+live > w.storage.SegmentLimit()) {
			break
		}
		rows += live
	}
	if len(l.segments)-start < 2 {
		return nil
	}
	if start = len(l.segments) - fitting(slices.Backward(l.segments[start:])); len(l.segments)-start < 2 {
		return nil
	}
	merged, err := w.rewrite(ctx, l.segments[start:])
	if err != nil {
		return err
	}
	kept, _ := slices.BinarySearch(l.fresh, start)
	l.segments, l.fresh = l.segments[:start], l.fresh[:kept]
	l.addFresh(merged)
	// The list must not keep the merged segments alive from past its end.
	clear(l.segments[len(l.segments):cap(l.segments)])
	return nil
}

// fitting returns how many of the first segments have room for their text in one.
func fitting(segments iter.Seq2[int, *segment.Segment]) int {
	n, text := 0, 0
	for _, s := range segments {
		if text += s.Text(); text > segment.MaxText {
			break
		}
		n++
	}
	return n
}

// rewrite packs the live rows of some segments into new ones. If memory is short it returns them as they are,
// so that a DELETE works on a full server.
func (w *Writer) rewrite(ctx context.Context, run []*segment.Segment) ([]*segment.Segment, error) {
	packed, err := w.pack(ctx, run)
	if err != nil && sqlerr.From(err).Code == sqlerr.OutOfMemory {
		return slices.Clone(run), nil
	}
	return packed, err
}

func (w *Writer) pack(ctx context.Context, run []*segment.Segment) (_ []*segment.Segment, err error) {
	defer sqlerr.Recover(&err)
	lane := w.NewLane()
	defer lane.Close()
	all := make([]int, len(w.types))
	for i := range all {
		all[i] = i
	}
	for _, s := range run {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		for batch := range s.Batches(w.storage.Kernels, all) {
			lane.add(batch)
		}
	}
	return lane.Flush()
}
