package integration

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (s *testServer) logInAs(t *testing.T, user, password string) (*pgx.Conn, error) {
	config, err := pgx.ParseConfig(s.url)
	check(t, err)
	config.User, config.Password = user, password
	conn, err := pgx.ConnectConfig(t.Context(), config)
	if err == nil {
		t.Cleanup(func() { conn.Close(context.Background()) })
	}
	return conn, err
}

func TestRolesLogIn(t *testing.T) {
	s := startServer(t)
	admin := connect(t, s.url)
	execute(t, admin, `CREATE TABLE t AS SELECT 7 AS n; CREATE USER viewer PASSWORD 'one' IN ROLE pg_read_all_data;
		CREATE USER bare; CREATE ROLE team PASSWORD 'two'`)
	try := func(user, password string, want sqlerr.Code) {
		t.Helper()
		if _, err := s.logInAs(t, user, password); (err == nil) != (want == "") || serverError(err).Code != string(want) {
			t.Errorf("%s with %q: %v, want %q", user, password, err, want)
		}
	}
	try("anybody", "", "")
	try("viewer", "two", sqlerr.InvalidPassword)

	execute(t, admin, "ALTER ROLE postgres PASSWORD 'three'")
	try("anybody", "three", sqlerr.InvalidPassword)
	try("bare", "one", sqlerr.InvalidPassword)
	try("team", "two", sqlerr.InvalidAuthorizationSpecification)
	try("postgres", "three", "")
	viewer, err := s.logInAs(t, "viewer", "one")
	check(t, err)
	wantValue(t, viewer, "SELECT n FROM t", 7)
	execute(t, viewer, "ALTER ROLE viewer PASSWORD 'four'")
	try("viewer", "one", sqlerr.InvalidPassword)
	try("viewer", "four", "")

	// psql hashes the password itself.
	psql(t, s.addr, "\\password viewer\nfive\nfive\n", "PGUSER=postgres", "PGPASSWORD=three")
	try("viewer", "five", "")
}

func TestPasswordsStayPrivate(t *testing.T) {
	const password = "hunter2"
	var seen, log bytes.Buffer
	s := startServer(t, withPassword(password), func(s *setup) {
		s.server.Logger = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
		s.engine.Logger = s.server.Logger
	})
	admin, err := s.logInAs(t, "postgres", password)
	check(t, err)
	watcher, err := s.logInAs(t, "postgres", password)
	check(t, err)
	for _, format := range []string{
		"CREATE USER a PASSWORD '%s'", "CREATE USER a PASSWORD '%s'", "ALTER ROLE a ENCRYPTED PASSWORD '%s' VALID UNTIL '2030-01-01'",
		"ALTER ROLE a PASSWORD '%s'; SELECT 1", "ALTER ROLE a PASSWORD %s", "ALTER ROLE a PASSWORD '%s", "ALTER USER a '%s'",
		"CREATE USER MAPPING FOR a SERVER s OPTIONS (password '%s')",
	} {
		_, err := admin.Exec(t.Context(), fmt.Sprintf(format, password))
		var shown string
		check(t, watcher.QueryRow(t.Context(), "SELECT string_agg(a::text || r::text, '') FROM pg_stat_activity a, pg_roles r").Scan(&shown))
		fmt.Fprintf(&seen, "%#v %s\n", serverError(err), shown)
	}
	_, err = s.logInAs(t, "b", password)
	wantCode(t, err, sqlerr.InvalidPassword)
	s.stop()
	if all := seen.String() + log.String() + s.scrape(); strings.Contains(all, password) || log.Len() == 0 {
		t.Errorf("the password shows, or nothing was logged:\n%s", all)
	}
}

func TestSignals(t *testing.T) {
	s := startServer(t)
	conn := connect(t, s.url)
	execute(t, conn, "CREATE TABLE t (id int)")
	signal := func(function, query string) {
		t.Helper()
		wantValue(t, conn, fmt.Sprintf("SELECT %s(%d)", function, awaitActive(t, conn, query)), true)
	}
	const load = "COPY t FROM STDIN"
	c, _ := logIn(t, s.addr)
	c.send(&pgproto3.Query{String: load})
	signal("pg_cancel_backend", load)
	c.expect("CopyInResponse; ERROR 57014; Ready I")
	c.send(&pgproto3.Query{String: "SET LOCAL statement_timeout = 50; " + load})
	c.expect("SET; CopyInResponse; ERROR 57014; Ready I")
	c.send(&pgproto3.Query{String: endless})
	signal("pg_terminate_backend", endless)
	c.expect("Columns[count:20:0]; FATAL 57P01; closed")
}
