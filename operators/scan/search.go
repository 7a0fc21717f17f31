package scan

import (
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/vector"
)

// sparseSearch is the share of live rows, as a divisor, below which testing them beats searching all strings.
const sparseSearch = 4

// search finds the needle in the morsel's strings as one run of bytes, and tests only the rows that have it.
func (t Text) search(r *reader, s *step, live int) (bool, error) {
	if t.Needle == "" || live*sparseSearch < r.morsel.rows {
		return false, nil
	}
	c := r.stored(s)
	r.live.AndNot(r.window(c.Nulls))
	r.saved = append(r.saved[:0], r.live...)
	r.passed = vector.Zeros(r.passed, r.morsel.rows)
	r.markOccurrences(r.passed, c, t.Needle)
	r.live.And(r.passed)
	r.saved.AndNot(r.passed)
	if err := r.refine(func(passed vector.Bitmap) error { return s.test.Apply(r.batch, passed) }); err != nil {
		return true, err
	}
	if t.Absent {
		r.live.Or(r.saved)
	}
	return true, nil
}

// markOccurrences sets the bit of each row in which an occurrence of needle starts.
func (r *reader) markOccurrences(marks vector.Bitmap, c *segment.Column, needle string) {
	offsets := c.Offsets[r.from : r.from+r.morsel.rows+1]
	slab := c.Slab[:offsets[len(offsets)-1]]
	for row := 0; ; row++ {
		at := r.w.Kernels.Index(slab[offsets[row]:], needle)
		if at < 0 {
			return
		}
		for found := offsets[row] + uint32(at); offsets[row+1] <= found; {
			row++
		}
		marks.Set(row)
	}
}
