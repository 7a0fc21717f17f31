package mysql

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// failure returns the error of a text, or of its first refused statement.
func failure(sql string) error {
	statements, err := Parse(sql)
	for _, s := range statements {
		if refused, ok := s.(*ast.Refused); ok {
			return refused.Err
		}
	}
	return err
}

func TestFailures(t *testing.T) {
	const long = 100_000
	for want, texts := range map[sqlerr.Code][]string{
		"":                 {"SELECT 1" + strings.Repeat(" OR 1", long/2), "SELECT 1" + strings.Repeat("/**/", long), "SELECT * FROM a AS full JOIN b"},
		sqlerr.SyntaxError: {"SELECT 1::text", "SELECT 'a", "SELECT /* a", "SELECT * FROM (SELECT 1)"},
		sqlerr.FeatureNotSupported: {
			"SELECT * FROM a FULL JOIN b ON x", "SELECT * FROM a full/**/outer join b ON x", "SELECT @a", "SELECT soundex('a')",
			"SELECT 1 FROM t FOR UPDATE", "REPLACE INTO t VALUES (1)", "UPDATE t SET a = 1, b = a", "DELETE FROM t LIMIT 1",
			"SET autocommit = 0", "SET sql_mode = 'ANSI_QUOTES'",
		},
		sqlerr.StatementTooComplex: {
			"SELECT 1" + strings.Repeat("+1", long), "SELECT " + strings.Repeat("(", long), "SELECT 1" + strings.Repeat(" UNION SELECT 1", 2*MaxDepth),
			"SELECT 1 FROM t" + strings.Repeat(",t", 4*long), "SELECT 1 FROM t" + strings.Repeat(" JOIN t", long),
			"SELECT " + strings.Repeat("least(1,", 60) + "1" + strings.Repeat(")", 60),
		},
	} {
		for _, sql := range texts {
			var got sqlerr.Code
			if err := failure(sql); err != nil {
				got = sqlerr.From(err).Code
			}
			if got != want {
				t.Errorf("%.60s: got %q, want %q", sql, got, want)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("SELECT a/2, IF(b, 'x', \"y\") c FROM `t` JOIN u USING (a) GROUP BY 1 WITH ROLLUP HAVING c LIMIT 1, 2")
	f.Add("CREATE TABLE t (a int AUTO_INCREMENT, b enum('x') DEFAULT 'x', KEY (a)); /*!40101 SET @a = @@time_zone */")
	f.Add("CREATE VIEW v AS SELECT d + INTERVAL 1 DAY, sum(x) OVER (ROWS 1 PRECEDING) FROM t UNION (SELECT 1, 2)")
	f.Fuzz(func(t *testing.T, sql string) {
		if err := failure(sql); err != nil && sqlerr.From(err).Code == sqlerr.InternalError {
			t.Fatal(err)
		}
	})
}
