-- Predicate trees on stored data, comparisons of two columns, packed codes, and the lanes of dropped rows.

CREATE TABLE t AS
SELECT i AS id, i % 200 - 100 AS tiny, CASE WHEN i % 7 > 0 THEN i * 13 % 150 - 20 END AS other, i * 7 % 3000 - 500 AS small,
  i * 7919 % 100003 - 900 AS medium, (i * 7919 % 100003 - 900)::bigint * 9000000011 AS wide,
  CASE WHEN i % 5 > 0 THEN i % 300 END AS gap, CASE WHEN i % 13 > 0 THEN i % 3 = 0 END AS flag,
  (i % 1000 / 8.0)::numeric(8,3) AS price, (i * 3 % 1000 / 8.0)::numeric(8,3) AS cost, (i % 120)::numeric(8,1) AS rough,
  (i % 64 / 4.0)::float8 AS ratio, CASE WHEN i % 11 > 0 THEN (i % 40)::text END AS code, 'w' || i * 31 % 700 AS word,
  CASE WHEN i % 17 > 0 THEN 'row ' || i END AS note, NULL::int AS nothing, i * 37 % 97 AS rare
FROM generate_series(0, 19999) AS i;

SELECT count(*), sum(id) FROM t WHERE tiny < -90 OR gap > 290 OR code = '7';

SELECT count(*), sum(id) FROM t
WHERE code IN ('1', '22', '35') AND tiny BETWEEN 1 AND 50 OR word IN ('w5', 'w77', 'w699') AND (gap < 100 OR flag) OR note LIKE '%999%';

SELECT count(*), sum(id) FROM t WHERE NOT (gap > 100 OR other < 30 AND NOT flag);

SELECT count(*), sum(id) FROM t WHERE NOT (gap IN (1, 2, 3) OR NOT (other NOT IN (6, 19) AND code IS NOT NULL));

SELECT count(*), sum(id) FROM t WHERE gap NOT IN (1, NULL) OR tiny = 0;

SELECT count(*), sum(id) FROM t WHERE gap IS NULL AND note IS NULL OR nothing IS NOT NULL OR id IS NULL OR nothing <> 1;

SELECT count(*), sum(id) FROM t WHERE (code IS NULL OR code > '5') AND (ratio > 15 OR tiny + small = 7 OR id > 19990);

SELECT count(*), sum(id) FROM t WHERE gap <> 7 AND 0 <> tiny AND price <> 10.125 AND cost <> 10.1251 AND wide <> 0 AND small <> 100000;

SELECT count(*), sum(id) FROM t WHERE id < 0 OR id > 20000 AND tiny = 1;

SELECT count(*), sum(id) FROM t WHERE word >= 'w3' AND word < 'w41';

-- An arm guards the next.
SELECT count(*), sum(id) FROM t WHERE tiny = 0 OR 1000 / tiny > 100 OR gap = 1;

-- error 22012: but not the one before
SELECT count(*) FROM t WHERE 1000 / tiny > 100 OR tiny = 0;

-- Two columns, of each pair of widths.
SELECT (SELECT sum(id) FROM t WHERE tiny < other), (SELECT sum(id) FROM t WHERE tiny <= other), (SELECT sum(id) FROM t WHERE tiny = other),
  (SELECT sum(id) FROM t WHERE tiny <> other), (SELECT sum(id) FROM t WHERE tiny >= other), (SELECT sum(id) FROM t WHERE tiny > other);

SELECT (SELECT sum(id) FROM t WHERE tiny < small), (SELECT sum(id) FROM t WHERE gap = tiny), (SELECT sum(id) FROM t WHERE medium <= tiny),
  (SELECT sum(id) FROM t WHERE small >= medium), (SELECT sum(id) FROM t WHERE gap <> small), (SELECT sum(id) FROM t WHERE medium = medium),
  (SELECT sum(id) FROM t WHERE wide > medium), (SELECT sum(id) FROM t WHERE nothing <= tiny), (SELECT sum(id) FROM t WHERE id > small);

SELECT (SELECT sum(id) FROM t WHERE price < cost), (SELECT sum(id) FROM t WHERE price = rough), (SELECT sum(id) FROM t WHERE price > tiny);

CREATE TABLE far (low bigint, high bigint);

INSERT INTO far VALUES (-9223372036854775807, 9223372036854775807), (-9223372036854775800, 9223372036854775800);

SELECT (SELECT count(*) FROM far WHERE low < high), (SELECT count(*) FROM far WHERE low >= high), (SELECT count(*) FROM far WHERE low <> high);

-- A row that is dropped raises no error, makes no group and counts nowhere, whether most rows pass or few.
SELECT rare / 40, count(*), count(gap), sum(1000 / rare), avg(price), min(rare), max(note), sum(ratio), sum(wide * 1000), sum(gap),
  count(*) FILTER (WHERE flag), sum(CASE WHEN flag THEN 500 / rare ELSE 1 END), bool_and(rare > 0), count(DISTINCT rare)
FROM t WHERE rare <> 0 GROUP BY 1 ORDER BY 1;

SELECT 100 / rare, count(*), sum(1000 / rare), avg(price), min(rare), max(id), max(note), sum(ratio), sum(gap), count(*) FILTER (WHERE flag),
  sum(CASE WHEN flag THEN 500 / rare ELSE 1 END), sum(wide), stddev(tiny)
FROM t WHERE rare <> 0 GROUP BY 1 ORDER BY 1;

SELECT rare, code IS NULL, count(*), sum(price), min(word) FROM t WHERE rare IN (3, 4, 50) OR id = 19999 GROUP BY 1, 2 ORDER BY 1, 2;

SELECT id / 4000, count(*), sum(small), max(code) FROM t WHERE rare > 40 AND id <> 0 GROUP BY 1 ORDER BY 1;

-- Nor when the groups are so many that the rows are partitioned.
CREATE TABLE spread AS SELECT i * 7919 % 100003 * 9000000011 AS wide, i * 37 % 97 AS rare FROM generate_series(0, 99999) AS i;

SELECT count(*), sum(n), sum(total) FROM (SELECT count(*) AS n, sum(rare) AS total FROM spread WHERE rare <> 0 GROUP BY wide) AS g;

CREATE SEQUENCE calls;

SELECT count(nextval('calls')) FROM t WHERE rare <> 0;

SELECT currval('calls');

-- The rows themselves, in a range and after changes to the dictionaries.
SELECT * FROM t WHERE medium BETWEEN 1000 AND 1060 ORDER BY id;

INSERT INTO t (id, code, word) SELECT 20000 + i, 'new' || i % 3, 'a' || i % 5 FROM generate_series(0, 999) AS i;

UPDATE t SET code = 'changed' WHERE tiny BETWEEN 0 AND 3;

DELETE FROM t WHERE small < -400 OR word = 'a1';

SELECT left(code, 1), count(*), sum(id), min(word), max(word) FROM t WHERE word < 'w2' OR code LIKE '%e%' GROUP BY 1 ORDER BY 1;
