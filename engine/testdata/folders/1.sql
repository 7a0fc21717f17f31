CREATE ROLE readers IN ROLE pg_read_all_data; CREATE USER dashboard PASSWORD 'secret' IN ROLE readers; CREATE ROLE gone
CREATE DATABASE other
CREATE DATABASE gone
CREATE SCHEMA shop; CREATE SCHEMA gone; CREATE TABLE gone.t AS SELECT 1 AS id
CREATE TABLE shop.kinds (id serial PRIMARY KEY, name varchar(20) NOT NULL DEFAULT 'none', UNIQUE NULLS NOT DISTINCT (name))
CREATE UNLOGGED TABLE shop.items (id bigint GENERATED ALWAYS AS IDENTITY, kind int REFERENCES shop.kinds ON DELETE CASCADE, price numeric(9, 2) CHECK (price > 0), doubled numeric GENERATED ALWAYS AS (price * 2) STORED, tag text, spare int)
CREATE INDEX by_tag ON shop.items (lower(tag)); CREATE SEQUENCE shop.tickets AS smallint INCREMENT -3 MINVALUE -90 CYCLE
INSERT INTO shop.kinds (name) VALUES ('chair'), ('table')
INSERT INTO shop.items (kind, price, tag) SELECT 1 + i % 2, i * i / 10.0, nullif('tag' || i % 4, 'tag0') FROM generate_series(1, 1100) AS g (i)
CREATE VIEW shop.cheap AS SELECT id, tag FROM shop.items WHERE price < 5; CREATE MATERIALIZED VIEW shop.totals AS SELECT kind, sum(price) FROM shop.items GROUP BY 1 ORDER BY 1
CREATE MATERIALIZED VIEW shop.later AS SELECT 1 AS one WITH NO DATA
CREATE TABLE scalars (a bool, b int2, c int4, d int8, e float4, f float8, g numeric, h text, i char(3), j name, k bytea, l date, m time, n timestamp, o timestamptz, p interval, q uuid, r json, s jsonb, t oid, u "char", v point, w box, x polygon)
INSERT INTO scalars VALUES (true, -2, 70000, -9223372036854775808, 1.5, 'NaN', 1e40, 'Zoë', 'a', 'n', '\x00ff', '2024-02-29', '23:59:59.5', '1999-12-31 12:00', '2024-06-01 12:00+02', '1 year -2 days 03:04:05', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"b": 1,  "a": 2}', '{"b": 1,  "a": [2.50]}', 4000000000, 'x', '(1.5,-2)', '(0,0),(2,3)', '(0,0),(4,0),(1,3)')
INSERT INTO scalars (d, f, g, h, l, n) VALUES (9223372036854775807, '-0', -0.001, '', 'infinity', '-infinity'), (NULL, 'Infinity', 'NaN', NULL, NULL, NULL)
CREATE TABLE arrays AS SELECT '{-1,NULL,300}'::int[] AS a, '{0.1}'::float8[] AS b, '{-1.50,NaN,-Infinity,1e25,1e50}'::numeric[] AS c, '{"",x}'::text[] AS d, '{}'::date[] AS e
CHECKPOINT
DROP ROLE gone; DROP SCHEMA gone CASCADE; ALTER TABLE shop.items DROP spare; ALTER TABLE shop.kinds RENAME TO sorts
DROP DATABASE gone
DELETE FROM shop.items WHERE id % 5 = 0; UPDATE shop.items SET tag = 'tag1' WHERE id = 4; INSERT INTO shop.sorts DEFAULT VALUES
CREATE TABLE hashes AS SELECT md5(i::text) FROM generate_series(1, 300) AS g (i); SELECT setval('shop.tickets', -30)
COMMENT ON DATABASE postgres IS 'd'; COMMENT ON SCHEMA shop IS 's'; COMMENT ON TABLE shop.items IS 't'; COMMENT ON COLUMN shop.items.tag IS 'c'; COMMENT ON INDEX shop.by_tag IS 'i'; COMMENT ON CONSTRAINT items_price_check ON shop.items IS 'k'

SELECT rolname, rolcanlogin, rolsuper, pg_has_role(rolname, 'pg_read_all_data', 'member') FROM pg_roles ORDER BY 1
SELECT datname, shobj_description(oid, 'pg_database') FROM pg_database ORDER BY 1
SELECT oid::regclass::text, relkind, relpersistence, relispopulated FROM pg_class WHERE oid >= 16384 ORDER BY 1
SELECT table_name, column_name, udt_name, numeric_scale, is_nullable, column_default, identity_generation, generation_expression FROM information_schema.columns WHERE table_schema IN ('shop', 'public') ORDER BY 1, 2
SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE oid >= 16384 ORDER BY 1
SELECT indexdef FROM pg_indexes WHERE schemaname = 'shop' ORDER BY 1
SELECT description FROM pg_description WHERE objoid >= 16384 ORDER BY 1
SELECT * FROM scalars
SELECT * FROM arrays
SELECT * FROM hashes
SELECT * FROM shop.items
SELECT count(*), sum(price) FROM shop.items WHERE tag = 'tag1' AND id BETWEEN 3 AND 900
SELECT * FROM shop.cheap, shop.totals ORDER BY 1, 3
SELECT nextval('shop.tickets') FROM generate_series(1, 25)
INSERT INTO shop.sorts (name) VALUES ('lamp'), ('chair') ON CONFLICT DO NOTHING RETURNING name, id > 3
