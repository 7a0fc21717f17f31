package json

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func editFunctions() []*functions.Function {
	set := withArray(1, "jsonb_set", editing(setPath), jsonb, jsonb, text, jsonb, boolean)
	set.ArgNames, set.Defaults = []string{"jsonb_in", "path", "replacement", "create_if_missing"}, []types.Value{types.BoolValue(true)}
	lax := withArray(1, "jsonb_set_lax", editing(setPathLax), jsonb, jsonb, text, jsonb, boolean, text)
	lax.ArgNames = append(slices.Clone(set.ArgNames), "null_value_treatment")
	lax.AcceptsNull, lax.Defaults = true, []types.Value{types.BoolValue(true), {Str: "use_json_null"}}
	insert := withArray(1, "jsonb_insert", editing(insertPath), jsonb, jsonb, text, jsonb, boolean)
	insert.ArgNames, insert.Defaults = []string{"jsonb_in", "path", "replacement", "insert_after"}, []types.Value{types.BoolValue(false)}
	return []*functions.Function{
		set, lax, insert, assignmentFunction(),
		scalar.Define("||", editing(concatenate), jsonb, jsonb, jsonb),
		scalar.Define("-", editing(deleteName), jsonb, jsonb, text),
		withArray(1, "-", editing(deleteNames), jsonb, jsonb, text),
		scalar.Define("-", editing(deleteIndex), jsonb, jsonb, integer),
		withArray(1, "#-", editing(deletePath), jsonb, jsonb, text),
	}
}

// editing makes the Eval of a function that writes a changed copy of its first argument, as any valid JSON.
func editing(edit func(w *varlen.Writer, v value, args []types.Value) error) scalar.Eval {
	return func(c *functions.Call) error {
		args := make([]types.Value, len(c.Args))
		return building(func(w *varlen.Writer, c *functions.Call, row int) error {
			for i := range args {
				args[i] = varlen.Arg(c, i, row)
			}
			return edit(w, value(args[0].Str), args[1:])
		})(c)
	}
}

// list writes the items of an array or object.
type list struct {
	w     *varlen.Writer
	keyed bool
	used  bool
}

func openList(w *varlen.Writer, keyed bool) *list {
	if keyed {
		w.Add("{")
	} else {
		w.Add("[")
	}
	return &list{w: w, keyed: keyed}
}

// add writes an item; if that has no value, the caller writes one next.
func (l *list) add(it item) {
	if l.used {
		l.w.Add(",")
	}
	if l.used = true; l.keyed {
		l.w.Add(string(it.key))
		l.w.Add(":")
	}
	l.w.Add(string(it.value))
}

func (l *list) close() {
	if l.keyed {
		l.w.Add("}")
	} else {
		l.w.Add("]")
	}
}

// concatenate merges two objects; otherwise whatever is not an array counts as an array of itself.
func concatenate(w *varlen.Writer, v value, args []types.Value) error {
	other := value(args[0].Str)
	l := openList(w, v.isObject() && other.isObject())
	for _, side := range [...]value{v, other} {
		if !l.keyed && !side.isArray() {
			l.add(item{value: side})
			continue
		}
		for it := range side.items {
			l.add(it)
		}
	}
	l.close()
	return nil
}

// addWithout writes v without the items that drop picks.
func addWithout(w *varlen.Writer, v value, drop func(index int64, it item) bool) error {
	if v.isScalar() {
		return invalidParameter("cannot delete from scalar")
	}
	l, index := openList(w, v.isObject()), int64(0)
	for it := range v.items {
		if !drop(index, it) {
			l.add(it)
		}
		index++
	}
	l.close()
	return nil
}

func deleteName(w *varlen.Writer, v value, args []types.Value) error {
	return addWithout(w, v, func(_ int64, it item) bool {
		name, ok := it.name()
		return ok && name == args[0].Str
	})
}

func deleteNames(w *varlen.Writer, v value, args []types.Value) error {
	names := map[string]bool{}
	for name := range types.Elements(types.Of(text), args[0].Str) {
		if !name.Null {
			names[name.Str] = true
		}
	}
	return addWithout(w, v, func(_ int64, it item) bool {
		name, ok := it.name()
		return ok && names[name]
	})
}

func deleteIndex(w *varlen.Writer, v value, args []types.Value) error {
	if v.isObject() {
		return invalidParameter("cannot delete from object using integer index")
	}
	target := args[0].Int
	if target < 0 {
		target += v.length()
	}
	return addWithout(w, v, func(index int64, _ item) bool { return index == target })
}

func deletePath(w *varlen.Writer, v value, args []types.Value) error {
	return pathEdit{action: remove}.apply(w, v, args[0].Str)
}

func setPath(w *varlen.Writer, v value, args []types.Value) error {
	return pathEdit{action: replace, value: value(args[1].Str), create: args[2].Int != 0}.apply(w, v, args[0].Str)
}

func setPathLax(w *varlen.Writer, v value, args []types.Value) error {
	switch treatment := args[3]; {
	case v == "" || args[0].Null || args[2].Null:
		w.SetNull()
	case !treatment.Null && !args[1].Null:
		return setPath(w, v, args)
	case treatment.Str == "use_json_null":
		args[1] = types.Value{Str: "null"}
		return setPath(w, v, args)
	case treatment.Str == "delete_key":
		return deletePath(w, v, args)
	case treatment.Str == "return_target":
		w.Add(string(v))
	case treatment.Str == "raise_exception":
		return sqlerr.New(sqlerr.NullValueNotAllowed, "JSON value must not be null")
	default:
		return invalidParameter(`null_value_treatment must be "delete_key", "return_target", "use_json_null", or "raise_exception"`)
	}
	return nil
}

func insertPath(w *varlen.Writer, v value, args []types.Value) error {
	edit := pathEdit{action: insertBefore, value: value(args[1].Str), create: true}
	if args[2].Int != 0 {
		edit.action = insertAfter
	}
	return edit.apply(w, v, args[0].Str)
}
