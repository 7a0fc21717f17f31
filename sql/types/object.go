package types

import (
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Names knows what the objects of a database are called.
type Names interface {
	// ObjectName returns the name that a value of an alias of OID shows, or "" if there is no such object.
	ObjectName(k Kind, oid uint32) string
	// ObjectID is the inverse of ObjectName.
	ObjectID(k Kind, name string) (uint32, error)
}

// IsAlias reports whether k is an OID that is read and shown as the name of its object.
func (k Kind) IsAlias() bool { return RegClass <= k && k <= RegRole }

// unsigned reports whether k is held as an integer of 32 bits without a sign.
func (k Kind) unsigned() bool { return k == OID || k == XID || k.IsAlias() }

func parseAlias(k Kind, s string, st *Style) (int64, error) {
	switch {
	case s == "-":
		return 0, nil
	case allDigits(s):
		return ParseInt(OID, s)
	case st.Names == nil:
		return 0, sqlerr.Unsupported("a name as a value of %s in this place", Of(k))
	}
	oid, err := st.Names.ObjectID(k, s)
	return int64(oid), err
}

func appendAlias(dst []byte, k Kind, oid int64, st *Style) []byte {
	if oid == 0 {
		return append(dst, '-')
	}
	if st.Names != nil {
		if name := st.Names.ObjectName(k, uint32(oid)); name != "" {
			return append(dst, name...)
		}
	}
	return strconv.AppendInt(dst, oid, 10)
}

// vectorMod makes an array a vector. Wherever its modifier is dropped, a vector serves as the plain array.
const vectorMod = NoMod - 1

// VectorOf returns int2vector or oidvector: an array of Int2 or OID that counts from 0 and is written with spaces.
func VectorOf(k Kind) Type { return Type{Kind: k, Array: true, Mod: vectorMod} }

// IsVector reports whether t is int2vector or oidvector.
func (t Type) IsVector() bool { return t.Mod == vectorMod }

// LowerBound returns the subscript of the first element of an array of type t.
func (t Type) LowerBound() int64 {
	if t.IsVector() {
		return 0
	}
	return 1
}

// vectorOIDs has the OID of the vector of each kind that has one.
var vectorOIDs = map[Kind]uint32{Int2: 22, OID: 30}

func parseVector(elem Type, s string) (string, error) {
	var packed []byte
	for word := range strings.FieldsSeq(s) {
		x, err := ParseInt(elem.Kind, word)
		if err != nil {
			return "", err
		}
		packed = AppendElement(packed, elem, Value{Int: x})
	}
	return view(packed), nil
}

func appendVector(dst []byte, elem Type, vector string) []byte {
	separator := ""
	for v := range Elements(elem, vector) {
		dst, separator = strconv.AppendInt(append(dst, separator...), v.Int, 10), " "
	}
	return dst
}
