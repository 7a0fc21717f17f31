-- Frames by distance, for each type of key, at its extremes.
CREATE TABLE edges (id int, i bigint, f float8, r real, n numeric, d date, ts timestamp, t time, iv interval);
INSERT INTO edges VALUES
  (1, -9223372036854775808, '-Infinity', '-Infinity', '-Infinity', '-infinity', '-infinity', '00:00', '-1 day'),
  (2, -9223372036854775807, -1.5, -1.5, -1.50, '2024-01-30', '2024-01-30 23:00', '00:30', '0'),
  (3, 0, 0, 0.1, 0, '2024-01-31', '2024-01-31 01:00', '01:30', '24 hours'),
  (4, 0, '-0', 1.1, 0.000, '2024-02-29', '2024-02-29 12:00', '12:00', '1 day'),
  (5, 2, 1, 2, 1.5, '2024-03-10', '2024-03-09 12:00', '23:00', '30 days'),
  (6, 9223372036854775806, 'Infinity', 'Infinity', 'Infinity', '2024-03-31', '2024-03-10 12:00', '23:59:59', '1 mon'),
  (7, 9223372036854775807, 'NaN', 'NaN', 'NaN', 'infinity', 'infinity', '24:00', '1 mon 1 hour'),
  (8, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  (9, NULL, 'NaN', NULL, 'NaN', NULL, NULL, NULL, NULL);
SELECT id, sum(id) OVER (ORDER BY i RANGE BETWEEN 2 PRECEDING AND 2 FOLLOWING),
  sum(id) OVER (ORDER BY i RANGE BETWEEN 1 FOLLOWING AND 9223372036854775807 FOLLOWING),
  sum(id) OVER (ORDER BY i DESC NULLS LAST RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING),
  sum(id) OVER (ORDER BY i NULLS FIRST RANGE BETWEEN 2 PRECEDING AND 1 PRECEDING)
FROM edges ORDER BY id;
SELECT id, sum(id) OVER (ORDER BY f RANGE BETWEEN 1 PRECEDING AND 1 FOLLOWING),
  sum(id) OVER (ORDER BY f RANGE BETWEEN 'Infinity' PRECEDING AND 'Infinity' FOLLOWING),
  sum(id) OVER (ORDER BY f RANGE BETWEEN 'Infinity' PRECEDING AND 'Infinity' PRECEDING),
  sum(id) OVER (ORDER BY f DESC RANGE BETWEEN 'Infinity' FOLLOWING AND 'Infinity' FOLLOWING),
  sum(id) OVER (ORDER BY r RANGE 1 PRECEDING)
FROM edges ORDER BY id;
SELECT id, sum(id) OVER (ORDER BY n RANGE BETWEEN 1.5 PRECEDING AND 1.49 FOLLOWING),
  sum(id) OVER (ORDER BY n RANGE BETWEEN 'Infinity' PRECEDING AND 'Infinity' FOLLOWING),
  sum(id) OVER (ORDER BY n RANGE BETWEEN 'Infinity' FOLLOWING AND 'Infinity' FOLLOWING),
  sum(id) OVER (ORDER BY n DESC RANGE BETWEEN 'Infinity' PRECEDING AND 'Infinity' PRECEDING)
FROM edges ORDER BY id;
SELECT id, sum(id) OVER (ORDER BY d RANGE BETWEEN '1 month' PRECEDING AND '23 hours' FOLLOWING),
  sum(id) OVER (ORDER BY ts RANGE BETWEEN CURRENT ROW AND '1 month' FOLLOWING),
  sum(id) OVER (ORDER BY ts DESC RANGE BETWEEN '2 hours' PRECEDING AND '1 day' FOLLOWING),
  sum(id) OVER (ORDER BY t RANGE BETWEEN '1 hour' PRECEDING AND '1 day 1 hour' FOLLOWING),
  sum(id) OVER (ORDER BY iv RANGE BETWEEN '1 day' PRECEDING AND '59 minutes' FOLLOWING)
FROM edges ORDER BY id;
SET TIME ZONE 'America/New_York';
SELECT id, sum(id) OVER (ORDER BY ts::timestamptz RANGE BETWEEN '1 day' PRECEDING AND '1 day' PRECEDING),
  sum(id) OVER (ORDER BY ts::timestamptz RANGE BETWEEN '23 hours' PRECEDING AND '23 hours' PRECEDING)
FROM edges ORDER BY id;
RESET TIME ZONE;

-- Bad offsets and arguments. A distance is checked only when a row is measured.
SELECT sum(id) OVER (ORDER BY f RANGE 'NaN' PRECEDING) FROM edges;
SELECT sum(id) OVER (ORDER BY n RANGE -0.1 PRECEDING) FROM edges;
SELECT sum(id) OVER (ORDER BY d RANGE '1 month -31 days' PRECEDING) FROM edges;
SELECT sum(id) OVER (ORDER BY i RANGE -1 PRECEDING) FROM edges WHERE id = 8;
SELECT sum(id) OVER (ORDER BY i ROWS -1 PRECEDING) FROM edges WHERE id > 99;
SELECT sum(id) OVER (ORDER BY i GROUPS BETWEEN 1 PRECEDING AND NULL FOLLOWING) FROM edges;
SELECT ntile(0) OVER () FROM edges;
SELECT nth_value(id, 0) OVER () FROM edges;
SELECT id, ntile(NULL) OVER w, ntile(nullif(id, 1)) OVER w, nth_value(id, NULL) OVER w, lag(id, NULL, 0) OVER w,
  lag(id, -2147483647) OVER w, lead(n, 2, 0.5) OVER w, lag(iv, 1, '1 year') OVER w, lead('a'::text, 8, 'b') OVER w
FROM edges WINDOW w AS (ORDER BY id) ORDER BY id;

-- Without an order, rows keep that of the input.
SELECT id, row_number() OVER () FROM (SELECT id FROM edges ORDER BY id DESC) x ORDER BY id;
SELECT count(*) OVER (), row_number() OVER () FROM edges ORDER BY 2;

-- Frames that span batches and morsels.
CREATE TABLE many AS
SELECT i, i % 3 AS g, i * 7919 % 1000 AS k, nullif(i * 31 % 101, 0) AS v, (i * 17 % 997 / 100.0)::numeric(6, 2) AS price,
  1 / i::float8 AS f, 'w' || i * 13 % 211 AS s
FROM generate_series(1, 40000) i;
SELECT sum(i * a), sum(b), sum(i::bigint * c), count(DISTINCT d), sum(i * e), sum(h)
FROM (SELECT i, sum(price) OVER (ORDER BY k, i) AS a, avg(v) OVER (PARTITION BY g ORDER BY k) AS b,
    max(v) OVER (PARTITION BY k % 200 ORDER BY i ROWS BETWEEN 20 PRECEDING AND 3 FOLLOWING EXCLUDE CURRENT ROW) AS c,
    min(s) OVER (PARTITION BY k ORDER BY i ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS d,
    sum(price) FILTER (WHERE v > 50) OVER (ORDER BY k RANGE BETWEEN 100 PRECEDING AND 50 FOLLOWING) AS e,
    count(v) OVER (PARTITION BY s ORDER BY k GROUPS BETWEEN 30 PRECEDING AND 1 FOLLOWING EXCLUDE TIES) AS h
  FROM many) x;
SELECT * FROM (SELECT i, sum(f) OVER w, avg(f) OVER (w ROWS 99 PRECEDING) AS recent, sum(f) OVER (PARTITION BY g) AS total,
    string_agg(s, ',') OVER (w ROWS 2 PRECEDING), stddev(v) OVER w, bool_and(v > 1) OVER (w ROWS 40 PRECEDING)
  FROM many WINDOW w AS (ORDER BY i)) x
WHERE i % 8191 = 0 ORDER BY i;
