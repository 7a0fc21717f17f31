// Package segment stores a run of a table's rows as immutable, compressed columns, and reads them back as
// vectors. It knows nothing of tables or of names.
package segment

import (
	"math/bits"
	"slices"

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
