package names

import (
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

type noRelations struct{ System }

func (noRelations) Table(*Scope, string, string) (*catalog.Table, error) { return nil, nil }

func (noRelations) Position(t *catalog.Table) (*catalog.Table, error) { return t, nil }

func TestRelationAndHome(t *testing.T) {
	db := &catalog.Database{Name: "db"}
	for i, schema := range []string{"ann", "public", "My S", TempSchema(7)} {
		db = db.WithSchema(&catalog.Schema{Name: schema}).WithTable(&catalog.Table{OID: uint32(i), Schema: schema, Name: "t"})
	}
	outcome := func(schema string, err error) string {
		if err != nil {
			return string(sqlerr.From(err).Code)
		}
		return schema
	}
	for _, test := range []struct{ path, name, found, home string }{
		{`"$user", public`, "t", "pg_temp_7", "ann"},
		{`gone, "$user", pg_temp`, "T", "ann", "ann"},
		{`pg_temp, public`, "t", "pg_temp_7", "pg_temp_7"},
		{``, "u", "42P01", "3F000"},
		{``, `db . "My S".t`, "My S", "My S"},
		{``, "pg_temp.t", "pg_temp_7", "pg_temp_7"},
		{``, "pg_temp_8.t", "0A000", "0A000"},
		{``, "other.public.t", "0A000", "0A000"},
		{``, "gone.t", "3F000", "3F000"},
	} {
		path, _ := Split(test.path, ',')
		scope := &Scope{Database: db, SearchPath: path, User: roles.User{Name: "ann"}, Rights: roles.ReadData, TempSchema: TempSchema(7), System: noRelations{}}
		name, err := Parse(test.name)
		if err != nil {
			t.Fatal(err)
		}
		table, err := scope.Relation(name)
		if err != nil {
			table = &catalog.Table{}
		}
		if found, home := outcome(table.Schema, err), outcome(scope.Home(name, false)); found != test.found || home != test.home {
			t.Errorf("%s along %s: found in %s, made in %s; want %s, %s", test.name, test.path, found, home, test.found, test.home)
		}
	}
}

func TestParseRejects(t *testing.T) {
	for _, text := range []string{"", "a.", ".a", `"a`, "a b", "a.b.c.d"} {
		if name, err := Parse(text); err == nil {
			t.Errorf("%q: got %v", text, name)
		}
	}
}
