package types

import (
	"fmt"
	"math"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// kindInfo is a kind's row of pg_type.
type kindInfo struct {
	name, display string
	oid, arrayOID uint32
	size          int16
	category      byte
}

var kinds = [...]kindInfo{
	Unknown:       {"unknown", "unknown", 705, 0, -2, 'X'},
	Bool:          {"bool", "boolean", 16, 1000, 1, 'B'},
	Int2:          {"int2", "smallint", 21, 1005, 2, 'N'},
	Int4:          {"int4", "integer", 23, 1007, 4, 'N'},
	Int8:          {"int8", "bigint", 20, 1016, 8, 'N'},
	Float4:        {"float4", "real", 700, 1021, 4, 'N'},
	Float8:        {"float8", "double precision", 701, 1022, 8, 'N'},
	Numeric:       {"numeric", "numeric", 1700, 1231, -1, 'N'},
	Text:          {"text", "text", 25, 1009, -1, 'S'},
	Varchar:       {"varchar", "character varying", 1043, 1015, -1, 'S'},
	Char:          {"bpchar", "character", 1042, 1014, -1, 'S'},
	Name:          {"name", "name", 19, 1003, 64, 'S'},
	Bytea:         {"bytea", "bytea", 17, 1001, -1, 'U'},
	Date:          {"date", "date", 1082, 1182, 4, 'D'},
	Time:          {"time", "time without time zone", 1083, 1183, 8, 'D'},
	Timestamp:     {"timestamp", "timestamp without time zone", 1114, 1115, 8, 'D'},
	TimestampTZ:   {"timestamptz", "timestamp with time zone", 1184, 1185, 8, 'D'},
	Interval:      {"interval", "interval", 1186, 1187, 16, 'T'},
	UUID:          {"uuid", "uuid", 2950, 2951, 16, 'U'},
	JSON:          {"json", "json", 114, 199, -1, 'U'},
	JSONB:         {"jsonb", "jsonb", 3802, 3807, -1, 'U'},
	Point:         {"point", "point", 600, 1017, 16, 'G'},
	Box:           {"box", "box", 603, 1020, 32, 'G'},
	Polygon:       {"polygon", "polygon", 604, 1027, -1, 'G'},
	Record:        {"record", "record", 2249, 2287, -1, 'P'},
	OID:           {"oid", "oid", 26, 1028, 4, 'N'},
	Byte:          {"char", `"char"`, 18, 1002, 1, 'Z'},
	Void:          {"void", "void", 2278, 0, 4, 'P'},
	XID:           {"xid", "xid", 28, 1011, 4, 'U'},
	NodeTree:      {"pg_node_tree", "pg_node_tree", 194, 0, -1, 'Z'},
	ACLItem:       {"aclitem", "aclitem", 1033, 1034, 12, 'U'},
	TID:           {"tid", "tid", 27, 1010, 6, 'U'},
	RegClass:      {"regclass", "regclass", 2205, 2210, 4, 'N'},
	RegType:       {"regtype", "regtype", 2206, 2211, 4, 'N'},
	RegProc:       {"regproc", "regproc", 24, 1008, 4, 'N'},
	RegProcedure:  {"regprocedure", "regprocedure", 2202, 2207, 4, 'N'},
	RegNamespace:  {"regnamespace", "regnamespace", 4089, 4090, 4, 'N'},
	RegRole:       {"regrole", "regrole", 4096, 4097, 4, 'N'},
	Any:           {"any", `"any"`, 2276, 0, 4, 'P'},
	AnyElement:    {"anyelement", "anyelement", 2283, 2277, 4, 'P'},
	AnyNonArray:   {"anynonarray", "anynonarray", 2776, 0, 4, 'P'},
	AnyCompatible: {"anycompatible", "anycompatible", 5077, 5078, 4, 'P'},
}

// All returns every type that has an OID, without modifiers.
func All() []Type {
	var all []Type
	for k := range kinds {
		all = append(all, Of(Kind(k)))
		if kinds[k].arrayOID != 0 {
			all = append(all, ArrayOf(Of(Kind(k))))
		}
	}
	return all
}

// OID returns PostgreSQL's identifier of the type, or 0 for an array type that PostgreSQL lacks.
func (t Type) OID() uint32 {
	if t.IsVector() {
		return vectorOIDs[t.Kind]
	}
	if t.Array {
		return kinds[t.Kind].arrayOID
	}
	return kinds[t.Kind].oid
}

// FromOID returns the type with an OID.
func FromOID(oid uint32) (Type, bool) {
	for k := range kinds {
		if info := &kinds[k]; oid != 0 && (oid == info.oid || oid == info.arrayOID) {
			return Type{Kind: Kind(k), Array: oid == info.arrayOID, Mod: NoMod}, true
		}
	}
	for k, vector := range vectorOIDs {
		if oid == vector {
			return VectorOf(k), true
		}
	}
	return Type{}, false
}

// Size returns pg_type.typlen: the size in bytes, or a negative number if it varies.
func (t Type) Size() int16 {
	if t.Array {
		return -1
	}
	return kinds[t.Kind].size
}

// Category returns pg_type.typcategory, which guides the choice among overloads.
func (t Type) Category() byte {
	if category := kinds[t.Kind].category; !t.Array || category == 'P' {
		return category
	}
	return 'A'
}

// Preferred returns pg_type.typispreferred: whether t wins ties within its category.
func (t Type) Preferred() bool {
	return t.Is(Bool) || t.Is(Float8) || t.Is(OID) || t.Is(Text) || t.Is(TimestampTZ) || t.Is(Interval)
}

// Name returns pg_type.typname.
func (t Type) Name() string {
	switch {
	case !t.Array:
		return kinds[t.Kind].name
	case t.IsVector():
		return kinds[t.Kind].name + "vector"
	case t.Kind == AnyElement:
		return "anyarray"
	case t.Kind == AnyCompatible:
		return "anycompatiblearray"
	}
	return "_" + kinds[t.Kind].name
}

// String returns the type as PostgreSQL's messages and format_type spell it.
func (t Type) String() string {
	display := kinds[t.Kind].display
	switch {
	case t.Array && t.Kind >= Any, t.IsVector():
		return t.Name()
	case t.Array:
		return t.Elem().String() + "[]"
	case t.Mod < 0:
		return display
	case t.Kind == Interval:
		return display + intervalModString(t.Mod)
	case t.Kind == Time:
		return fmt.Sprintf("time(%d)%s", t.Mod, display[len("time"):])
	case t.Kind == Timestamp || t.Kind == TimestampTZ:
		return fmt.Sprintf("timestamp(%d)%s", t.Mod, display[len("timestamp"):])
	}
	if precision, scale, ok := t.NumericScale(); ok {
		return fmt.Sprintf("numeric(%d,%d)", precision, scale)
	}
	if n, ok := t.Length(); ok {
		return fmt.Sprintf("%s(%d)", display, n)
	}
	return display
}

// Comparable reports whether t has equality and an order.
func (t Type) Comparable() bool { return t.Kind != JSON && t.Kind != Void && !t.Kind.IsGeometric() }

// Bytewise reports whether t is held as a string whose bytes compare in SQL order.
func (t Type) Bytewise() bool {
	return t.Is(Text) || t.Is(Varchar) || t.Is(Name) || t.Is(Bytea) || t.Is(UUID) || t.Is(Unknown) ||
		t.Is(NodeTree) || t.Is(ACLItem)
}

// Bounds returns the least and greatest value of a kind that is held as an integer.
func Bounds(k Kind) (lo, hi int64) {
	switch k {
	case Bool:
		return 0, 1
	case Byte:
		return 0, math.MaxUint8
	case Int2:
		return math.MinInt16, math.MaxInt16
	case Int4, Date:
		return math.MinInt32, math.MaxInt32
	case OID, XID, RegClass, RegType, RegProc, RegProcedure, RegNamespace, RegRole:
		return 0, math.MaxUint32
	case Time:
		return 0, MicrosPerDay
	default:
		return math.MinInt64, math.MaxInt64
	}
}

// Lookup returns the type with a pg_type.typname and the modifiers written after it.
// An interval's modifiers are those of PostgreSQL's grammar: a mask of fields, then a precision.
func Lookup(name string, mods []int32) (Type, error) {
	for k := range Any {
		info := &kinds[k]
		array := info.arrayOID != 0 && name != "" && name[0] == '_' && name[1:] == info.name
		if array || name == info.name {
			mod, err := modifier(k, mods)
			return Type{Kind: k, Array: array, Mod: mod}, err
		}
	}
	switch name {
	case "int2vector":
		return VectorOf(Int2), nil
	case "oidvector":
		return VectorOf(OID), nil
	case "timetz":
		return Type{}, sqlerr.Unsupported("type time with time zone")
	case "bit", "varbit", "money", "xml", "inet", "cidr", "macaddr", "macaddr8", "tsvector", "tsquery", "jsonpath",
		"line", "lseg", "path", "circle", "pg_lsn", "xid8", "cid",
		"int4range", "int8range", "numrange", "daterange", "tsrange", "tstzrange", "int4multirange",
		"int8multirange", "nummultirange", "datemultirange", "tsmultirange", "tstzmultirange",
		"refcursor", "cstring", "regoper", "regoperator", "regconfig", "regcollation":
		return Type{}, sqlerr.Unsupported("type %s", name)
	}
	return Type{}, sqlerr.New(sqlerr.UndefinedObject, `type "%s" does not exist`, name)
}
