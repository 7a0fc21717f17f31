-- Subqueries and rewrites in which a plausible plan gives a wrong answer.

CREATE TABLE o (id int, k int, n numeric);

CREATE TABLE i (k int, v int, d int);

INSERT INTO o VALUES (1, 1, 1.0), (2, 1, 1.00), (3, 2, 2), (4, NULL, NULL), (5, 7, 0);

INSERT INTO i VALUES (1, 10, 1), (1, 20, 2), (2, NULL, 5), (3, 30, 0), (NULL, 40, 4);

-- Equal values that print differently each get their own result.
SELECT id, (SELECT max(o.n::text || v) FROM i WHERE k >= o.n) FROM o;

-- No outer row asks for the row whose divisor is zero.
SELECT id, (SELECT sum(v / d) FROM i WHERE k = o.k), (SELECT count(*) FROM i WHERE k = o.k AND 10 / d > 2),
  (SELECT count(*) FROM i WHERE k = o.k AND 10 / d = o.id * 5)
FROM o;

-- error 2201W: a count that is negative for one outer row
SELECT (SELECT d FROM i ORDER BY d LIMIT least(1, 4 - o.id)) FROM o;

-- error 2201X
SELECT (SELECT d FROM i WHERE k = o.k LIMIT 1 OFFSET -1) FROM o;

-- A row that does not reach a subquery cannot make it fail.
SELECT id, CASE WHEN n <> 0 THEN (SELECT count(*) FROM i WHERE k = 2 / n) END,
  coalesce(nullif(k, 2), (SELECT d FROM i WHERE i.k = o.k)), k = 1 OR (SELECT d FROM i WHERE i.k = o.k) > 1
FROM o;

SELECT sum((SELECT d FROM i WHERE i.k = o.k)) FILTER (WHERE k > 1) FROM o;

-- A volatile subquery runs for each row, not for each value.
SELECT count(DISTINCT (SELECT random() FROM i WHERE k = o.k LIMIT 1)) FROM o WHERE k = 1;

-- Three-valued tests.
SELECT id, k IN (SELECT k FROM i WHERE v > o.id * 9), (k, id * 10) NOT IN (SELECT k, v FROM i),
  k <> ALL (SELECT k FROM i WHERE d > 4), k >= ALL (SELECT k FROM i WHERE d < o.id)
FROM o;

-- The order of the outer rows and of the inner ones survives.
SELECT array_agg(c) FROM (SELECT id * 10 + (SELECT count(*) FROM i WHERE k < s.id) AS c FROM (SELECT id FROM o ORDER BY id DESC) s) t;

SELECT id, ARRAY(SELECT d FROM i WHERE d >= o.id ORDER BY d DESC LIMIT 2) FROM o;

-- Each kind of node between a subquery's top and its outer reference.
SELECT id, (SELECT count(*) FROM (SELECT d FROM i WHERE d < o.id) a FULL JOIN (SELECT k FROM i WHERE k > o.k) b ON a.d = b.k),
  (SELECT max(r) FROM (SELECT rank() OVER (ORDER BY d) AS r FROM i WHERE d <= o.id) w),
  (SELECT count(*) FROM (SELECT k FROM i EXCEPT ALL SELECT o.k) e),
  (SELECT count(*) FROM (SELECT k FROM i WHERE d < o.id GROUP BY ROLLUP (k)) g),
  (SELECT sum(x) FROM (VALUES (o.id), (100), (o.k)) v (x)),
  (SELECT sum(d) FROM (SELECT d FROM i ORDER BY d LIMIT o.k OFFSET o.id - 1) l)
FROM o;

SELECT id, (WITH c AS MATERIALIZED (SELECT d FROM i WHERE d > o.id) SELECT count(*) + (SELECT max(d) FROM c) FROM c),
  (WITH RECURSIVE r (x) AS (SELECT o.k UNION ALL SELECT x + 1 FROM r WHERE x < o.id) SELECT sum(x) FROM r)
FROM o;

SELECT o.id, i.d FROM o LEFT JOIN i ON i.d = (SELECT max(d) FROM i x WHERE x.k = o.k AND x.v >= i.v);

SELECT id FROM o WHERE EXISTS (SELECT count(*) FROM i WHERE k = o.k) AND NOT EXISTS (SELECT FROM i WHERE k = o.k HAVING count(*) > 1);

-- A LIMIT ends an endless recursion, even a volatile one.
WITH RECURSIVE r (x, y) AS (SELECT 1, random() UNION ALL SELECT x + 1, random() FROM r) SELECT x FROM r LIMIT 3;

-- Tables large enough to be grouped before a join, and to be read once for two uses.
CREATE TABLE fact AS SELECT g AS id, nullif(g % 500, 7) AS k, nullif(g % 11, 3) AS v FROM generate_series(1, 20000) g;

CREATE TABLE dim AS SELECT g AS k, g % 4 AS class, 'd' || g AS name FROM generate_series(400, 599) g;

SELECT class, count(*), count(v), sum(v), min(v), sum(coalesce(v, 1)) FROM dim LEFT JOIN fact USING (k) GROUP BY class;

SELECT class, count(*), count(v), avg(v), max(name) FROM dim LEFT JOIN fact USING (k) GROUP BY class;

SELECT count(*), sum(n), sum(s) FROM (SELECT dim.k, name, count(*) AS n, sum(v) AS s FROM dim LEFT JOIN fact USING (k) GROUP BY 1, 2) g;

SELECT count(*), sum(id) FROM fact JOIN dim USING (k) WHERE name = 'd444' AND v < (SELECT avg(v) FROM fact WHERE k = dim.k);

SELECT sum(a.v * 0.5 + a.k - b.v) FROM fact a JOIN fact b USING (id) WHERE a.v <= 5;
