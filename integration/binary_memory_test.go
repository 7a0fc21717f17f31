package integration

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (b binary) testResidentPeak(t *testing.T) {
	if runtime.GOOS != "linux" || testing.Short() {
		t.Skip("this takes seconds, and Linux's /proc")
	}
	const limit = 256 << 20
	p := b.start(t, nil, "--memory-limit", fmt.Sprint(limit), "--threads", "2")
	conn, other := connect(t, urlOf(p.addr)), connect(t, urlOf(p.addr))
	run := func(sql string, want sqlerr.Code) {
		t.Helper()
		results := conn.PgConn().Exec(t.Context(), sql)
		for results.NextResult() {
			_, _ = results.ResultReader().Close() // the last Close repeats the error
		}
		if err := results.Close(); want == "" {
			check(t, err)
		} else {
			wantCode(t, err, want)
		}
		wantValue(t, other, "SELECT count(DISTINCT i % 10) FROM generate_series(1, 1000) AS g (i)", 10)
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
		check(t, err)
		var peak int
		_, line, _ := strings.Cut(string(status), "VmHWM:")
		if _, err := fmt.Sscan(line, &peak); err != nil || peak<<10 > limit*5/4 {
			t.Fatalf("%.80s: the peak is %d MiB (%v)", sql, peak>>10, err)
		}
	}
	const rows = "SELECT i * 2654435761 % 1000000000039 AS k, i::float8 AS f FROM generate_series(1::bigint, 5000000) AS g (i)"
	run("CREATE TABLE t AS "+rows, "")
	for _, sql := range []string{
		"CREATE TABLE u AS SELECT i || repeat('x', 1000) FROM generate_series(1, 1000000) AS g (i)",
		"SELECT sum(a.f + b.f) FROM (TABLE t UNION ALL TABLE t) AS a JOIN (TABLE t UNION ALL TABLE t) AS b USING (k)",
		"SELECT * FROM (TABLE t UNION ALL TABLE t) AS a ORDER BY k",
		"SELECT length(repeat('x', 120000000) || 'y')",
		"SELECT repeat('x', 100000000)",
		"SELECT ('[' || repeat('1,', 5000000) || '1]')::jsonb IS NULL",
		"SELECT 1 IN (" + strings.Repeat("1,", 1000000) + "1)",
		"SELECT '" + strings.Repeat("x", 70000000) + "'",
		`DECLARE c CURSOR FOR TABLE t; UPDATE t SET f = f + 1; DECLARE d CURSOR FOR TABLE t; UPDATE t SET f = f + 1;
			DECLARE e CURSOR FOR TABLE t; UPDATE t SET f = f + 1`,
	} {
		run(sql, sqlerr.OutOfMemory)
	}
	run("SELECT repeat('x', 200000) FROM generate_series(1, 1000)", "")
	run("UPDATE t SET f = f + 1", "")
}
