-- Cursors and prepared statements.

CREATE TABLE line AS SELECT n, 'line ' || n AS label FROM generate_series(1, 5) n;
DECLARE outside CURSOR FOR SELECT 1;

BEGIN;
DECLARE walk NO SCROLL CURSOR FOR SELECT * FROM line ORDER BY n;
DELETE FROM line WHERE n = 2;
FETCH 0 FROM walk;
FETCH walk;
FETCH RELATIVE 1 FROM walk;
MOVE 1 IN walk;
FETCH ABSOLUTE 5 FROM walk;
FETCH ALL FROM walk;
FETCH PRIOR FROM walk;
ROLLBACK;

BEGIN;
DECLARE roam SCROLL CURSOR FOR SELECT n FROM line ORDER BY n;
FETCH LAST FROM roam;
FETCH BACKWARD 2 FROM roam;
FETCH 0 FROM roam;
FETCH RELATIVE -2 FROM roam;
FETCH PRIOR FROM roam;
FETCH 7 FROM roam;
FETCH -1 FROM roam;
MOVE BACKWARD ALL IN roam;
FETCH ABSOLUTE -2 FROM roam;
FETCH ABSOLUTE 9 FROM roam;
FETCH BACKWARD ALL FROM roam;
DECLARE roam CURSOR FOR SELECT 1;
ROLLBACK;

BEGIN;
DECLARE kept CURSOR WITH HOLD FOR SELECT n FROM line ORDER BY n DESC;
DECLARE lost CURSOR FOR SELECT n FROM line;
SAVEPOINT s;
DECLARE undone CURSOR WITH HOLD FOR SELECT 1;
FETCH kept;
ROLLBACK TO s;
COMMIT;
TRUNCATE line;
FETCH 2 FROM kept;
FETCH lost;
FETCH undone;
CLOSE kept;
CLOSE kept;
CLOSE ALL;

PREPARE add (int) AS INSERT INTO line VALUES ($1, $2) RETURNING *;
EXECUTE add(1.6, 'two');
EXECUTE add(1 + 2, NULL);
EXECUTE add(1);
EXECUTE add('x', 'y');
EXECUTE add(true, 'y');
PREPARE add AS SELECT 1;
PREPARE above AS SELECT count(*) FROM line WHERE n > $1;
EXECUTE above(2);
DELETE FROM line;
EXECUTE above(2);
DEALLOCATE above;
EXECUTE above(2);
DEALLOCATE above;
PREPARE broken AS SELECT missing FROM line;
UNLISTEN *;
DEALLOCATE add;

-- An array that is known only when the statement runs.
PREPARE among AS SELECT n FROM generate_series(1, 5) n WHERE n = ANY ($1);
EXECUTE among ('{2,NULL,4}');
PREPARE beyond AS SELECT n, n <> ALL ($1), n::text = ANY ($2), n / 2.0 = ANY ($3) FROM generate_series(1, 3) n;
EXECUTE beyond ('{2}', '{1,x}', '{1.5,NULL}');
