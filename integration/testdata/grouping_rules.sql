-- What may stand where in grouped queries, windows and set-returning functions.

CREATE TABLE a (id int PRIMARY KEY, k smallint, v varchar(10), c char(4), n numeric(6,2), d date, f real);
CREATE TABLE b (id bigint, k int, t text, ts timestamp, x float8, tags text[]);
INSERT INTO a VALUES (1, 1, 'one', 'ab', 1.50, '2024-01-01', 1.1), (2, 1, 'two', 'ab  ', 2.25, '2024-02-29', 2.5),
  (3, NULL, NULL, NULL, NULL, NULL, NULL), (4, 2, 'ab ', 'cd', -4, '2023-12-31', 0);
INSERT INTO b VALUES (1, 1, 'ab', '2024-01-01', 1.1, '{x,y}'), (2, 2, 'ab ', '2024-02-29 12:00', 2.5, '{}'),
  (2, 2, 'two', NULL, NULL, '{y,NULL}'), (5, NULL, NULL, '2020-01-01', -1, NULL);

-- Keys.
SELECT k + 1, (k + 1) * 2, count(*) FROM a GROUP BY k + 1;
SELECT a.k, count(*) FROM a GROUP BY k HAVING k > 1 OR k IS NULL;
SELECT 'x' AS label, 1, k FROM a GROUP BY label, 2, 3;
SELECT *, (SELECT count(*) FROM b WHERE t = a.v) FROM a GROUP BY id;
SELECT a.v, count(b.id) FROM a LEFT JOIN b USING (k) GROUP BY a.id ORDER BY a.n;
SELECT k, k IN (SELECT id FROM b), max(id) IN (SELECT id FROM b), (SELECT sum(id) FROM b WHERE b.k = a.k) FROM a GROUP BY k;
SELECT (SELECT max(t) FROM b WHERE b.k = a.k), count(*) FROM a GROUP BY 1;
SELECT (SELECT max(t) FROM b WHERE b.k = a.k) || '!', count(*) FROM a GROUP BY (SELECT max(t) FROM b WHERE b.k = a.k);
SELECT CASE WHEN id BETWEEN 1 AND 2 THEN 'low' END, count(*) FROM a GROUP BY CASE WHEN id BETWEEN 1 AND 2 THEN 'low' END;
SELECT k, c FROM a GROUP BY (k, c);
SELECT count(*) FROM a GROUP BY ();
SELECT 1 FROM a HAVING true;
SELECT 1 FROM a ORDER BY count(*);
SELECT k FROM a GROUP BY k + 1;
SELECT (SELECT k + 1) FROM a GROUP BY k + 1;
SELECT (SELECT a.id), count(*) FROM a;
SELECT k FROM a GROUP BY k ORDER BY id;
SELECT k FROM a GROUP BY k HAVING id > 1;
SELECT * FROM b GROUP BY id;
SELECT count(*) FROM a GROUP BY 1;
SELECT count(*) FROM a GROUP BY 2;
SELECT rank() OVER () AS r FROM a GROUP BY r;
SELECT 1 FROM a GROUP BY '{}'::json;

-- An aggregate belongs to the innermost query whose columns it names.
SELECT (SELECT max(a.id)) FROM a;
SELECT k, (SELECT count(*) FROM b WHERE b.id <= max(a.id)) FROM a GROUP BY k;
SELECT k, (SELECT sum(b.id + a.k) FROM b), (SELECT sum(b.id + min(a.id)) FROM b) FROM a GROUP BY k;
SELECT k FROM a GROUP BY k HAVING EXISTS (SELECT FROM b WHERE b.id = count(a.id));
SELECT (SELECT count(*) FILTER (WHERE a.k = 1)) FROM a;
SELECT sum((SELECT count(*) FROM b WHERE b.k = a.k)) FROM a;
SELECT sum((SELECT max(a.id))) FROM a;
SELECT max(count(*)) FROM a;
SELECT 1 FROM a JOIN b ON count(*) > 1;
SELECT count(*) FILTER (WHERE max(id) > 1) FROM a;

-- Ordered and distinct aggregates.
SELECT array_agg(id ORDER BY k DESC NULLS LAST, -id), array_agg(DISTINCT k + 1 ORDER BY k + 1 DESC),
  string_agg(DISTINCT c, ',' ORDER BY c), array_agg(id ORDER BY 1 / f) FILTER (WHERE f <> 0)
FROM a;
SELECT k, percentile_cont(k / 4.0) WITHIN GROUP (ORDER BY id DESC), percentile_disc(0.5) WITHIN GROUP (ORDER BY v) FROM a GROUP BY k;
SELECT percentile_cont(n) WITHIN GROUP (ORDER BY id) FROM a;
SELECT array_agg(DISTINCT k ORDER BY id) FROM a;
SELECT sum() WITHIN GROUP (ORDER BY id) FROM a;
SELECT percentile_cont(0.5, id) FROM a;

