-- The types of operators, calls, literals and of values that share a column.

CREATE TABLE a (id int PRIMARY KEY, k smallint, v varchar(10), c char(4), n numeric(6,2), d date, f real);
CREATE TABLE b (id bigint, k int, t text, ts timestamp, x float8, tags text[]);
INSERT INTO a VALUES (1, 1, 'one', 'ab', 1.50, '2024-01-01', 1.1), (2, 1, 'two', 'ab  ', 2.25, '2024-02-29', 2.5),
  (3, NULL, NULL, NULL, NULL, NULL, NULL), (4, 2, 'ab ', 'cd', -4, '2023-12-31', 0);
INSERT INTO b VALUES (1, 1, 'ab', '2024-01-01', 1.1, '{x,y}'), (2, 2, 'ab ', '2024-02-29 12:00', 2.5, '{}'),
  (2, 2, 'two', NULL, NULL, '{y,NULL}'), (5, NULL, NULL, '2020-01-01', -1, NULL);

-- Comparisons across types.
SELECT a.id, b.id, c = t, v = t, c = v, c = 'ab ', v = 'ab', f = x, f = 1.1, n = 1.5, d = ts, d < ts, a.k = b.id FROM a, b;
SELECT id, f IN (1.1, 2.5), f IN (1.1), id IN (1.0, 2.5), id IN ('1', '2'), c IN ('ab ', 'x'), v IN ('ab', 'one'),
  k IN (id, 2), k NOT IN (id, NULL), d IN ('2024-01-01', timestamp '2024-02-29'), 1 IN (id, k), c IN (v, 'cd')
FROM a;
SELECT 'a' = 'a', 'a' < 'B', NULL = NULL, '1' = 1, 'a'::name = 'a'::text, 1::oid = 1, 't' = true, 'a'::"char" = 'a';
SELECT id FROM a WHERE id IN (1, 'x');
SELECT id FROM a WHERE id NOT IN (1, d);
SELECT id FROM a WHERE v = 1;
SELECT id FROM a WHERE d > 1;
SELECT '{}'::json = '{}';
SELECT ARRAY[1] = ARRAY[1::bigint];
SELECT true = 1;

-- BETWEEN, IS and NULLIF.
SELECT id, id BETWEEN 1.5 AND '3', id NOT BETWEEN k AND 2, id BETWEEN SYMMETRIC 3 AND k, id NOT BETWEEN SYMMETRIC 3 AND 2,
  (SELECT max(b.id) FROM b WHERE b.k = a.k) BETWEEN k AND 1.5, c BETWEEN 'ab' AND 'b', (id, k) BETWEEN (1, 2) AND (4, 1)
FROM a;
SELECT id, k = 1 IS TRUE, k = 1 IS NOT FALSE, k = 1 IS UNKNOWN, k IS DISTINCT FROM id, k IS NOT DISTINCT FROM NULL,
  (id, k) IS DISTINCT FROM (3, NULL), (k, v) IS NULL, (id, k) IS NOT NULL
FROM a;
SELECT nullif(id, 1.0), nullif(k, 1), nullif(v, 'one'), nullif(c, 'ab'), nullif(n, 1.5), nullif(d, timestamp '2024-01-01'),
  nullif('1', id), nullif((SELECT k), 1), nullif(f, 2.5)
FROM a;
SELECT id IS TRUE FROM a;
SELECT NOT 1;
SELECT 'yes' AND NULL, NULL OR 't';

-- A volatile operand is evaluated once.
SELECT count(*) FROM generate_series(1, 500) g
WHERE CASE floor(random() * 2 + g * 0) WHEN 0 THEN 1 WHEN 1 THEN 1 END IS NULL OR nullif(floor(random() * 2), 1) = 1;

-- Rows.
SELECT id, (k, id) < (1, 2), (k, id) >= (1, 2), (id, k) <> (3, 1), (id, v) IN ((1, 'one'), (3, 'x')),
  ((SELECT k), id) <= (1, 1), (id, k) = (SELECT 1, 1), (id, k) > (SELECT id, k FROM b WHERE id = 1),
  (id, k) <> ALL (SELECT id, k FROM b), (id, k) < ANY (SELECT id, k FROM b)
