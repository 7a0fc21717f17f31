-- Mathematical functions: PostgreSQL's scales for numeric, and its last digits for floats.

CREATE TABLE m (x numeric);

INSERT INTO m VALUES (1e-30), (0.000123), (0.5), (0.9), (0.99999), (1), (1.0000000001), (1.1), (2), (2.718281828459045235360287), (10),
  (99.99), (1000), (12345.678), (1e20), (123456789012345678901234567890123456789012.5), (NULL), ('NaN'), ('Infinity');

SELECT x, sqrt(x), ln(x), log(x), log(2, x), log(0.5, x) FROM m;
SELECT x, exp(x), exp(-x), power(x, 0.5), power(x, -1.25), 2 ^ x, 0.7 ^ x, log(x + 1, 100) FROM m WHERE x < 1001;
SELECT x, n, x ^ n, (-x) ^ n FROM m, (VALUES (0), (1), (2), (3), (-1), (-2), (7)) AS e (n) WHERE x > 1e-30;
SELECT 1.0001 ^ 10000, 1.0001 ^ -10000, 0.5 ^ 17, 0.9 ^ 100000, 1.000000001 ^ 3000000000, (-1.0) ^ 3000000001, 1.0 ^ 2000000000, 0.0 ^ 0, 0.0 ^ 2.5, 0.0 ^ 3, 10.0 ^ 40;
SELECT x, y, x ^ y FROM (VALUES ('inf'::numeric), ('nan'), (0.5), (1), (2)) a (x), (VALUES ('inf'::numeric), ('-inf'), ('nan'), (0)) b (y);
SELECT exp(-7000.0), exp('-inf'::numeric), sqrt(0.0), exp(0.0), log('inf'::numeric, 2), length(exp(5000.0)::text);
SELECT sqrt(-1.0);
SELECT ln(0.0);
SELECT log(-1.0);
SELECT log(1, 2);
SELECT exp(6000.0);
SELECT 0.0 ^ -1;
SELECT (-2.0) ^ 0.5;
SELECT 10.0 ^ 200000;

SELECT x, sqrt(x), exp(x), ln(x), log(x), x ^ 3, x ^ -0.3, 10 ^ x FROM (SELECT (n * 0.37)::float8 FROM generate_series(1, 40) n) t (x);
SELECT x, sin(x), cos(x), tan(x), cot(x), atan(x), atan2(x, -3), asin(x / 8), acos(x / 8) FROM (SELECT (n * 0.4)::float8 FROM generate_series(-20, 20) n) t (x);
SELECT sin(pi()), cos(pi() / 2), tan(pi() / 4), sin(1e9::float8), ln(5e-324::float8), exp(709::float8), (-2::float8) ^ 3, cbrt(-8), |/ 16, sinh(0), tanh(100);
SELECT x, y, x ^ y FROM (VALUES ('inf'::float8), ('nan'), (0.5), (1), (2)) a (x), (VALUES ('inf'::float8), ('-inf'), ('nan'), (0)) b (y);
SELECT exp(710::float8);
SELECT exp(-1000::float8);
SELECT 10::float8 ^ 400;
SELECT (-1::float8) ^ 0.5;
SELECT ln(0::float8);
SELECT sqrt(-1::float8);
SELECT asin(2);
SELECT sin('inf');

SELECT x, width_bucket(x, 0, 1, 10), width_bucket(x, 1, 0, 4), width_bucket(x::float8, 0, 1, 10), width_bucket(x::float8, 1, 0, 4)
FROM generate_series(-0.1, 1.1, 0.1) x;
SELECT x, width_bucket(x, ARRAY[1, 2.5, 4]), width_bucket(x, '{}'::int[]) FROM generate_series(0, 5) x;
SELECT width_bucket(1, ARRAY[1, NULL]);
SELECT width_bucket(1.0, 2, 2, 3);
SELECT width_bucket(1.0, 0, 2, 0);
SELECT min(r) >= 0, max(r) < 1, count(DISTINCT r) > 990 FROM (SELECT random() AS r FROM generate_series(1, 1000)) t;

SELECT x, sind(x), cosd(x), tand(x), cotd(x), asind(x / 420.0), acosd(x / 420.0), atand(x / 45.0), atan2d(x, -15) FROM generate_series(-420, 420, 15) x;
SELECT sind('inf');
SELECT acosd(-2);
SELECT n, (10.0 ^ n) ^ 0.5, (10.0 ^ n) ^ 0.25, (10.0 ^ n) ^ (1 / 3.0), ln(10.0 ^ n), log(10.0 ^ n), sqrt(10.0 ^ n) FROM generate_series(-12, 12) n;
