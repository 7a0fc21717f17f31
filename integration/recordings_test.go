package integration

import (
	"context"
	"crypto/rand"
	"flag"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/simdsrv/simdsrv/integration/corpus"
)

var (
	postgresURL = flag.String("postgres", "", "`URL` of a live PostgreSQL 15")
	record      = flag.Bool("record", false, "with -postgres: rewrite the recordings")
	onlyFile    = flag.String("file", "", "with -postgres: run this script instead of the corpus")
)

// patience only turns a hang into a failure.
const patience = 3 * time.Minute

// dataException is the SQLSTATE class of a bad value.
const dataException = "22"

// script is one file of the corpus.
type script struct {
	name, path string
	queries    []corpus.Query
}

func scripts(t *testing.T) []script {
	t.Helper()
	paths, err := filepath.Glob("testdata/*.sql")
	check(t, err)
	if *onlyFile != "" {
		paths = []string{*onlyFile}
	}
	var all []script
	for _, path := range paths {
		all = append(all, script{name: strings.TrimSuffix(filepath.Base(path), ".sql"), path: path})
	}
	return all
}

func (s *script) load(t *testing.T) {
	t.Helper()
	text, err := os.ReadFile(s.path)
	check(t, err)
	s.queries, err = corpus.ParseScript(string(text))
	check(t, err)
}

func (s *script) recordingPath() string { return strings.TrimSuffix(s.path, ".sql") + ".out" }

// expected returns PostgreSQL's outcome for each query.
func (s *script) expected(t *testing.T) []corpus.Outcome {
	t.Helper()
	if *onlyFile != "" {
		return s.askPostgres(t)
	}
	const cure = "record it with -run TestRecordings -postgres URL -record"
	text, err := os.ReadFile(s.recordingPath())
	if err != nil {
		t.Fatalf("%v: %s", err, cure)
	}
	outcomes, err := corpus.ParseRecording(string(text))
	check(t, err)
	for i, q := range s.queries {
		if len(outcomes) != len(s.queries) || outcomes[i].SQL != q.SQL {
			t.Fatalf("%s has changed: %s", s.path, cure)
		}
	}
	return outcomes
}

func (s *script) askPostgres(t *testing.T) []corpus.Outcome {
	t.Helper()
	if *postgresURL == "" {
		t.Fatal("this needs -postgres URL")
	}
	runner := corpus.NewRunner(freshDatabase(t, *postgresURL, nil), corpus.Simple)
	outcomes := make([]corpus.Outcome, len(s.queries))
	for i, q := range s.queries {
		outcomes[i] = s.run(t, runner, q)
		if q.Code != "" && q.Code != outcomes[i].Code {
			t.Errorf("%s:%d: the comment says error %s, PostgreSQL says %q", s.path, q.Line, q.Code, outcomes[i].Code)
		}
	}
	return outcomes
}

func (s *script) run(t *testing.T, runner *corpus.Runner, q corpus.Query) corpus.Outcome {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	outcome, err := runner.Run(ctx, q)
	if err != nil {
		t.Fatalf("%s:%d: %s\n%v", s.path, q.Line, q.SQL, err)
	}
	return outcome
}

// verify runs the script in a new database of the server at url, and reports each query that differs from PostgreSQL.
func (s *script) verify(t *testing.T, url string, c configuration) {
	t.Helper()
	s.load(t)
	want := s.expected(t)
	runner := corpus.NewRunner(freshDatabase(t, url, c.settings), c.protocol)
	differing := 0
	for i, q := range s.queries {
		got := s.run(t, runner, q)
		if c.lateFilters && want[i].Code == "" && strings.HasPrefix(got.Code, dataException) {
			t.Logf("%s:%d: excused: %s", s.path, q.Line, got.Message)
		} else if diff := runner.Diff(want[i], got); diff != "" {
			differing++
			t.Errorf("%s:%d:\n%s\n%s", s.path, q.Line, q.SQL, diff)
		}
	}
	if differing > 0 {
		t.Logf("%s: %d of %d queries differ", s.name, differing, len(s.queries))
	}
}

// freshDatabase connects to an empty database that lasts as long as the test.
func freshDatabase(t *testing.T, url string, settings map[string]string) *pgconn.PgConn {
	t.Helper()
	ctx := context.WithoutCancel(t.Context()) // the clean-up needs it too
	config, err := pgconn.ParseConfig(url)
	check(t, err)
	admin, err := pgconn.ConnectConfig(ctx, config.Copy())
	check(t, err)
	t.Cleanup(func() { admin.Close(ctx) })

	config.Database = "corpus_" + strings.ToLower(rand.Text())
	check(t, admin.Exec(ctx, "CREATE DATABASE "+config.Database).Close())
	if url == *postgresURL {
		t.Cleanup(func() { check(t, admin.Exec(ctx, "DROP DATABASE "+config.Database+" WITH (FORCE)").Close()) })
	}
	config.RuntimeParams["TimeZone"] = "UTC"
	maps.Copy(config.RuntimeParams, settings)
	conn, err := pgconn.ConnectConfig(ctx, config)
	check(t, err)
	t.Cleanup(func() { conn.Close(ctx) })
	return conn
}

// TestRecordings checks that live PostgreSQL still gives the recorded results, or records them.
func TestRecordings(t *testing.T) {
	if *postgresURL == "" {
		t.Skip("this needs -postgres URL")
	}
	for _, s := range scripts(t) {
		t.Run(s.name, func(t *testing.T) {
			if *record {
				s.load(t)
				check(t, os.WriteFile(s.recordingPath(), []byte(corpus.Format(s.askPostgres(t))), 0o644))
			} else {
				s.verify(t, *postgresURL, configuration{})
			}
			// This proves that the script repeats itself, and holds in the extended protocol too.
			s.verify(t, *postgresURL, configuration{protocol: corpus.ExtendedBinary})
		})
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
