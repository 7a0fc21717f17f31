package engine

import (
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func TestRightsAreEnforced(t *testing.T) {
	e := newEngine(t, 1<<30)
	admin := connect(t, e)
	admin.must(`create table t (id serial primary key); insert into t default values; create view v as select * from t;
		create materialized view m as select * from t; create user nobody; create user viewer in role pg_read_all_data`)
	nobody, viewer := connect(t, e, "user", "nobody"), connect(t, e, "user", "viewer")
	for _, sql := range []string{
		"select * from t", "select * from v", "select * from m", "select last_value from t_id_seq", "select (select max(id) from t)",
		"begin; declare c cursor for table t; fetch c; commit", "begin; lock t in access share mode; table t; commit",
		"select count(*) from information_schema.tables, t where table_name = 't'",
	} {
		viewer.must(sql)
		nobody.want(sql, "42501")
		nobody.must("rollback")
	}
	for _, sql := range []string{
		"insert into t default values", "update t set id = 2", "delete from t", "truncate t", "copy t from stdin", "explain analyze delete from t",
		"select nextval('t_id_seq')", "select setval('t_id_seq', 9)", "create table u ()", "create temp table u ()", "select 1 into u",
		"explain analyze create table u as select 1", "create view w as select 1", "create schema s", "create index on t (id)",
		"alter table t add x int", "drop table t", "comment on table t is ''", "refresh materialized view m", "select 1; lock t",
		"create database d", "drop database if exists d", "create role r", "alter role viewer superuser", "alter role viewer password 'x' superuser",
		"alter role ann password 'x'", "grant pg_read_all_data to nobody", "drop role nobody",
	} {
		viewer.want(sql, "42501")
	}
	viewer.want("set role postgres", "0A000")
	viewer.want("show is_superuser", "off")
	viewer.must("alter role current_user password 'x'; discard temp")
	nobody.want("select count(*) from information_schema.tables where table_schema = 'public'", "0")
	nobody.want("select last_value from pg_sequences", "")
	admin.want("select * from t", "1")
}

func TestRightsEndAtOnce(t *testing.T) {
	e := newEngine(t, 1<<30)
	admin := connect(t, e)
	admin.must("create table t as select 1; create role staff in role pg_read_all_data; create user viewer in role staff")
	viewer := connect(t, e, "user", "viewer")
	viewer.must("prepare q as select * from t")
	admin.must("begin; revoke staff from viewer")
	viewer.want("execute q", "1")
	admin.must("commit")
	viewer.want("execute q", "42501")
	admin.must("drop role viewer; create role viewer superuser")
	viewer.want("execute q", "42501")
}

func TestRolesChangeOneTransactionAtATime(t *testing.T) {
	e := newEngine(t, 1<<30)
	first := connect(t, e)
	first.must("create database other")
	second := connect(t, e, "database", "other")
	first.must("begin; create role a")
	outcome := second.blocked("create role b; grant a to b")
	first.must("commit")
	expect(t, "the second", outcome(), "GRANT ROLE")
	first.want("select roleid::regrole, member::regrole from pg_auth_members", "a|b")
}

func TestWhatRolesLackIsRefused(t *testing.T) {
	c := connect(t, newEngine(t, 1<<30))
	c.must("create role r; create table t (); alter role postgres password 'x'")
	for _, sql := range []string{
		"alter table t owner to r", "create schema authorization r", "create database d owner r", "grant select on t to r",
		"grant postgres to r", "grant pg_write_all_data to r", "alter role r createdb", "alter role r noinherit", "alter role r connection limit 1",
		"alter role r valid until '2030-01-01'", "alter role r rename to s", "alter role r password 'md500000000000000000000000000000000'",
	} {
		c.want(sql, "0A000")
	}
	c.want("alter role postgres password null", "42501")
	c.want("alter role postgres nosuperuser nocreatedb nocreaterole", "42501")
}

func TestWhoMayLogIn(t *testing.T) {
	e := newEngine(t, 1<<30)
	connect(t, e).must("create role team; alter role postgres password 'x'")
	for _, user := range []string{"team", "ann", "pg_read_all_data"} {
		if _, err := tryConnect(t, e, "user", user); err == nil || sqlerr.From(err).Code != sqlerr.InvalidAuthorizationSpecification {
			t.Errorf("%s: %v", user, err)
		}
	}
}

func TestSessionsOfOtherRolesArePrivate(t *testing.T) {
	e := newEngine(t, 1<<30)
	admin := connect(t, e)
	admin.must("create user viewer")
	viewer, twin := connect(t, e, "user", "viewer"), connect(t, e, "user", "viewer")
	viewer.want("select query, state from pg_stat_activity where usename = 'ann'", "<insufficient privilege>|")
	viewer.want("select pg_cancel_backend(pid) from pg_stat_activity where usename = 'ann'", "42501")
	viewer.want("select pg_terminate_backend(pid) from pg_stat_activity where usename = user and pid <> pg_backend_pid()", "t")
	expect(t, "the twin", string((<-twin.terminated).Code), "57P01")
}
