package json

import (
	"cmp"
	"strconv"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// assignmentFunction is document[key][key]... = value. It takes the document, the value, and then the keys.
func assignmentFunction() *functions.Function {
	f := scalar.Define("$set_member", building(assignMember), jsonb, jsonb, jsonb, types.Any)
	f.Variadic, f.AcceptsNull = true, true
	return f
}

// maxSubscripts bounds the depth of an assignment, each level of which reads the document again.
const maxSubscripts = 1000

func assignMember(w *varlen.Writer, c *functions.Call, row int) error {
	keys := make([]string, len(c.Args)-2)
	if len(keys) > maxSubscripts {
		return sqlerr.New(sqlerr.StatementTooComplex, "an assignment can have at most %d subscripts", maxSubscripts)
	}
	for i := range keys {
		key := varlen.Arg(c, 2+i, row)
		if key.Null {
			return sqlerr.New(sqlerr.NullValueNotAllowed, "jsonb subscript in assignment must not be null")
		}
		if keys[i] = key.Str; c.Types[2+i].Is(integer) {
			keys[i] = strconv.FormatInt(key.Int, 10)
		}
	}
	document := value(varlen.Arg(c, 0, row).Str)
	if document == "" && !c.Types[2].Is(integer) {
		document = "{}"
	}
	return assignment{w, keys, value(cmp.Or(varlen.Arg(c, 1, row).Str, "null"))}.write(document, 0)
}

// assignment sets the item at the end of a path. Unlike pathEdit it makes whatever is missing on the way there.
type assignment struct {
	w     *varlen.Writer
	keys  []string
	value value
}

// write writes v, which may be missing, changed at the keys from a level on.
func (a assignment) write(v value, level int) error {
	if level == len(a.keys) {
		a.w.Add(string(a.value))
		return nil
	}
	key, missing := a.keys[level], v == ""
	if _, isIndex := pathIndex(key); missing && isIndex {
		v = "[]"
	} else if missing {
		v = "{}"
	}
	if v.isScalar() {
		return invalidParameter("cannot replace existing key")
	}
	target, length, err := locate(v, key, level+1)
	switch {
	case err != nil:
		return err
	case target < 0 && (level == 0 || !missing):
		return invalidParameter("path element at position %d is out of range: %s", level+1, key)
	}
	l, index := openList(a.w, v.isObject()), int64(0)
	for it := range v.items {
		if index == target {
			l.add(item{key: it.key})
			err = a.write(it.value, level+1)
		} else {
			l.add(it)
		}
		index++
	}
	if target >= length || target < 0 {
		l.add(item{key: value(types.AppendJSONString(nil, key))})
		a.w.AddRepeated("null,", target-length)
		err = a.write("", level+1)
	}
	l.close()
	return err
}
