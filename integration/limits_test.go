package integration

import (
	"fmt"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func TestDeepStatementsAreRefused(t *testing.T) {
	const terms = 300_000
	conn := connect(t, startServer(t).url)
	for _, sql := range []string{
		"SELECT 1" + strings.Repeat(" + 1", terms),
		"SELECT 1" + strings.Repeat("::int", terms),
		"SELECT 1" + strings.Repeat(" UNION ALL SELECT 1", terms),
		"SELECT " + strings.Repeat("(", terms) + "1" + strings.Repeat(")", terms),
	} {
		_, err := conn.Exec(t.Context(), sql)
		wantCode(t, err, sqlerr.StatementTooComplex)
	}
	wantValue(t, conn, "SELECT 1", 1)
}

func TestLongStatementsRun(t *testing.T) {
	list := func(format string, n int) string {
		items := make([]string, n)
		for i := range items {
			items[i] = fmt.Sprintf(format, i)
		}
		return strings.Join(items, ",")
	}
	conn := connect(t, startServer(t).url)
	execute(t, conn, "CREATE TABLE t (id int, note text)")
	execute(t, conn, "INSERT INTO t VALUES "+list("(%d, 'n%[1]d')", 100_000))
	wantValue(t, conn, "SELECT count(*) FROM t WHERE id IN ("+list("%d", 50_000)+")", 50_000)
	wantValue(t, conn, "SELECT count(*) FROM t WHERE note NOT IN ("+list("'n%d'", 50_000)+")", 50_000)
}
