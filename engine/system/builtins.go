package system

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/geometric"
	"github.com/simdsrv/simdsrv/sql/types"
)

const (
	heapOID             = 2
	internalLanguageOID = 12
	defaultCollationOID = 100
	byteCollationOID    = 950
	// firstRoutineOID is above PostgreSQL's fixed OIDs, so no function here is taken for one of those.
	firstRoutineOID = 7000
)

// The functions by which clients tell an array type. They are listed, but cannot be called.
const (
	arrayInOID        = 750
	arrayReceiveOID   = 2400
	arraySubscriptOID = 6179
	partSubscriptOID  = 6180
)

func arrayRoutines() map[uint32]string {
	return map[uint32]string{
		arrayInOID: "array_in", arrayReceiveOID: "array_recv",
		arraySubscriptOID: "array_subscript_handler", partSubscriptOID: "raw_array_subscript_handler",
	}
}

// accessMethods returns the OIDs of the methods that CREATE INDEX accepts, and of the one for tables.
func accessMethods() map[string]uint32 {
	return map[string]uint32{"heap": heapOID, "btree": 403, "hash": 405, "gist": 783, "gin": 2742, "brin": 3580, "spgist": 4000}
}

func builtinSources() map[string]source {
	return map[string]source{
		"pg_type": pgType, "pg_proc": pgProc,
		"pg_am": func(_ view, emit func(row)) {
			methods := accessMethods()
			for _, name := range slices.Sorted(maps.Keys(methods)) {
				emit(row{"oid": methods[name], "amname": name, "amtype": choose(methods[name] == heapOID, "t", "i")})
			}
		},
		"pg_language": func(_ view, emit func(row)) {
			emit(row{"oid": internalLanguageOID, "lanname": "internal", "lanowner": superuserOID})
		},
		"pg_tablespace": func(_ view, emit func(row)) {
			emit(row{"oid": defaultTablespaceOID, "spcname": "pg_default", "spcowner": superuserOID})
		},
		"pg_collation": func(_ view, emit func(row)) {
			for i, name := range []string{"default", "C"} {
				emit(row{
					"oid": [...]int{defaultCollationOID, byteCollationOID}[i], "collname": name, "collprovider": strings.ToLower(name),
					"collnamespace": catalogSchemaOID, "collowner": superuserOID, "collisdeterministic": true, "collencoding": -1,
				})
			}
		},
	}
}

func byValue(t types.Type) bool { return t.Size() > 0 && t.Size() <= 8 }

// layoutOf returns how PostgreSQL aligns and stores a type.
func layoutOf(t types.Type) (align, storage string) {
	size := t.Elem().Size()
	switch {
	case size == 8 || t.Kind == types.Interval || t.Kind.IsGeometric() || t.Kind == types.Record || t.Array && t.Kind >= types.Any:
		align = "d"
	case t.Is(types.Unknown):
		align = "c"
	case t.Array || size < 0 || size == 4 || t.Kind == types.ACLItem:
		align = "i"
	default:
		align = choose(size == 2, "s", "c")
	}
	if t.Size() != -1 || t.IsVector() {
		return align, "p"
	}
	return align, choose(t.Is(types.Numeric), "m", "x")
}

func collationOf(t types.Type) int {
	if t.Kind == types.Name {
		return byteCollationOID
	}
	return choose(t.Elem().Category() == 'S', defaultCollationOID, 0)
}

func pgType(_ view, emit func(row)) {
	for _, t := range append(types.All(), types.VectorOf(types.Int2), types.VectorOf(types.OID)) {
		align, storage := layoutOf(t)
		r := row{
			"oid": t.OID(), "typname": t.Name(), "typnamespace": catalogSchemaOID, "typowner": superuserOID,
			"typlen": t.Size(), "typbyval": byValue(t), "typtype": choose(t.Category() == 'P' || t.Is(types.Unknown), "p", "b"),
			"typcategory": string(t.Category()), "typispreferred": t.Preferred(), "typisdefined": true, "typdelim": t.Kind.Delimiter(),
			"typalign": align, "typstorage": storage, "typtypmod": types.NoMod, "typcollation": collationOf(t),
		}
		switch {
		case t.Kind >= types.Any:
		case t.IsVector():
			r["typelem"], r["typsubscript"] = t.Elem().OID(), arraySubscriptOID
		case t.Array:
			r["typelem"], r["typsubscript"] = t.Elem().OID(), arraySubscriptOID
			r["typinput"], r["typreceive"] = arrayInOID, arrayReceiveOID
		default:
			r["typarray"] = types.ArrayOf(t).OID()
			if part, ok := geometric.PartOf(t); ok {
				r["typelem"], r["typsubscript"] = part.OID(), partSubscriptOID
			}
		}
		emit(r)
	}
}

// listRoutines returns the functions that users call by a plain name.
func listRoutines(table *functions.Table) []*functions.Function {
	var all []*functions.Function
	for _, name := range table.Names() {
		if unicode.IsLetter(rune(name[0])) && !strings.Contains(name, ".") {
			all = append(all, table.Overloads(name)...)
		}
	}
	return all
}

// routine returns the function with an OID, or nil.
func (v view) routine(oid int64) *functions.Function {
	if i := oid - firstRoutineOID; i >= 0 && i < int64(len(v.Catalog.routines)) {
		return v.Catalog.routines[i]
	}
	return nil
}

func resultOf(f *functions.Function) types.Type {
	switch len(f.Columns) {
	case 0:
		return f.Result
	case 1:
		return f.Columns[0].Type
	default:
		return types.Of(types.Record)
	}
}

func pgProc(v view, emit func(row)) {
	for oid, name := range arrayRoutines() {
		emit(row{
			"oid": oid, "proname": name, "pronamespace": catalogSchemaOID, "proowner": superuserOID, "prolang": internalLanguageOID,
			"prosrc": name, "prokind": "f", "provolatile": "s", "proparallel": "s", "prorettype": types.ArrayOf(types.Of(types.AnyElement)).OID(),
		})
	}
	for i, f := range v.Catalog.routines {
		args, variadic := make([]uint32, len(f.Args)), uint32(0)
		for n, t := range f.Args {
			if args[n] = t.OID(); f.Variadic {
				variadic = t.OID()
			}
		}
		emit(row{
			"oid": firstRoutineOID + i, "proname": f.Name, "pronamespace": catalogSchemaOID, "proowner": superuserOID,
			"prolang": internalLanguageOID, "prosrc": f.Name, "procost": 1, "prorows": choose(f.Expand != nil, 1000, 0),
			"prokind":     choose(f.Aggregate != nil, "a", choose(f.Window != 0, "w", "f")),
			"provolatile": [...]string{"i", "s", "v"}[f.Volatility], "proparallel": "s", "proisstrict": !f.AcceptsNull,
			"pronargs": len(args), "pronargdefaults": len(f.Defaults), "proargtypes": args, "provariadic": variadic,
			"proargnames": when(f.ArgNames != nil, f.ArgNames), "prorettype": resultOf(f).OID(), "proretset": f.Expand != nil,
		})
	}
}