FROM a;
SELECT (1, 2) = (1, 2, 3);
SELECT (1, 2) IN (SELECT 1);
SELECT 1 IN (SELECT 1, 2);
SELECT (SELECT 1, 2);

-- Common types and their modifiers.
SELECT coalesce(v, v), coalesce(v, 'x'), coalesce(c, v), coalesce(v, c), coalesce(v, 'x'::text), coalesce(k, id, n), coalesce(n, f),
  coalesce(d, timestamp '2000-01-01'), coalesce(NULL, NULL), greatest(id, n, 2), least(v, 'p'), greatest(c, c), least(id, 2),
  CASE WHEN id = 1 THEN n ELSE n END, CASE WHEN id = 1 THEN n END, CASE k WHEN 1.0 THEN c WHEN '2' THEN v END,
  CASE WHEN id = 1 THEN c ELSE v END, ARRAY[v, v], ARRAY[k, n], ARRAY[NULL]
FROM a;
SELECT v, c, n, k FROM a UNION ALL SELECT v, v, n, n FROM a;
SELECT c FROM a UNION SELECT t FROM b;
SELECT NULL, '1', 'x' UNION ALL SELECT 1, 2.5, NULL UNION ALL SELECT 3000000000, '7', 'y';
SELECT id FROM a INTERSECT SELECT x * 2 FROM b EXCEPT ALL SELECT '1';
VALUES (1, 'a'::varchar(3), NULL), ('2', 'b'::varchar(3), NULL), (2.5, NULL::varchar(3), NULL);
SELECT NULL UNION SELECT NULL UNION SELECT 1;
SELECT 1 UNION SELECT 'x';
SELECT 1 UNION SELECT 1, 2;
SELECT '{}'::json UNION SELECT '{}';
SELECT * FROM (SELECT '1' AS one) z WHERE one = 1;
SELECT coalesce(id, v) FROM a;
SELECT coalesce(d, time '12:00') FROM a;
VALUES (1), (1, 2);
VALUES (1), (true);

-- Overloads.
SELECT k + k, k + id, k / 2, id * n, f + f, f + 1, f * n, -k, k % 2, id ^ 2, n ^ 2, @ k, id & 1, d + k, d - '2024-01-01',
  '1' + id, n + '1.5', v || id, id || v, c || v, v || NULL, 'a' || 'b', d + time '01:00', interval '1 day' * k
FROM a;
SELECT round(id), round(n), round(f), round(id, 1), abs('-1'), length(c), upper(c), substr(v, k), power(k, k), mod(id, 2.5),
  date_trunc('month', d), floor(k), sqrt(id), concat(id, 'x', NULL, c), left(v, '1')
FROM a;
SELECT min(v), max(c), min('a'), sum(k), sum(f), avg(k), avg(f), count('a'), count(NULL), string_agg(v, ',' ORDER BY v) FROM a;
SELECT make_interval(days => 2, hours => 1), make_interval(1, weeks => 1), concat(VARIADIC ARRAY['a', 'b']);
SELECT date(ts), int4(k), text(id), float8('1.5'), pg_catalog.abs(id), 1 OPERATOR(pg_catalog.+) id FROM b;
SELECT d + '1' FROM a;
SELECT sum('1');
SELECT 1 || 2;
SELECT -v FROM a;
SELECT lower(1);
SELECT substr('abc', 1::bigint);
SELECT make_interval(eons => 1);
SELECT abs(DISTINCT 1);
SELECT abs(1) OVER ();
SELECT count();
SELECT rank();
SELECT public.abs(1);

-- Casts.
SELECT 'abcdef'::varchar(3), 'ab'::char(4), v::char(2), c::varchar, c::text, n::numeric, n::numeric(3,1), n::int, v::varchar,
  '1.005'::numeric(4,2), interval '90' minute, '1'::interval year, NULL::numeric(3,1), d::timestamp(0), (id = 1)::int
FROM a;
SELECT 2147483647, 2147483648, -2147483648, 9223372036854775808, 1e3, 1.0e-2;
SELECT d::int FROM a;
SELECT 1::nope;
SELECT 1 COLLATE "C";
SELECT 'a' COLLATE "nope";

