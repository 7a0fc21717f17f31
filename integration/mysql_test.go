package integration

import (
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/simdsrv/simdsrv/integration/corpus"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

var mariadbSocket = flag.String("mariadb", "", "`socket` of a scratch MariaDB in UTC: rewrite testdata/mysql/queries.out from its answers")

func mysqlFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/mysql/" + name)
	check(t, err)
	return string(text)
}

func startMySQL(t *testing.T) *testServer {
	t.Helper()
	return startServer(t, func(s *setup) { s.engine.Dialect = "mysql" })
}

// askMariaDB returns each query after "> ", and then its rows.
func askMariaDB(t *testing.T, queries []corpus.Query) string {
	t.Helper()
	script := "DROP DATABASE IF EXISTS shop;\n" + mysqlFile(t, "dump.sql")
	for _, q := range queries {
		script += fmt.Sprintf("SELECT CONCAT('> ', UNHEX('%x'));\n%s\n", q.SQL, q.SQL)
	}
	cmd := exec.CommandContext(t.Context(), "mariadb", "--no-defaults", "--socket", *mariadbSocket, "--user=root",
		"--default-character-set=utf8mb4", "--batch", "--raw", "--skip-column-names", "--comments")
	cmd.Stdin, cmd.Stderr = strings.NewReader(script), t.Output()
	answers, err := cmd.Output()
	check(t, err)
	return string(answers)
}

// TestMySQLValues loads what mariadb-dump wrote, and compares the answers to queries with those that MariaDB gave.
func TestMySQLValues(t *testing.T) {
	var queries []corpus.Query // one a line, as PostgreSQL's rules for strings do not find their ends
	for i, line := range strings.Split(mysqlFile(t, "queries.sql"), "\n") {
		if strings.HasSuffix(line, ";") {
			queries = append(queries, corpus.Query{Line: i + 1, SQL: line})
		}
	}
	if *mariadbSocket != "" {
		check(t, os.WriteFile("testdata/mysql/queries.out", []byte(askMariaDB(t, queries)), 0o644))
	}
	want := strings.Split("\n"+mysqlFile(t, "queries.out"), "\n> ")[1:]
	if len(want) != len(queries) {
		t.Fatal("queries.sql has changed: record it with -mariadb")
	}
	// Each query is also kept as a view, whose text PostgreSQL's grammar reads, unless it names an alias unclearly.
	for _, mode := range []string{"query", "view"} {
		t.Run(mode, func(t *testing.T) {
			conn := connect(t, startMySQL(t).url).PgConn()
			check(t, conn.Exec(t.Context(), mysqlFile(t, "dump.sql")).Close())
			runner := corpus.NewRunner(conn, corpus.Simple)
			for i, q := range queries {
				got := q.SQL
				if mode == "view" && strings.HasPrefix(q.SQL, "SELECT") {
					err := conn.Exec(t.Context(), "DROP VIEW IF EXISTS kept; CREATE VIEW kept AS "+q.SQL).Close()
					if err == nil {
						q.SQL = "SELECT * FROM kept"
					} else if !strings.Contains(err.Error(), "either a column or an alias") {
						t.Errorf("line %d as a view: %v", q.Line, err)
					}
				}
				outcome, err := runner.Run(t.Context(), q)
				check(t, err)
				for _, result := range outcome.Results {
					for _, row := range result.Rows {
						got += "\n" + strings.ReplaceAll(strings.Join(row, "\t"), corpus.Null, "NULL")
					}
				}
				if got += outcome.Message; got != strings.TrimSuffix(want[i], "\n") {
					t.Errorf("line %d: got\n%s\nwant%s", q.Line, got, strings.TrimPrefix(want[i], queries[i].SQL))
				}
			}
		})
	}
}

