-- Every function and operator of points, boxes and polygons, on shapes that touch, nearly touch and are degenerate.

CREATE TABLE pt (i int, p point);

INSERT INTO pt
VALUES (1, '(0,0)'), (2, '(4,2)'), (3, '(4.0000005,2.0000005)'), (4, '(-1.5,7)'), (5, '(1,1)'), (6, '(NaN,1)'),
  (7, '(1,Infinity)'), (8, NULL);

CREATE TABLE bx (i int, b box);

INSERT INTO bx
VALUES (1, '(0,0),(4,4)'), (2, '(4.0000005,1),(6,3)'), (3, '(1,1),(1,1)'), (4, '(-2,5),(6,7)'), (5, '(0,0),(NaN,2)'), (6, NULL);

CREATE TABLE pg (i int, g polygon);

INSERT INTO pg
VALUES (1, '((0,0),(4,0),(4,4),(0,4))'), (2, '((4,4),(4,0),(0,0),(0,4))'), (3, '((1,1),(3,1),(2,3))'), (4, '((1,1))'),
  (5, '((0,0),(6,0),(6,6),(4,6),(4,2),(2,2),(2,6),(0,6))'), (6, '((7,1),(9,5))'), (7, NULL);

SELECT a.i, b.i, a.p ~= b.p, a.p <> b.p, a.p << b.p, a.p >> b.p, a.p <<| b.p, a.p |>> b.p, a.p <^ b.p, a.p >^ b.p,
  a.p ?- b.p, a.p ?| b.p, ishorizontal(a.p, b.p), isvertical(a.p, b.p)
FROM pt a, pt b;

SELECT a.i, b.i, a.p <-> b.p, slope(a.p, b.p), a.p + b.p, a.p - b.p, a.p * b.p, box(a.p, b.p) FROM pt a, pt b;

SELECT i, p / point '(2,1)', box(p), p::box, p[0], p[1], p[2], p[-1] FROM pt;

SELECT i, area(b), width(b), height(b), center(b), @@ b, point(b), b::point, polygon(b), b::polygon, b[0], b[1], (b[0])[1],
  b + point '(1,2)', b - point '(1,2)', b * point '(1,2)', b / point '(1,2)'
FROM bx;

SELECT x.i, y.i, x.b && y.b, x.b ?# y.b, x.b @> y.b, x.b <@ y.b, x.b ~= y.b, x.b << y.b, x.b >> y.b, x.b &< y.b, x.b &> y.b,
  x.b <<| y.b, x.b |>> y.b, x.b &<| y.b, x.b |&> y.b, x.b <^ y.b, x.b >^ y.b,
  x.b = y.b, x.b < y.b, x.b <= y.b, x.b > y.b, x.b >= y.b
FROM bx x, bx y;

SELECT x.i, y.i, x.b # y.b, bound_box(x.b, y.b), x.b <-> y.b FROM bx x, bx y;

SELECT bx.i, pt.i, b @> p, p <@ b FROM bx, pt;

SELECT bx.i, pt.i, p <-> b, b <-> p, p ## b FROM bx, pt WHERE bx.i < 5 AND pt.i < 6;

SELECT i, npoints(g), # g, box(g), g::box, point(g), g::point, @@ g FROM pg;

SELECT x.i, y.i, x.g && y.g, x.g @> y.g, x.g <@ y.g, x.g ~= y.g, x.g << y.g, x.g >> y.g, x.g &< y.g, x.g &> y.g,
  x.g <<| y.g, x.g |>> y.g, x.g &<| y.g, x.g |&> y.g, x.g <-> y.g
FROM pg x, pg y;

SELECT pg.i, pt.i, g @> p, p <@ g FROM pg, pt;

SELECT pg.i, pt.i, g <-> p, p <-> g FROM pg, pt WHERE pt.i < 6;

-- Spellings.
SELECT point ' ( 1e3 , -0 ) ', point 'inf,-inf', box '1,2,3,4', box '(1,2,3,4)', box ' ( ( 1 , 2 ) , ( 3 , 4 ) ) ',
  polygon '(1,2,3,4)', polygon '(1,2),(3,4)', polygon '1,2', point(1, 2.5)::text, '(1,2)'::text::point;

SELECT ARRAY[point(1, 2), NULL], ARRAY[box '0,0,1,1', box '2,2,3,3'], '{(1,1),(0,0);(3,3),(2,2)}'::box[],
  '{"((0,0),(1,1))"}'::polygon[], ROW(point(1, 2), box '0,0,1,1'), to_json(point(1, 2));

SELECT array_agg(p ORDER BY i), count(p) FROM pt;

SELECT i, coalesce(p, point(9, 9)), CASE WHEN i > 3 THEN p END, lag(p) OVER (ORDER BY i) FROM pt ORDER BY i;

SELECT p FROM pt WHERE i = 1 UNION ALL SELECT '(5,5)';

SELECT i FROM bx WHERE b IN (box '1,1,5,5', box '9,9,9,9');

SELECT i FROM bx WHERE b BETWEEN box '0,0,1,1' AND box '0,0,2,2';

SELECT i FROM pt WHERE p <@ ANY (ARRAY[polygon '((1,1),(3,1),(2,3))', polygon '((4,2))']);

SELECT typname, typlen, typcategory, typdelim, typelem, typarray, typalign, typstorage
FROM pg_type
WHERE typname IN ('point', 'box', 'polygon', '_point', '_box', '_polygon');

UPDATE bx SET b = point(2, 3) WHERE i = 6 RETURNING b;

UPDATE pg SET g = box '0,0,1,2' WHERE i = 7 RETURNING g;

-- error 22P02: nothing
SELECT point '';

-- error 22P02: no closing bracket
SELECT point '(1,2';

-- error 22P02: three coordinates
SELECT polygon '(1,2,3)';

-- error 22P02: no vertex
SELECT polygon '()';

-- error 22P02: one corner
SELECT box '(1,2)';

-- error 22P02: square brackets are for paths
SELECT polygon '[(1,2),(3,4)]';

-- error 22003: beyond double precision
SELECT point '(1e400,0)';

-- error 22003: the product overflows
SELECT point(1e300, 1) * point(1e300, 1);

-- error 22012: the origin is zero
SELECT point(1, 1) / point(0, 0);

-- error 42883: points have no equality
SELECT p = p FROM pt;

-- error 42883: nor an order
SELECT g FROM pg ORDER BY g;

-- error 42883: the equality of boxes compares areas, and does not group
SELECT DISTINCT b FROM bx;

-- error 42704: so they make no key
CREATE TABLE keyed (p point PRIMARY KEY);

-- error 42804: a polygon would lose its shape
UPDATE bx SET b = polygon '0,0,1,1';
