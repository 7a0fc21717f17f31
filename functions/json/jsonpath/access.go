package jsonpath

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// step is an accessor: it yields what it finds in one item.
type step func(it, current Item, yield func(Item) error) error

func constant(it Item) expression {
	return func(_ Item, yield func(Item) error) error { return yield(it) }
}

// then applies a step to each item of a sequence.
func (p *Path) then(e expression, next step) expression {
	return func(current Item, yield func(Item) error) error {
		return e(current, func(it Item) error {
			p.spend()
			return next(it, current, yield)
		})
	}
}

func each(items []types.JSONNode, yield func(Item) error) error {
	for i := range items {
		if err := yield(&items[i]); err != nil {
			return err
		}
	}
	return nil
}

// unwrapping makes a step take, in lax mode, the elements of an array in its place.
func (p *Path) unwrapping(s step) step {
	return func(it, current Item, yield func(Item) error) error {
		if p.strict || it.Kind != types.JSONArray {
			return s(it, current, yield)
		}
		return each(it.Items, func(element Item) error { return s(element, current, yield) })
	}
}

func (p *Path) unwrapped(e expression) expression {
	return p.then(e, p.unwrapping(func(it, _ Item, yield func(Item) error) error { return yield(it) }))
}

// misfit is the error, if it is one, of a document that lacks what the path expects.
func (p *Path) misfit(code sqlerr.Code, format string, args ...any) error {
	if p.lenient {
		return nil
	}
	return sqlerr.New(code, format, args...)
}

func memberOf(object Item, key string) Item {
	for i := range object.Items {
		if object.Items[i].Key == key {
			return &object.Items[i]
		}
	}
	return nil
}

func (p *Path) member(key string) step {
	return func(it, _ Item, yield func(Item) error) error {
		if it.Kind != types.JSONObject {
			return p.misfit(memberNotFound, "jsonpath member accessor can only be applied to an object")
		}
		if found := memberOf(it, key); found != nil {
			return yield(found)
		}
		return p.misfit(memberNotFound, `JSON object does not contain key "%s"`, key)
	}
}

func (p *Path) allMembers(it, _ Item, yield func(Item) error) error {
	if it.Kind != types.JSONObject {
		return p.misfit(objectNotFound, "jsonpath wildcard member accessor can only be applied to an object")
	}
	return each(it.Items, yield)
}

// asArray returns the elements of an array. In lax mode anything else is an array of itself.
func (p *Path) asArray(it Item) (elements []types.JSONNode, ok bool) {
	if it.Kind == types.JSONArray {
		return it.Items, true
	}
	return []types.JSONNode{*it}, !p.strict
}

func (p *Path) allElements(it, _ Item, yield func(Item) error) error {
	elements, ok := p.asArray(it)
	if !ok {
		return p.misfit(arrayNotFound, "jsonpath wildcard array accessor can only be applied to an array")
	}
	return each(elements, yield)
}

// span is a subscript, or a range of them if to is set.
type span struct{ from, to expression }

func (p *Path) elements(spans []span) step {
	return func(it, current Item, yield func(Item) error) error {
		elements, ok := p.asArray(it)
		if !ok {
			return p.misfit(arrayNotFound, "jsonpath array accessor can only be applied to an array")
		}
		last := len(elements) - 1
		for _, s := range spans {
			from, err := p.subscript(s.from, current, last)
			to := from
			if err == nil && s.to != nil {
				to, err = p.subscript(s.to, current, last)
			}
			if err == nil && (from < 0 || from > to || to > last) {
				err = p.misfit(invalidSubscript, "jsonpath array subscript is out of bounds")
			}
			if from, to = max(from, 0), min(to, last); err == nil && from <= to {
				err = each(elements[from:to+1], yield)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
}

func (p *Path) subscript(e expression, current Item, last int) (int, error) {
	defer func(outer int) { p.last = outer }(p.last)
	p.last = last
	items, err := p.collect(e, current)
	if err != nil {
		return 0, err
	}
	if len(items) != 1 || items[0].Kind != types.JSONNumber {
		return 0, sqlerr.New(invalidSubscript, "jsonpath array subscript is not a single numeric value")
	}
	index, _, ok := decimalOf(items[0]).Trunc(0).Scaled()
	if !ok || index < math.MinInt32 || index > math.MaxInt32 {
		return 0, sqlerr.New(invalidSubscript, "jsonpath array subscript is out of integer range")
	}
	return int(index), nil
}

// descendants yields what lies between two levels below an item. From the last level, that is the scalars.
func (p *Path) descendants(from, to int) step {
	var visit func(it Item, level int, yield func(Item) error) error
	visit = func(it Item, level int, yield func(Item) error) error {
		if p.spend(); level >= from || from == lastLevel && to == lastLevel && level > 0 && it.Kind < types.JSONArray {
			if err := yield(it); err != nil {
				return err
			}
		}
		if level >= to {
			return nil
		}
		return each(it.Items, func(child Item) error { return visit(child, level+1, yield) })
	}
	return func(it, _ Item, yield func(Item) error) error {
		defer func(outer bool) { p.lenient = outer }(p.lenient)
		p.lenient = true
		return visit(it, 0, yield)
	}
}

func filter(test predicate) step {
	return func(it, _ Item, yield func(Item) error) error {
		if test(it) != yes {
			return nil
		}
		return yield(it)
	}
}
