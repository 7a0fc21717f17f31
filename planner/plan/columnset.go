package plan

// ColumnSet is a set of the columns of one Query. Its zero value is empty.
type ColumnSet []uint64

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
	s.grow(c.ID/64 + 1)
	(*s)[c.ID/64] |= 1 << (c.ID % 64)
}

// AddAll puts the columns of other in the set, in place.
func (s *ColumnSet) AddAll(other ColumnSet) {
	s.grow(len(other))
	for i, word := range other {
		(*s)[i] |= word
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

func (s *ColumnSet) grow(words int) {
	if missing := words - len(*s); missing > 0 {
		*s = append(*s, make([]uint64, missing)...)
	}
}

// Has reports whether c is in the set.
func (s ColumnSet) Has(c *Column) bool {
	return c.ID/64 < len(s) && s[c.ID/64]&(1<<(c.ID%64)) != 0
}

// Union returns a new set of the columns of both.
func (s ColumnSet) Union(other ColumnSet) ColumnSet {
	both := make(ColumnSet, max(len(s), len(other)))
	copy(both, s)
	both.AddAll(other)
	return both
}

// Intersects reports whether the sets share a column.
func (s ColumnSet) Intersects(other ColumnSet) bool {
	for i := range min(len(s), len(other)) {
		if s[i]&other[i] != 0 {
			return true
		}
	}
	return false
}

// Includes reports whether all columns of other are in the set.
func (s ColumnSet) Includes(other ColumnSet) bool {
	for i, word := range other {
		if word != 0 && (i >= len(s) || word&^s[i] != 0) {
			return false
		}
	}
	return true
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
