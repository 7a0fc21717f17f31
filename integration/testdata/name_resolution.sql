-- Which column, table or CTE a name stands for, and what result columns are called.

CREATE TABLE a (id int PRIMARY KEY, k smallint, v varchar(10), c char(4), n numeric(6,2), d date, f real);
CREATE TABLE b (id bigint, k int, t text, ts timestamp, x float8, tags text[]);
INSERT INTO a VALUES (1, 1, 'one', 'ab', 1.50, '2024-01-01', 1.1), (2, 1, 'two', 'ab  ', 2.25, '2024-02-29', 2.5),
  (3, NULL, NULL, NULL, NULL, NULL, NULL), (4, 2, 'ab ', 'cd', -4, '2023-12-31', 0);
INSERT INTO b VALUES (1, 1, 'ab', '2024-01-01', 1.1, '{x,y}'), (2, 2, 'ab ', '2024-02-29 12:00', 2.5, '{}'),
  (2, 2, 'two', NULL, NULL, '{y,NULL}'), (5, NULL, NULL, '2020-01-01', -1, NULL);

-- Joins merge and hide columns.
SELECT * FROM a JOIN b USING (id, k);
SELECT * FROM a NATURAL LEFT JOIN b;
SELECT * FROM a NATURAL RIGHT JOIN b;
SELECT id, a.id, b.id, k FROM a FULL JOIN b USING (k, id);
SELECT * FROM a FULL JOIN b USING (id) FULL JOIN (VALUES (5), (9)) z (id) USING (id);
SELECT j.*, a.v FROM a JOIN b USING (id) AS j;
SELECT j.p, j.t FROM (a JOIN b USING (id)) AS j (p, q);
SELECT * FROM (SELECT 1 AS p) x NATURAL JOIN (SELECT 2 AS q) y;
SELECT id, count(*) FROM a FULL JOIN b USING (id) GROUP BY id;
SELECT id, (SELECT count(*) FROM b z WHERE z.id <= j.id) FROM (a LEFT JOIN b USING (k, id)) j;
SELECT a.id FROM a JOIN b USING (k) GROUP BY a.id, k;
SELECT public.a.id, public.a.* FROM public.a;
SELECT x.p, x.k FROM a x (p);
SELECT a.id FROM (a JOIN b USING (id)) j;
SELECT k FROM a JOIN b USING (id);
SELECT * FROM a JOIN b USING (v);
SELECT * FROM a JOIN b USING (id, id);
SELECT * FROM a JOIN (SELECT 'x'::text AS id) z USING (id);
SELECT * FROM a, b JOIN b c ON a.id = c.id;
SELECT * FROM a x (c1, c2, c3, c4, c5, c6, c7, c8);
SELECT x.id FROM (SELECT 1 AS id, 2 AS id) x;
SELECT * FROM (SELECT 1 AS id, 2 AS id) x;
SELECT a.nope FROM a;
SELECT z.* FROM a;
SELECT *;
SELECT FROM a;
SELECT count(*) FROM (SELECT FROM a) x;

-- LATERAL.
SELECT a.id, z.* FROM a, LATERAL (SELECT a.id * 2 AS twice, count(*) FROM b WHERE b.k = a.k) z;
SELECT a.id, z.t FROM a LEFT JOIN LATERAL (SELECT t FROM b WHERE b.id >= a.id ORDER BY t LIMIT 1) z ON true;
SELECT a.id, b.id, z.s FROM a, b JOIN LATERAL (SELECT a.id + b.id AS s) z ON z.s < 4;
SELECT a.id, g FROM a, generate_series(1, a.k) g;
SELECT a.id, z.* FROM a, LATERAL (VALUES (a.id, 'id'), (a.k, 'k')) z (n, what);
SELECT a.id, z.* FROM a, LATERAL (WITH w AS (SELECT a.id + 1 AS n) SELECT * FROM w UNION ALL SELECT n * 2 FROM w) z;
SELECT * FROM a, (SELECT a.id) z;
SELECT * FROM a FULL JOIN LATERAL (SELECT a.id) z ON true;
SELECT * FROM a, LATERAL (SELECT max(a.id)) z;