-- Arrays.
SELECT id, 'y' = ANY (tags), 'x' <> ALL (tags), id = ANY ('{1,5}'), id = ANY (ARRAY[1.0, k]), k > ALL (ARRAY[0, 1]),
  id = ANY (ARRAY[]::int[]), id <> ALL (NULL::int[]), x = ANY (ARRAY[1, -1]), t LIKE ANY (ARRAY['a%', 'x']),
  t NOT LIKE ALL ('{%o,x}'), 'y' ILIKE ANY (tags), t ~ ANY (SELECT v FROM a), tags[1], tags[2:], tags[1.6]
FROM b;
SELECT c = ANY ('{ab,x}'), v = ANY (ARRAY['one', 'x']), d = ANY (ARRAY[timestamp '2024-01-01']) FROM a;
SELECT ARRAY[1] || 2.5, 0 || ARRAY[1], ARRAY[1] || '{2}', array_append(NULL, 1), ARRAY['1', 2], ARRAY['1', '2']::int[];
SELECT id, ARRAY(SELECT t FROM b WHERE b.id <= a.id ORDER BY x DESC), ARRAY(SELECT v FROM a WHERE false) FROM a;
SELECT ARRAY[];
SELECT 1 = ANY (1);
SELECT 1 + ANY (ARRAY[1]);
SELECT id[1] FROM a;
SELECT array_length('{1}', 1);

-- An operand that cannot be repeated is still compared with each value in the type of that pair.
SELECT 9007199254740993 = 9007199254740992::float8, 16777217 = 16777216::real, 16777217 IN (16777216::real, 1), 16777217 BETWEEN SYMMETRIC 16777216::real AND 1.0;
SELECT (SELECT 9007199254740993) BETWEEN 9007199254740993 AND 1e20::float8, (SELECT 9007199254740992) BETWEEN 9007199254740993 AND 1e20::float8;
SELECT (SELECT 'a '::varchar) BETWEEN 'a'::char(2) AND 'a'::text, CASE (SELECT 'a '::varchar) WHEN 'b'::text THEN 1 WHEN 'a'::char(2) THEN 2 END;
SELECT (SELECT f) IN (n, 1.1), f IN (n, 1.1), (SELECT c) IN (v, 'ab '::text) FROM a;

-- Records that are values.
SELECT row(1, NULL) = row(1, NULL), r = r, r < r FROM (SELECT row(1, NULL::int) r) z;
SELECT x = y FROM a x JOIN a y USING (id);
SELECT (x.*) IS DISTINCT FROM (y.*), (x.*) = (y.*), row(x.*) = row(y.*) FROM a x JOIN a y USING (id);
SELECT DISTINCT x FROM (SELECT k, c FROM a) x;
SELECT x, count(*) FROM (SELECT k FROM a) x GROUP BY x ORDER BY x;
SELECT ((1, 2), 3) = ((1, 2), 3), ((1, NULL::int), 3) = ((1, NULL::int), 3), ((1, 2), 3) < ((1, 3), 0);
SELECT r = (1, 2::bigint) FROM (SELECT (1, 2) r) z;
SELECT r = (1, 'a'::text) FROM (SELECT (1, 2) r) z;
SELECT (1, 2) IN (SELECT (1, 2));
SELECT (id, k) = ANY (ARRAY[(1, 1::smallint), (2, 2::smallint)]) FROM a;
SELECT CASE (id, k) WHEN (1, 1::smallint) THEN 1 END FROM a;
SELECT json_agg(z ORDER BY id), array_agg(z ORDER BY id)::text, array_to_json(array_agg(z ORDER BY id)) FROM (SELECT id, v FROM a) z;
SELECT * FROM unnest((SELECT array_agg(a) FROM a));

-- Untyped literals in set operations.
SELECT 'a' UNION SELECT 'b' ORDER BY 1;
SELECT 1 UNION (SELECT '2' ORDER BY 1);
SELECT 1 UNION (SELECT '2' LIMIT 1);
SELECT 1 UNION SELECT DISTINCT NULL;
SELECT 1 UNION ALL VALUES ('2');
SELECT UNION SELECT;
SELECT FROM a INTERSECT ALL SELECT FROM b;
