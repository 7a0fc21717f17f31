// Package postgres turns text in PostgreSQL's dialect into syntax trees. PostgreSQL's own grammar does the
// parsing; this package guards it against texts that would overflow its stack, and lowers its trees strictly:
// whatever has no place in package ast is refused by name. It knows nothing of tables or types.
package postgres

import (
	"strings"
	"unicode/utf8"

	pg "github.com/pganalyze/pg_query_go/v6"
	"google.golang.org/protobuf/proto"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Parse parses any number of statements. An error means that none of them may run. A statement that is
// grammatical but not supported comes back as an *ast.Refused.
func Parse(sql string) ([]ast.Statement, error) {
	if statements := parseBulk(sql); statements != nil {
		return statements, nil
	}
	return parseAs(sql, sql)
}

// parseAs parses a text that is sql, or sql with parts of it blanked.
func parseAs(text, sql string) ([]ast.Statement, error) {
	raws, err := parseRaw(text)
	if err != nil {
		return nil, err
	}
	statements := make([]ast.Statement, len(raws))
	for i, raw := range raws {
		l := newLowerer(sql, raw)
		var s ast.Statement
		if err := catch(func() { s = l.statement(raw.Stmt) }); err != nil {
			if sqlerr.From(err).Code == sqlerr.SyntaxError {
				return nil, err
			}
			s = &ast.Refused{Source: ast.Source{Text: l.text}, Err: err}
		}
		statements[i] = s
	}
	return statements, nil
}

// An expression is parsed between these. The line break ends a trailing comment.
const beforeExpr, afterExpr = "SELECT (", "\n)"

// ExprOrigin is the position that ParseExpr gives to the first byte of its text.
const ExprOrigin = len(beforeExpr) + 1

// ParseExpr parses one expression, such as the SQL of an ast.StoredExpr. Its positions mean nothing to a client.
func ParseExpr(sql string) (ast.Expr, error) {
	target, l, err := parseTarget(beforeExpr + sql + afterExpr)
	if err != nil {
		return nil, err
	}
	var e ast.Expr
	err = catch(func() { e = l.expr(target) })
	return e, err
}

// ParseType parses the name of a type, as a cast to regtype does.
func ParseType(sql string) (ast.TypeName, error) {
	target, l, err := parseTarget("SELECT NULL::" + sql)
	if err != nil {
		return ast.TypeName{}, err
	}
	cast := target.GetTypeCast()
	if cast.GetArg().GetAConst() == nil {
		return ast.TypeName{}, sqlerr.New(sqlerr.SyntaxError, "invalid type name %q", sql)
	}
	var t ast.TypeName
	err = catch(func() { t = l.typeName(cast.TypeName) })
	return t, err
}

// parseTarget parses a SELECT that must consist of one expression and nothing else.
func parseTarget(sql string) (*pg.Node, *lowerer, error) {
	raws, err := parseRaw(sql)
	if err != nil {
		e := *sqlerr.From(err)
		e.Position = 0
		return nil, nil, &e
	}
	if s := raws[0].Stmt.GetSelectStmt(); len(raws) == 1 && len(s.GetTargetList()) == 1 {
		target := s.TargetList[0].GetResTarget()
		s.TargetList = nil
		bare := &pg.SelectStmt{LimitOption: pg.LimitOption_LIMIT_OPTION_DEFAULT, Op: pg.SetOperation_SETOP_NONE}
		if target.Name == "" && proto.Equal(s, bare) {
			return target.Val, newLowerer(sql, raws[0]), nil
		}
	}
	return nil, nil, sqlerr.New(sqlerr.SyntaxError, "syntax error: expected a single expression or type name")
}

// messagesPerLevel bounds the nested protobuf messages that one level of depth takes.
const messagesPerLevel = 16

func checkEncoding(sql string) error {
	// The grammar reads a C string, so a NUL would cut the text short in silence.
	if strings.IndexByte(sql, 0) >= 0 || !utf8.ValidString(sql) {
		return sqlerr.New(sqlerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "UTF8"`)
	}
	return nil
}

func parseRaw(sql string) ([]*pg.RawStmt, error) {
	if err := checkEncoding(sql); err != nil {
		return nil, err
	}
	if err := checkSize(sql); err != nil {
		return nil, err
	}
	encoded, err := parseToProtobuf(sql)
	if err != nil {
		return nil, grammarError(sql, err)
	}
	var tree pg.ParseResult
	if err := (proto.UnmarshalOptions{RecursionLimit: MaxDepth * messagesPerLevel}).Unmarshal(encoded, &tree); err != nil {
		return nil, sqlerr.New(sqlerr.InternalError, "cannot decode the parse tree: %v", err)
	}
	return tree.Stmts, nil
}

// lowerer lowers one statement. Its methods report failure by panicking with an *sqlerr.Error, which catch
// turns back into an error.
type lowerer struct {
	sql        string // the whole input, which positions refer to
	start, end int    // the statement's bytes in sql
	text       string
	scanned    []token // filled on first use: only definitions and refusals need tokens
	// direct is set if the statement runs its query just once, and so may lock rows and have changes in top, its WITH.
	direct bool
	top    *pg.WithClause
	// effects says whether it does.
	effects bool
}

func newLowerer(sql string, raw *pg.RawStmt) *lowerer {
	l := &lowerer{sql: sql, start: int(raw.StmtLocation), end: len(sql)}
	if raw.StmtLen > 0 {
		l.end = l.start + int(raw.StmtLen)
	}
	l.text = strings.Trim(sql[l.start:l.end], " \t\r\n\f")
	return l
}

func catch(lower func()) (err error) {
	defer sqlerr.Recover(&err)
	lower()
	return nil
}
