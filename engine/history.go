package engine

import (
	"strconv"
	"strings"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/engine/statements"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/mysql"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const (
	// Only the start of a statement tells it from others, so a bulk INSERT is not read again.
	shapeBytes, shapeTokens = 32 << 10, 2000
	// keptQueryBytes is how much of a statement pg_stat_statements and the log show.
	keptQueryBytes = 4096
)

// effort is what a statement has taken and given. A portal's adds up over the messages that run it.
type effort struct {
	elapsed time.Duration
	rows    int64
}

// add counts a step that ended with a tag.
func (e *effort) add(elapsed time.Duration, tag string) {
	e.elapsed += elapsed
	if digits := tag[len(withoutCount(tag)):]; digits != "" {
		rows, _ := strconv.ParseInt(digits, 10, 64) // counted wrote them
		e.rows += rows
	}
}

// publicText returns what others may see of a statement.
func publicText(stmt ast.Statement) string {
	switch stmt.(type) {
	case *ast.DefineRole, *ast.Refused:
		return commandOf(stmt) // the text may hold a password
	default:
		return stmt.SQL()
	}
}

// record logs a statement that has ended if it was slow, and adds it to pg_stat_statements if it succeeded.
func (s *Session) record(stmt ast.Statement, spent effort, err error) {
	e, text := s.engine, publicText(stmt)
	if e.slowQueryTime > 0 && spent.elapsed >= e.slowQueryTime {
		code := sqlerr.SuccessfulCompletion
		if err != nil {
			code = sqlerr.From(err).Code
		}
		_, application, _ := s.settings.Show("application_name")
		e.logger.Warn("slow query", "duration_ms", milliseconds(spent.elapsed), "rows", spent.rows, "sqlstate", string(code),
			"pid", s.ID(), "user", s.user.Name, "database", s.database, "application", application,
			"queryid", s.shapeOf(text).id, "query", catalog.Abridge(text, keptQueryBytes))
	}
	if err == nil {
		shape := s.shapeOf(text)
		e.statements.Add(statements.Key{User: s.user.OID, Database: s.databaseOID, Query: shape.id}, shape.text, spent.elapsed, spent.rows)
	}
}

// shape is a statement without its constants.
type shape struct {
	id   int64
	text string
}

func (s *Session) shapeOf(text string) shape {
	key := source{s.settings.Values().Dialect, catalog.Abridge(text, shapeBytes)}
	known, ok := s.shapes[key]
	if ok {
		return known
	}
	if key.dialect == settings.MySQL {
		text = mysql.Normalize(key.sql)
	} else {
		text = postgres.Normalize(key.sql, shapeTokens)
	}
	known = shape{int64(xxh3.HashString(text)), catalog.Abridge(text, keptQueryBytes)}
	if len(s.shapes) == cachedTexts {
		clear(s.shapes)
	}
	key.sql = strings.Clone(key.sql) // it may be a part of a far longer text
	s.shapes[key] = known
	return known
}
