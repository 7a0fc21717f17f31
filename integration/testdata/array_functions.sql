-- Array functions and operators, at their edges.

CREATE TABLE a (id int, n int[], t text[], d numeric[]);

INSERT INTO a VALUES (1, '{3,1,NULL,3}', '{b,"",NULL}', '{1.0,2.50}'), (2, '{}', '{}', '{}'), (3, NULL, NULL, NULL), (4, '{7}', '{é}', '{1,NaN}');

SELECT id, cardinality(n), array_length(n, 1), array_length(n, 2), array_lower(n, 1), array_upper(n, 1), array_upper(n, 0), array_ndims(n), array_dims(n)
FROM a ORDER BY id;

SELECT id, n[-1], n[4], n[id], n[NULL], t[2], d[2], n[:2], n[2:], n[:], n[3:2], n[-5:1], n[4:99], n[NULL:1], (n[2:3])[1] FROM a ORDER BY id;

SELECT sum(x[i]), count(x[i]), sum(x[1001 - i] * i) FROM (SELECT array_agg(i * i ORDER BY i) FROM generate_series(1, 1000) i) v (x), generate_series(-3, 1040) i;

SELECT id, n || n, n || 5, 5 || n, n || NULL::int, n || NULL::int[], n || '{8}', n || 1.5, array_append(t, NULL), array_prepend('x', t), array_cat(n, NULL), d || n
FROM a ORDER BY id;

SELECT id, array_position(n, 3), array_position(n, 3, 2), array_position(n, NULL), array_position(n, 3, -4), array_position(d, 1), array_positions(n, 3),
  array_positions(t, NULL), array_remove(n, 3), array_remove(t, ''), array_replace(n, NULL, 0), array_replace(d, 2.5, NULL)
FROM a ORDER BY id;

SELECT x.id, y.id, x.n @> y.n, x.n <@ y.n, x.n && y.n, x.d && y.d, x.t = y.t, x.n < y.n FROM a x, a y ORDER BY 1, 2;

SELECT x @> y, y @> x, x && y, x && z, x @> (y || NULL::int)
FROM (SELECT ARRAY(SELECT generate_series(1, 500)), ARRAY(SELECT generate_series(400, 100, -1)), ARRAY(SELECT generate_series(501, 900))) v (x, y, z);

-- error 42883
SELECT ARRAY['1'::json] @> ARRAY['1'::json];

SELECT id, k, k = ANY (n), k <> ANY (n), k < ANY (n), k <= ALL (n), k > ANY (n), k >= ALL (n), k <> ALL (n), k = ANY (d)
FROM a, unnest(ARRAY[1, 7, NULL]) k ORDER BY id, k;

SELECT id, array_to_string(n, ','), array_to_string(n, ',', '*'), array_to_string(t, '-', NULL), array_to_string(d, NULL), array_to_string(ARRAY[true, NULL], '')
FROM a ORDER BY id;

SELECT array_fill(7, ARRAY[3]), array_fill(NULL::text, ARRAY[2]), array_fill(1.5, ARRAY[0]), trim_array(ARRAY[1, 2, 3], 1), trim_array(ARRAY[1], 1);

-- error 2202E
SELECT trim_array(ARRAY[1], 2);

-- error 54000
SELECT array_fill(1, ARRAY[2000000000]);

SELECT id, i, n[i] FROM a, generate_subscripts(n, 1) i ORDER BY id, i;

SELECT ARRAY(SELECT generate_subscripts(ARRAY['a', 'b'], 1, true)), ARRAY(SELECT generate_subscripts(ARRAY['a'], 2));

SELECT id, u.* FROM a, unnest(n, t, d) WITH ORDINALITY u (x, y, z, pos) ORDER BY id, pos;

SELECT count(*), sum(x) FROM unnest(ARRAY(SELECT i / 4.0 FROM generate_series(1, 5000) i)) x;

SELECT array_agg(n[1] ORDER BY id), array_agg(t[1] ORDER BY id DESC), array_agg(ROW(id, t[1]) ORDER BY id), array_agg(date '2024-01-01' + id ORDER BY id),
  array_agg(id * interval '1 day' ORDER BY id), array_agg(id > 2 ORDER BY id), array_agg(id / 2.0::float8 ORDER BY id)
FROM a;

SELECT id, array_agg(id) OVER (ORDER BY id) FROM a ORDER BY id;

SELECT ARRAY[]::int[], ARRAY[NULL], ARRAY[1, 2.5], ARRAY['a'::char(3)], ARRAY[ROW(1, NULL)], ('abc'::name)[0], (ROW(1, 'x'::text)).f2;

SELECT r IS NULL, r IS NOT NULL FROM (SELECT id, ROW(n[1], t[3]) AS r FROM a ORDER BY id LIMIT 9) x ORDER BY id;
