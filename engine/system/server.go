package system

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/roles"
)

const (
	superuserOID = roles.OwnerOID
	// utf8Encoding is PostgreSQL's number for UTF8.
	utf8Encoding = 6
	locale       = "C.UTF-8"
)

// Activity is what a session is doing.
type Activity struct {
	ID                    uint32
	User                  roles.User
	Database, Application string
	// State is as pg_stat_activity shows it.
	State string
	// Query is the running or the last one. Times are zero where there is nothing to time.
	Query                                          string
	Connected, TransactionStart, QueryStart, Since time.Time
}

// owner returns the role that an Owner field stands for.
func owner(oid uint32) uint32 { return cmp.Or(oid, superuserOID) }

// roles includes the session's user, even if that is a guest.
func (v view) roles() []*catalog.Role {
	all := slices.Collect(v.Cluster.Roles())
	if guest := v.User.Guest(); guest != nil && v.Cluster.Role(guest.Name) == nil {
		all = append(all, guest)
	}
	return all
}

// role returns the first role that passes a test, or nil.
func (v view) role(wanted func(*catalog.Role) bool) *catalog.Role {
	all := v.roles()
	if i := slices.IndexFunc(all, wanted); i >= 0 {
		return all[i]
	}
	return nil
}

func (v view) roleName(oid uint32) string {
	if r := v.role(func(r *catalog.Role) bool { return r.OID == oid }); r != nil {
		return r.Name
	}
	return fmt.Sprintf("unknown (OID=%d)", oid)
}

func serverSources() map[string]source {
	return map[string]source{
		"pg_database": pgDatabase, "pg_roles": pgRoles, "pg_user": pgUser, "pg_settings": pgSettings, "pg_stat_activity": pgStatActivity,
		"pg_auth_members": func(v view, emit func(row)) {
			for _, r := range v.roles() {
				for _, group := range r.MemberOf {
					emit(row{"roleid": v.Cluster.Role(group).OID, "member": r.OID, "grantor": superuserOID})
				}
			}
		},
		"pg_shdescription": func(v view, emit func(row)) {
			for d := range v.Cluster.Databases() {
				if d.Comment != "" {
					emit(row{"objoid": d.OID, "classoid": v.classOID("pg_database"), "description": d.Comment})
				}
			}
		},
	}
}

func pgDatabase(v view, emit func(row)) {
	for d := range v.Cluster.Databases() {
		emit(row{
			"oid": d.OID, "datname": d.Name, "datdba": owner(d.Owner), "encoding": utf8Encoding, "datlocprovider": "c",
			"datallowconn": true, "datconnlimit": -1, "dattablespace": defaultTablespaceOID, "datcollate": locale, "datctype": locale,
		})
	}
}

// hiddenPassword is shown whether or not a role has a password.
const hiddenPassword = "********"

func pgRoles(v view, emit func(row)) {
	for _, r := range v.roles() {
		emit(row{
			"oid": r.OID, "rolname": r.Name, "rolsuper": r.Superuser, "rolinherit": true, "rolcreaterole": r.CreateRole,
			"rolcreatedb": r.CreateDB, "rolcanlogin": r.Login, "rolreplication": false, "rolconnlimit": -1,
			"rolpassword": hiddenPassword, "rolbypassrls": false,
		})
	}
}

func pgUser(v view, emit func(row)) {
	for _, r := range v.roles() {
		if r.Login {
			emit(row{
				"usename": r.Name, "usesysid": r.OID, "usecreatedb": r.CreateDB, "usesuper": r.Superuser,
				"userepl": false, "usebypassrls": false, "passwd": hiddenPassword,
			})
		}
	}
}

func pgSettings(v view, emit func(row)) {
	for _, d := range v.Catalog.settings.All() {
		_, value, _ := v.Settings.Show(d.Name) // it knows every name of its table
		emit(row{
			"name": d.Name, "setting": d.InUnit(value), "unit": nonZero(d.Unit), "short_desc": d.Description, "context": choose(d.ReadOnly(), "internal", "user"),
			"source": choose(value == d.Default, "default", "session"), "boot_val": d.InUnit(d.Default), "pending_restart": false,
		})
	}
}

// hiddenQuery stands for the statement of another role.
const hiddenQuery = "<insufficient privilege>"

func pgStatActivity(v view, emit func(row)) {
	for _, a := range v.Sessions() {
		r := row{"pid": a.ID, "datname": a.Database, "usename": a.User.Name, "usesysid": a.User.OID, "application_name": a.Application}
		if r["query"] = hiddenQuery; v.Rights == roles.Everything || a.User == v.User {
			maps.Copy(r, row{
				"state": a.State, "query": a.Query, "backend_type": "client backend", "backend_start": a.Connected,
				"state_change": a.Since, "xact_start": nonZero(a.TransactionStart), "query_start": nonZero(a.QueryStart),
			})
		}
		if d := v.Cluster.Database(a.Database); d != nil {
			r["datid"] = d.OID
		}
		emit(r)
	}
}
