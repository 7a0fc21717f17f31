package engine

import (
	"strings"
	"testing"
)

func TestLargeStatementsLeaveRoomForSmallOnes(t *testing.T) {
	e := newEngine(t, 64<<20)
	c := connect(t, e)
	c.must("CREATE TABLE t AS SELECT i FROM generate_series(1, 1000) AS g (i)")
	hog := e.shared.Pool.NewAccount()
	defer hog.Close()
	for bytes := int64(64 << 20); bytes > 0; bytes /= 2 {
		hog.TryCharge(bytes)
	}
	c.want("SELECT count(DISTINCT i % 10) FROM t", "10")
	c.want("DELETE FROM t WHERE i = 1", "DELETE 1")
	c.want("SELECT length(repeat('x', 5000000))", "53200")
}

func TestLargeResultsArriveWhole(t *testing.T) {
	c := connect(t, newEngine(t, 1<<30))
	got := c.ask("SELECT i, nullif(repeat('x', i % 3 * i * 100000), '') FROM generate_series(1, 8) AS g (i)")
	var want []string
	for i := 1; i <= 8; i++ {
		want = append(want, string(rune('0'+i))+"|"+strings.Repeat("x", i%3*i*100000))
	}
	if got != strings.Join(want, " ") {
		t.Errorf("got %d bytes in %d rows", len(got), len(c.rows))
	}
}

// Segments that their text has cut short are not joined, or each insert and each round of maintenance would try.
func TestWideRowsAreLeftAlone(t *testing.T) {
	e := newEngine(t, 1<<30)
	c := connect(t, e)
	c.must("CREATE TABLE t AS SELECT ('1' || repeat(' ', 10000000))::json AS v FROM generate_series(1, 6)")
	first := e.store.Committed().Database("postgres").Table("public", "t").Segments[0].Columns[0]
	c.must("INSERT INTO t SELECT v FROM t LIMIT 2")
	c.must("INSERT INTO t SELECT NULL FROM generate_series(1, 40000)")
	if err := e.maintain(t.Context()); err != nil {
		t.Fatal(err)
	}
	if table := e.store.Committed().Database("postgres").Table("public", "t"); table.Untidy() || table.Segments[0].Columns[0] != first {
		t.Errorf("the %d segments are untidy, or the first has been rewritten", len(table.Segments))
	}
}
