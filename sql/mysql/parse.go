// Package mysql turns text in MySQL's dialect into syntax trees. The TiDB parser does the parsing; this package
// guards it against texts that it would misread or that would overflow its stack, and lowers its trees strictly:
// whatever has no place in package ast is refused by name. Where MySQL's meaning depends on types, the tree calls
// a function in schema mysql. It knows nothing of tables or types.
package mysql

import (
	"fmt"
	"strings"

	"github.com/pingcap/tidb/pkg/parser"
	my "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Parse parses any number of statements. An error means that none of them may run. A statement that is
// grammatical but not supported comes back as an *ast.Refused.
func Parse(sql string) ([]ast.Statement, error) {
	pieces, err := split(sql)
	if err != nil {
		return nil, err
	}
	statements := make([]ast.Statement, len(pieces))
	for i, p := range pieces {
		s, err := parsePiece(p)
		if err != nil {
			if code := sqlerr.From(err).Code; code == sqlerr.SyntaxError || code == sqlerr.StatementTooComplex {
				return nil, err
			}
			s = &ast.Refused{Err: err}
		}
		s.SetSQL(strings.ToValidUTF8(sql[p.start:p.start+len(p.text)], "\uFFFD"))
		statements[i] = s
	}
	return statements, nil
}

func parsePiece(p *piece) (s ast.Statement, err error) {
	defer sqlerr.Recover(&err)
	if p.refusal != nil {
		return nil, p.refusal
	}
	node, warnings, err := parseRaw(p)
	if err != nil {
		return nil, err
	}
	l := &lowerer{piece: p, budget: baseBudget + budgetPerByte*len(p.text)}
	for _, warning := range warnings { // of a clause that the parser has dropped
		if _, definition := node.(my.DDLNode); !definition {
			return nil, sqlerr.Unsupported("a clause of this statement").WithDetail("%s", describe(warning))
		}
		l.notef("%s", describe(warning))
	}
	if s = l.statement(node); l.notices != nil {
		s = &ast.Script{Steps: []ast.Statement{s}, Notices: l.notices}
	}
	return s, nil
}

func parseRaw(p *piece) (node my.StmtNode, warnings []error, err error) {
	defer func() {
		if r := recover(); r != nil { // the parser's driver panics at a number of more than 81 digits
			err = sqlerr.Unsupported("in MySQL's dialect, a literal of this statement").WithDetail("%v", r)
		}
	}()
	nodes, warnings, err := parser.New().ParseSQL(string(p.text))
	if err == nil && len(nodes) != 1 {
		err = parser.ErrSyntax
	}
	if err != nil {
		return nil, nil, grammarError(p, err)
	}
	return nodes[0], warnings, nil
}

// grammarError finds the position of an error from the rest of the text, which its message quotes.
func grammarError(p *piece, err error) error {
	const maxQuoted, maxNear = 2048, 40
	e := sqlerr.New(sqlerr.SyntaxError, "%s", describe(err))
	if _, quoted, ok := strings.Cut(err.Error(), ` near "`); ok && strings.HasPrefix(err.Error(), "line ") {
		rest := max(strings.LastIndexByte(quoted, '"'), 0)
		if rest >= maxQuoted {
			_, _ = fmt.Sscanf(quoted[rest+1:], " (total length %d)", &rest) // absent if nothing was cut
		}
		at := max(len(p.text)-rest, 0)
		near, _, _ := strings.Cut(string(p.text[at:min(at+maxNear, len(p.text))]), "\n")
		e = sqlerr.New(sqlerr.SyntaxError, `syntax error near "%s"`, strings.ToValidUTF8(near, "")).At(p.start + at + 1)
		if near == "" {
			e.Message = "syntax error at end of input"
		}
	}
	return e.WithHint("The text was read as MySQL. SET sql_dialect = 'postgres' changes that.")
}

// describe returns a message of the parser without its code, such as [parser:1064].
func describe(err error) string {
	message := err.Error()
	if strings.HasPrefix(message, "[") {
		_, message, _ = strings.Cut(message, "]")
	}
	return strings.ToValidUTF8(strings.TrimSpace(message), "\uFFFD")
}

// A few constructs are lowered more than once. These bound the nodes that a statement may grow to.
const baseBudget, budgetPerByte = 100_000, 8

// lowerer lowers one statement. Its methods report failure by panicking with an *sqlerr.Error.
type lowerer struct {
	*piece
	notices       []string
	depth, budget int
	// at is the position of the expression that was entered last.
	at ast.Pos
	level
}

// enter starts a node, and returns the function that ends it.
func (l *lowerer) enter() (leave func()) {
	l.depth++
	if l.budget--; l.depth > MaxDepth || l.budget < 0 {
		panic(tooDeep())
	}
	return func() { l.depth-- }
}

func (l *lowerer) refuse(format string, args ...any) *sqlerr.Error {
	return sqlerr.Unsupported("in MySQL's dialect, "+format, args...).At(l.at.Position())
}

func (l *lowerer) refuseIf(present bool, what string) {
	if present {
		panic(l.refuse("%s", what))
	}
}

func (l *lowerer) notef(format string, args ...any) {
	l.notices = append(l.notices, fmt.Sprintf(format, args...))
}

// fold makes an identifier of a name. Quoted or not, it is in lower case, as MySQL ignores the case of columns.
func fold(name string) string {
	return types.ClipName(strings.ToLower(checked(name)))
}

// checked returns a string that is to be text.
func checked(s string) string {
	if err := types.CheckText(s); err != nil {
		panic(sqlerr.From(err))
	}
	return s
}

func foldAll(names []my.CIStr) []string {
	return each(names, func(name my.CIStr) string { return fold(name.O) })
}

// each maps a list. It returns nil for an empty one.
func each[T, R any](items []T, f func(T) R) []R {
	if len(items) == 0 {
		return nil
	}
	results := make([]R, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(sqlerr.From(err))
	}
	return v
}
