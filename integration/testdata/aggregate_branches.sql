-- A filter and an argument with branches each narrow the rows, and the branches have NULLs of their own.
CREATE TEMP TABLE branches AS
SELECT i % 7 AS g, CASE WHEN i % 3 > 0 THEN i END AS a, CASE WHEN i % 5 > 0 THEN -i END AS b, i % 11 AS c, i FROM generate_series(1, 3000) AS i;

SELECT g, sum(coalesce(a, b)) FILTER (WHERE c > 3), count(coalesce(a, b)) FILTER (WHERE c < 9), min(coalesce(a, b, c)) FILTER (WHERE c = 1)
FROM branches GROUP BY g ORDER BY g;

SELECT g, sum(CASE WHEN i % 2 = 0 THEN a ELSE b END) FILTER (WHERE c > 3), bit_xor(CASE WHEN c < 5 THEN b ELSE a END) FILTER (WHERE c > 0)
FROM branches GROUP BY g ORDER BY g;

SELECT sum(coalesce(a, b)) FILTER (WHERE c > 3) FROM branches;

-- Nearly all rows pass, so the others may stay in idle lanes.
SELECT g, sum(coalesce(a, b)), max(CASE WHEN c < 5 THEN a ELSE b END) FROM branches WHERE i % 97 > 0 GROUP BY g ORDER BY g;
