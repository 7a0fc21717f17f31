// Package format turns the difference between two versions of the catalog into a record, and a series of records
// back into a catalog. It knows nothing of files. docs/storage.md describes the bytes.
//
// Servers of every later version must read what it writes. So nothing here may change but by a new Version.
package format

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/vector"
)

// Version is the version of the format.
const Version = 1

// ErrMalformed is the error for bytes that no server has written.
var ErrMalformed = errors.New("malformed")

// coder appends values to data or, if reading, takes them off it. So one function describes a layout for both.
// A writing coder changes nothing that it is given. A reading one gives zeros once it has failed.
type coder struct {
	data            []byte
	reading, failed bool
}

func reading(data []byte) *coder { return &coder{data: data, reading: true} }

// require fails a reading coder unless something holds, and reports whether all is still well.
func (c *coder) require(holds bool) bool {
	if !holds && c.reading {
		c.data, c.failed = nil, true
	}
	return !c.failed
}

// finish returns the error of a reading coder that should be at its end.
func (c *coder) finish() error {
	if !c.require(len(c.data) == 0) {
		return ErrMalformed
	}
	return nil
}

func (c *coder) take(n int) []byte {
	if !c.require(n <= len(c.data)) {
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

func (c *coder) put(x int) { c.data = binary.AppendUvarint(c.data, uint64(x)) }

// get reads what put wrote, which is at most limit.
func (c *coder) get(limit int) int {
	var x int
	if unsigned(c, &x); !c.require(x <= limit) {
		return 0
	}
	return x
}

func unsigned[T int | int64 | uint32 | uint64](c *coder, p *T) {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, uint64(*p))
	} else if x, n := binary.Uvarint(c.data); c.require(n > 0 && T(x) >= 0 && uint64(T(x)) == x) {
		*p, c.data = T(x), c.data[n:]
	}
}

func signed[T int | int32 | int64](c *coder, p *T) {
	if !c.reading {
		c.data = binary.AppendVarint(c.data, int64(*p))
	} else if x, n := binary.Varint(c.data); c.require(n > 0 && int64(T(x)) == x) {
		*p, c.data = T(x), c.data[n:]
	}
}

func (c *coder) oid(p *uint32) { unsigned(c, p) }

func (c *coder) text(p *string) {
	if c.reading {
		*p = string(c.take(c.get(len(c.data))))
	} else {
		c.put(len(*p))
		c.data = append(c.data, *p...)
	}
}

// flags codes booleans as the bits of a number, the first lowest.
func (c *coder) flags(all ...*bool) {
	if c.reading {
		set := c.get(1<<len(all) - 1)
		for i, p := range all {
			*p = set>>i&1 != 0
		}
		return
	}
	set := 0
	for i, p := range all {
		if *p {
			set |= 1 << i
		}
	}
	c.put(set)
}

// choice codes a value as its position among the given ones, whatever number it has in Go.
func choice[T comparable](c *coder, p *T, values ...T) {
	if c.reading {
		*p = values[c.get(len(values)-1)]
	} else if i := slices.Index(values, *p); i >= 0 {
		c.put(i)
	} else {
		panic("format: a value has no stored form")
	}
}

func list[T any](c *coder, p *[]T, element func(*T)) {
	if !c.reading {
		c.put(len(*p))
	} else if n := c.get(len(c.data)); n > 0 {
		*p = make([]T, n)
	}
	for i := range *p {
		element(&(*p)[i])
	}
}

func optional[T any](c *coder, p **T, fields func(*T)) {
	present := *p != nil
	if c.flags(&present); !present {
		return
	}
	if c.reading {
		*p = new(T)
	}
	fields(*p)
}

// putRows writes a set of rows: their number, and then the gaps between them if they are few, or else the bitmap.
func (c *coder) putRows(set vector.Bitmap, rows int) {
	count := 0
	for _, word := range set {
		count += bits.OnesCount64(word)
	}
	if c.put(count); !sparse(count, rows) {
		words := []uint64(set[:vector.Words(rows)])
		array(c, &words, len(words))
		return
	}
	next := 0
	for row := range set.All() {
		c.put(row - next)
		next = row + 1
	}
}

func sparse(count, rows int) bool { return count <= rows/8 || count < 8 }

// getRows returns nil for an empty set.
func (c *coder) getRows(rows int) vector.Bitmap {
	count := c.get(rows)
	if count == 0 {
		return nil
	}
	if !sparse(count, rows) {
		var words []uint64
		array(c, &words, vector.Words(rows))
		c.require(words != nil && (rows%64 == 0 || words[len(words)-1]>>(rows%64) == 0))
		return words
	}
	set, next := make(vector.Bitmap, vector.Words(rows)), 0
	for range count {
		row := next + c.get(rows-1-next)
		if c.failed {
			return nil
		}
		set.Set(row)
		next = row + 1
	}
	return set
}
