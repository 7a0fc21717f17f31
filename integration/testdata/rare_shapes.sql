-- Shapes of query that random testing turned up.
CREATE TABLE l (a int, b int, s text);
INSERT INTO l VALUES (1, 1, 'x'), (2, 5, 'y'), (2, NULL, 'x'), (NULL, 2, NULL), (4, 0, 'z');
CREATE TABLE r (a int, c int);
INSERT INTO r VALUES (1, 1), (2, 2), (2, 9), (3, 3), (NULL, NULL);

-- A subquery in the condition of a full join may use both sides.
SELECT * FROM l FULL JOIN r ON l.a = r.a AND l.b >= ALL (SELECT x.c FROM r x WHERE x.c <= r.c);
SELECT * FROM l FULL JOIN r ON l.a = r.a AND EXISTS (SELECT FROM r x WHERE x.a = l.b AND x.c = r.c);
SELECT o.a, (SELECT count(*) FROM l FULL JOIN (SELECT * FROM r WHERE c > o.a) r ON l.a = r.a AND l.b NOT IN (SELECT r.c + o.a)) FROM r o;

-- The same subquery as a DISTINCT aggregate's argument and its order.
SELECT string_agg(DISTINCT (SELECT max(s) FROM l WHERE l.a = r.a), ',' ORDER BY (SELECT max(s) FROM l WHERE l.a = r.a) DESC) FROM r;

-- error 42803
SELECT max(a) FILTER (WHERE grouping(a) = 0) OVER () FROM l GROUP BY a;

SELECT num_nulls(a, b, s), num_nonnulls(a, b, s), num_nulls(NULL, 'x') FROM l;

-- A subquery's array is searched as a list.
SELECT a, a = ANY (ARRAY(SELECT c FROM r)), a = ANY (ARRAY(SELECT c FROM r WHERE c > 1)), a <> ALL (ARRAY(SELECT c FROM r WHERE c > 99)) FROM l;
