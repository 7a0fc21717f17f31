-- An expression of a dictionary column is computed once for each entry.
CREATE TABLE words AS SELECT i, repeat('x', i % 5000 % 7) || i % 5000 AS s FROM generate_series(1, 60000) i;

-- Its values serve all branches of a union, so they must outlive the first.
SELECT n, i FROM (
  SELECT length(s) + floor(random()) AS n, i
  FROM (SELECT * FROM words UNION ALL SELECT * FROM words WHERE ascii(s) + i > 0 AND strpos(s, '1') < i + 9) u
  OFFSET 119990
) last;

-- Large values are not kept for each entry.
SELECT sum(length(long || i)) FROM (SELECT repeat(s, 700) AS long, i FROM words WHERE i <= 6000 OFFSET 0) w;

-- A subquery's array is searched, not gone through for each row.
SELECT count(*) FROM words WHERE i * 2 = ANY (ARRAY(SELECT i FROM words WHERE i % 30 = 0));

-- A lateral subquery sees the rows that WHERE has joined, not the cross product.
SELECT count(*) FROM words a, words b, LATERAL (SELECT count(*) FROM (VALUES (1), (2)) c (i) WHERE c.i = a.i GROUP BY ROLLUP (c.i)) x WHERE a.i = b.i;