// TestMySQLDumpThroughPsql relies on psql finding the ends of strings with backslashes in them.
func TestMySQLDumpThroughPsql(t *testing.T) {
	s := startServer(t)
	got := psql(t, s.addr, "\\set ON_ERROR_STOP\n\\set QUIET\n\\pset tuples_only\nSET client_min_messages = warning; SET sql_dialect = mysql;\n"+
		mysqlFile(t, "dump.sql")+mysqlFile(t, "dump8.sql")+`
SELECT FullName FROM shop.people WHERE id = 1;
INSERT INTO items (label) VALUES ('next');
SELECT id, label, HEX(picture), sold, specs->>'$.size', made FROM items ORDER BY id;
SELECT * FROM labels ORDER BY 1;
SHOW TABLES LIKE 'it%';
DESCRIBE labels;
SET sql_dialect = 'postgres';
SELECT 'a\', col_description('shop.people'::regclass, 2), current_setting('TimeZone');
`)
	want := `Ann O'Neil
1|it's; \ "a"|5C27|1|L|2024-01-02 03:04:05+00
2|plain||0||
40|next||0||
IT'S; \ "A"
NEXT
PLAIN
items
loud|text|YES|
a\|as it's printed|UTC
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestDialectsAreSeparate(t *testing.T) {
	conn := connect(t, startServer(t).url)
	fails := func(sql string, want sqlerr.Code) {
		t.Helper()
		wantCode(t, conn.PgConn().Exec(t.Context(), sql).Close(), want)
	}
	value := func(sql, want string) {
		t.Helper()
		results, err := conn.PgConn().Exec(t.Context(), sql).ReadAll()
		check(t, err)
		if got := results[0].FieldDescriptions[0].Name + "=" + string(results[0].Rows[0][0]); got != want {
			t.Errorf("%s gives %s, want %s", sql, got, want)
		}
	}
	value("SELECT 7/2", "?column?=3")
	fails("SELECT 7 DIV 2", sqlerr.SyntaxError)
	fails("SET sql_dialect = oracle", sqlerr.InvalidParameterValue)
	execute(t, conn, "CREATE TABLE flags AS SELECT true AS up; SET sql_dialect = 'mysql'")
	value("SELECT 7/2", "7/2=3.5000")
	value("SELECT COUNT(*) AS `Rows Up` FROM flags WHERE up AND up = TRUE ORDER BY `rows up`", "Rows Up=1")
	value("SELECT @@sql_dialect", "@@sql_dialect=mysql")
	fails("SELECT 1::text", sqlerr.SyntaxError)
	fails("SELECT * FROM flags FULL JOIN flags b ON TRUE", sqlerr.FeatureNotSupported)
	fails("SELECT "+strings.Repeat("1+", 100_000)+"1", sqlerr.StatementTooComplex)
	for _, sql := range []string{"SELECT ? + 1 FROM flags WHERE up = ? LIMIT ?", "SELECT $1 + 1 FROM flags WHERE up = $2 LIMIT $3"} {
		result := conn.PgConn().ExecParams(t.Context(), sql, [][]byte{[]byte("4"), []byte("1"), []byte("1")}, nil, nil, nil).Read()
		if check(t, result.Err); string(result.Rows[0][0]) != "5" {
			t.Errorf("%s gives %s", sql, result.Rows)
		}
	}
	for _, sql := range []string{"BEGIN", "SET sql_dialect = DEFAULT", "SELECT 1::text", "ROLLBACK"} {
		check(t, conn.PgConn().Exec(t.Context(), sql).Close())
	}
	value("SELECT 7 DIV 2 AS n", "n=3")
}

// TestDefinitionsCrossDialects makes definitions in MySQL's dialect, and uses them from PostgreSQL's, also
// after pg_dump has carried them to another server.
func TestDefinitionsCrossDialects(t *testing.T) {
	s := startMySQL(t)
	psql(t, s.addr, "CREATE TABLE `Select` (n int DEFAULT 7 CHECK (n DIV 2 < 10), s varchar(9) DEFAULT 'a\\\\b\\'', d datetime DEFAULT NOW());"+
		"CREATE VIEW v AS SELECT n/2 AS half, IF(n, CONCAT(s, \"!\"), NULL) AS s, d <= NOW() AS past FROM `select` LIMIT 0, 5;")
	host, port, err := net.SplitHostPort(s.addr)
	check(t, err)
	cmd := exec.CommandContext(t.Context(), "pg_dump", "--no-owner", "-h", host, "-p", port, "-U", "postgres")
	cmd.Env, cmd.Stderr = []string{"PATH=" + os.Getenv("PATH"), "PGOPTIONS=-c sql_dialect=postgres"}, t.Output()
	dump, err := cmd.Output()
	check(t, err)
	restored := startServer(t)
	psql(t, restored.addr, "\\set ON_ERROR_STOP\n"+string(dump))
	for _, conn := range []*pgx.Conn{connect(t, s.url+"&sql_dialect=postgres"), connect(t, restored.url)} {
		execute(t, conn, `INSERT INTO "select" DEFAULT VALUES`)
		wantValue(t, conn, "SELECT concat_ws(' ', half, s, past) FROM v", `3.5000 a\b'! 1`)
		_, err := conn.Exec(t.Context(), `INSERT INTO "select" (n) VALUES (20)`)
		wantCode(t, err, sqlerr.CheckViolation)
	}
}
