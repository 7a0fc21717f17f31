-- The kinds of question that dashboards and database browsers ask of the catalog.

CREATE SCHEMA "Sales";
CREATE TABLE "Sales".orders (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, placed timestamptz NOT NULL, total numeric(9, 2) DEFAULT 0, tags text[]
);
CREATE TABLE items (order_id bigint REFERENCES "Sales".orders, line serial, "Name" varchar(20), PRIMARY KEY (order_id, line));
CREATE VIEW big AS SELECT id, total FROM "Sales".orders WHERE total > 100;
CREATE MATERIALIZED VIEW days AS SELECT placed::date AS day FROM "Sales".orders;
COMMENT ON TABLE items IS 'Lines of orders';
COMMENT ON COLUMN items."Name" IS 'As printed';

-- Pickers of tables and columns, which leave out a schema that the search path has.
SELECT current_setting('server_version_num')::int / 10000 AS major;
SELECT extversion FROM pg_extension WHERE extname = 'absent';
SELECT CASE WHEN quote_ident(table_schema) IN (
        SELECT CASE WHEN trim(path[i]) = '"$user"' THEN user ELSE trim(path[i]) END
        FROM generate_series(array_lower(string_to_array(current_setting('search_path'), ','), 1),
                             array_upper(string_to_array(current_setting('search_path'), ','), 1)) AS i,
             string_to_array(current_setting('search_path'), ',') path)
    THEN quote_ident(table_name) ELSE quote_ident(table_schema) || '.' || quote_ident(table_name) END AS "table"
FROM information_schema.tables WHERE quote_ident(table_schema) NOT IN ('information_schema', 'pg_catalog') ORDER BY 1;
SELECT quote_ident(column_name) AS "column", data_type AS "type" FROM information_schema.columns
WHERE CASE WHEN array_length(parse_ident('"Sales".Orders'), 1) = 2
    THEN table_name = (parse_ident('"Sales".Orders'))[2] AND table_schema = (parse_ident('"Sales".Orders'))[1]
    ELSE table_name = 'orders' END;
SELECT floor(extract(epoch FROM placed) / 60) * 60 AS "time", avg(total) FROM "Sales".orders
WHERE placed BETWEEN '2024-01-01T00:00:00Z' AND '2024-01-02T00:00:00.5Z' GROUP BY 1 ORDER BY 1;

-- Taking stock of what the user may read.
SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL READ UNCOMMITTED;
SHOW TRANSACTION ISOLATION LEVEL;
SET ROLE NONE;
SHOW timezone;
SHOW transaction_read_only;
WITH listed AS (
    SELECT schemaname, tablename AS name FROM pg_catalog.pg_tables
    UNION SELECT schemaname, viewname FROM pg_catalog.pg_views
    UNION SELECT schemaname, matviewname FROM pg_catalog.pg_matviews)
SELECT NULL AS role, schemaname schema, name AS table,
    pg_catalog.has_any_column_privilege(current_user, '"' || replace(schemaname, '"', '""') || '"."' || name || '"', 'select') AS select,
    pg_catalog.has_table_privilege(current_user, format('%I.%I', schemaname, name), 'delete') AS delete
FROM listed WHERE schemaname !~ '^pg_' AND schemaname <> 'information_schema' AND pg_catalog.has_schema_privilege(current_user, schemaname, 'usage');
SELECT n.nspname, c.relname, CASE c.relkind WHEN 'r' THEN 'table' WHEN 'v' THEN 'view' WHEN 'm' THEN 'materialized' END,
    d.description, nullif(s.n_live_tup, 0) AS estimate
FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS n ON c.relnamespace = n.oid
LEFT JOIN pg_catalog.pg_description AS d ON c.oid = d.objoid AND d.objsubid = 0 AND d.classoid = 'pg_class'::regclass
LEFT JOIN pg_stat_user_tables AS s ON (n.nspname, c.relname) = (s.schemaname, s.relname)
WHERE n.nspname !~ '^(pg_|information_schema)' AND c.relkind IN ('r', 'p', 'v', 'f', 'm') ORDER BY 1, 2;
SELECT c.table_name, c.column_name, c.ordinal_position - 1 AS position,
    CASE WHEN c.udt_schema IN ('public', 'pg_catalog') THEN format('%s', c.udt_name) ELSE format('"%s"."%s"', c.udt_schema, c.udt_name) END AS type,
    k.column_name IS NOT NULL AS "key?",
    col_description(CAST(CAST(format('%I.%I', CAST(c.table_schema AS text), CAST(c.table_name AS text)) AS regclass) AS oid), c.ordinal_position),
    (column_default IS NULL OR lower(column_default) = 'null') AND is_nullable = 'NO' AND is_identity = 'NO' AS required,
    column_default LIKE '%nextval(%' OR is_identity <> 'NO' AS counts, is_generated
FROM information_schema.columns AS c LEFT JOIN (
    SELECT t.table_schema, t.table_name, u.column_name
    FROM information_schema.table_constraints AS t JOIN information_schema.key_column_usage AS u USING (constraint_name, table_schema, table_name)
    WHERE t.constraint_type = 'PRIMARY KEY') AS k USING (table_schema, table_name, column_name)
WHERE c.table_schema IN ('public', 'Sales') ORDER BY 1, 3;
SELECT c.conrelid::regclass, own.attname, c.confrelid::regclass, other.attname
FROM pg_constraint AS c JOIN pg_attribute AS own ON own.attrelid = c.conrelid JOIN pg_attribute AS other ON other.attrelid = c.confrelid
WHERE c.contype = 'f'::char AND own.attnum = ANY (c.conkey) AND other.attnum = ANY (c.confkey);
SELECT name, pg_catalog.pg_get_indexdef(indexrelid, position, false) FROM (
    SELECT i.indrelid::regclass::text AS name, i.indexrelid, (information_schema._pg_expandarray(i.indkey)).n AS position
    FROM pg_index AS i WHERE i.indrelid = 'items'::regclass AND pg_catalog.pg_get_expr(i.indpred, i.indrelid) IS NULL) AS keys WHERE position = 1;
SELECT nspname, typname FROM pg_type AS t JOIN pg_namespace AS n ON n.oid = t.typnamespace WHERE t.oid IN (SELECT DISTINCT enumtypid FROM pg_enum);

-- Listing databases, and stopping a query.
SELECT datistemplate, datallowconn, pg_encoding_to_char(encoding) FROM pg_database WHERE datname = current_database();
SELECT state, usename = session_user FROM pg_stat_activity WHERE pid = pg_backend_pid();
SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = '0';

-- A browser's tree, which reads whole rows.
SELECT current_schema(), session_user = current_user;
SHOW search_path;
SELECT string_agg(word, ',' ORDER BY word) FROM pg_catalog.pg_get_keywords() WHERE word <> ALL ('{select,session}'::text[]) AND word ~ '^se[cl]|^ses';
SELECT * FROM pg_get_keywords() WHERE word IN ('abort', 'between', 'left', 'select', 'year');
SELECT nspname, description IS NULL FROM (
    SELECT n.*, d.description FROM pg_catalog.pg_namespace n
    LEFT OUTER JOIN pg_catalog.pg_description d ON d.objoid = n.oid AND d.objsubid = 0 AND d.classoid = 'pg_namespace'::regclass) AS s
WHERE nspname = 'Sales';
SELECT relname, relkind, bound, key, pg_catalog.pg_total_relation_size(oid) >= pg_catalog.pg_relation_size(oid) FROM (
    SELECT c.*, pg_catalog.pg_get_expr(c.relpartbound, c.oid) AS bound, pg_catalog.pg_get_partkeydef(c.oid) AS key
    FROM pg_catalog.pg_class c WHERE c.relnamespace = 'public'::regnamespace AND c.relkind NOT IN ('i', 'I', 'c')) AS s;
