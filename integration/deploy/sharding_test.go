package deploy

import (
	"os"
	"os/exec"
	"os/user"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

const postgresBin = "/usr/lib/postgresql/15/bin/"

// startPostgres returns how to reach a new PostgreSQL, which listens only on a socket in its own directory.
func startPostgres(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "coordinator") // its owner could not enter the test's own
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	var owner *syscall.Credential
	if os.Getuid() == 0 { // PostgreSQL refuses to run as root
		account, err := user.Lookup("postgres")
		check(t, err)
		id, err := strconv.Atoi(account.Uid)
		check(t, err)
		check(t, os.Chown(dir, id, -1))
		owner = &syscall.Credential{Uid: uint32(id), Gid: uint32(id)}
	}
	command := func(program string, args ...string) *exec.Cmd {
		cmd := exec.Command(postgresBin+program, args...)
		cmd.Dir, cmd.SysProcAttr = dir, &syscall.SysProcAttr{Credential: owner}
		return cmd
	}
	output(t, command("initdb", "-D", ".", "-U", "postgres", "--auth=trust", "--locale=C.UTF-8", "--no-sync"))
	startDaemon(t, command("postgres", "-D", ".", "-h", "", "-k", dir, "-p", "5432", "-F", "-c", "jit=off", "-c", "timezone=UTC")).
		await(t, "ready to accept connections")
	return "user=postgres port=5432 host=" + dir
}

// cluster is three shards behind a coordinator, and a single server that is given the same statements.
type cluster struct {
	coordinator, single string
	shards              []server
}

const shardLogin = "postgres:secret"

func (b binary) testSharding(t *testing.T) {
	need(t, postgresBin+"postgres", "psql")
	const setup = checkout + "/deploy/sharding/"
	start := func() server {
		s := startServer(t, b.command([]string{"SIMDSRV_PASSWORD=secret"}))
		want(t, s.url(shardLogin, "postgres"), read(t, setup+"shard.sql"), "CREATE VIEW")
		return s
	}
	c := cluster{shards: []server{start(), start(), start()}, single: start().url(shardLogin, "postgres"), coordinator: startPostgres(t)}
	coordinate := func(database string) *exec.Cmd {
		return exec.Command("psql", "-X", c.coordinator+" dbname="+database, "-f", setup+"coordinator.sql", "-v", "password=secret",
			"-v", "shards="+c.shards[0].addr+","+c.shards[1].addr+","+c.shards[2].addr)
	}
	output(t, coordinate("postgres"))
	want(t, c.coordinator, "CREATE DATABASE english TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en'", "CREATE DATABASE")
	if said, err := coordinate("english").CombinedOutput(); err == nil || !strings.Contains(string(said), "C.UTF-8") {
		t.Errorf("a coordinator that orders text otherwise was not refused: %v\n%s", err, said)
	}

	t.Run("inserts", c.testInserts)
	t.Run("answers", c.testAnswers)
	t.Run("push-down", c.testPushDown)
	t.Run("in parallel", c.testInParallel)
	t.Run("changes", c.testChanges)
	t.Run("a shard is down", c.testShardDown)
}

func (c cluster) onShard(t *testing.T, i int, sql string) string {
	t.Helper()
	return ask(t, c.shards[i].url(shardLogin, "postgres"), sql)
}

func (c cluster) same(t *testing.T, sql string) {
	t.Helper()
	answer := ask(t, c.single, sql)
	if !strings.Contains(answer, "|") {
		t.Fatalf("%s is no test: the single server gave %s", sql, answer)
	}
	want(t, c.coordinator, sql, answer)
}

