package integration

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// TestCellJoinSettings joins a diamond with a grid of points. In it, k*(k+1)*2 + 1 are within k steps of the center.
func TestCellJoinSettings(t *testing.T) {
	conn := connect(t, startServer(t).url)
	execute(t, conn, `CREATE TABLE zones AS SELECT polygon '((50,0),(0,50),(-50,0),(0,-50))' AS area;
		CREATE TABLE trips AS SELECT x::float8, y::float8 FROM generate_series(-60, 60) x, generate_series(-60, 60) y`)
	const join, exact = " FROM trips JOIN zones ON area @> point(x, y)", int64(50*51*2 + 1)
	for _, strategy := range []string{"divergent", "partial", "buffered", "materialize"} {
		execute(t, conn, "SET simdsrv.refill_strategy = "+strategy)
		wantValue(t, conn, "SELECT count(*)"+join, exact)
		plan := explainAnalyze(t, conn, "SELECT count(*)"+join)
		if !strings.Contains(plan, "Cell Tree Join") || kernels.Best() != kernels.Portable && !strings.Contains(plan, "refill_strategy="+strategy) {
			t.Errorf("the plan lacks the join or the strategy %s:\n%s", strategy, plan)
		}
	}

	execute(t, conn, "SET simdsrv.polygon_tolerance = 10")
	wantValue(t, conn, "SELECT count(*) FILTER (WHERE abs(x) + abs(y) <= 50)"+join, exact)
	wantValue(t, conn, "SELECT max(area <-> point(x, y)) BETWEEN 0.1 AND 10"+join, true)
	for _, bad := range []string{"-1", "NaN", "Infinity", "near"} {
		_, err := conn.Exec(t.Context(), "SET simdsrv.polygon_tolerance = '"+bad+"'")
		wantCode(t, err, sqlerr.InvalidParameterValue)
	}
}

func TestManualsGeometryExample(t *testing.T) {
	manual, err := os.ReadFile("../docs/sql.md")
	check(t, err)
	example := regexp.MustCompile("(?s)## Points and polygons\n.*?```sql\n(.*?)```\n\n\\| name \\| trips \\|\n.*?\n(.*?)\n\n").FindStringSubmatch(string(manual))
	if example == nil {
		t.Fatal("docs/sql.md lacks the example")
	}
	results, err := connect(t, startServer(t).url).PgConn().Exec(t.Context(), example[1]).ReadAll()
	check(t, err)
	var rows []string
	for _, row := range results[len(results)-1].Rows {
		rows = append(rows, "| "+string(row[0])+" | "+string(row[1])+" |")
	}
	if got := strings.Join(rows, "\n"); got != example[2] {
		t.Errorf("the example gives:\n%s", got)
	}
}
