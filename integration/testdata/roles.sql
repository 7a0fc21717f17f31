-- Roles belong to the whole server, so nothing here is committed.

BEGIN;
CREATE ROLE corpus_group;
CREATE USER corpus_viewer PASSWORD 'x' IN ROLE corpus_group;
CREATE ROLE corpus_admin SUPERUSER CREATEDB LOGIN INHERIT NOREPLICATION CONNECTION LIMIT -1;
CREATE TABLE t (id serial);
SELECT rolname, rolsuper, rolcanlogin, rolcreatedb, rolcreaterole, rolpassword FROM pg_roles WHERE rolname LIKE 'corpus%';
SELECT has_table_privilege('corpus_viewer', 't', 'select'), has_table_privilege('corpus_viewer', 'pg_class', 'select');
GRANT pg_read_all_data TO corpus_group;
GRANT pg_read_all_data TO corpus_group;
SELECT roleid::regrole, member::regrole FROM pg_auth_members WHERE member::regrole::text LIKE 'corpus%';
SELECT rolname, has_table_privilege(oid, 't', 'select'), has_table_privilege(rolname, 't', 'insert, delete'),
    has_table_privilege(rolname, 't', 'select with grant option'), has_sequence_privilege(rolname, 't_id_seq', 'usage'),
    has_schema_privilege(rolname, 'public', 'usage'), has_schema_privilege(rolname, 'public', 'create'),
    has_database_privilege(rolname, current_database(), 'connect'), pg_has_role(rolname, 'pg_read_all_data', 'member')
FROM pg_roles WHERE rolname LIKE 'corpus%';
SAVEPOINT s;
-- error 42710
CREATE ROLE corpus_group;
ROLLBACK TO s;
-- error 0LP01
GRANT corpus_viewer TO corpus_group;
ROLLBACK TO s;
-- error 42939
CREATE ROLE pg_mine;
ROLLBACK TO s;
-- error 42704
ALTER ROLE corpus_nobody LOGIN;
ROLLBACK TO s;
-- error 42601
ALTER ROLE corpus_viewer LOGIN NOLOGIN;
ROLLBACK TO s;
-- error 2BP01
DROP ROLE pg_read_all_data;
ROLLBACK TO s;
-- error 55006
DROP ROLE postgres;
ROLLBACK TO s;
REVOKE corpus_group FROM corpus_viewer;
SELECT has_table_privilege('corpus_viewer', 't', 'select');
ROLLBACK TO s;
ALTER ROLE corpus_viewer NOLOGIN PASSWORD NULL;
DROP ROLE IF EXISTS corpus_nobody, corpus_group;
SELECT rolname, rolcanlogin, has_table_privilege(oid, 't', 'select') FROM pg_roles WHERE rolname LIKE 'corpus%';
ROLLBACK;
SELECT count(*) FROM pg_roles WHERE rolname LIKE 'corpus%';

BEGIN READ ONLY;
-- error 25006
CREATE ROLE corpus_late;
ROLLBACK;
