-- Filters on stored data: each width, pruning, dictionaries, searches of whole columns, and sideways filters.

CREATE TABLE s AS
SELECT i AS id, i % 200 - 100 AS tiny, i * 7 % 60000 AS small, i * 7919 % 1000003 AS medium,
  (i * 7919 % 1000003)::bigint * 9000000011 AS wide, CASE WHEN i % 5 > 0 THEN i % 300 END AS gap,
  (i % 1000 / 8.0)::numeric(8,3) AS price, CASE WHEN i % 11 > 0 THEN (i % 40)::text END AS code,
  CASE WHEN i % 17 > 0 THEN 'row ' || i || CASE i % 9 WHEN 0 THEN ' ab' WHEN 1 THEN ' abc' ELSE ' a' END END AS note,
  CASE WHEN i = 149999 THEN 'not a number' ELSE (i % 9)::text END AS digit
FROM generate_series(0, 149999) AS i;

SELECT count(*), sum(id) FROM s WHERE tiny BETWEEN -3 AND 250 AND small > 100 AND small <= 59000 AND medium < 500000;

SELECT count(*), sum(id) FROM s WHERE wide >= 4500000005500000 AND 17 < gap;

SELECT count(*) FROM s WHERE tiny > 5 AND tiny < 5;

SELECT count(*), sum(price) FROM s WHERE price > 10.1249 AND price <= 10.3751;

SELECT count(*) FROM s WHERE price = 10.1251 OR price > 'NaN';

SELECT count(*), sum(id) FROM s WHERE tiny IN (-100, 99, 100, NULL) AND medium IN (0, 7919, 583797, 1000002);

SELECT count(*), sum(id) FROM s WHERE gap IN (0, 1, 299) OR wide IN (0, 71271000087109);

SELECT count(*), sum(id) FROM s WHERE gap NOT IN (1, 2, 3, 4, 6, 7, 8, 9, 11, 12, 13, 14, 16, 17, 18, 19, 21, 22);

-- A condition on a dictionary runs once an entry, and NULL is no entry.
SELECT count(*), sum(id) FROM s WHERE code LIKE '%3%';

SELECT count(*), sum(id) FROM s WHERE coalesce(code, '7') = '7';

SELECT left(code, 1), count(*), sum(length(code)) FROM s GROUP BY 1 ORDER BY 1;

-- An entry that no surviving row has must not make the expression fail.
SELECT sum(digit::int) FROM s WHERE id < 149999;

-- error 22P02: but one that a row has does
SELECT sum(digit::int) FROM s;

-- A match may not run from one string into the next.
SELECT count(*), sum(id) FROM s WHERE note LIKE '%abrow%' OR note LIKE '%arow%';

SELECT count(*), sum(id) FROM s WHERE note LIKE '%crow%';

SELECT count(*), sum(id) FROM s WHERE note LIKE '%99% ab%';

SELECT count(*), sum(id) FROM s WHERE note NOT LIKE '% abc%';

SELECT count(*), sum(id) FROM s WHERE NOT (note LIKE '%1 a%') AND tiny > 90;

-- Keys of a join, passed down as a bitmap and as a Bloom filter.
SELECT count(*), sum(a.id) FROM s a JOIN s b ON a.medium = b.id WHERE b.tiny = 7;

SELECT count(*), sum(a.id) FROM s a JOIN s b ON a.wide = b.wide WHERE b.small < 50;

SELECT count(*), sum(n) FROM (SELECT gap, count(*) AS n FROM s GROUP BY gap) a JOIN s b ON a.gap = b.id WHERE b.id < 12;

SELECT count(*), count(b.id) FROM s a LEFT JOIN s b ON a.gap = b.id AND b.tiny < -95 WHERE a.id IN (SELECT small FROM s WHERE id < 99);

-- Rows come in the table's order, and an error after the limit is never reached.
SELECT id, 10 / (149000 - id) FROM s WHERE tiny = 3 OR id = 149000 LIMIT 3 OFFSET 400;
