package integration

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/tuning"
)

func explainAnalyze(t *testing.T, conn *pgx.Conn, query string) string {
	t.Helper()
	rows, err := conn.Query(t.Context(), "EXPLAIN ANALYZE "+query, pgx.QueryExecModeSimpleProtocol)
	check(t, err)
	lines, err := pgx.CollectRows(rows, pgx.RowTo[string])
	check(t, err)
	return strings.Join(lines, "\n")
}

// TestEveryAlgorithmIsReached forces each in turn, and looks for it in the plan and in the metrics.
func TestEveryAlgorithmIsReached(t *testing.T) {
	s := startServer(t)
	conn := connect(t, s.url)
	execute(t, conn, `CREATE TABLE facts AS SELECT i * 7 % 3000 AS k, i % 10 AS v FROM generate_series(0, 29999) AS i;
		CREATE TABLE keys AS SELECT i * 2 AS k, i % 500 AS g FROM generate_series(0, 999) AS i`)
	const query = `SELECT sum(n)::bigint FROM (
		SELECT count(*) * row_number() OVER (ORDER BY g) AS n FROM facts JOIN keys USING (k) WHERE v < 9 GROUP BY g) AS ranked`
	// These choices arise only under another.
	needs := map[string]string{
		"refill_lanes":       "SET simdsrv.refill_strategy = buffered; SET simdsrv.join_table = linear",
		"partition_strategy": "SET simdsrv.join_strategy = partitioned",
	}
	for _, setting := range tuning.Settings() {
		switch setting.Name {
		case "refill_threshold", "aggregate_load", "dictionary_codes":
			continue // They choose no algorithm of a query.
		case "refill_strategy", "refill_lanes":
			if kernels.Best() == kernels.Portable {
				continue // A scalar probe has no lanes.
			}
		}
		for _, value := range setting.Values {
			execute(t, conn, fmt.Sprintf("RESET ALL; SET simdsrv.%s = %s; %s", setting.Name, value, needs[setting.Name]))
			wantValue(t, conn, query, int64(20*500*501/2))
			if plan := explainAnalyze(t, conn, query); !strings.Contains(plan, setting.Name+"="+value) {
				t.Errorf("the plan lacks %s=%s:\n%s", setting.Name, value, plan)
			}
			if s.metric(t, fmt.Sprintf("simdsrv_strategies_total{setting=%q,value=%q}", setting.Name, value)) == 0 {
				t.Errorf("the metrics do not count %s=%s", setting.Name, value)
			}
		}
	}
	active, all := s.metric(t, `simdsrv_active_lanes_total{operator="join"}`), s.metric(t, `simdsrv_lanes_total{operator="join"}`)
	if kernels.Best() != kernels.Portable && (active == 0 || active >= all) {
		t.Errorf("%v of the joins' %v lanes were active", active, all)
	}
}

func TestJoinPartitionsOnlyEvenSidesByDefault(t *testing.T) {
	if testing.Short() {
		t.Skip("large tables")
	}
	conn := connect(t, startServer(t).url)
	execute(t, conn, fmt.Sprintf(`CREATE TABLE few AS SELECT i::bigint << 20 AS k FROM generate_series(1, %d) AS i;
		CREATE TABLE many AS SELECT k FROM few, generate_series(1, 4)`, tuning.EvenPartitionedJoinRows))
	for table, want := range map[string]tuning.Join{"few": tuning.JoinPartitioned, "many": tuning.JoinShared} {
		plan := explainAnalyze(t, conn, "SELECT max(a.k + b.k) FROM few AS a JOIN "+table+" AS b ON a.k = b.k")
		if !strings.Contains(plan, "join_strategy="+string(want)) {
			t.Errorf("the join with %s is not %s:\n%s", table, want, plan)
		}
	}
}
