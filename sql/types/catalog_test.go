package types

import (
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func TestLookup(t *testing.T) {
	for _, c := range []struct {
		name string
		mods []int32
		want string
	}{
		{"int4", nil, "integer"},
		{"_varchar", []int32{5}, "character varying(5)[]"},
		{"numeric", []int32{5, -2}, "numeric(5,-2)"},
		{"timestamptz", []int32{9}, "timestamp(6) with time zone"},
		{"interval", []int32{maskMinute | maskSecond, 2}, "interval minute to second(2)"},
		{"numeric", []int32{1001}, "22023"},
		{"bpchar", []int32{0}, "22023"},
		{"int4", []int32{1}, "42601"},
		{"money", nil, "0A000"},
		{"nothing", nil, "42704"},
	} {
		typ, err := Lookup(c.name, c.mods)
		got := typ.String()
		if err != nil {
			got = string(sqlerr.From(err).Code)
		}
		if got != c.want {
			t.Errorf("%s%v is %s, want %s", c.name, c.mods, got, c.want)
		}
	}
}

func TestOIDs(t *testing.T) {
	for _, typ := range All() {
		if back, ok := FromOID(typ.OID()); !ok || back != typ {
			t.Errorf("the OID of %s is that of %s", typ, back)
		}
	}
}
