-- Variances, regressions, percentiles, and aggregates of bits and intervals.

CREATE TABLE obs (g int, i int, n numeric, f float8, b boolean, iv interval, t text);

INSERT INTO obs VALUES (1, 1, 1.5, 0.5, true, '1 mon', 'b'), (1, 6, 2.25, 2, true, '1 day 01:00', 'a'), (1, 7, -100, 8, NULL, '-5 sec', 'b'),
  (1, 12, 1e25, 9.5, true, '2 days', 'a'), (2, 5, 5, 5, false, '1 hour', 'z'), (3, NULL, NULL, NULL, NULL, NULL, NULL),
  (4, 3, 2.0, 1, true, '0', 'x'), (4, 3, 2.00, 3, false, '1 year', 'y'), (5, 1, 'NaN', 'Infinity', false, NULL, NULL), (5, -2, 1, 1, false, NULL, 'q');

SELECT g, var_pop(i), var_samp(i::bigint), stddev(i::smallint), stddev_pop(i), variance(n), stddev_samp(n), var_pop(n) FROM obs GROUP BY g;
SELECT g, var_pop(f), var_samp(f::real), stddev(f), stddev_pop(f) FROM obs GROUP BY g;
SELECT g, regr_count(f, i), regr_avgx(f, i), regr_avgy(f, i), regr_sxx(f, i), regr_syy(f, i), regr_sxy(f, i), covar_pop(f, i), covar_samp(f, i),
  corr(f, i), regr_slope(f, i), regr_intercept(f, i), regr_r2(f, i), regr_r2(i, f)
FROM obs
GROUP BY g;
SELECT var_pop(x) FROM (VALUES (1e200::float8), (-1e200)) v (x);
SELECT var_samp(x), stddev_pop(x / 7.0), round(stddev(x::float8)::numeric, 6), round(corr(x, x % 1000)::numeric, 9) FROM generate_series(1, 200000) x;

SELECT g, bool_and(b), bool_or(b), every(i > 0), bit_and(i), bit_or(i::smallint), bit_xor(i::bigint), sum(iv), avg(iv) FROM obs GROUP BY g;
SELECT stddev(i), corr(i, f), regr_count(i, f), bool_or(b), sum(iv), mode() WITHIN GROUP (ORDER BY i) FROM obs WHERE g = 0;
SELECT g, i, stddev(i) OVER w, bool_and(b) OVER w, sum(iv) OVER w FROM obs WINDOW w AS (ORDER BY g, i, f ROWS 2 PRECEDING);

SELECT g, percentile_cont(0.3) WITHIN GROUP (ORDER BY i), percentile_cont(0.3) WITHIN GROUP (ORDER BY i DESC),
  percentile_cont(0.5) WITHIN GROUP (ORDER BY iv), percentile_disc(0.5) WITHIN GROUP (ORDER BY t), percentile_disc(0) WITHIN GROUP (ORDER BY f),
  percentile_cont(ARRAY[1, 0.25, NULL, 0]) WITHIN GROUP (ORDER BY i), percentile_disc(ARRAY[0.75, 0.1]) WITHIN GROUP (ORDER BY t),
  percentile_disc(NULL::float8) WITHIN GROUP (ORDER BY i), mode() WITHIN GROUP (ORDER BY t), mode() WITHIN GROUP (ORDER BY t DESC)
FROM obs
GROUP BY g;
SELECT percentile_cont(1.5) WITHIN GROUP (ORDER BY i) FROM obs;
