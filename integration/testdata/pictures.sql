-- to_char, to_date, to_timestamp and to_number.

SET TIME ZONE 'Asia/Kolkata';

CREATE TABLE date_pictures (p text);

INSERT INTO date_pictures VALUES ('YYYY YYY YY Y Y,YYY IYYY IYY IY I CC'), ('MM DD DDD IDDD D ID W WW IW Q J'), ('HH HH12 HH24 MI SS MS US SSSS FF1 FF4'), ('Month MONTH month Mon MON mon RM rm|'), ('Day DAY day Dy DY dy|'), ('AM pm A.M. p.m. AD bc B.C.'),
  ('FMMonth FMDay FMDD FMMM FMHH FMYYYY FMRM FMMS|'), ('DDth DDDTH FMDDth yyyyth'), ('TZ tz OF TZH:TZM FMOF'), ('"Year" YYYY \"x\" "a\"b" é th'), ('TMMonth TMDay|'), ('yyyy-mm-dd"T"hh24:mi:ss'),
  ('');

SELECT p, to_char(ts, p), to_char(ts::timestamptz, p)
FROM date_pictures, (VALUES (timestamp '2024-09-01 00:04:05.012345'), ('2021-01-02 13:00'), ('0044-03-13 12:00 BC'), ('infinity'), (NULL)) v (ts);
SELECT to_char(iv, 'YYYY YY MM DD DDD HH HH24:MI:SS.MS US SSSS AM RM Q FMHH24')
FROM (VALUES (interval '0'), ('3 years 2 mons 45 days 100:02:03.5'), ('-1 year -2 mons -3 days -04:05:06.007')) v (iv);
SELECT to_char(interval '1 day', 'Day');

CREATE TABLE number_pictures (p text);

INSERT INTO number_pictures VALUES ('999'), ('0999'), ('9990.00'), ('FM9990.099'), ('FM999.99'), ('999.99'),
  ('9,999,999.99'), ('FM9G999D00'), ('S999.9'), ('999.9S'), ('FMS999'), ('MI999'),
  ('999MI'), ('FM999MI'), ('PL999'), ('SG999'), ('999PR'), ('FM999.9PR'),
  ('L999'), ('999th'), ('FM999TH'), ('RN'), ('FMrn'), ('99V99'),
  ('9.99EEEE'), ('.999'), ('FM.99'), ('0.0'), ('"n="99 é'), ('$9,990.00%'),
  ('FM00000'), ('99.'), ('9 9 9'), ('FM999.00'), ('B999'), ('');

SELECT p, x, to_char(x, p) FROM number_pictures, (VALUES (0), (0.05), (-0.5), (1), (12.345), (-485), (999.995), (1234567.8), (-0.001)) v (x);
SELECT p, to_char(42, p), to_char(-1994::bigint, p), to_char(2.5::float8, p), to_char(-123.456::real, p) FROM number_pictures;
SELECT to_char('NaN'::numeric, '9999.9'), to_char('inf'::numeric, '99.9'), to_char('nan'::float8, '9.9EEEE'), to_char(1 / 3::float8, '0.99999999999999999999');
SELECT to_char(1, '9.9.9');
SELECT to_char(1, 'S9MI');
SELECT to_char(1, '9EEEE9');

SELECT t, p, to_timestamp(t, p), to_date(t, p)
FROM (VALUES ('2024-02-29 13:14:15', 'YYYY-MM-DD HH24:MI:SS'), ('20240229131415', 'YYYYMMDDHH24MISS'), ('5 march 99', 'DD Month YY'),
  ('05/Mar/69', 'DD-MON-YY'), (' 2024    JUN', 'YYYY MON'), ('2024JUN', 'YYYY///MON'),
  ('12:30 am', 'HH:MI AM'), ('1:30 P.M. 2024', 'HH12:MI A.M. YYYY'), ('2024 060', 'YYYY DDD'),
  ('2020-53-5', 'IYYY-IW-ID'), ('2020 10', 'IYYY IDDD'), ('2024 10', 'YYYY WW'),
  ('2460000', 'J'), ('44 BC', 'YYYY BC'), ('-44', 'YYYY'),
  ('21 05', 'CC YY'), ('19', 'CC'), ('2024 XII', 'YYYY RM'),
  ('2024 10:20:30.5', 'YYYY HH24:MI:SS.MS'), ('2024 30.123456', 'YYYY SS.US'), ('2024 30.125', 'YYYY SS.FF2'),
  ('2024 -03:30', 'YYYY TZH:TZM'), ('2024-01-01 10:00+02', 'YYYY-MM-DD HH24:MITZH'), ('2024 3661', 'YYYY SSSS'),
  ('Monday 3rd June 2024', 'Day DDth Month YYYY'), ('2024-01-02T03', 'YYYY-MM-DD"T"HH24'), ('2,024', 'Y,YYY'),
  ('2024', 'YYYY-MM-DD'), ('2024-01-02 junk', 'YYYY-MM-DD'), ('2024/01/02', 'FXYYYY-MM-DD'),
  ('995', 'YYY'), ('5', 'Y'), ('', 'YYYY'),
  ('2024y3m', 'YYYYxMMx')) v (t, p);
SELECT to_timestamp('2023-02-29', 'YYYY-MM-DD');
SELECT to_timestamp('2024-13-01', 'YYYY-MM-DD');
SELECT to_timestamp('24:00', 'HH24:MI');
SELECT to_timestamp('13:00', 'HH:MI');
SELECT to_timestamp('abc', 'YYYY');
SELECT to_timestamp('Foo', 'Mon');
SELECT to_timestamp('2024011', 'YYYYMMDDHH');
SELECT to_timestamp('2024 2023', 'YYYY YYYY');
SELECT to_timestamp('2024 10', 'YYYY IW');
SELECT to_timestamp('2023 366', 'YYYY DDD');
SELECT to_timestamp('99999999999', 'YYYY');
SELECT to_timestamp('UTC', 'TZ');
SELECT to_timestamp('2024 +20', 'YYYY TZH');

SELECT t, p, to_number(t, p)
FROM (VALUES ('12,454.8-', '99G999D9S'), ('-34,338,492.654', '99G999G999D999'), ('<564646.65>', '999999.99PR'),
  ('0.00001-', '9.999999S'), ('5.01-', 'FM9.999999MI'), ('.01', 'FM9.99'),
  ('$1,234.56', 'L9,999.99'), ('1234.56', '9,999.9'), ('42nd', '99th'),
  ('  12', '9999'), ('+5', 'S9'), ('12345', '999'),
  ('1234', '99V99'), ('1', ''), ('1 234', '9 999'),
  ('1,234', 'FM9,999')) v (t, p);
SELECT to_number('abc', '999');