func (c cluster) testInserts(t *testing.T) {
	for _, url := range []string{c.coordinator, c.single} {
		want(t, url, `
			INSERT INTO customers SELECT i, 'O''Né \ ' || i, (ARRAY['DE', 'FR', NULL])[1 + i % 3] FROM generate_series(1, 1000) i;
			INSERT INTO orders SELECT 50 + i % 1100, i, timestamptz '2024-01-01' + i * interval '7 min', nullif(i % 977, 0) / 7.0
			FROM generate_series(1, 45000) i`, "INSERT 0 45000")
	}
	for i := range c.shards {
		const batches = "SELECT sum(rows) > 10000, sum(rows) / sum(calls) > 500 FROM pg_stat_statements WHERE query LIKE 'INSERT%orders%'"
		if got := c.onShard(t, i, batches); got != "t|t" {
			t.Errorf("shard %d did not get its share in batches: %s", i, got)
		}
	}
	want(t, c.coordinator, "ANALYZE orders; SELECT reltuples FROM pg_class WHERE oid = 'orders'::regclass", "45000")
	want(t, c.coordinator, `SELECT format_type(atttypid, atttypmod), attnotnull FROM pg_attribute
		WHERE attrelid = 'shard2.orders'::regclass AND attnum > 2 ORDER BY attnum`, "timestamp with time zone|t\nnumeric(12,2)|f")
}

const (
	perCustomer = `SELECT customer_id, count(*), sum(amount) FROM customers JOIN orders USING (customer_id) WHERE country = 'DE' GROUP BY 1`
	perCountry  = `SELECT country, avg(amount) FROM customers JOIN orders USING (customer_id) WHERE amount > 5 GROUP BY 1`
)

func (c cluster) testAnswers(t *testing.T) {
	for _, sql := range []string{
		"SELECT * FROM orders ORDER BY order_id", // takes several fetches
		"SELECT count(*), count(amount), sum(amount), min(placed), count(DISTINCT customer_id) FROM orders",
		perCustomer + " ORDER BY 1",
		perCountry + " ORDER BY 1",
		"SELECT * FROM daily_orders WHERE day < '2024-02-01' ORDER BY day",
		"SELECT * FROM customers ORDER BY name DESC",
		"SELECT * FROM orders ORDER BY amount DESC NULLS LAST, order_id LIMIT 7 OFFSET 3",
		"SELECT count(c), count(o) FROM customers c FULL JOIN orders o USING (customer_id)",
		"SELECT c, o FROM customers c LEFT JOIN orders o USING (customer_id) WHERE customer_id IN (7, 77) ORDER BY customer_id, order_id",
		"SELECT * FROM customers c WHERE NOT EXISTS (SELECT FROM orders o WHERE o.customer_id = c.customer_id) ORDER BY 1",
		"SELECT name, amount FROM customers c JOIN orders o ON o.order_id = c.customer_id ORDER BY order_id",
		"SELECT g, (SELECT max(amount) FROM orders WHERE customer_id = g) FROM generate_series(48, 53) g ORDER BY g",                // has parameters
		"SELECT g, (SELECT count(*) FROM customers WHERE length(name) + random() * 0 > g) FROM generate_series(6, 10) g ORDER BY g", // rescans
		`SELECT * FROM customers WHERE name LIKE '%''Né \\ 1%' AND name ~ '2' AND customer_id <> ALL ('{12,120}')
			AND country IS DISTINCT FROM 'FR' AND substring(name FROM 1 FOR 1) = 'O' AND CASE WHEN customer_id > 3 THEN true END ORDER BY 1`,
		`SELECT customer_id, array_agg(amount ORDER BY amount DESC), count(DISTINCT amount) FILTER (WHERE amount > 3),
			percentile_disc(0.5) WITHIN GROUP (ORDER BY amount) FROM orders WHERE placed < '2024-01-20 01:00+01'
			GROUP BY 1 HAVING avg(amount) > 60 ORDER BY 1`,
	} {
		c.same(t, sql)
	}
}

func (c cluster) testPushDown(t *testing.T) {
	for _, p := range []struct {
		sql    string
		shards int
		shows  []string
	}{
		{"SELECT order_id FROM orders WHERE amount > 100", 3, []string{"Async Foreign Scan", "WHERE ((amount > 100::numeric))"}},
		{perCustomer, 3, []string{"Async Foreign Scan", "Relations: Aggregate on", "INNER JOIN public.orders", "= 'DE')))) GROUP BY 1"}},
		{perCountry, 3, []string{"INNER JOIN public.orders", "Partial HashAggregate"}},
		{"SELECT * FROM daily_orders WHERE day = '2024-01-05'", 3, []string{"Async Foreign Scan", "FROM public.daily_orders WHERE"}},
		{"DELETE FROM orders WHERE amount > 100", 3, []string{"DELETE FROM public.orders WHERE"}},
		{"SELECT * FROM orders WHERE customer_id = 77", 1, []string{"WHERE ((customer_id = 77))"}},
	} {
		plan := ask(t, c.coordinator, "EXPLAIN VERBOSE "+p.sql)
		for _, text := range append(p.shows, "Remote SQL") {
			if strings.Count(plan, text) != p.shards {
				t.Errorf("the plan should show %q %d times:\n%s", text, p.shards, plan)
			}
		}
	}
}

