package integration

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/lib/pq"
)

func TestClientsInGo(t *testing.T) {
	t.Run("libpq", func(t *testing.T) {
		atEachSite(t, func(t *testing.T, s site) {
			connector, err := pq.NewConnector(fmt.Sprintf("host=%s port=%d dbname=%s user=%s password='%s' sslmode=disable",
				s.config.Host, s.config.Port, s.config.Database, s.config.User, s.config.Password))
			check(t, err)
			s.useDatabaseSQL(t, sql.OpenDB(connector))
		})
	})
	t.Run("pgx", func(t *testing.T) {
		atEachSite(t, func(t *testing.T, s site) {
			config := s.conn.Config()
			// By default pgx just hangs up when a context ends.
			config.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
				return &pgconn.CancelRequestContextWatcherHandler{Conn: conn, DeadlineDelay: patience}
			}
			s.useDatabaseSQL(t, stdlib.OpenDB(*config))

			rows, _ := s.conn.Query(t.Context(), "SELECT * FROM samples")
			samples, err := pgx.CollectRows(rows, pgx.CollectableRow.Values)
			check(t, err)
			var batch pgx.Batch
			batch.Queue("TRUNCATE copies")
			for _, row := range samples {
				batch.Queue(insertCopy(len(row)), row...)
			}
			check(t, s.conn.SendBatch(t.Context(), &batch).Close())
			s.wantCopies(t)
		})
	})
}

func insertCopy(width int) string {
	marks := make([]string, width)
	for i := range marks {
		marks[i] = fmt.Sprint("$", i+1)
	}
	return "INSERT INTO copies VALUES (" + strings.Join(marks, ", ") + ")"
}

func eachRow(t *testing.T, db *sql.DB, query string, use func(row []any)) {
	t.Helper()
	rows, err := db.QueryContext(t.Context(), query)
	check(t, err)
	defer rows.Close()
	columns, err := rows.Columns()
	check(t, err)
	row, pointers := make([]any, len(columns)), make([]any, len(columns))
	for i := range row {
		pointers[i] = &row[i]
	}
	for rows.Next() {
		check(t, rows.Scan(pointers...))
		use(row)
	}
	check(t, rows.Err())
}

func (s site) useDatabaseSQL(t *testing.T, db *sql.DB) {
	defer db.Close()
	var out strings.Builder
	word := func(row []any) { fmt.Fprintf(&out, " %s", row[0]) }
	out.WriteString("tables:")
	eachRow(t, db, "SELECT table_name FROM information_schema.tables WHERE table_schema = 'public' ORDER BY 1", word)
	out.WriteString("\ncolumns:")
	eachRow(t, db, "SELECT column_name FROM information_schema.columns WHERE table_name = 'orders' ORDER BY ordinal_position", word)
	eachRow(t, db, "SELECT * FROM samples", func(row []any) {
		for i, value := range row {
			if moment, ok := value.(time.Time); ok && moment.Year() == 0 {
				row[i] = moment.Format(time.TimeOnly) // lib/pq gives a time a date that no server takes
			}
		}
		_, err := db.ExecContext(t.Context(), insertCopy(len(row)), row...)
		check(t, err)
	})
	var total int64
	eachRow(t, db, "SELECT generate_series(1, 100000)", func(row []any) { total += row[0].(int64) })
	fmt.Fprintf(&out, "\nstreamed: %d\n", total)

	failure := func(ctx context.Context, query string) string {
		_, err := db.ExecContext(ctx, query)
		if e, ok := errors.AsType[stateError](err); ok {
			return e.SQLState()
		}
		return fmt.Sprint(err)
	}
	fmt.Fprintf(&out, "error: %s then", failure(t.Context(), "SELECT 1 / 0"))
	eachRow(t, db, "SELECT '1'", word)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	code := make(chan string, 1)
	go func() { code <- failure(ctx, sleeping) }()
	awaitActive(t, s.conn, sleeping)
	cancel()
	fmt.Fprintf(&out, "\ncancel: %s\n", <-code)

	wantText(t, out.String(), usual)
	s.wantCopies(t)
}

type stateError interface {
	error
	SQLState() string
}

const sleeping = "SELECT pg_sleep(600)"

// awaitActive returns the process ID of a session of conn's database once it runs a query.
func awaitActive(t *testing.T, conn *pgx.Conn, query string) (pid int) {
	t.Helper()
	eventually(t, "the start of "+query, func() bool {
		return conn.QueryRow(t.Context(),
			"SELECT pid FROM pg_stat_activity WHERE query = $1 AND state = 'active' AND datname = current_database()", query).Scan(&pid) == nil
	})
	return pid
}
