// Package segment stores a run of a table's rows as immutable, compressed columns, and reads them back as
// vectors. It knows nothing of tables or of names.
package segment

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/vector"
)

// MaxRows is the most rows that a segment has.
const MaxRows = 1 << 16

// Segment is an immutable run of at least one row.
type Segment struct {
	// Rows counts deleted rows too.
	Rows    int
	Columns []*Column
	// Deleted is nil if no row is.
	Deleted vector.Bitmap
}

// Live returns the number of rows that are not deleted.
func (s *Segment) Live() int { return s.Rows - count(s.Deleted) }

// Bytes returns the memory that the segment takes, without its dictionaries.
func (s *Segment) Bytes() int64 {
	bytes := int64(8 * len(s.Deleted))
	for _, c := range s.Columns {
		bytes += c.bytes
	}
	return bytes
}

// Text returns the length of the strings in the column where that is greatest, deleted rows included.
func (s *Segment) Text() int {
	most := 0
	for _, c := range s.Columns {
		length := len(c.Slab)
		for row := 0; c.Dict != nil && row < s.Rows; row++ {
			length += len(c.text(row))
		}
		most = max(most, length)
	}
	return most
}

// Batches yields the given columns of the live rows, each batch with the numbers of its rows. Both are reused.
func (s *Segment) Batches(k *kernels.Set, ordinals []int) iter.Seq2[*vector.Batch, *vector.Rows] {
	return func(yield func(*vector.Batch, *vector.Rows) bool) {
		batch, rows := vector.NewBatch(len(ordinals)), &vector.Rows{K: k}
		var live, dead vector.Bitmap
		for from := 0; from < s.Rows; from += vector.BatchRows {
			span := min(vector.BatchRows, s.Rows-from)
			rows.SetRange(from, span)
			if s.Deleted != nil {
				live, dead = vector.Ones(live, span), vector.Extract(dead, s.Deleted, from, span)
				live.AndNot(dead)
				rows.SetMask(from, span, live, count(live))
			}
			batch.N = rows.N
			for i, ordinal := range ordinals {
				batch.Defer(i, s.Columns[ordinal], rows)
			}
			if batch.N > 0 && !yield(batch, rows) {
				return
			}
		}
	}
}

// Place identifies a row in a list of segments: the index of its segment is in the high half.
type Place int64

// PlaceOf returns the place of a row.
func PlaceOf(segment, row int) Place { return Place(segment)<<32 | Place(row) }

// Split returns the index of the segment, and the row within it.
func (p Place) Split() (segment, row int) { return int(p >> 32), int(uint32(p)) }

// WithColumns returns the same rows with other columns.
func (s *Segment) WithColumns(columns []*Column) *Segment {
	return &Segment{Rows: s.Rows, Columns: columns, Deleted: s.Deleted}
}

// Without returns the segment with more rows deleted. It keeps nothing of rows.
func (s *Segment) Without(rows vector.Bitmap) *Segment {
	deleted := slices.Clone(rows)
	deleted.Or(s.Deleted)
	return &Segment{Rows: s.Rows, Columns: s.Columns, Deleted: deleted}
}

func count(b vector.Bitmap) int {
	n := 0
	for _, w := range b {
		n += bits.OnesCount64(w)
	}
	return n
}