SELECT attname, attnotnull, attidentity, atttypmod, value, objid::regclass FROM (
    SELECT a.*, pg_catalog.pg_get_expr(ad.adbin, ad.adrelid, true) AS value, dep.objid FROM pg_catalog.pg_attribute a
    LEFT OUTER JOIN pg_catalog.pg_attrdef ad ON a.attrelid = ad.adrelid AND a.attnum = ad.adnum
    LEFT OUTER JOIN pg_depend dep ON dep.refobjid = a.attrelid AND dep.deptype = 'i' AND dep.refobjsubid = a.attnum AND dep.classid = dep.refclassid
    WHERE NOT a.attisdropped AND a.attnum > 0 AND a.attrelid = '"Sales".orders'::regclass) AS s ORDER BY attnum;
SELECT typname, typcategory, relkind, base FROM (
    SELECT t.*, c.relkind, format_type(nullif(t.typbasetype, 0), t.typtypmod) AS base
    FROM pg_catalog.pg_type t LEFT OUTER JOIN pg_class c ON c.oid = t.typrelid) AS s WHERE oid IN (16, 23, 1009, 1184, 3802);
SELECT conname, contype, conkey, CASE WHEN contype = 'c' THEN "substring"(pg_get_constraintdef(oid), 7) END FROM pg_constraint WHERE conrelid = 'items'::regclass;
SELECT i.indkey, i.indoption, i.indisprimary, c.relname, pg_catalog.pg_get_expr(i.indexprs, i.indrelid, true)
FROM pg_catalog.pg_index i JOIN pg_catalog.pg_class c ON c.oid = i.indexrelid WHERE i.indrelid = 'items'::regclass;
SELECT rolsuper, rolcanlogin, shobj_description(oid, 'pg_authid') FROM pg_catalog.pg_roles WHERE rolname = current_user;
SELECT name, setting FROM pg_catalog.pg_settings WHERE name IN ('standard_conforming_strings', 'max_index_keys');
SELECT count(*) FROM pg_catalog.pg_inherits AS i LEFT JOIN pg_catalog.pg_shdescription AS d ON d.objoid = i.inhrelid;

-- What .NET drivers, report builders and administration tools ask.
CREATE TABLE listed (id int PRIMARY KEY, note text);
CREATE VIEW listed_ids AS SELECT id FROM listed;
SELECT t.typname, p.proname, t.typelem FROM pg_type t JOIN pg_proc p ON p.oid = t.typreceive WHERE t.typname IN ('_int4', '_text');
SELECT character_set_name FROM information_schema.character_sets;
SELECT grantee, privilege_type::text FROM information_schema.role_table_grants WHERE table_name = 'listed';
SELECT table_name FROM information_schema.view_table_usage WHERE view_name = 'listed_ids';
SELECT routine_name FROM information_schema.routines r JOIN information_schema.parameters USING (specific_name) WHERE routine_schema = 'public';
SELECT relname, indexrelname, pg_relation_size(relid, 'vm') FROM pg_statio_user_tables JOIN pg_stat_user_indexes USING (relid, relname) WHERE relname = 'listed';
SELECT (SELECT count(*) FROM pg_policies), (SELECT count(*) FROM pg_stat_replication), (SELECT count(*) FROM pg_prepared_xacts);
SELECT has_column_privilege('listed', 'note', 'select'), has_column_privilege('postgres', 'listed'::regclass, 3::int2, 'update');
SELECT pg_is_other_temp_schema('public'::regnamespace), getdatabaseencoding(), pg_client_encoding(), current_setting('max_connections')::int >= 0;
SET lock_timeout = '2min';
SELECT name, setting, unit FROM pg_settings WHERE name IN ('lock_timeout', 'work_mem', 'block_size');
SET ROLE postgres;
SHOW role;
