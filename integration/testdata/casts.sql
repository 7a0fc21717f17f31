-- Casts among strings, times, JSON and arrays, and their contexts.

SELECT 'abcd'::text::char(2), 'a'::text::char(3), 'äöüß'::text::varchar(3), 'a  '::char(3)::text || '|', 'a'::char(3)::varchar || '|',
  12345::varchar(2), true::text, false::char(2), repeat('ä', 40)::name, 'ab '::char(3)::name, 'xyz'::text::"char", 'x'::"char"::int, 65::"char";
SELECT t::int, t::numeric(4,1), t::float8, t::oid, t::bool, t::interval, t::jsonb FROM (VALUES ('1'), ('0'), (NULL)) v (t);
SELECT 1.50::text, 1e20::float8::text, date '2024-01-05'::text, interval '36 hours'::text, '\x00ff'::bytea::text, ARRAY[1, NULL]::text, ROW(1, 'a b')::text;
SELECT t::int FROM (VALUES ('1'), ('x')) v (t);
SELECT 1::bigint::bool;
SELECT date '2024-01-05'::int;

CREATE TABLE target (v varchar(2), c char(2), i int, n numeric(3,1), a varchar(2)[], d date);

INSERT INTO target SELECT 'ab   '::text, 7, 2.5, 1.25::float8, ARRAY['a', 'b  '], timestamp '1969-12-31 23:00';
INSERT INTO target (v) SELECT 'abc'::text;
INSERT INTO target (a) SELECT ARRAY['abc'];
INSERT INTO target (i) SELECT '1'::text;
INSERT INTO target (i) SELECT true;
SELECT * FROM target;

SELECT a::int[], a::text[], a::numeric(3,0)[], a::float8[], a::text::numeric[], a::varchar(2)[]
FROM (VALUES ('{1.5,NULL,-2.25}'::numeric[]), ('{}'), (NULL)) v (a);
SELECT ARRAY[100000]::smallint[];

SELECT '{"b":1,"a":1e1}'::json::jsonb, '{"b":1,"a":2}'::jsonb::json, '1.5'::jsonb::int, '1.5'::jsonb::numeric(3,2), '1.5'::jsonb::float8, 'true'::jsonb::bool;
SELECT '"1"'::jsonb::int;
SELECT 'null'::jsonb::bool;

CREATE TABLE stamps (ts timestamp);

INSERT INTO stamps VALUES ('2024-03-10 02:30:00.55'), ('1969-12-31 23:59:59.95'), ('0044-03-15 12:00 BC'), ('infinity'), ('-infinity'), (NULL);

SELECT ts::date, ts::time, ts::time(1), ts::timestamp(1), ts::timestamptz, ts::date::timestamptz, ts::time::interval FROM stamps;

SET TIME ZONE 'America/Los_Angeles';

SELECT ts::timestamptz, ts::timestamptz::timestamp, ts::timestamptz::date, ts::timestamptz::time, ts::date::timestamptz, ts::timestamptz::text FROM stamps;
SELECT interval '-1 day -01:30'::time, interval '1 year 5 days 03:04:05.67'::interval day to minute, interval '05:06:07.891'::interval(1);
SELECT date '300000-01-01'::timestamp;
