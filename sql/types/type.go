// Package types defines SQL types, their values, and their text and binary forms, all as PostgreSQL has them.
// It knows nothing of vectors or tables.
package types

// Kind is a SQL type without its modifier.
type Kind uint8

// The kinds. The comment says how a value is held; see Rep.
const (
	Unknown     Kind = iota // an untyped literal: its text
	Bool                    // 0 or 1
	Int2                    // the integer
	Int4                    // the integer
	Int8                    // the integer
	Float4                  // a float64 that a float32 holds exactly
	Float8                  // the float
	Numeric                 // a Decimal
	Text                    // valid UTF-8
	Varchar                 // as Text
	Char                    // as Text, with its padding
	Name                    // as Text
	Bytea                   // the bytes
	Date                    // days since 2000-01-01; the extremes of int32 are the infinities
	Time                    // microseconds since midnight
	Timestamp               // microseconds since 2000-01-01; the extremes of int64 are the infinities
	TimestampTZ             // as Timestamp, in UTC
	Interval                // 16 bytes
	UUID                    // 16 bytes
	JSON                    // its text
	JSONB                   // its canonical text
	Point                   // its coordinates, as package geometry packs them
	Box                     // as Point
	Polygon                 // as Point
	Record                  // its fields, each with its type
	OID                     // the integer
	Byte                    // PostgreSQL's "char": the byte
	Void                    // the empty string
	XID                     // the integer
	NodeTree                // pg_node_tree: an expression, as SQL text
	ACLItem                 // its text
	TID                     // a row's id, which holds only within a statement, and so is neither read nor stored

	// The aliases of OID are held as that is.

	RegClass
	RegType
	RegProc
	RegProcedure
	RegNamespace
	RegRole

	// Pseudo-types stand only in function signatures. With Array set, they are anyarray and anycompatiblearray.

	Any           // any type, unrelated to the other arguments
	AnyElement    // the same type wherever it stands in a signature
	AnyNonArray   // as AnyElement, but not an array
	AnyCompatible // the common type of all such arguments
)

// NoMod is the modifier of a type that has none.
const NoMod int32 = -1

// Type is a SQL type. Types are comparable with ==.
type Type struct {
	Kind Kind
	// Array makes it an array of Kind.
	Array bool
	// Mod is PostgreSQL's type modifier (atttypmod), or NoMod.
	Mod int32
}

// Of returns the type of a kind, without a modifier.
func Of(k Kind) Type { return Type{Kind: k, Mod: NoMod} }

// ArrayOf returns the type of an array of elem.
func ArrayOf(elem Type) Type {
	elem.Array = true
	return elem
}

// Elem returns the type of an array's elements.
func (t Type) Elem() Type {
	if t.Array = false; t.IsVector() {
		t.Mod = NoMod
	}
	return t
}

// Base returns t without its modifier.
func (t Type) Base() Type {
	t.Mod = NoMod
	return t
}

// Is reports whether t is the scalar type k.
func (t Type) Is(k Kind) bool { return t.Kind == k && !t.Array }

// Rep is how the values of a type are held in memory. Operators know only these four.
type Rep uint8

// The representations.
const (
	RepInt     Rep = iota // int64, whose order is the type's order
	RepFloat              // float64
	RepDecimal            // Decimal
	RepString             // immutable bytes
)

// Rep returns the representation of t's values.
func (t Type) Rep() Rep {
	if t.Array {
		return RepString
	}
	switch t.Kind {
	case Bool, Int2, Int4, Int8, Date, Time, Timestamp, TimestampTZ, OID, Byte,
		XID, TID, RegClass, RegType, RegProc, RegProcedure, RegNamespace, RegRole:
		return RepInt
	case Float4, Float8:
		return RepFloat
	case Numeric:
		return RepDecimal
	default:
		return RepString
	}
}