-- Functions in FROM.
SELECT * FROM generate_series(1, 2);
SELECT g, g.g FROM generate_series(1, 2) g;
SELECT * FROM generate_series(1, 2) WITH ORDINALITY g (n);
SELECT * FROM ROWS FROM (generate_series(1, 3), unnest('{a,b}'::text[])) WITH ORDINALITY z;
SELECT * FROM unnest(ARRAY[1, 2], ARRAY['a']) z (p, q);
SELECT * FROM upper('a'), coalesce(1, 2) c, abs(-1) WITH ORDINALITY z;
SELECT e, e.key FROM json_each_text('{"a": 1}') e;
SELECT e, value FROM jsonb_array_elements('[1]') e;
SELECT * FROM generate_series(1, generate_series(1, 2));
SELECT * FROM sum(1);

-- CTEs.
WITH a AS (SELECT id + 10 AS id FROM a) SELECT * FROM a;
WITH w (p) AS (SELECT 1, 2 AS q), z AS (SELECT p + q AS r FROM w) SELECT * FROM w, z;
WITH w AS (SELECT 1 AS n) SELECT (WITH w AS (SELECT n + 1 AS n FROM w) SELECT n FROM w), n FROM w;
WITH RECURSIVE p AS (SELECT * FROM q), q AS (SELECT 1 AS n) SELECT * FROM p;
WITH unused AS (SELECT 1 / 0) SELECT 1;
WITH RECURSIVE r (n, s) AS (SELECT 1, 'a' UNION ALL SELECT n + 1, s || 'b' FROM r WHERE n < 3) SELECT * FROM r;
WITH RECURSIVE r (n) AS (VALUES (1) UNION SELECT (n + 1) % 3 FROM r) SELECT * FROM r;
WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT 2.5) SELECT * FROM r;
WITH RECURSIVE r (n) AS (WITH one AS (SELECT 1 AS i) SELECT i FROM one UNION ALL SELECT n + i FROM r, one WHERE n < 3)
SELECT * FROM r;
SELECT id, (WITH RECURSIVE r (n) AS (SELECT id UNION ALL SELECT n - 1 FROM r WHERE n > 1) SELECT sum(n) FROM r) FROM a;
WITH p AS (SELECT * FROM q), q AS (SELECT 1) SELECT * FROM p;
WITH w AS (SELECT 1), w AS (SELECT 2) SELECT 1;
WITH w (p, q) AS (SELECT 1) SELECT 1;
WITH RECURSIVE r (n) AS (SELECT n FROM r) SELECT * FROM r;
WITH RECURSIVE r (n) AS (SELECT n FROM r UNION SELECT 1) SELECT * FROM r;
WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT n + 0.5 FROM r) SELECT * FROM r;
WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT max(n) FROM r) SELECT * FROM r;
WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT id FROM a LEFT JOIN r ON id = n) SELECT * FROM r;
WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT id FROM a WHERE id IN (SELECT n FROM r)) SELECT * FROM r;
WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT n FROM r LIMIT 1) SELECT * FROM r;
WITH RECURSIVE p (n) AS (SELECT 1 UNION SELECT n FROM q), q (n) AS (SELECT 1 UNION SELECT n FROM p) SELECT * FROM p;

-- Names of result columns.
SELECT id::text, 1::int::text, -id, (id), a.k, abs(id)::text, CASE WHEN true THEN 1 END::text, CASE WHEN true THEN 0 ELSE id END,
  (SELECT max(t) FROM b), (SELECT 1), (SELECT * FROM (SELECT 1 AS deep) z), EXISTS (SELECT), ARRAY[1], (ARRAY[id])[1],
  ROW (1), trim(v), position('a' IN v), v COLLATE "C", interval '1 day', true, nullif(1, 2), greatest(1, 2),
  extract(day FROM d), d::timestamp AT TIME ZONE 'UTC' IS NULL, '{1}'::int[], 1::double precision, 'a'::char
FROM a WHERE id = 1;

