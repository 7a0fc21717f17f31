package plan

import "slices"

// ColumnSet is a set of the columns of one Query. Its zero value is empty. It is a bitmap by ID without its empty
// words, so its size does not depend on how many columns the query has.
type ColumnSet []columnWord

// columnWord holds the bits of the 64 IDs that start at 64 times its index. A set's words ascend by index.
type columnWord struct {
	index int
	bits  uint64
}

func wordOf(c *Column) columnWord { return columnWord{c.ID / 64, 1 << (c.ID % 64)} }

// find returns where the word of an index is, or belongs, and its bits.
func (s ColumnSet) find(index int) (at int, bits uint64) {
	for end := len(s); at < end; {
		if middle := (at + end) / 2; s[middle].index < index {
			at = middle + 1
		} else {
			end = middle
		}
	}
	if at < len(s) && s[at].index == index {
		return at, s[at].bits
	}
	return at, 0
}

func (s *ColumnSet) add(w columnWord) {
	if at, bits := s.find(w.index); bits != 0 {
		(*s)[at].bits |= w.bits
	} else {
		*s = slices.Insert(*s, at, w)
	}
}

// SetOf returns the set of the given columns.
func SetOf(cols ...*Column) ColumnSet {
	var s ColumnSet
	for _, c := range cols {
		s.Add(c)
	}
	return s
}

// Add puts c in the set, in place.
func (s *ColumnSet) Add(c *Column) {
	s.add(wordOf(c))
}

// AddAll puts the columns of other in the set, in place.
func (s *ColumnSet) AddAll(other ColumnSet) {
	for _, w := range other {
		s.add(w)
	}
}

// AddUsed puts the columns that e, which may be nil, refers to in the set. It does not enter a Subquery.
func (s *ColumnSet) AddUsed(e Expr) {
	Walk(e, func(x Expr) bool {
		if c, ok := x.(*Column); ok {
			s.Add(c)
		}
		return true
	})
}

// Has reports whether c is in the set.
func (s ColumnSet) Has(c *Column) bool {
	w := wordOf(c)
	_, bits := s.find(w.index)
	return bits&w.bits != 0
}

// Union returns a new set of the columns of both.
func (s ColumnSet) Union(other ColumnSet) ColumnSet {
	both := slices.Clone(s)
	both.AddAll(other)
	return both
}

// Intersects reports whether the sets share a column.
func (s ColumnSet) Intersects(other ColumnSet) bool {
	return slices.ContainsFunc(other, func(w columnWord) bool {
		_, bits := s.find(w.index)
		return bits&w.bits != 0
	})
}

// Includes reports whether all columns of other are in the set.
func (s ColumnSet) Includes(other ColumnSet) bool {
	return !slices.ContainsFunc(other, func(w columnWord) bool {
		_, bits := s.find(w.index)
		return w.bits&^bits != 0
	})
}

// Covers reports whether e refers to no column outside the set. It does not enter a Subquery.
func (s ColumnSet) Covers(e Expr) bool {
	return !Contains(e, func(x Expr) bool {
		c, ok := x.(*Column)
		return ok && !s.Has(c)
	})
}

// UsedBy reports whether e refers to a column of the set. It does not enter a Subquery.
func (s ColumnSet) UsedBy(e Expr) bool {
	return Contains(e, func(x Expr) bool {
		c, ok := x.(*Column)
		return ok && s.Has(c)
	})
}
