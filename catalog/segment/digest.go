package segment

import (
	"slices"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// settledRows is the length from which a segment is expected to outlast many writes.
	settledRows = 4096
	// SampleRows is the size of a sample.
	SampleRows = vector.BatchRows
)

// Digest sums up a list of segments. It is safe for concurrent use.
type Digest struct {
	// Rows counts the live rows. Bytes counts each dictionary once.
	Rows, Bytes int64

	segments []*Segment
	// head, if not nil, sums up the first segments. Versions that differ only in their tails share it.
	head  *Digest
	dicts map[*vector.Dictionary]bool
	// columns is filled on first use.
	columns []columnDigest
}

type columnDigest struct {
	tally  atomic.Pointer[tally]
	stats  atomic.Pointer[Stats]
	sample atomic.Pointer[vector.Vector]
}

// NewDigest sums up segments of the given width. It reuses what still holds of previous, which may be nil.
func NewDigest(segments []*Segment, width int, previous *Digest) *Digest {
	settled := len(segments)
	for settled > 0 && segments[settled-1].Rows < settledRows {
		settled--
	}
	var head *Digest
	switch {
	case settled == 0:
	case previous != nil && previous.head != nil && slices.Equal(previous.head.segments, segments[:settled]):
		head = previous.head
	default:
		head = sum(slices.Clone(segments[:settled]), width, nil)
	}
	return sum(segments, width, head)
}

func sum(segments []*Segment, width int, head *Digest) *Digest {
	d := &Digest{segments: segments, head: head, columns: make([]columnDigest, width)}
	d.dicts = map[*vector.Dictionary]bool{}
	if head != nil {
		d.Rows, d.Bytes = head.Rows, head.Bytes
	}
	for _, s := range d.tail() {
		d.Rows += int64(s.Live())
		d.Bytes += s.Bytes()
		for _, c := range s.Columns {
			if c.Dict != nil && !d.dicts[c.Dict] && (head == nil || !head.dicts[c.Dict]) {
				d.dicts[c.Dict] = true
				d.Bytes += c.dictBytes
			}
		}
	}
	return d
}

func (d *Digest) tail() []*Segment {
	if d.head == nil {
		return d.segments
	}
	return d.segments[len(d.head.segments):]
}

// cached returns what p holds, after filling it if it is empty.
func cached[T any](p *atomic.Pointer[T], compute func() *T) *T {
	if p.Load() == nil {
		p.CompareAndSwap(nil, compute())
	}
	return p.Load()
}

// Stats returns the statistics of the column with the given ordinal and type.
func (d *Digest) Stats(ordinal int, t types.Type) Stats {
	return *cached(&d.columns[ordinal].stats, func() *Stats { return new(d.tally(ordinal, t).stats()) })
}

func (d *Digest) tally(ordinal int, t types.Type) *tally {
	y := newTally(t)
	if d.head != nil {
		*y = *cached(&d.head.columns[ordinal].tally, func() *tally { return d.head.tally(ordinal, t) })
	}
	for _, s := range d.tail() {
		y.add(s.Columns[ordinal], s.Rows)
	}
	return y
}

// Sample returns up to SampleRows live rows of a column, the same ones for every column. Callers share the
// vector, so they only read it.
func (d *Digest) Sample(ordinal int, t types.Type) *vector.Vector {
	return cached(&d.columns[ordinal].sample, func() *vector.Vector {
		places := d.samplePlaces()
		v := &vector.Vector{}
		v.ResetFor(t, len(places))
		for i, place := range places {
			segment, row := place.Split()
			v.Set(i, d.segments[segment].Columns[ordinal].Value(t, row))
		}
		v.Narrow()
		return v
	})
}

// samplePlaces cuts the rows into equal strata, and picks from each one that no period in the data favors.
func (d *Digest) samplePlaces() []Place {
	total := 0
	for _, s := range d.segments {
		total += s.Rows
	}
	strata := min(total, SampleRows)
	places := make([]Place, 0, strata)
	segment, start := 0, 0
	for i := range strata {
		from, to := i*total/strata, (i+1)*total/strata
		row := from + int(scramble(uint64(i))%uint64(to-from))
		for ; row >= start+d.segments[segment].Rows; segment++ {
			start += d.segments[segment].Rows
		}
		if !d.segments[segment].Deleted.Has(row - start) {
			places = append(places, PlaceOf(segment, row-start))
		}
	}
	return places
}
