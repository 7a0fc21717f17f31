package integration

import (
	"fmt"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// flood has a result that no socket buffer holds.
const flood = "SELECT i, 'some text to fill the buffers' FROM generate_series(1, 1000000000000) AS g (i)"

func sendCancel(t *testing.T, addr string, request *pgproto3.CancelRequest) {
	t.Helper()
	c := dial(t, addr)
	c.send(request)
	c.expect("closed")
}

func (s *testServer) awaitConnections(t *testing.T, n float64) {
	t.Helper()
	eventually(t, fmt.Sprint(n, " connections"), func() bool { return s.metric(t, "simdsrv_connections") == n })
}

func TestCancel(t *testing.T) {
	s := startServer(t, func(s *setup) { s.server.MaxConnections = 1 })
	c, request := logIn(t, s.addr)
	sendCancel(t, s.addr, request) // to an idle connection
	c.send(&pgproto3.Query{String: "CREATE TABLE t (id int)"})
	c.expect("CREATE TABLE; Ready I")

	c.send(&pgproto3.Query{String: "CREATE TABLE u AS " + endless}) // which describes no rows, however late the cancel comes
	eventually(t, "the cancel to find the statement", func() bool {
		sendCancel(t, s.addr, request)
		return s.metric(t, `simdsrv_errors_total{class="57"}`) == 1
	})
	c.expect("ERROR 57014; Ready I")

	c.send(&pgproto3.Query{String: "COPY t FROM STDIN"}, copyData("1\n"))
	c.expect("CopyInResponse")
	sendCancel(t, s.addr, &pgproto3.CancelRequest{ProcessID: request.ProcessID, SecretKey: []byte("wrong")})
	c.send(&pgproto3.CopyDone{})
	c.expect("COPY 1; Ready I")

	// The COPY waits in the middle of a message.
	c.send(&pgproto3.Query{String: "COPY t FROM STDIN"})
	c.write("d\x00\x00\x00\x082\n")
	c.expect("CopyInResponse")
	sendCancel(t, s.addr, request)
	c.expect("ERROR 57014; Ready I")
	c.write("3\n")
	c.send(&pgproto3.CopyDone{}, &pgproto3.Query{String: "SELECT id FROM t"})
	c.expect(`Columns[id:23:0]; Row["1"]; SELECT 1; Ready I`)
}

func TestDroppedConnection(t *testing.T) {
	s := startServer(t)
	conn := connect(t, s.url)
	execute(t, conn, "CREATE TABLE t (id int)")
	for name, c := range map[string]step{
		"idle":        query("BEGIN; INSERT INTO t VALUES (1)", "BEGIN; INSERT 0 1; Ready T"),
		"computing":   {messages{&pgproto3.Query{}, &pgproto3.Query{String: "INSERT INTO t VALUES (1); " + endless}}, "EmptyQueryResponse; Ready I"},
		"sending":     query("INSERT INTO t VALUES (1); "+flood, "INSERT 0 1"),
		"during COPY": {messages{&pgproto3.Query{String: "COPY t FROM STDIN"}, copyData("1\n")}, "CopyInResponse"},
		"after COPY": {
			messages{&pgproto3.Query{String: "COPY t FROM STDIN; " + endless}, copyData("1\n"), &pgproto3.CopyDone{}}, "CopyInResponse",
		},
	} {
		t.Run(name, func(t *testing.T) {
			client, _ := logIn(t, s.addr)
			client.send(c.send...)
			client.expect(c.want)
			check(t, client.socket.Close())
			s.awaitConnections(t, 1)
			wantValue(t, conn, "SELECT count(*) FROM t", 0)
			if held := s.metric(t, "simdsrv_query_memory_bytes"); held != 0 {
				t.Errorf("%v bytes are still reserved", held)
			}
		})
	}
}

func TestStalledClientHoldsUpNobody(t *testing.T) {
	s := startServer(t, func(s *setup) { s.engine.Threads = 1 })
	for range 3 {
		stalled, _ := logIn(t, s.addr)
		stalled.send(&pgproto3.Query{String: flood})
		stalled.expect("Columns[i:20:0 ?column?:25:0]")
	}
	wantValue(t, connect(t, s.url), "SELECT count(*) FROM generate_series(1, 3000000)", 3000000)
}

func TestShutdown(t *testing.T) {
	s := startServer(t)
	silent := dial(t, s.addr)
	idle, _ := logIn(t, s.addr)
	copying, _ := logIn(t, s.addr)
	copying.send(&pgproto3.Query{String: "CREATE TABLE t (id int); COPY t FROM STDIN"})
	copying.expect("CREATE TABLE; CopyInResponse")
	busy, _ := logIn(t, s.addr)
	busy.send(&pgproto3.Parse{Query: endless}, &pgproto3.Bind{}, &pgproto3.Flush{}, &pgproto3.Execute{})
	busy.expect("ParseComplete; BindComplete")
	stalled, _ := logIn(t, s.addr)
	stalled.send(&pgproto3.Query{String: flood})
	stalled.expect("Columns[i:20:0 ?column?:25:0]")

	s.stop()
	for _, c := range []*rawClient{silent, idle, copying, busy} {
		c.expect("FATAL 57P01; closed")
	}
}

func TestMemoryLimit(t *testing.T) {
	s := startServer(t, func(s *setup) { s.engine.MemoryLimit = 32 << 20 })
	conn := connect(t, s.url)
	const many = "SELECT i * 7919 % 1000000007 AS k FROM generate_series(1::bigint, 100000000) AS g (i)"
	for _, sql := range []string{
		"SELECT count(DISTINCT k) FROM (" + many + ") AS m",
		"SELECT k FROM (" + many + ") AS m ORDER BY k OFFSET 99999999",
		"SELECT count(*) FROM (" + many + ") AS a JOIN (" + many + ") AS b USING (k)",
		"CREATE TABLE big AS " + many,
	} {
		_, err := conn.Exec(t.Context(), sql)
		wantCode(t, err, sqlerr.OutOfMemory)
		if held := s.metric(t, "simdsrv_query_memory_bytes") + s.metric(t, "simdsrv_table_bytes"); held != 0 {
			t.Errorf("%v bytes are still reserved after %s", held, sql)
		}
	}
	wantValue(t, conn, "SELECT count(DISTINCT i) FROM generate_series(1, 1000) AS g (i)", 1000)
}

func TestManyConnections(t *testing.T) {
	const clients = 200
	s := startServer(t)
	conn := connect(t, s.url)
	execute(t, conn, "CREATE TABLE t (id int)")
	conns := make([]*pgx.Conn, clients)
	for i := range conns {
		conns[i] = connect(t, s.url)
	}
	var running sync.WaitGroup
	for i, conn := range conns {
		running.Go(func() {
			var mine int
			_, err := conn.Exec(t.Context(), "INSERT INTO t VALUES ($1)", i)
			if err == nil {
				err = conn.QueryRow(t.Context(), "SELECT count(*) FROM t WHERE id = $1", i).Scan(&mine)
			}
			if mine != 1 {
				t.Errorf("client %d sees %d rows of its own: %v", i, mine, err)
			}
		})
	}
	running.Wait()
	wantValue(t, conn, "SELECT count(DISTINCT id) FROM t", clients)
}

func TestMetricsFollowTheWork(t *testing.T) {
	s := startServer(t)
	conn := connect(t, s.url)
	execute(t, conn, "CREATE TABLE t AS SELECT i FROM generate_series(1, 300000) AS g (i)")
	wantValue(t, conn, "SELECT sum(i % 2) FROM t WHERE i <= 1000", 500)
	_, err := conn.Exec(t.Context(), "SELECT 1 / 0")
	wantCode(t, err, sqlerr.DivisionByZero)

	for series, want := range map[string]float64{
		`simdsrv_queries_total{command="SELECT"}`: 2, "simdsrv_query_duration_seconds_count": 3,
		`simdsrv_errors_total{class="22"}`: 1, "simdsrv_connections": 1, "simdsrv_memory_limit_bytes": 2 << 30,
		"simdsrv_scanned_rows_total": 1000, "simdsrv_scanned_bytes_total": 1000, "simdsrv_scanned_segments_total": 1,
		"simdsrv_pruned_segments_total": 4, "simdsrv_table_bytes": 300000, `simdsrv_operator_seconds_total{operator="scan"}`: 1e-9,
	} {
		if got := s.metric(t, series); got < want {
			t.Errorf("%s is %v, want at least %v", series, got, want)
		}
	}
}
