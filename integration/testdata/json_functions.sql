-- Functions and operators of json and jsonb, at their edges.

CREATE TABLE j (id int, j json, b jsonb);

INSERT INTO j (id, j)
SELECT id, x::json FROM unnest(ARRAY[' { "a" : 1.50 , "b\u00e9" : [ 1 , {"c":null} , "x\"]" ] , "a" : { } , "n" : null } ', '[ "a", 2, null, [3, 4], {"a": true} ]',
  '"a"', '12', 'null', 'true', '{}', '[]', '{"a": {"b": [1, 2], "0": "z"}, "": 0}', NULL]) WITH ORDINALITY u (x, id);

UPDATE j SET b = j::jsonb;

SELECT id, j -> 'a', j ->> 'a', j -> 'bé', j -> 'n', j ->> 'n', j -> '', j -> 0, j ->> 0, j -> -1, j -> -9, j ->> 2, j -> 5, json_typeof(j) FROM j ORDER BY id;

SELECT id, b -> 'a', b ->> 'a', b -> 'bé', b -> 'n', b ->> 'n', b -> '', b -> 0, b ->> 0, b -> -1, b -> -9, b ->> 2, b -> 5, jsonb_typeof(b) FROM j ORDER BY id;

SELECT id, j #> '{}', j #>> '{}', j #> '{bé,1}', j #>> '{bé,-1}', j #> '{3,0}', j #> '{a,0}', j #> '{x}', j #> '{a,NULL}', json_extract_path(j, 'a', 'b'),
  json_extract_path_text(j, '4', 'a')
FROM j ORDER BY id;

SELECT id, b #> '{}', b #>> '{}', b #> '{bé,1}', b #>> '{bé,-1}', b #> '{0}', b #> '{a,0}', b #> '{a,NULL}', jsonb_extract_path(b, 'a', 'b'),
  jsonb_extract_path_text(b, '4', 'a'), b['a'], b['a']['b'][1], b[0], b[-1]['a'], b['a'][0]
FROM j ORDER BY id;

SELECT json_array_length(j), jsonb_array_length(b) FROM j WHERE id IN (2, 8, 10) ORDER BY id;

-- error 22023
SELECT jsonb_array_length('{}');

SELECT id, e.* FROM j, json_each(j) WITH ORDINALITY e WHERE id IN (1, 7, 9, 10) ORDER BY id, ordinality;

SELECT id, e.* FROM j, jsonb_each_text(b) WITH ORDINALITY e WHERE id IN (1, 7, 9, 10) ORDER BY id, ordinality;

SELECT id, e.* FROM j, ROWS FROM (json_array_elements(j), json_array_elements_text(j), jsonb_array_elements(b), jsonb_array_elements_text(b)) WITH ORDINALITY e
WHERE id IN (2, 8, 10) ORDER BY id, ordinality;

SELECT ARRAY(SELECT json_object_keys(j)), ARRAY(SELECT jsonb_object_keys(b)) FROM j WHERE id = 1;

SELECT jsonb_each('{"a": 1}'), jsonb_array_elements('[2]');

SELECT e, e.value, e ->> 'k' FROM jsonb_array_elements('[{"k": 1}]') e;

-- error 22023
SELECT jsonb_array_elements('{}');

-- error 22023
SELECT * FROM json_each('1');

SELECT x, array_agg(id ORDER BY id) FILTER (WHERE b @> x), array_agg(id ORDER BY id) FILTER (WHERE b <@ x)
FROM j, unnest(ARRAY['{}', '[]', '"a"', '2.0', '12.00', 'null', '["a"]', '[2, 2, "a"]', '[3]', '[[4]]', '[[]]', '[{}]', '{"a": {}}', '{"n": null}', '{"a": {"b": [2]}}',
  '{"a": {"b": 2}}', '{"bé": [{"c": null}], "a": {}}', '[12, true]']::jsonb[]) x
GROUP BY x ORDER BY x;

SELECT id, b ? 'a', b ? 'bé', b ? '12', b ?| '{x,n}', b ?& '{a,n}', b ?| '{}', b ?& '{}', b ?& '{a,NULL}', jsonb_exists(b, '') FROM j ORDER BY id;

SELECT id, b || '{"a": 0, "zz": 1}', b || '[1]', '1' || b, b || '{}', '[]' || b FROM j ORDER BY id;

SELECT id, b - 'a', b - '{a,n,NULL}'::text[], b #- '{0}', b #- '{-1,a}', b #- '{}' FROM j WHERE id IN (1, 2, 7, 8, 9, 10) ORDER BY id;

SELECT k, '[1, 2]'::jsonb - k, jsonb_set('[1, 2]', ARRAY[k::text], '0'), jsonb_set('[1, 2]', ARRAY[k::text], '0', false), jsonb_insert('[1, 2]', ARRAY[k::text], '0'),
  jsonb_insert('[1, 2]', ARRAY[k::text], '0', true), jsonb_set('{"a": []}', ARRAY['a', k::text], '0')
FROM generate_series(-3, 2) k ORDER BY k;

