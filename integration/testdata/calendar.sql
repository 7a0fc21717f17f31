-- Every field and unit of dates, times and intervals, at the calendar's edges and across clock changes.

CREATE TABLE stamps (ts timestamp);

INSERT INTO stamps VALUES ('2024-02-29 13:14:15.678901'), ('2021-01-03'), ('2000-12-31 23:59:59.999999'), ('2001-01-01 00:00:00.1'), ('1969-07-20 20:17:40.25'),
  ('2024-11-03 01:30'), ('0001-01-01 00:00:01 BC'), ('0101-12-30 06:00 BC'), ('infinity'), ('-infinity'), (NULL);

CREATE TABLE spans (iv interval);

INSERT INTO spans VALUES ('0'), ('1 mon -1 hour'), ('-1234 years -5 mons -45 days -100:20:30.456789'), ('35 days 49:00:00.5'), ('-1 mon 1 day'),
  ('11 mons 29 days 23:59:59'), (NULL);

CREATE TABLE units (u text, n int);

INSERT INTO units VALUES ('microseconds', 1), ('MilliSeconds', 2), ('second', 3), ('min', 4), ('hours', 5), ('day', 6), ('week', 7), ('month', 8),
  ('quarter', 9), ('year', 10), ('decade', 11), ('century', 12), ('millennium', 13), ('epoch', 14), ('dow', 15), ('isodow', 16), ('doy', 17),
  ('isoyear', 18), ('julian', 19), ('timezone', 20), ('timezone_hour', 21), ('timezone_minute', 22);

SELECT u, ts, pg_catalog.extract(u, ts), date_part(u, ts), date_part(u, ts::date) FROM stamps, units WHERE n < 20;
SELECT u, ts, pg_catalog.extract(u, ts::date) FROM stamps, units WHERE n BETWEEN 6 AND 19;
SELECT u, pg_catalog.extract(u, time '13:14:15.678901'), date_part(u, time '24:00') FROM units WHERE n < 6 OR n = 14;
SELECT u, iv, pg_catalog.extract(u, iv), date_part(u, iv) FROM spans, units WHERE n < 15 AND n <> 7;
SELECT u, ts, date_trunc(u, ts) FROM stamps, units WHERE n < 14;
SELECT u, iv, date_trunc(u, iv) FROM spans, units WHERE n < 14 AND n <> 7;
SELECT extract(hour FROM date '2024-01-01');
SELECT extract(day FROM time '10:00');
SELECT extract(week FROM interval '1 day');
SELECT extract(timezone FROM timestamp '2024-01-01');
SELECT extract(fortnight FROM timestamp '2024-01-01');
SELECT date_trunc('dow', timestamp '2024-01-01');
SELECT extract(epoch FROM timestamp '294276-12-31 23:59:59'), extract(year FROM date '5874897-12-31');

-- Enough rows for a function of the date to be tabulated.
CREATE TABLE days AS SELECT date '1999-01-01' + n * 7 % 1500 AS d, timestamp '1999-01-01' + n * interval '3:07:01.5' AS ts FROM generate_series(1, 9000) n;

SELECT extract(year FROM d), count(*), sum(extract(month FROM d)), sum(extract(day FROM d)), sum(extract(week FROM d)), sum(date_part('doy', d)),
  sum(extract(dow FROM ts)), sum(extract(hour FROM ts)), sum(date_part('minute', ts)), sum(extract(second FROM ts)), sum(extract(epoch FROM ts))
FROM days
GROUP BY 1;
SELECT date_trunc('quarter', ts), count(DISTINCT date_trunc('week', ts)), count(DISTINCT date_trunc('day', ts)), max(date_trunc('hour', ts)),
  min(date_trunc('month', d)), max(d + interval '1 day 1 hour'), min(ts - interval '1 year'), max(ts::date - d)
FROM days
GROUP BY 1;

