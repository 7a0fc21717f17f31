-- Joins of random points with random polygons and boxes. The numbers come from residues, so every run has the same.

CREATE TABLE noise AS
SELECT i, (i::bigint * i % 10007 * 7919 + i) % 1009 AS a, (i::bigint * i % 10009 * 6007 + i) % 1013 AS b
FROM generate_series(1, 6000) i;

CREATE TABLE zones (id int, kind int, area polygon);

-- Polygons of 1 to 12 vertices on a grid of eighths, of three sizes. Most overlap others and cross themselves.
INSERT INTO zones
SELECT z.i, z.i % 3, string_agg(point((z.a % 160 + v.a % (5 << z.i % 3 * 2)) / 8.0, (z.b % 160 + v.b % (5 << z.i % 3 * 2)) / 8.0)::text,
  ',' ORDER BY v.i)::polygon
FROM noise z JOIN noise v ON v.i / 12 = z.i AND v.i % 12 <= z.a % 12
WHERE z.i <= 120
GROUP BY z.i;

-- Concave stars of 150 vertices.
INSERT INTO zones
SELECT 200 + z.i, z.i % 3, string_agg(point(
  round((z.a % 20 + (3 + v.a / 400.0) * cosd(v.i * 2.4))::numeric, 3), round((z.b % 20 + (3 + v.a / 400.0) * sind(v.i * 2.4))::numeric, 3))::text,
  ',' ORDER BY v.i)::polygon
FROM noise z JOIN noise v ON v.i / 150 = z.i
WHERE z.i <= 4
GROUP BY z.i;

INSERT INTO zones
VALUES (301, 0, NULL), (302, 1, '((1,1),(NaN,3),(3,3))'), (303, 2, '((5,5),(6,NaN),(7,7),(5,8))'),
  (304, 0, '((20,20),(Infinity,21),(20,22))'), (305, 1, '((-1e12,24),(1e12,24),(0,25))'), (306, 2, '((2,2),(9,9),(2,2))'),
  (307, 0, '((100,100),(101,100),(101,101))');

CREATE TABLE trips (id int, kind int, lon float8, lat float8);

-- A third of the points are on the grid, so on edges and vertices, and a third within or just beyond the fuzziness.
INSERT INTO trips
SELECT i, a % 3,
  CASE i % 3 WHEN 0 THEN a % 200 / 8.0 WHEN 1 THEN a % 200 / 8.0 + (b % 7 - 3) * 6e-7 ELSE a / 33.0 - 3 END,
  CASE i % 3 WHEN 0 THEN b % 200 / 8.0 WHEN 1 THEN b % 200 / 8.0 + (a % 7 - 3) * 6e-7 ELSE b / 33.0 - 3 END
FROM noise;

INSERT INTO trips
VALUES (-1, 0, NULL, 1), (-2, 1, 1, NULL), (-3, 2, 'NaN', 5), (-4, 0, 5, 'NaN'), (-5, 1, 'NaN', 'NaN'), (-6, 2, 'Infinity', 21),
  (-7, 0, '-Infinity', 5), (-8, 1, 5, 'Infinity'), (-9, 2, 1e9, 24.0001), (-10, 0, -500, 5);

CREATE TABLE spots AS SELECT id, kind, point(lon, lat) AS p FROM trips;

SELECT z.id, count(*), sum(t.id) FROM trips t JOIN zones z ON z.area @> point(lon, lat) GROUP BY z.id;

SELECT s.id, count(z.id), sum(z.id) FROM spots s LEFT JOIN zones z ON s.p <@ z.area WHERE s.id < 10 GROUP BY s.id;

SELECT count(*), count(z.id), sum(z.id * s.id) FROM spots s LEFT JOIN zones z ON s.p <@ z.area;

SELECT count(*), count(s.id), sum(z.id * s.id) FROM zones z LEFT JOIN spots s ON s.p <@ z.area AND s.id % 50 = 7;

SELECT count(*), sum(id) FROM trips WHERE EXISTS (SELECT FROM zones WHERE area @> point(lon, lat));

SELECT count(*), sum(id) FROM spots WHERE NOT EXISTS (SELECT FROM zones WHERE area @> p);

SELECT count(*), sum(id) FROM zones WHERE EXISTS (SELECT FROM spots WHERE area @> p AND spots.id > 0);

SELECT id FROM zones WHERE NOT EXISTS (SELECT FROM trips WHERE area @> point(lon, lat) AND trips.id > 0);

SELECT EXISTS (SELECT FROM zones z WHERE area @> p AND z.id > s.id % 200), count(*) FROM spots s GROUP BY 1;

SELECT p <@ ANY (SELECT area FROM zones WHERE id > 200), count(*) FROM spots GROUP BY 1;

SELECT sum((SELECT min(id) FROM zones WHERE id < 40 AND area @> p)) FROM spots;

-- error 21000: zones overlap
SELECT (SELECT id FROM zones WHERE area @> p) FROM spots;

-- With keys, and with two tests.
SELECT z.kind, count(*), sum(z.id * s.id) FROM spots s JOIN zones z ON z.kind = s.kind AND z.area @> s.p GROUP BY 1;

SELECT count(*), count(z.id), count(s.id) FROM spots s FULL JOIN zones z ON z.kind = s.kind AND z.area @> s.p;

SELECT count(*), sum(t.id) FROM trips t JOIN zones z ON z.area @> point(lon, lat) AND z.area @> point(lat, lon);

SELECT a.id, b.id, count(*)
FROM trips t JOIN zones a ON a.area @> point(lon, lat) JOIN zones b ON b.area @> point(lat + 1, lon)
WHERE a.id BETWEEN 200 AND 300 AND b.id BETWEEN 200 AND 300
GROUP BY 1, 2;

-- Boxes are exact.
SELECT z.id % 10, count(*), sum(t.id) FROM trips t JOIN zones z ON box(z.area) @> point(lon, lat) GROUP BY 1;

-- An empty side.
SELECT count(*), count(z.id) FROM spots s LEFT JOIN zones z ON z.area @> s.p AND z.id * 2 = 1;

SELECT count(*), count(s.id) FROM zones z LEFT JOIN spots s ON z.area @> s.p AND s.id * 2 = 1;

-- One polygon for all rows.
SELECT polygon '((2,2),(20,3),(11,8),(20,20),(2,20),(8,11),(2,2))' @> point(lon, lat), count(*), sum(id) FROM trips GROUP BY 1;

SELECT count(*), sum(id) FROM spots WHERE p <@ (SELECT area FROM zones WHERE id = 203);

SELECT count(*), sum(id) FROM spots WHERE NOT polygon '((1,1),(NaN,3),(3,3))' @> p;

SELECT count(*), sum(id) FROM trips WHERE box '(2,2),(11.5,7)' @> point(lon, lat);