// testInParallel gives each shard a query that does not end by itself. Asked in turn, only one would start.
func (c cluster) testInParallel(t *testing.T) {
	for i := range c.shards {
		c.onShard(t, i, "CREATE VIEW slow AS SELECT pg_sleep(1000) IS NULL AS done")
		shard := "shard" + strconv.Itoa(i+1)
		want(t, c.coordinator, "IMPORT FOREIGN SCHEMA public LIMIT TO (slow) FROM SERVER "+shard+" INTO "+shard, "IMPORT FOREIGN SCHEMA")
	}
	client := startDaemon(t, exec.Command("psql", "-X", c.coordinator, "-c", "TABLE shard1.slow UNION ALL TABLE shard2.slow UNION ALL TABLE shard3.slow"))
	await := func(fetches string) {
		for i := range c.shards {
			eventually(t, fetches+" fetches on each shard", func() bool {
				return c.onShard(t, i, "SELECT count(*) FROM pg_stat_activity WHERE state = 'active' AND query LIKE 'FETCH%'") == fetches
			})
		}
	}
	await("1")
	client.stop(os.Interrupt)
	await("0") // the cancel request has been passed on
}

func (c cluster) testChanges(t *testing.T) {
	for _, url := range []string{c.coordinator, c.single} {
		want(t, url, "UPDATE orders SET amount = amount + 1 WHERE order_id <= 100", "UPDATE 100")
		want(t, url, "DELETE FROM orders WHERE order_id = 5 RETURNING amount", "1.71")
		want(t, url, `BEGIN; INSERT INTO orders VALUES (1, -1, '2024-01-01', 1); SAVEPOINT s;
			INSERT INTO orders SELECT i, -2, now(), 1 FROM generate_series(1, 9) i; ROLLBACK TO s; COMMIT`, "COMMIT")
		load := exec.Command("psql", "-X", url, "-c", "COPY orders FROM STDIN (FORMAT csv)")
		load.Stdin = strings.NewReader("2,-3,2024-01-01,2.5\n3,-4,2024-01-02,\n")
		output(t, load)
	}
	for _, refused := range []string{
		"UPDATE orders SET amount = random()",
		"SELECT * FROM orders FOR UPDATE",
		"BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT * FROM orders",
	} {
		want(t, c.coordinator, refused, "0A000")
	}
	c.same(t, "SELECT count(*), sum(amount), min(order_id) FROM orders")
	want(t, c.coordinator, "BEGIN; TRUNCATE orders; SELECT count(*) FROM orders", "0")
}

func (c cluster) testShardDown(t *testing.T) {
	id := c.onShard(t, 0, "SELECT min(customer_id) FROM customers")
	// The shard ends while the coordinator holds a cursor on it, with rows still to come.
	session := exec.Command("psql", "-X", "-At", "-v", "VERBOSITY=sqlstate", c.coordinator)
	input, err := session.StdinPipe()
	check(t, err)
	client := startDaemon(t, session)
	_, err = input.Write([]byte("BEGIN; DECLARE c CURSOR FOR SELECT * FROM orders; MOVE 10 FROM c;\n"))
	check(t, err)
	client.await(t, "MOVE 10")
	c.shards[2].stop(os.Kill)
	_, err = input.Write([]byte("MOVE ALL FROM c;\n"))
	check(t, err)
	client.await(t, "ERROR:  08006")

	for _, sql := range []string{"SELECT count(*) FROM orders", perCustomer, "TABLE daily_orders", "INSERT INTO orders SELECT i, 0, now() FROM generate_series(1, 99) i"} {
		want(t, c.coordinator, sql, "08001")
	}
	if left := c.onShard(t, 0, "SELECT count(*) FROM orders WHERE order_id = 0"); left != "0" {
		t.Errorf("a failed INSERT left %s rows on another shard", left)
	}
	c.same(t, "SELECT * FROM customers WHERE customer_id = "+id)
}