SELECT jsonb_set(b, '{a,b,0}', '{"x": 1}'), jsonb_set(b, '{a,new}', '1'), jsonb_set(b, '{no,new}', '1'), jsonb_set(b, '{a,0,x}', '1'), jsonb_set(b, '{}', '1'),
  jsonb_set(b, '{q}', '1', create_if_missing => false), jsonb_set(b, '{a}', NULL), jsonb_insert(b, '{a,c}', '1'), b #- '{a,b,-1}',
  jsonb_set_lax(b, '{a}', NULL), jsonb_set_lax(b, '{a}', NULL, true, 'delete_key'), jsonb_set_lax(b, '{a}', NULL, true, 'return_target'), jsonb_set_lax(b, '{a}', '2')
FROM j WHERE id = 9;

-- error 22023
SELECT '1'::jsonb - 'a';

-- error 22023
SELECT '{}'::jsonb - 1;

-- error 22023
SELECT jsonb_insert('{"a": 1}', '{a}', '2');

-- error 22P02
SELECT jsonb_set('[1]', '{a}', '2');

-- error 22004
SELECT jsonb_set('{"a": 1}', '{NULL}', '2');

SELECT id, json_strip_nulls(j), jsonb_strip_nulls(b), jsonb_pretty(b) FROM j ORDER BY id;

SELECT to_json(1.50), to_json('NaN'::numeric), to_json('-Infinity'::float8), to_json(1e30::float8), to_jsonb(1e30::float8), to_json(true), to_json(E'a"\n\001é/'::text),
  to_json('a'::char(3)), to_json('\x01'::bytea), to_json(interval '1 day 2 hours'), to_json(time '01:02:03.5'), to_json(date '2024-01-02'), to_json(5::oid), to_json(NULL::int),
  to_json(ARRAY[1, NULL]), to_jsonb(ROW(1, ARRAY['a'], ROW(NULL::int))), to_json('{"b":1, "a":2}'::json), to_jsonb('{"b":1, "a":2}'::json);

SET TIME ZONE 'Asia/Kolkata';

SELECT to_json(timestamp '2024-01-02 03:04:05.5'), to_json(timestamptz '2024-01-02 03:04:05+00'), to_json(timestamp 'infinity'), to_json(timestamp '0044-03-15 BC');

SET TIME ZONE 'UTC';

SELECT to_json(timestamptz '2024-01-02 03:04:05+00'), to_jsonb(timestamptz '0044-03-15 BC');

SELECT json_build_object(), jsonb_build_array(), json_build_object('a', 1, 2.5, NULL, true, 'x', date '2024-01-02', ARRAY[1]), jsonb_build_object('b', 1, 'a', 2, 'b', 3),
  json_build_array(1, 'x', NULL, '[1,  2]'::json, ROW(1, 2)), json_object('{a,1,b,NULL}'), jsonb_object('{b,a}', '{1,2}'), json_object('{}');

-- error 22023
SELECT json_build_object('a');

SELECT json_build_object(NULL, 1);

SELECT jsonb_build_object(NULL, 1);

SELECT json_object_agg(NULL::text, 1);

SELECT jsonb_object_agg(NULL::text, 1);

-- error 22023
SELECT json_build_object(ARRAY[1], 1);

-- error 2202E
SELECT json_object('{a}');

SELECT row_to_json(x), row_to_json(x, true), row_to_json(ROW(id, b)), array_to_json(ARRAY[id, 1], true), to_jsonb(x) FROM j x WHERE id = 2;

SELECT json_agg(j ORDER BY id), jsonb_agg(b ORDER BY id), json_agg(x ORDER BY id), json_agg(ARRAY[id] ORDER BY id), json_object_agg(id % 2, j ORDER BY id),
  jsonb_object_agg(id % 2, j ORDER BY id), json_agg(id) FILTER (WHERE id < 0)
FROM j x WHERE id IN (3, 4, 7, 10);

-- json admits an escape that text cannot hold.
-- error 22P05
SELECT '{"a": "\u0000"}'::json ->> 'a';
-- Objects as rows.
select * from jsonb_to_record('{"a": 1, "b": {"x": 1}, "c": "2024-01-02", "d": [1, null], "e": null, "f": "s", "g": 1.239}') as x (a int, b text, c date, d int[], e jsonb, f json, g numeric(4,2), h bool);
select * from json_to_recordset('[{"a": 1, "a": 2}, {"b": "{x,y}"}, {}]') as (a int, b text[]);
select id, x.* from (values (1, '[{"a": 1}, {"a": 2}]'::jsonb), (2, null), (3, '[]')) v (id, j) left join lateral jsonb_to_recordset(j) x (a int) on true;
select * from rows from (json_to_recordset('[{"a": 1}]') as (a int), generate_series(1, 2)) with ordinality;
select * from json_to_record(null) x (a int);
create table shapes (name text, sides int);
select * from json_populate_recordset(null::shapes, '[{"name": "square", "sides": 4, "other": 1}, {"name": "circle"}]');
select sides from jsonb_populate_record(null::shapes, '{"sides": "3"}');
select * from json_to_record('{"a": 1}');
select * from json_to_record('[1]') x (a int);
select * from jsonb_to_recordset('[1]') x (a int);
select * from jsonb_to_recordset('{}') x (a int);
select * from json_to_record('{"a": 1.5}') x (a int);
select * from json_to_record('{"a": 1}') x (a int[]);
select * from json_to_record('{"a": "long"}') x (a varchar(2));
select * from generate_series(1, 2) x (a int);
