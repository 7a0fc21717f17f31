package engine

import "testing"

func TestSystemRelationsCanAllBeRead(t *testing.T) {
	c := connect(t, newEngine(t, 1<<30))
	c.must(describedSchema)
	c.ask("select c.oid::regclass from pg_class c where relnamespace <> 'public'::regnamespace and relkind in ('r', 'v')")
	if len(c.rows) < 60 {
		t.Fatalf("only %v are listed", c.rows)
	}
	for _, name := range c.rows {
		c.must("select * from " + name)
	}
}

const describedSchema = `
	create schema other;
	create table parent (id int primary key, code varchar(8) not null unique, price numeric(9,2) default 1.5 check (price > 0));
	create table other.parent (tags text[]);
	create table child (id bigint generated always as identity, n serial, "Up" int references parent on delete cascade);
	create index child_idx on child ("Up" desc, (n + 1)) where n > 0;
	create view v as select id from parent;
	comment on table parent is 'the parents';
	comment on column parent.code is 'a code'`

func TestSystemRelationsDescribeTheDatabase(t *testing.T) {
	c := connect(t, newEngine(t, 1<<30))
	c.must(describedSchema)
	for sql, want := range map[string]string{
		`select relname, relkind, pg_table_is_visible(oid) from pg_class where relname in ('parent', 'v', 'child_idx') order by oid`: "parent|r|t parent|r|f child_idx|i|t v|v|t",
		`select attname, format_type(atttypid, atttypmod), attnotnull, col_description(attrelid, attnum)
			from pg_attribute where attrelid = 'parent'::regclass order by attnum`: "id|integer|t| code|character varying(8)|t|a code price|numeric(9,2)|f|",
		`select pg_get_expr(adbin, adrelid) from pg_attrdef order by adrelid`: "1.5 nextval('child_n_seq'::regclass)",
		`select pg_get_constraintdef(oid, true) from pg_constraint order by conname`: `FOREIGN KEY ("Up") REFERENCES parent(id) ON DELETE CASCADE ` +
			"UNIQUE (code) PRIMARY KEY (id) CHECK (price > 0)",
		`select pg_get_indexdef('parent_pkey'::regclass)`: "CREATE UNIQUE INDEX parent_pkey ON public.parent USING btree (id)",
		`select indkey, indoption::text, 3 = any(indkey), pg_get_indexdef(indexrelid, 1, true)
			from pg_index where indexrelid = 'child_idx'::regclass`: `3 0|3 0|t|"Up"`,
		`select x, n from information_schema._pg_expandarray('7 9'::int2vector)`: "7|1 9|2",
		`select table_schema, data_type, udt_name, is_nullable, numeric_scale from information_schema.columns
			where column_name in ('tags', 'price') order by 1`: "other|ARRAY|_text|YES| public|numeric|numeric|YES|2",
		`select refobjid::regclass, refobjsubid, deptype from pg_depend where refobjsubid > 0 order by objid`: "child|1|i child|2|a parent|1|n",
		`select obj_description('parent'::regclass, 'pg_class'), pg_get_userbyid(10)`:                         "the parents|postgres",
		`select 'other.parent'::regclass, 'int'::regtype, pg_typeof(1.5), 0::regclass, to_regclass('none')`:   "other.parent|integer|numeric|-|",
		`select typname from pg_type where typinput = 'array_in'::regproc and typelem = 23`:                   "_int4",
		`select format_type(1042, -1), format_type(1042, null), format_type(99999, null)`:                     "bpchar|character|???",
		`select pg_size_pretty(x) from unnest('{10239,10240,10485247,-10485248}'::bigint[]) x`:                "10239 bytes 10 kB 10239 kB -10 MB",
		`select has_table_privilege('parent', 'select, UPDATE'), has_schema_privilege(1::oid, 'usage')`:       "t|",
		`select has_table_privilege('parent', 'fly')`:                                                         "22023",
		`select indkey[0], array_upper(indkey, 1) from pg_index where indexrelid = 'child_idx'::regclass`:     "3|1",
		`select last_value, is_called from child_n_seq`:                                                       "1|f",
		`select refobjid::regclass from pg_depend where classid = 'pg_attrdef'::regclass`:                     "child_n_seq",
		`set local search_path = other; select pg_get_viewdef('public.v')`:                                    " select id from public.parent;",
		`delete from child_n_seq`:        "42809",
		`select 'none'::regclass`:        "42P01",
		`select * from pg_stat_bgwriter`: "0A000",
		`delete from pg_class`:           "42501",
		`drop table pg_class`:            "42501",
		`alter table pg_type add x int`:  "42501",
		`copy pg_am from stdin`:          "42501",
	} {
		c.want(sql, want)
	}
}

func TestSystemRelationsAreCurrent(t *testing.T) {
	e := newEngine(t, 1<<30)
	c := connect(t, e)
	c.must(`create view names as select relname from pg_class where relname like 'new%';
		prepare sessions as select usename, state, query from pg_stat_activity where pid <> pg_backend_pid()`)
	c.want("execute sessions", "SELECT 0")
	other := connect(t, e, "user", "bob")
	other.must("begin; create table new_table ()")
	c.want("execute sessions", "bob|idle in transaction|create table new_table ()")
	other.want("select * from names", "new_table")
	c.want("select * from names", "SELECT 0")
	other.ask("create role r password 'secret'")
	c.want("select count(*) from pg_stat_activity where query like '%sec' || 'ret%'", "0")
}

func TestDefaultDrawsFromARegclass(t *testing.T) {
	c := connect(t, newEngine(t, 1<<30))
	c.must("create sequence s start 5; create table t (a int default nextval('public.s'::regclass))")
	c.want("insert into t default values returning a", "5")
}
