-- COPY in text and CSV form, in and out. Text data is separated by tabs.

CREATE TABLE feed (id int NOT NULL, note text, amount numeric(8,2) DEFAULT 9.99, day date, ok boolean);

-- \N is NULL; an empty field is an empty string; backslash escapes are decoded.
COPY feed FROM STDIN;
1	plain	1.5	2024-01-01	t
2	\N	\N	\N	\N
3		-0.005	1999-12-31	false
4	tab\there\nnew line \\N	100	2024-02-29	yes
5	"日本語", 🙂	1e2	2000-01-01	0
\.

SELECT *, length(note) FROM feed ORDER BY id;

-- In CSV an unquoted empty field is NULL and a quoted one is not.
COPY feed FROM STDIN WITH (FORMAT csv, HEADER true);
id,note,amount,day,ok
6,,,,
7,"","2.50","2024-03-01",true
8,"comma, and ""quotes""",3,2024-03-02,f
9,"first line

third line",4,2024-03-03,t
10, back\slash ,5,2024-03-04,t
\.

SELECT *, note IS NULL FROM feed WHERE id > 5 ORDER BY id;

-- Columns left out take their defaults.
COPY feed (note, id) FROM STDIN WITH (FORMAT csv, DELIMITER ';', NULL 'NA');
NA;11
"NA";12
a,b;13
\.

-- The older option syntax.
COPY feed (id, note) FROM STDIN DELIMITER '|' NULL '';
14|
15|a\|b
\.

COPY feed FROM STDIN;
\.

SELECT id, note, amount FROM feed WHERE id > 10 ORDER BY id;

-- error 22P02: a bad value, and the good row before it is not kept
COPY feed (id, note) FROM STDIN WITH (FORMAT csv);
20,good
twenty-one,bad
\.

-- error 22P04: too many fields
COPY feed (id, note) FROM STDIN WITH (FORMAT csv);
22,one,two
\.

-- error 22P04: too few fields
COPY feed (id, note) FROM STDIN;
23
\.

-- error 23502: NULL in a NOT NULL column
COPY feed (id, note) FROM STDIN WITH (FORMAT csv);
,no id
\.

-- error 42P01: no such table
COPY missing FROM STDIN;
1
\.

CREATE TABLE rich (nums int[], doc jsonb, at timestamptz);

COPY rich FROM STDIN WITH (FORMAT csv);
"{1,NULL}","{""k"": ""a,b""}",2024-06-01 12:00+02
\.

SELECT * FROM rich;

SELECT count(*), max(id) FROM feed;

COPY feed TO STDOUT;

COPY (SELECT * FROM feed ORDER BY id) TO STDOUT WITH (FORMAT csv, HEADER);

COPY (SELECT note, id * 2 AS "twice, id" FROM feed ORDER BY id) TO STDOUT WITH (FORMAT csv, HEADER, DELIMITER '|',
  NULL 'NA', FORCE_QUOTE (note));
