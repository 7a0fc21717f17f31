-- What the dump holds.
SELECT id, fullname, email, country, active, vip + 0, tags, HEX(note), born FROM people ORDER BY id;
SELECT * FROM orders ORDER BY id;
SELECT `order`, m, big, ubig, f, y, t, dt, UNIX_TIMESTAMP(ts), HEX(b), HEX(vb), lt FROM kinds ORDER BY 1;
SELECT * FROM revenue ORDER BY country;
-- Quoting and comments.
SELECT "double", 'it''s', 'a\'b\'', "a\"b\"", 'a' 'b', HEX('\t\\\%\q'), N'x', _utf8mb4'y', LENGTH('é'), 5--3, 1 /*! + 1 */ /*T! + 5 */ /*!99999 + 7 */;
SELECT `P`.`FullName` FROM `shop`.`people` AS `P` WHERE `P`.ID = 1;
-- Arithmetic.
SELECT 1/3, 2/3, 10/4, 1.0/3, 1/0, 7 DIV 2, -7 DIV 2, 7.9 DIV 2, 7 DIV 0, 7 % 3, -7 MOD 3, MOD(7.5, 2), 7 % 0, 1e0/4;
SELECT 1/3*100, 1/3*3, 100*(2/3), 1 - 1/3, (1/3)/(2/7), ROUND(1/3, 6), ROUND(2/3*100, 2), IFNULL(1/3, 0)*100, CONCAT(1/3*100, '%'), -(2/3), ABS(-2/3);
SELECT 1000000*1000000, 2147483647 + 1, '3' + 4, '3abc' * 2, 'abc' + 1, TRUE + TRUE, -(-5), 5 & 3, 5 | 3, 5 ^ 3, 1 << 40, 256 >> 2, ~0, b'101' + 0;
SELECT id, qty * qty, price / qty, qty / 7, weight / 2, price * qty / 3, price / 3 * qty FROM orders ORDER BY id;
SELECT ROUND(2.5), ROUND(-2.5), ROUND(2.5e0), ROUND(1.005, 2), ROUND(1250, -2), ROUND(5, 2), ROUND(1.5, 3), TRUNCATE(1.999, 1), TRUNCATE(-199, -2), FLOOR(-1.5), CEIL(1.2), FLOOR(7/2), SIGN(-2.5);
SELECT SQRT(16), SQRT(-1), LN(0), LOG(1), LOG(2, 8), LOG10(1000), LOG2(8), POW(2, 10), EXP(0), ACOS(2), GREATEST(1, 5, 3), LEAST(1, NULL), FORMAT(1234567.891, 2), FORMAT(-999.5, 0), FORMAT(12, 1);
SELECT CAST('12abc' AS SIGNED), CAST(2.5 AS SIGNED), CAST('2.9' AS SIGNED), CAST(-1 AS UNSIGNED), CAST(1/3 AS DECIMAL(10,6)), CAST('1.255' AS DECIMAL(5,2)), CAST(12345 AS CHAR(3)), CONVERT('2024-01-02 03:04:05', DATE), CAST('2024-01-02' AS DATETIME), CONVERT('x' USING utf8mb4);
-- Conditions are numbers, and numbers conditions.
SELECT 1 = 1, 1 > 2, NULL = 1, NULL <=> NULL, 1 <=> NULL, !0, NOT 5, 1 XOR 1, 1 && 2, 0 || NULL, 2 IS TRUE, NULL IS NOT FALSE, NULL IS UNKNOWN, ISNULL(NULL), 2 BETWEEN 1 AND 3, 2 NOT IN (1, NULL), (1, 2) < (1, 3);
SELECT id FROM people WHERE active AND NOT vip OR active = FALSE ORDER BY id;
SELECT SUM(status = 'paid'), AVG(qty > 2), SUM(status = 'paid') / COUNT(*) * 100, COUNT(IF(qty > 2, 1, NULL)), MAX(qty > 100) FROM orders;
SELECT id, IF(price, 'priced', 'free'), IFNULL(shipped, 'not yet'), IFNULL(weight, 0), NULLIF(qty, 1), CASE status WHEN 'paid' THEN qty ELSE 'n/a' END, CASE WHEN qty > 2 THEN 1 END, COALESCE(shipped, '2030-01-01') FROM orders ORDER BY id;
-- Strings.
SELECT CONCAT('a', 1, 2.50), CONCAT('a', NULL), CONCAT_WS('-', 'a', NULL, 3), UCASE('é'), LOWER('AB'), CHAR_LENGTH('李雷'), REVERSE('abc'), REPLACE('aXbX', 'X', ''), REPEAT('ab', 2), REPEAT('a', -1), ASCII('é'), HEX(255), MD5('a');
SELECT SUBSTRING('héllo', 2), SUBSTRING('héllo', -4, 2), SUBSTR('abc', 0), SUBSTRING('abc' FROM 2 FOR 1), MID('abc', 2, -1), SUBSTRING('abc', -9), LEFT('héllo', 2), LEFT('abc', -1), RIGHT('héllo', 4), RIGHT('abc', 9), LEFT(12345, 2);
SELECT SUBSTRING_INDEX('a.b.c', '.', 2), SUBSTRING_INDEX('a.b.c', '.', -1), SUBSTRING_INDEX('a.b', '.', 5), LOCATE('l', 'héllo'), LOCATE('l', 'héllo', 4), POSITION('z' IN 'a'), INSTR('abc', 'c'), STRCMP('a', 'b'), FIND_IN_SET('c', 'a,c'), FIELD('b', 'a', 'b'), FIELD(NULL, 'a'), ELT(2, 'a', 'b'), ELT(3, 'a');
SELECT TRIM('  a '), TRIM(LEADING 'xy' FROM 'xyxyxa'), TRIM(TRAILING '0' FROM 1200), TRIM('x' FROM 'xax'), LTRIM(' a'), LPAD(7, 3, 0), RPAD('abc', 2, '.'), LPAD('a', -1, 'b');
SELECT 'abc' LIKE 'a_c', 'a_c' LIKE 'a\_c', 'abc' NOT LIKE 'a|_c' ESCAPE '|', 123 LIKE '1%', 'a cat' REGEXP '\\bcat\\b', 'abc' NOT RLIKE '^b', REGEXP_REPLACE('a1b22', '[0-9]+', '#'), REGEXP_SUBSTR('a1b22', '[0-9]{2}');
SELECT JSON_UNQUOTE(JSON_EXTRACT(extra, '$.tier')), JSON_EXTRACT(extra, '$.n[1]'), JSON_EXTRACT(extra, '$.tier'), JSON_VALID(extra) FROM people ORDER BY id;
-- Dates.
SELECT DATE_FORMAT(placed, '%Y %y %m %c %d %e %D %H %k %h %l %i %s %p %f %j %w %W %a %M %b %T %r %U %u %V %v %X %x %% %q') FROM orders ORDER BY id;
SELECT YEAR(placed), QUARTER(placed), MONTH(placed), DAY(placed), HOUR(placed), MINUTE(placed), SECOND(placed), DAYOFWEEK(placed), WEEKDAY(placed), DAYOFYEAR(placed), DAYNAME(placed), MONTHNAME(shipped), DATE(placed), TIME(placed), LAST_DAY(placed), HOUR(shipped) FROM orders ORDER BY id;
SELECT WEEK(placed), WEEK(placed, 1), WEEK(placed, 2), WEEK(placed, 3), WEEK(placed, 4), WEEK(placed, 5), WEEK(placed, 6), WEEK(placed, 7), YEARWEEK(placed), YEARWEEK(placed, 1), WEEKOFYEAR(placed), EXTRACT(YEAR_MONTH FROM placed), EXTRACT(WEEK FROM placed) FROM orders ORDER BY id;
SELECT shipped + INTERVAL 1 MONTH, shipped - INTERVAL qty DAY, DATE_ADD(shipped, INTERVAL 90 MINUTE), DATE_SUB(placed, INTERVAL 1 YEAR), INTERVAL 1 QUARTER + placed, ADDDATE(shipped, 3), TIMESTAMPADD(WEEK, 2, placed) FROM orders ORDER BY id;
SELECT '2024-01-31' + INTERVAL 1 MONTH, '2024-01-31 10:00:00' - INTERVAL '2' DAY, DATE '2024-01-01' + INTERVAL '1:30' HOUR_MINUTE, DATE_ADD('2024-01-01', INTERVAL '-1 2' DAY_HOUR), DATE_ADD('2024-01-01', INTERVAL '1-2' YEAR_MONTH), DATE_ADD('2024-01-01', INTERVAL 1.5 DAY), HOUR('10:20:30'), YEAR('2024-05-06');
SELECT DATEDIFF(shipped, placed), TIMESTAMPDIFF(HOUR, placed, shipped), TIMESTAMPDIFF(MONTH, placed, '2025-02-28'), TIMESTAMPDIFF(YEAR, '2025-02-28', placed), TIMESTAMPDIFF(WEEK, placed, shipped), TIMESTAMPDIFF(QUARTER, placed, '2025-01-01'), TO_DAYS(placed), TIME_TO_SEC(placed) FROM orders ORDER BY id;
SELECT STR_TO_DATE('05/01/2013', '%m/%d/%Y'), STR_TO_DATE('May 1st, 99 1:02 pm', '%M %D, %y %h:%i %p'), STR_TO_DATE('x', '%Y'), STR_TO_DATE('20240102 03:04:05', '%Y%m%d %T'), FROM_UNIXTIME(1700000000), FROM_UNIXTIME(86400, '%Y/%j'), UNIX_TIMESTAMP('2024-01-01'), CONVERT_TZ('2024-01-01 12:00:00', '+00:00', '+05:30');
SELECT CURDATE() = DATE(NOW()), MICROSECOND(NOW()), COUNT(*) FROM orders WHERE placed < NOW() - INTERVAL 30 DAY AND shipped < CURRENT_DATE + INTERVAL 1 DAY;
-- Groups.
SELECT customer_id, GROUP_CONCAT(id ORDER BY id DESC), GROUP_CONCAT(DISTINCT qty > 2 ORDER BY 1 SEPARATOR ''), GROUP_CONCAT(id, ':', price ORDER BY id SEPARATOR '; '), GROUP_CONCAT(DISTINCT qty ORDER BY qty) FROM orders GROUP BY 1 ORDER BY 1;
SELECT AVG(qty), AVG(price), AVG(weight), SUM(price / qty), AVG(price / qty), ROUND(AVG(qty), 6), AVG(DISTINCT customer_id), COUNT(DISTINCT customer_id, shipped), ROUND(STD(qty), 3), ROUND(VARIANCE(qty), 2), ROUND(STDDEV_SAMP(weight), 3), MIN(price / 3) FROM orders;
SELECT AVG(qty), SUM(qty), COUNT(*), GROUP_CONCAT(id) FROM orders WHERE FALSE;
SELECT country, active, COUNT(*) FROM people GROUP BY country, active WITH ROLLUP;
SELECT YEAR(placed) AS y, MONTH(placed) m, SUM(qty) FROM orders GROUP BY y, 2 WITH ROLLUP;
SELECT IFNULL(customer_id, 'all') AS who, SUM(price) FROM orders GROUP BY customer_id WITH ROLLUP;
SELECT DATE_FORMAT(placed, '%Y') AS year, COUNT(*) AS n, SUM(qty) AS qty FROM orders GROUP BY year HAVING n > 1 OR year = '2021' OR qty = 3 ORDER BY qty DESC;
SELECT customer_id AS c, SUM(price) AS s, COUNT(*) AS n FROM orders GROUP BY c HAVING c > 1 ORDER BY s, -c;
SELECT id, qty * price AS amount FROM orders HAVING amount > 50 ORDER BY -amount;
SELECT id AS qty FROM orders ORDER BY -qty;
SELECT qty / 2 AS half, COUNT(*) FROM orders GROUP BY qty / 2 ORDER BY half;
SELECT DISTINCT qty / 3 * 2 FROM orders ORDER BY qty / 3 * 2;
-- Order and limits.
SELECT id FROM orders ORDER BY price, id LIMIT 1, 3;
SELECT id FROM orders ORDER BY price DESC LIMIT 18446744073709551615 OFFSET 4;
SELECT id FROM people ORDER BY FIELD(id, 3, 1) DESC, email IS NULL, id LIMIT 3;
-- Joins, subqueries and set operations.
SELECT p.id, o.id AS o FROM people p LEFT JOIN orders o ON o.customer_id = p.id AND o.qty > 5 ORDER BY 1, 2;
SELECT COUNT(*) FROM people a, people b JOIN orders o CROSS JOIN kinds RIGHT JOIN people c ON c.id = o.customer_id;
SELECT COUNT(*) FROM people a JOIN people b JOIN orders o ON o.customer_id = a.id STRAIGHT_JOIN people c ON c.id = b.id;
SELECT id, qty FROM people JOIN orders USE INDEX (by_date) USING (id) ORDER BY id;
SELECT COUNT(*) FROM people NATURAL LEFT JOIN orders;
SELECT id, (SELECT MAX(qty) FROM orders WHERE customer_id = p.id), EXISTS (SELECT 1 FROM orders WHERE customer_id = p.id), id NOT IN (SELECT customer_id FROM orders), id >= ALL (SELECT customer_id FROM orders) FROM people p ORDER BY id;
SELECT 1 AS n UNION SELECT 2 INTERSECT SELECT 3 UNION ALL SELECT 4 EXCEPT SELECT 5 ORDER BY n DESC;
(SELECT id FROM orders ORDER BY id DESC LIMIT 2) UNION ALL (SELECT id FROM people ORDER BY id LIMIT 1) ORDER BY id LIMIT 2;
(SELECT id FROM orders ORDER BY id DESC LIMIT 3) ORDER BY id LIMIT 2;
(SELECT id FROM orders ORDER BY id DESC LIMIT 3) ORDER BY id;
SELECT 1 AS n UNION ALL (SELECT id FROM orders UNION SELECT 20 ORDER BY 1 DESC LIMIT 2) ORDER BY n;
WITH RECURSIVE days (n, d) AS (SELECT 1, DATE '2024-02-28' UNION ALL SELECT n + 1, d + INTERVAL 1 DAY FROM days WHERE n < 3) SELECT * FROM days ORDER BY n;
WITH big AS (SELECT * FROM orders WHERE qty > 5) SELECT t.n FROM (SELECT COUNT(*) AS n FROM big) t;
SELECT id, ROW_NUMBER() OVER (ORDER BY price), RANK() OVER w, LAG(qty, 1) OVER w, AVG(qty) OVER (PARTITION BY customer_id), qty / SUM(qty) OVER () * 100 FROM orders WINDOW w AS (PARTITION BY customer_id ORDER BY id) ORDER BY id;
SELECT id, SUM(qty) OVER (ORDER BY id ROWS 1 PRECEDING), NTILE(2) OVER (ORDER BY id) FROM orders ORDER BY id;
-- What is easily misread.
SELECT NOT 1 = 2, !1 = 0, NOT 1 BETWEEN 2 AND 3, - 2 ^ 2, 2 * 3 ^ 1, 1 + 2 << 1, 1 | 2 & 4, 1 OR 0 AND 0, 1 XOR 1 OR 1, 7 DIV 2 * 2, 7 - 3 - 2, 1 < 2 = 1, 3 > 2 > 1, 2 = 2 IS NULL;
SELECT 5 BETWEEN 1 AND 9 AND 0, 1 = 2 IN (0), 1 IN (1) = 1, 2 = 1 BETWEEN 0 AND 1, 1 + 1 LIKE 2;
SELECT 1e2, .5, 5., 1.50, 007, 0.1 + 0.2, 0.1e0 + 0.2e0, 1.5 * 1.25, 18446744073709551615 DIV 10, -9223372036854775808, 10 % -3, -10 DIV 3;
SELECT '10' > '9', '10' > 9, '1.0' = 1, 2 IN ('2', 3);
SELECT COUNT(*) FROM orders WHERE qty > '2.5';
SELECT COUNT(*) FROM orders WHERE shipped < '2024-03-01 10:00:00';
SELECT COUNT(*) FROM orders WHERE placed >= '2024-01-01' AND placed BETWEEN '2020-1-1' AND '20300101';
SELECT 0b11 + 1, HEX(0x41), X'4142' = 'AB';
SELECT CONCAT(0x41, 'b');
SELECT COUNT(NULL), COUNT(0), COUNT(DISTINCT 1), SUM(1), SUM(DISTINCT qty), MAX(status), MIN(placed) FROM orders;
SELECT COUNT(*) FROM people a LEFT JOIN orders o JOIN people b ON b.id = o.customer_id ON a.id = b.id;
SELECT COUNT(*) FROM people a LEFT JOIN (orders o, people b) ON a.id = b.id AND b.id = o.customer_id;
SELECT COUNT(*) FROM people a JOIN people b LEFT JOIN orders o ON o.customer_id = a.id AND o.qty > 5;
SELECT COUNT(*) FROM people a, people b RIGHT JOIN orders o ON o.customer_id = b.id AND b.id = 1;
SELECT COUNT(*) FROM people a JOIN people b RIGHT JOIN orders o ON o.customer_id = b.id AND a.id = 1 AND b.id = 1;
SELECT 1 FROM DUAL WHERE 1 LIMIT 1 OFFSET 0;
WITH c AS (SELECT 1 AS n) (SELECT n FROM c) UNION ALL (SELECT n + 1 FROM c) ORDER BY 1;
SELECT 2 AS n UNION ALL SELECT 2 UNION SELECT 1 UNION ALL SELECT 1 ORDER BY n LIMIT 1, 5;
SELECT id FROM orders WHERE id IN ((SELECT MIN(id) FROM orders), 3) OR id = ANY (SELECT 4) ORDER BY (id) DESC;
SELECT id FROM orders WHERE NOT EXISTS (SELECT 1 FROM people WHERE id = customer_id AND active) ORDER BY id;
SELECT qty AS id, COUNT(*) FROM orders GROUP BY qty HAVING SUM(id) > 3 ORDER BY id;
SELECT id, FIRST_VALUE(qty) OVER (ORDER BY shipped, id), SUM(qty) OVER (ORDER BY price DESC RANGE UNBOUNDED PRECEDING), LAST_VALUE(id) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND 1 FOLLOWING) FROM orders ORDER BY id;
SELECT IF(0.4, 'y', 'n'), IF('a', 'y', 'n'), IF(NULL, 1, 2), CASE NULL WHEN NULL THEN 1 ELSE 0 END, GREATEST('a', 'b'), LEAST(2, 1.5), CONCAT(TRUE), CONCAT(1 > 0, 1.50), IFNULL(NULL, '007'), COALESCE(NULL, '1.50', 2);
SELECT id, IFNULL(qty, '0.5'), IF(qty > 2, qty, '007') FROM orders ORDER BY id;
SELECT REPLACE('a', '', 'b'), INSTR('a', ''), LEFT('abc', 1.5), REPEAT('a', 2.5), SUBSTRING('abc', 1.5), SPACE(2), LENGTH(123), CONCAT_WS(NULL, 'a'), UPPER(NULL), 'a\\b' LIKE 'a\\\\b', 'a%' LIKE 'a\%';
SELECT TIMESTAMPDIFF(MONTH, '2024-01-31', '2024-02-29'), DATEDIFF('2024-01-02 01:00:00', '2024-01-01 23:00:00'), '2024-03-31' - INTERVAL 1 MONTH, DATE_FORMAT(NULL, '%Y'), DAYOFWEEK('2024-01-07'), EXTRACT(DAY FROM '2024-01-07 10:00:00'), EXTRACT(SECOND FROM '2024-01-07 10:00:01.5');
SELECT CAST('2024-01-01 10:00:00.4' AS DATETIME), CAST(1.5 AS DECIMAL), CAST(1.5 AS CHAR), CAST(TRUE AS CHAR), CAST('1e2' AS DOUBLE);
-- Changes.
INSERT INTO people (id, FullName, active) VALUES (NULL, "Eve", TRUE), (NULL, 'Fay', DEFAULT);
INSERT IGNORE INTO people SET id = 1, fullname = 'again';
UPDATE orders o JOIN people p ON p.id = o.customer_id SET o.price = o.price / 3, o.weight = p.id WHERE p.country = 'IE';
DELETE o FROM people p JOIN orders o ON p.id = o.customer_id WHERE NOT p.active;
ALTER TABLE people ADD COLUMN score int NOT NULL DEFAULT -1, DROP COLUMN note, DROP INDEX email, ADD INDEX (score);
SELECT id, fullname, country, active, vip + 0, score FROM people ORDER BY id;
SELECT id, price, weight FROM orders ORDER BY id;
SET @saved = @@time_zone, time_zone = '+02:00';
SELECT FROM_UNIXTIME(0), HOUR(ts), DATE_FORMAT(ts, '%H'), ts + INTERVAL 1 DAY FROM kinds WHERE ts IS NOT NULL;
SET time_zone = @saved;
SELECT FROM_UNIXTIME(0);