-- Grouping sets.
SELECT k, c, grouping(k, c), grouping(c), count(*), sum(k) FROM a GROUP BY GROUPING SETS (k, ROLLUP (c, k), ());
SELECT k, c, v, count(*) FROM a GROUP BY k, CUBE ((c, v), k);
SELECT k, c, count(*) FROM a GROUP BY DISTINCT ROLLUP (k, c), ROLLUP (k);
SELECT k + 1 AS next, coalesce(k + 1, -1), grouping(k + 1), (SELECT grouping(c)), (SELECT c) FROM a GROUP BY ROLLUP (next, c);
SELECT id, v, k FROM a GROUP BY id, ROLLUP (k);
SELECT k, grouping(k) FROM a GROUP BY k;
SELECT k, rank() OVER (PARTITION BY grouping(k) ORDER BY sum(id)) FROM a GROUP BY ROLLUP (k) HAVING grouping(k) = 0 OR count(*) > 1;
SELECT count(*) FROM a GROUP BY GROUPING SETS ((), ());
SELECT grouping(id) FROM a GROUP BY k;
SELECT grouping(id) FROM a;
SELECT k FROM a WHERE grouping(k) = 0 GROUP BY k;

-- Windows.
SELECT id, sum(id) OVER w, sum(id) OVER (w ROWS 1 PRECEDING), count(*) OVER p, sum(1 / f) FILTER (WHERE f <> 0) OVER p
FROM a WINDOW p AS (PARTITION BY k), w AS (p ORDER BY id), unused AS (ORDER BY v);
SELECT id, lag(n, 1, 0) OVER (ORDER BY id), lead(v) OVER (ORDER BY id), first_value(c) OVER (ORDER BY id) FROM a;
SELECT id, count(*) OVER (ORDER BY n RANGE 1 PRECEDING), count(*) OVER (ORDER BY d RANGE '1 day' PRECEDING),
  count(*) OVER (ORDER BY f RANGE BETWEEN 1 PRECEDING AND 1.5 FOLLOWING), count(*) OVER (ORDER BY id ROWS (SELECT 1) PRECEDING)
FROM a;
SELECT id FROM a ORDER BY row_number() OVER (ORDER BY id DESC);
SELECT DISTINCT rank() OVER (ORDER BY k) FROM a ORDER BY rank() OVER (ORDER BY k);
SELECT id, (SELECT max(a.id + b.id) OVER (PARTITION BY a.k) FROM b LIMIT 1) FROM a;
SELECT sum(id) OVER () FROM a GROUP BY k;
SELECT rank() OVER (ORDER BY id) FROM a GROUP BY k;
SELECT sum(rank() OVER ()) FROM a;
SELECT sum(rank() OVER ()) OVER () FROM a;
SELECT rank() OVER (ORDER BY rank() OVER ()) FROM a;
SELECT rank() OVER nope FROM a;
SELECT rank() OVER (w PARTITION BY k) FROM a WINDOW w AS ();
SELECT rank() OVER (w ORDER BY k) FROM a WINDOW w AS (ORDER BY id);
SELECT rank() OVER (w) FROM a WINDOW w AS (ROWS 1 PRECEDING);
SELECT 1 FROM a WINDOW w AS (ORDER BY nope);
SELECT count(DISTINCT id) OVER () FROM a;
SELECT count(*) OVER (ORDER BY v RANGE 1 PRECEDING) FROM a;
SELECT count(*) OVER (ORDER BY id RANGE 1.5 PRECEDING) FROM a;
SELECT count(*) OVER (RANGE 1 PRECEDING) FROM a;
SELECT count(*) OVER (ROWS id PRECEDING) FROM a;
SELECT count(*) OVER (GROUPS 1 PRECEDING) FROM a;
SELECT 1 FROM a HAVING rank() OVER () = 1;

-- Set-returning functions in the select list.
SELECT generate_series(1, 2), generate_series(1, 3) * 2, generate_series(1, generate_series(1, 2));
SELECT id, generate_series(k, 2) FROM a ORDER BY id DESC;
SELECT id, generate_series(1, 3) AS g FROM a ORDER BY g DESC, id LIMIT 5;
SELECT unnest(tags) AS tag, count(*) FROM b GROUP BY tag;
SELECT upper(unnest(tags)), count(*) FROM b GROUP BY unnest(tags);
SELECT k, generate_series(1, count(*)), row_number() OVER (ORDER BY k) FROM a GROUP BY k;
SELECT DISTINCT unnest(tags) FROM b;
SELECT json_each_text('{"a": 1}'), (json_each_text('{"b": 2, "c": 3}')).*;
SELECT id FROM a WHERE id IN (SELECT generate_series(2, k + 2));
SELECT 1 FROM a WHERE generate_series(1, 2) = 1;
SELECT CASE WHEN true THEN generate_series(1, 2) END;
SELECT coalesce(generate_series(1, 2), 0);
SELECT sum(generate_series(1, 2));
SELECT count(*) FROM b GROUP BY unnest(tags);
SELECT unnest(tags), unnest(tags) || '!' FROM b;
SELECT count(*) FROM (SELECT DISTINCT ON (k) k, generate_series(1, 2) FROM a ORDER BY k) z;
SELECT ARRAY(SELECT generate_series(1, 2) * id FROM a ORDER BY id DESC);
SELECT id, ARRAY(SELECT generate_series(1, 2) * a.id FROM a WHERE a.id <= b.id ORDER BY a.id DESC) FROM b;
SELECT ARRAY(SELECT id FROM a UNION SELECT id FROM b ORDER BY 1 DESC), ARRAY(VALUES (2), (1));

