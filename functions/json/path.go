package json

import (
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

type action uint8

const (
	remove action = iota
	replace
	insertBefore
	insertAfter
)

// pathEdit is a change to the item at the end of a path. A path that breaks off earlier changes nothing.
type pathEdit struct {
	action action
	value  value
	create bool // add the value if the item is missing
}

func (e pathEdit) apply(w *varlen.Writer, v value, path string) error {
	switch {
	case v.isScalar() && e.action == remove:
		return invalidParameter("cannot delete path in scalar")
	case v.isScalar():
		return invalidParameter("cannot set path in scalar")
	case path == "", !e.create && len(v) == len("[]"):
		w.Add(string(v))
		return nil
	}
	return e.descend(w, v, path, 1)
}

// descend writes v, changed at a path that is not empty and begins at a 1-based level of the whole.
func (e pathEdit) descend(w *varlen.Writer, v value, path string, level int) error {
	step, path := types.NextElement(types.Of(text), path)
	if step.Null {
		return sqlerr.New(sqlerr.NullValueNotAllowed, "path element at position %d is null", level)
	}
	if v.isScalar() {
		w.Add(string(v))
		return nil
	}
	target, length, err := locate(v, step.Str, level)
	if err != nil {
		return err
	}
	l, index, create := openList(w, v.isObject()), int64(0), e.create && path == ""
	if create && target < 0 {
		l.add(item{value: e.value})
	}
	for it := range v.items {
		switch {
		case index != target:
			l.add(it)
		case path == "":
			err = e.change(l, it)
		default:
			l.add(item{key: it.key})
			err = e.descend(w, it.value, path, level+1)
		}
		index++
	}
	if create && target >= length {
		l.add(item{value(types.AppendJSONString(nil, step.Str)), e.value})
	}
	l.close()
	return err
}

// locate returns the index of the item that a step names, which is outside the items if there is none.
func locate(v value, step string, level int) (index, length int64, err error) {
	if length = v.length(); v.isObject() {
		for it := range v.items {
			if it.key.unquoted() == step {
				break
			}
			index++
		}
		return index, length, nil
	}
	index, ok := pathIndex(step)
	if !ok {
		return 0, 0, sqlerr.New(sqlerr.InvalidTextRepresentation, `path element at position %d is not an integer: "%s"`, level, step)
	}
	if index < 0 {
		index += length
	}
	return index, length, nil
}

func (e pathEdit) change(l *list, it item) error {
	switch {
	case e.action == remove:
	case e.action == replace:
		l.add(item{it.key, e.value})
	case l.keyed:
		return invalidParameter("cannot replace existing key")
	case e.action == insertBefore:
		l.add(item{value: e.value})
		l.add(it)
	default:
		l.add(it)
		l.add(item{value: e.value})
	}
	return nil
}
