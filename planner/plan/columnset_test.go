package plan

import "testing"

func TestColumnSet(t *testing.T) {
	set := func(ids ...int) ColumnSet {
		var s ColumnSet
		for _, id := range ids {
			s.Add(&Column{ID: id})
		}
		return s
	}
	for i, c := range []struct {
		a, b                 ColumnSet
		intersects, includes bool
	}{
		{nil, nil, false, true},
		{nil, set(0), false, false},
		{set(900, 3, 64, 63), set(63, 900), true, true},
		{set(1, 200), set(65, 200), true, false},
		{set(1), set(2, 65, 129), false, false},
	} {
		if c.a.Intersects(c.b) != c.intersects || c.a.Includes(c.b) != c.includes {
			t.Errorf("case %d: intersects is %v and includes is %v", i, c.a.Intersects(c.b), c.a.Includes(c.b))
		}
		if both := c.a.Union(c.b); !both.Includes(c.a) || !both.Includes(c.b) || both.Has(&Column{ID: 4}) || c.a.Includes(c.b) != c.includes {
			t.Errorf("case %d: the union is %v, and its operand %v", i, both, c.a)
		}
	}
}
