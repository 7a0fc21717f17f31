package integration

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const (
	clientPassword = "not so secret"
	// debianPython is the one that sees Debian's packages.
	debianPython = "/usr/bin/python3"
	jdbcDriver   = "/usr/share/java/postgresql.jar"
)

// The lines that the scripts of clients/ print.
const (
	listed    = "tables: copies dear orders samples\ncolumns: id sample code price\nstreamed: 5000050000\n"
	recovered = "error: 22012 then 1\n"
	usual     = listed + recovered + "cancel: 57014\n"
)

// site is a database that a client is pointed at.
type site struct {
	conn   *pgx.Conn
	config *pgconn.Config
}

func newSite(t *testing.T, url string) site {
	t.Helper()
	results, err := freshDatabase(t, url, nil).Exec(t.Context(), "SELECT current_database()").ReadAll()
	check(t, err)
	config, err := pgx.ParseConfig(url)
	check(t, err)
	config.Database, config.Password = string(results[0].Rows[0][0]), clientPassword
	conn, err := pgx.ConnectConfig(t.Context(), config)
	check(t, err)
	t.Cleanup(func() { conn.Close(context.Background()) })
	return site{conn, &config.Config}
}

// load runs a file of clients/.
func (s site) load(t *testing.T, name string) site {
	t.Helper()
	execute(t, s.conn, clientFile(t, name))
	return s
}

// clientFile also tells go test that a cached result depends on the file.
func clientFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("clients/" + name)
	check(t, err)
	return string(text)
}

// clientServers returns a server that asks for a password and, under -postgres, PostgreSQL, which vouches for
// what the tests expect.
func clientServers(t *testing.T) map[string]string {
	t.Helper()
	if testing.Short() {
		t.Skip("other programs are slow to start")
	}
	s := startServer(t, withPassword(clientPassword))
	urls := map[string]string{"simdsrv": s.url + "&password=" + strings.ReplaceAll(clientPassword, " ", "%20")}
	if *postgresURL != "" {
		urls["postgres"] = *postgresURL
	}
	return urls
}

// atEachSite runs a test on clients/fixture.sql in each of clientServers.
func atEachSite(t *testing.T, test func(*testing.T, site)) {
	t.Helper()
	t.Parallel()
	for name, url := range clientServers(t) {
		t.Run(name, func(t *testing.T) { test(t, newSite(t, url).load(t, "fixture.sql")) })
	}
}

// need skips the test unless a command shows that a client is installed. CI skips nothing.
func need(t *testing.T, probe ...string) {
	t.Helper()
	if os.Getenv("CI") != "true" && exec.Command(probe[0], probe[1:]...).Run() != nil {
		t.Skipf("this fails: %s", strings.Join(probe, " "))
	}
}

// command is a client with no settings but where to connect.
func (s site) command(t *testing.T, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir(), "LANG=C.UTF-8", "TERM=dumb", "TZ=UTC", "PGHOST=" + s.config.Host,
		fmt.Sprint("PGPORT=", s.config.Port), "PGDATABASE=" + s.config.Database, "PGUSER=" + s.config.User, "PGPASSWORD=" + s.config.Password,
	}
	return cmd
}

// run returns the output of a client that has to succeed.
func (s site) run(t *testing.T, input string, args ...string) string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := s.command(t, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaints
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", args[0], err, output, &complaints)
	}
	return string(output)
}

func wantText(t *testing.T, got, want string) {
	t.Helper()
	gotLines, wantLines := strings.Split(got+"(end)", "\n"), strings.Split(want+"(end)", "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Errorf("line %d is\n%s\nwant\n%s\nin\n%s", i+1, gotLines[i], wantLines[i], got)
			return
		}
	}
}

// wantCopies checks that the samples have come back unchanged, but for the spacing of their JSON.
func (s site) wantCopies(t *testing.T) {
	t.Helper()
	execute(t, s.conn, "UPDATE copies SET j = j::jsonb")
	var samples, copies string
	const rows = "(SELECT coalesce(string_agg(DISTINCT r::text, E'\n'), '') FROM %s AS r)"
	check(t, s.conn.QueryRow(t.Context(), fmt.Sprintf("SELECT "+rows+", "+rows, "samples", "copies")).Scan(&samples, &copies))
	wantText(t, copies, samples)
}

// driver is a client that a script of clients/ drives.
type driver struct {
	script         string
	probe, command []string
	want           string
	// readsOnly says that the client does not copy the samples, as it has no parameters.
	readsOnly bool
}

func python(name, module, want string) driver {
	return driver{
		script: "drivers.py", want: want, command: []string{debianPython, "clients/drivers.py", name},
		probe: []string{debianPython, "-c", fmt.Sprintf("import importlib.util as u; assert u.find_spec(%q)", module)},
	}
}

func node(name string) driver {
	return driver{
		script: "drivers.mjs", want: usual, command: []string{"node", "clients/drivers.mjs", name},
		probe: []string{"test", "-d", "clients/node_modules/" + name},
	}
}

func (d driver) reading() driver {
	d.readsOnly = true
	return d
}

func (d driver) test(t *testing.T, s site) {
	need(t, d.probe...)
	clientFile(t, d.script)
	wantText(t, s.run(t, "", d.command...), d.want)
	if !d.readsOnly {
		s.wantCopies(t)
	}
}

func TestClients(t *testing.T) {
	for name, d := range map[string]driver{
		"psycopg2":        python("psycopg2", "psycopg2", usual),
		"psycopg3":        python("psycopg", "psycopg", usual),
		"psycopg3 binary": python("psycopg-binary", "psycopg", usual),
		"asyncpg":         python("asyncpg", "asyncpg", listed+recovered+"after a timeout: 1\n"),
		"SQLAlchemy": python("sqlalchemy", "sqlalchemy", usual+`types: INTEGER; INTEGER; VARCHAR(8); NUMERIC(9, 2);
key: id
references: samples.id
indexes: orders_by_price(price,sample) orders_code_key(code)
comments: What was sold / Before tax
`),
		"pandas": python("pandas", "pandas", listed+"frame: True\nframe: True\n").reading(),
		"ODBC":   python("odbc", "pyodbc", usual+"key: id\nreferences: samples.id\nindexes: orders_by_price orders_code_key orders_pkey\n"),
		"pgcli":  python("pgcli", "pgcli", usual+"completed: price\n").reading(),
		"psql completion": python("psql-completion", "pexpect",
			"completed: samples public.dear price orders_by_price public statement_timeout generate_subscripts postgres\n").reading(),
		"node pg":     node("pg"),
		"postgres.js": node("postgres"),
		"JDBC": {
			script: "Jdbc.java", probe: []string{"test", "-f", jdbcDriver},
			command: []string{"java", "-XX:TieredStopAtLevel=1", "-cp", jdbcDriver, "clients/Jdbc.java"},
			want: usual + `types: serial int4 varchar numeric
key: id
references: samples
referenced by: orders
indexed: code id price sample
comment: What was sold
schemas: public
rights: DELETE INSERT REFERENCES SELECT TRIGGER TRUNCATE UPDATE
identifier: id
generated: 3
result: orders true 0
`,
		},
	} {
		t.Run(name, func(t *testing.T) { atEachSite(t, d.test) })
	}
}
