package integration

import (
	"strings"
	"testing"
)

// TestScanStrategies checks that each way to scan is taken when it is forced, and gives the same answer.
func TestScanStrategies(t *testing.T) {
	conn := connect(t, startServer(t).url)
	execute(t, conn, `SET simdsrv.dictionary_codes = packed;
		CREATE TABLE t AS SELECT i % 100 AS a, i % 7 AS b, (i % 5)::text AS c FROM generate_series(0, 69999) AS i`)
	const query = "SELECT sum(b + length(c)) FROM t WHERE a < 90 AND (a < 30 OR c = '1')"
	for _, c := range []struct{ setting, shown string }{
		{"scan_strategy = bitmap", "predicate tree"},
		{"scan_strategy = auto", "dictionary_codes=packed"},
		{"scan_strategy = direct", "scan_strategy=direct"},
		{"scan_strategy = indirect", "scan_strategy=indirect"},
		{"refill_strategy = divergent", "refill_strategy=divergent, lane utilization"},
		{"refill_strategy = partial", "refill_strategy=partial, lane utilization"},
		{"refill_strategy = buffered", "refill_strategy=buffered, lane utilization"},
		{"refill_strategy = materialize", "refill_strategy=materialize, lane utilization 100%"},
	} {
		execute(t, conn, "RESET ALL; SET simdsrv."+c.setting)
		wantValue(t, conn, query, int64(42*700*4))
		if plan := explainAnalyze(t, conn, query); !strings.Contains(plan, c.shown) || !strings.Contains(plan, "actual rows=29400 ") {
			t.Errorf("with %s the plan lacks %q or its rows:\n%s", c.setting, c.shown, plan)
		}
	}
}
