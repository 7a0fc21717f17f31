-- Arithmetic at the edges of each representation, and casts among numbers.

CREATE TABLE i (id int, s smallint, i int, b bigint);

INSERT INTO i VALUES (1, 0, 0, 0), (2, 1, -1, 1), (3, -7, 7, -7), (4, 181, 46340, 3037000499), (5, -181, -46340, -3037000499),
  (6, NULL, NULL, NULL), (7, 32767, 2147483647, 9223372036854775807), (8, -32768, -2147483648, -9223372036854775808);

SELECT id, s * s, i * i, b * b, s + i, i - b, b - s, -s, -i, -b, abs(s), @i, abs(b), 5 - i, 3 * b FROM i WHERE id < 7;
SELECT id, s / 2::smallint, i / 7, b / 10, b / 4294967297, b / 9223372036854775807, i % 10, b % 1000003, s % 2::smallint, b % -5, b / 1 FROM i;
SELECT x.id, y.id, x.b / y.i, x.b % y.b, x.i / y.s, x.s % y.s FROM i x, i y WHERE y.id > 2;
SELECT id, s & 12::smallint, i | 5, b # -1, ~i, s << 15, s << 17, i << 31, i << 33, b << 63, s >> 1, i >> -1, b >> 70 FROM i;
SELECT id, gcd(i, 12), gcd(b, 35), lcm(i::bigint, 6) FROM i;
SELECT gcd(0, 0), lcm(0, 5), gcd(1.5, 0.25), lcm(1.5, -0.25), lcm(0.0, 2), gcd('inf', 1.0), factorial(0), factorial(25);
SELECT -s FROM i;
SELECT abs(i) FROM i;
SELECT abs(b) FROM i;
SELECT b + 1 FROM i;
SELECT 0 - b FROM i;
SELECT b * b FROM i;
SELECT i / -1 FROM i;
SELECT 1 / i FROM i;
SELECT 1 % b FROM i;
SELECT gcd(b, 0) FROM i;
SELECT lcm(i, 6) FROM i;
SELECT b::int FROM i;
SELECT i::smallint FROM i;
SELECT factorial(-1);
SELECT id, b::numeric + 1, b::numeric * b, -b::numeric, abs(b::numeric), b - 0.5, b::real, b::float8, i::real, i::oid, i::bool, i::oid::int FROM i;
SELECT id, b::numeric(19), b::numeric(25,3), i::numeric(10,-2), round(b, -18), trunc(b, -1) FROM i;

-- A NULL divisor raises no error, whatever its lane holds.
SELECT id, 100 / nullif(i, 0), 100 % nullif(b, 0), 100.0 / nullif(i, 0), 100::float8 / nullif(i, 0), nullif(nullif(i, 2147483647), -2147483648) * 2 FROM i;

CREATE TABLE d (id int, p numeric(18,4), u numeric);

INSERT INTO d VALUES (1, 0, 0), (2, 0.5, 0.50), (3, -0.5, -1.5), (4, 2.4999, 1e-20), (5, -2.0001, 123456789012345678901234567890123456789.5),
  (6, 99999999999999.9999, 9999.99995), (7, -99999999999999.9999, -0.0001), (8, NULL, NULL), (9, 10000, 'NaN'), (10, 0.0001, 'Infinity'),
  (11, 3, '-Infinity');

SELECT id, p + 1, p - 0.000001, p * 100000, p * p, 1 - p, -p, abs(p), sign(p), p / 7, p % 0.3, div(p, 0.7), p::bigint, p::float8, p::real FROM d;
SELECT id, round(p), trunc(p), floor(p), ceil(p), round(p, 2), trunc(p, 3), round(p, 6), round(p, -1), round(p, id - 4), round(p, 30) FROM d;
SELECT id, round(u), trunc(u, 1), floor(u), ceiling(u), sign(u), -u, scale(u), min_scale(u), trim_scale(u), u::float8, u::real FROM d;
SELECT x.id, y.id, x.u + y.u, x.u - y.p, x.u * y.u, x.u / y.u, x.u % y.u, div(x.u, y.u), x.p / y.p FROM d x, d y WHERE y.id > 1;
SELECT id, p::numeric(16,1), p::numeric(20,6), p::numeric(15), p / 1e9 / 7 + p, (p / 1e20)::numeric(30,22) * 3 FROM d;
SELECT p::numeric(16,2) FROM d;
SELECT p::int FROM d;
SELECT u::int FROM d WHERE id = 9;
SELECT u::numeric(5) FROM d WHERE id = 10;
SELECT 1e400::float8;
SELECT 1e-50::real;
SELECT 1e131071 * 10;

CREATE TABLE f (id int, r real, f float8);

INSERT INTO f VALUES (1, 0, '-0'), (2, 0.1, 0.5), (3, -2.5, 1.5), (4, 16777216, 123456789.123456789), (5, 1e-10, -1e-10), (6, NULL, NULL),
  (7, 'NaN', 'NaN'), (8, 'Infinity', '-Infinity');

SELECT id, r + r, r - f, r * r, f * f, r / 3::real, f / 3, r + 1, -r, abs(f), r::numeric, f::numeric, f::real, r::float8 FROM f;
SELECT id, round(f), trunc(f), ceil(f), floor(f), sign(f), degrees(f), radians(f) FROM f;
SELECT id, r::int, f::bigint FROM f WHERE id < 7;
SELECT f::int FROM f;
SELECT 1 / f FROM f WHERE id = 1;
SELECT f / 0 FROM f WHERE id = 7;
SELECT r * 1e38::real FROM f;
SELECT r * 1e-38::real FROM f;
SELECT f * 1e-320 FROM f;
SELECT 1e308::float8 + 1e308;
SELECT 1e39::float8::real;
SELECT 9223372036854775807::float8::bigint;

SELECT * FROM generate_series(9223372036854775805, 9223372036854775807);
SELECT * FROM generate_series(2147483640, 2147483647, 5);
SELECT * FROM generate_series(5, -5, -4);
SELECT * FROM generate_series(1, 0);
SELECT * FROM generate_series(1, NULL);
SELECT * FROM generate_series(0, 1, 0.25);
SELECT * FROM generate_series(2.5, 0, -1);
SELECT count(*), sum(x) FROM generate_series(1.0, 5000) x;
SELECT * FROM generate_series(1, 2, 0);
SELECT * FROM generate_series(1, 'NaN'::numeric);
