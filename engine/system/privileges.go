package system

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// guarded is a kind of object that a has_*_privilege function asks about.
type guarded struct {
	name string
	// privileges lists all that the kind has, and free those that everybody holds.
	privileges, free string
	id               func(view, string) (uint32, error)
	exists           func(view, int64) bool
}

// The privileges that columns and tables have.
const (
	onColumns = "select insert update references"
	onTables  = onColumns + " delete truncate trigger"
)

func privilegeFunctions() []*functions.Function {
	isClass := func(v view, oid int64) bool { return v.relation(oid) != nil || v.ownerOf(oid) != nil }
	defaults := inquiry("acldefault", types.ACLItem, defaultRights, types.Byte, types.OID)
	defaults.Result.Array = true
	all := []*functions.Function{defaults}
	for _, kind := range []guarded{
		{"table", onTables, "", view.classID, isClass},
		{"any_column", onColumns, "", view.classID, isClass},
		{"sequence", "usage select update", "", view.classID, isClass},
		{"schema", "create usage", "usage", view.schemaID, func(v view, oid int64) bool { return v.ObjectName(types.RegNamespace, uint32(oid)) != "" }},
		{"database", "create connect temporary temp", "connect", view.databaseID, func(v view, oid int64) bool { return v.database(oid) != nil }},
	} {
		for _, key := range []types.Kind{types.Text, types.OID} {
			all = append(all, forEachWayToNameARole("has_"+kind.name+"_privilege", func(v view, r *catalog.Role, a []types.Value) any {
				if key == types.Text {
					a[0].Int = int64(must(kind.id(v, a[0].Str)))
				}
				return when(kind.exists(v, a[0].Int), kind.allows(roles.RightsOf(v.Cluster, r), a[0].Int, a[1].Str))
			}, key)...)
		}
	}
	for _, table := range []types.Kind{types.Text, types.OID} {
		for _, column := range []types.Kind{types.Text, types.Int2} {
			all = append(all, forEachWayToNameARole("has_column_privilege", columnPrivilege(table, column), table, column)...)
		}
	}
	for _, key := range []types.Kind{types.Name, types.OID} {
		all = append(all, forEachWayToNameARole("pg_has_role", func(v view, r *catalog.Role, a []types.Value) any {
			asked := parsePrivileges(a[1].Str, "member usage")
			return r.Superuser || len(asked) > 0 && roles.IsMember(v.Cluster, r, v.roleBy(key, a[0]).Name)
		}, key)...)
	}
	return all
}

// columnPrivilege is the body of has_column_privilege, for a table and a column that are given as text or as numbers.
func columnPrivilege(table, column types.Kind) func(view, *catalog.Role, []types.Value) any {
	return func(v view, r *catalog.Role, a []types.Value) any {
		if table == types.Text {
			a[0].Int = int64(must(v.classID(a[0].Str)))
		}
		t := v.relation(a[0].Int)
		if t == nil {
			return nil
		}
		if column == types.Text {
			a[1].Int = int64(must(names.Column(t, a[1].Str))) + 1
		}
		allowed := guarded{privileges: onColumns}.allows(roles.RightsOf(v.Cluster, r), a[0].Int, a[2].Str)
		return when(a[1].Int > 0 && a[1].Int <= int64(len(t.Columns)), allowed)
	}
}

// forEachWayToNameARole defines a function of a role, an object and a list of privileges. The role is given by
// its name, by its OID, or not at all for the user's own.
func forEachWayToNameARole(name string, f func(view, *catalog.Role, []types.Value) any, object ...types.Kind) []*functions.Function {
	args := append(slices.Clone(object), types.Text)
	all := []*functions.Function{inquiry(name, types.Bool, func(v view, a []types.Value) any {
		r := v.User.Guest()
		if r == nil {
			r = v.roleBy(types.OID, types.Value{Int: int64(v.User.OID)})
		}
		return f(v, r, a)
	}, args...)}
	for _, key := range []types.Kind{types.Name, types.OID} {
		named := func(v view, a []types.Value) any { return f(v, v.roleBy(key, a[0]), a[1:]) }
		all = append(all, inquiry(name, types.Bool, named, append([]types.Kind{key}, args...)...))
	}
	return all
}

// roleBy finds a role by a name or an OID. Public, or an OID that no role has, is one without rights.
func (v view) roleBy(kind types.Kind, key types.Value) *catalog.Role {
	if kind == types.Name && key.Str != "public" {
		key.Int = int64(must(v.roleID(key.Str)))
	}
	if r := v.role(func(r *catalog.Role) bool { return int64(r.OID) == key.Int }); r != nil {
		return r
	}
	return &catalog.Role{Name: "public"}
}

// allows reports whether the rights include any privilege of a list on an object.
func (g guarded) allows(rights roles.Rights, oid int64, list string) bool {
	asked := parsePrivileges(list, g.privileges)
	return rights == roles.Everything || slices.Contains(asked, g.free) ||
		slices.Contains(asked, "select") && (rights == roles.ReadData || oid < catalog.FirstOID)
}

// parsePrivileges checks a list, and returns those of its privileges that are asked for without the right to pass them on.
func parsePrivileges(list, known string) (plain []string) {
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		privilege, option, _ := strings.Cut(strings.ToLower(item), " with ")
		if !slices.Contains(strings.Fields(known), privilege) || !slices.Contains([]string{"", "grant option", "admin option"}, option) {
			panic(sqlerr.New(sqlerr.InvalidParameterValue, `unrecognized privilege type: "%s"`, item))
		}
		if option == "" {
			plain = append(plain, privilege)
		}
	}
	return plain
}

// defaultRights returns what everyone and the owner may do with a new object of a kind.
func defaultRights(v view, a []types.Value) any {
	rights, ok := map[int64][2]string{
		'c': {}, 'r': {"", "arwdDxt"}, 's': {"", "rwU"}, 'd': {"Tc", "CTc"}, 'f': {"X", "X"}, 'l': {"U", "U"}, 'L': {"", "rw"},
		'n': {"", "UC"}, 'p': {"", "sA"}, 't': {"", "C"}, 'F': {"", "U"}, 'S': {"", "U"}, 'T': {"U", "U"},
	}[a[0].Int]
	if !ok {
		panic(sqlerr.New(sqlerr.InvalidParameterValue, "unrecognized object type abbreviation: %c", a[0].Int))
	}
	var items []string
	name := v.roleName(uint32(a[1].Int))
	for i, grantee := range []string{"", name} {
		if rights[i] != "" {
			items = append(items, grantee+"="+rights[i]+"/"+name)
		}
	}
	return items
}