-- ORDER BY.
SELECT id AS k, k AS id FROM a ORDER BY k DESC;
SELECT id AS k FROM a ORDER BY k + 0, 1;
SELECT id, id FROM a ORDER BY id DESC;
SELECT * FROM a ORDER BY 5 NULLS FIRST, 1;
SELECT DISTINCT k + 1 FROM a ORDER BY k + 1;
SELECT DISTINCT (SELECT max(id) FROM b WHERE b.k = a.k) FROM a ORDER BY (SELECT max(id) FROM b WHERE b.k = a.k);
SELECT DISTINCT ON (k, c) id FROM a ORDER BY c, k, id DESC;
SELECT DISTINCT ON (k IS NULL) k IS NULL FROM a;
SELECT DISTINCT ON (1) k, count(*) FROM a GROUP BY k, v ORDER BY 1, 2;
VALUES (1, 'b'), (2, 'a') ORDER BY column2 LIMIT 1;
VALUES (1), (2) ORDER BY -column1;
SELECT id FROM a UNION SELECT id FROM b ORDER BY id DESC OFFSET 1 LIMIT 2;
(SELECT id FROM a ORDER BY id LIMIT 1) UNION ALL (SELECT id FROM b ORDER BY id DESC LIMIT 1) ORDER BY 1;
SELECT k FROM a ORDER BY k FETCH FIRST 1 ROW WITH TIES;
SELECT id FROM a ORDER BY id LIMIT (SELECT min(k) FROM b) OFFSET '1';
SELECT id FROM a ORDER BY id LIMIT 1.5;
SELECT id, (SELECT count(*) FROM (SELECT FROM b LIMIT a.id) z) FROM a;
SELECT id AS x, k AS x FROM a ORDER BY x;
SELECT id FROM a ORDER BY 'id';
SELECT id FROM a ORDER BY 0;
SELECT id FROM a UNION SELECT id FROM b ORDER BY id + 1;
SELECT id FROM a UNION SELECT id FROM b ORDER BY a.id;
SELECT id FROM a LIMIT true;
SELECT id FROM a LIMIT count(*);

-- Whole rows.
SELECT a::text, (a).v, (a.*)::text FROM a;
SELECT (z).* FROM (SELECT id, v FROM a) z;
SELECT (r).v, r IS NULL, r IS NOT NULL FROM (SELECT a AS r FROM a) z;
SELECT a.id, count(b), count(b.*), bool_and(b IS NULL) FROM a LEFT JOIN b ON a.id = b.id GROUP BY a.id;
SELECT a.id, to_json(z) FROM a LEFT JOIN (SELECT id, k FROM b) z ON a.id = z.id;
SELECT ROW (a.*, 1), (ROW (1, 'x')).f1 FROM a WHERE id = 1;
SELECT (id).x FROM a;
SELECT a.id, b.tableoid IS NULL FROM a LEFT JOIN b USING (id);

-- Recursion in other shapes.
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL (WITH x AS (SELECT * FROM r) SELECT x.n + y.n FROM x, x y WHERE x.n < 9)) SELECT * FROM r;
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT 2 UNION ALL SELECT n + 2 FROM r WHERE n < 5) SELECT * FROM r;
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL (SELECT n + 1 FROM r WHERE n < 3 UNION ALL SELECT 7 WHERE false)) SELECT * FROM r;
WITH RECURSIVE r(n, p) AS (SELECT id, ARRAY[id] FROM a WHERE id = 1 UNION ALL SELECT id, p || id FROM r JOIN a ON id <> ALL (p) AND id < 4) SELECT * FROM r;
WITH RECURSIVE r(n) AS (SELECT v FROM a UNION SELECT n || 'x' FROM r WHERE false) SELECT * FROM r;
WITH RECURSIVE r(n) AS (SELECT NULL UNION SELECT 1 FROM r) SELECT * FROM r;
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT z.m FROM r, LATERAL (SELECT max(id) m FROM a WHERE id <= n + 1) z) SELECT * FROM r;
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT (row_number() OVER () + n)::int FROM r WHERE n < 3) SELECT * FROM r;