SELECT ts, iv, ts + iv, ts::date - iv, iv + ts::time, ts::time - iv FROM stamps, spans;
SELECT a.ts, b.ts, a.ts - b.ts, age(a.ts, b.ts), a.ts::date - b.ts::date, a.ts::time - b.ts::time FROM stamps a, stamps b WHERE isfinite(a.ts) AND isfinite(b.ts);
SELECT ts::date + 1, 30 + ts::date, ts::date - 365, ts::date + time '24:00', date_bin('7 days 1 hour', ts, '2001-02-03 04:05') FROM stamps;
SELECT iv, iv * 0.3, -1.7 * iv, iv / 7, iv / -0.9, iv - interval '1 mon 1 sec', justify_hours(iv), justify_days(iv), justify_interval(iv) FROM spans;
SELECT ts - ts FROM stamps;
SELECT ts::date - date '2000-01-01' FROM stamps;
SELECT date '5874897-12-31' + 1;
SELECT timestamp '294276-12-31' + interval '1 mon';
SELECT timestamp '2000-01-01' - interval '178000000 years';
SELECT interval '2147483647 days' + interval '1 day';
SELECT interval '1 day' * 'NaN';
SELECT interval '1 day' / 0;
SELECT date_bin('1 mon', timestamp '2024-01-01', timestamp '2000-01-01');
SELECT date_bin('0', timestamp '2024-01-01', timestamp '2000-01-01');

SELECT make_date(-44, 3, 15), make_time(23, 59, 60), make_timestamp(2024, 2, 29, 1, 2, 3.456789), make_interval(1, 2, 3, 4, 5, 6, 7.5),
  make_interval(mins => -90), to_timestamp(-0.5), to_timestamp('inf'::float8), make_timestamptz(2024, 7, 1, 0, 0, 0, '+02'),
  make_timestamptz(2024, 7, 1, 0, 0, 0, 'Asia/Kolkata');
SELECT make_date(2023, 2, 29);
SELECT make_time(10, 60, 0);
SELECT to_timestamp(1e18);

SELECT a, b, c, d, (a, b) OVERLAPS (c, d)
FROM (VALUES (time '1:00'), (NULL)) w (a), (VALUES (time '1:00'), ('3:00'), (NULL)) x (b),
  (VALUES (time '1:00'), ('2:00'), ('3:00'), (NULL)) y (c), (VALUES (time '0:00'), ('4:00'), (NULL)) z (d);
SELECT (date '2024-01-01', interval '10 days') OVERLAPS (date '2024-01-10', date '2024-02-01');

SELECT * FROM generate_series(timestamp '2024-01-31', '2024-06-01', '1 mon');
SELECT * FROM generate_series(timestamp '2024-01-02', '2024-01-01', '-7 hours');
SELECT * FROM generate_series(timestamp '2024-01-02', '2024-01-01', '1 mon -30 days');
SELECT now() = transaction_timestamp(), now() <= statement_timestamp(), now() <= clock_timestamp(), current_date = 'today', age(current_date::timestamp);

SELECT ts AT TIME ZONE 'Europe/London', ts AT TIME ZONE 'pst', ts AT TIME ZONE 'UTC+3', ts AT TIME ZONE '+05:30', ts AT TIME ZONE interval '05:30',
  ts::timestamptz AT TIME ZONE 'Australia/Lord_Howe', date_trunc('day', ts::timestamptz, 'Asia/Kathmandu')
FROM stamps;
SELECT now() AT TIME ZONE 'Mars/Olympus';

SET TIME ZONE 'America/St_Johns';

SELECT u, ts, pg_catalog.extract(u, ts::timestamptz) FROM stamps, units WHERE n IN (5, 6, 14, 19, 20, 21, 22);
SELECT t, date_trunc('hour', t), date_trunc('day', t), date_trunc('month', t), t + interval '1 day', t - interval '8 mons 1 day', age(t, '2024-03-01')
FROM generate_series(timestamptz '2024-11-03 00:15', '2024-11-03 03:00', '30 min') t;
SELECT * FROM generate_series(timestamptz '2024-03-08 02:30', '2024-03-12', '1 day');

-- A column of instants, in no order, over decades of clock changes.
CREATE TABLE instants AS SELECT timestamptz '1930-01-01 00:00Z' + n * 7919 % 20011 * interval '50:17:00.25' AS t FROM generate_series(1, 20000) n;

SELECT extract(decade FROM t), count(DISTINCT t::date), sum(extract(hour FROM t)), sum(extract(minute FROM t)), sum(extract(day FROM t)),
  sum(t - date_trunc('hour', t)), sum(t - date_trunc('day', t)), sum(t - date_trunc('month', t)), sum(t::time),
  sum(t::timestamp - (t AT TIME ZONE 'Australia/Sydney')), sum((t AT TIME ZONE 'CET-1CEST,M3.5.0,M10.5.0/3') - (t AT TIME ZONE 'UTC')) FILTER (WHERE t > '1971-01-01')
FROM instants
GROUP BY 1;