-- Outer aggregates in FROM, and keys behind casts and joins.
SELECT id FROM a WHERE (SELECT true) GROUP BY id HAVING (SELECT max(a.k)) > 0 ORDER BY (SELECT a.v);
SELECT k, (SELECT z.s FROM b, LATERAL (SELECT sum(a.id) s) z LIMIT 1) FROM a GROUP BY k;
SELECT k, (SELECT count(*) FROM generate_series(1, max(a.id))) FROM a GROUP BY k;
SELECT a.*, count(b.id) FROM a LEFT JOIN b USING (id) GROUP BY a.id;
SELECT id, a.v FROM a LEFT JOIN b USING (id) GROUP BY id;
SELECT count(*) FROM a GROUP BY a.*;
SELECT c::text, count(*) FROM a GROUP BY c;
SELECT n::numeric, v::text FROM a GROUP BY n, v;
SELECT id + 1.5 FROM a GROUP BY id::numeric;
SELECT nullif(id, 1) FROM a GROUP BY nullif(id, 1);
SELECT 1, count(*) FROM a GROUP BY ROLLUP (1);
SELECT v LIKE ANY (ARRAY[c::text]), (SELECT v) LIKE ALL (ARRAY['%']) FROM a GROUP BY 1, (SELECT v) LIKE ALL (ARRAY['%']);
-- A varchar that is grouped as text, and one column under two names.
create table labels (v varchar(5), n int);
insert into labels values ('a', 1), ('a', 2), ('b', 2), (null, null), ('c', 5);
select upper(v), upper(v::text), v = 'a', v || 'x' from labels group by v::text;
select upper(v::text) from labels group by upper(v);
select v from labels group by v::text;
select v as x, v as y, count(*) from labels group by grouping sets ((x), (y));
select v, v as y, count(*) from labels group by grouping sets ((y), (v));
select n + 1 as x, n + 1 as y, count(*) from labels group by rollup (1, 2);
-- Hypothetical rows.
select rank(2) within group (order by n), dense_rank(5) within group (order by n), percent_rank(2.5) within group (order by n desc), cume_dist(2) within group (order by n nulls first) from labels;
select rank('a', 2) within group (order by v desc, n), dense_rank(null, 1) within group (order by v, n), cume_dist(null) within group (order by n) filter (where v <> 'c') from labels;
select rank(1) within group (order by n), percent_rank(1) within group (order by n), cume_dist(1) within group (order by n) from labels where false;
select n, rank(n) within group (order by length(v)) from labels group by n;
select rank(n) within group (order by n) from labels;
select rank(1, 2) within group (order by n) from labels;
-- A volatile operand runs once.
create sequence draws;
select nullif(date '2024-01-01' + nextval('draws')::int, timestamp '2024-01-03') from generate_series(1, 3);

-- A varchar that is cast to text as a key also serves as the text argument of a window or set-returning function.
CREATE TEMP TABLE shorts (h varchar(40), n numeric(9, 3));

INSERT INTO shorts VALUES ('abcd', 1.25), ('abce', 1.5), (NULL, NULL);

SELECT min(h::varchar(3)::text) OVER (ORDER BY h::varchar(3)::text DESC) FROM shorts GROUP BY h::varchar(3)::text ORDER BY 1;

SELECT h::varchar(3)::text FROM shorts GROUP BY h::varchar(3)::text ORDER BY 1;

SELECT upper(h::varchar(3)) FROM shorts GROUP BY h::varchar(3)::text ORDER BY 1;

SELECT min(h::text) OVER () FROM shorts GROUP BY h::text ORDER BY 1;

SELECT h::varchar(3)::text || 'x' FROM shorts GROUP BY h::varchar(3)::text ORDER BY 1;

SELECT h::varchar(3) || 'x' FROM shorts GROUP BY h::varchar(3) ORDER BY 1;

SELECT min(h::varchar(3)::text) OVER () FROM shorts GROUP BY h::varchar(3)::text ORDER BY 1;

SELECT count(*) OVER (ORDER BY h::varchar(3)::text DESC) FROM shorts GROUP BY h::varchar(3)::text ORDER BY 1;

SELECT round(n::numeric(5, 0)::numeric) FROM shorts GROUP BY n::numeric(5, 0)::numeric ORDER BY 1;

SELECT h FROM shorts GROUP BY h::text;

SELECT max(h::text) FILTER (WHERE count(*) > 0) OVER (), lag(h::text) OVER (ORDER BY h::text) FROM shorts GROUP BY h::text ORDER BY 2;

SELECT string_to_table(h::text, 'b') FROM shorts GROUP BY h::text ORDER BY 1;
