package postgres

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// The grammar takes microseconds to hand over each constant. So in a long INSERT ... VALUES, the rows after the first
// are read here for as long as they hold nothing but constants, and the grammar sees blanks in their place.

// minBulkBytes is the length of text from which that pays.
const minBulkBytes = 512

// bulkHead matches an INSERT up to its first row, if it has neither a comment nor a string. Plain comments and BEGIN
// may come before it.
var bulkHead = regexp.MustCompile(`^(?:\s|--[^\r\n]*[\r\n]|/\*[^*]*[^*/]\*/|(?i:begin|start transaction);)*` +
	`(?i:insert\s+into\s+)(?:\w+|"[^"]+")(?:\.(?:\w+|"[^"]+"))?(?:\s*\((?:[\w\s,]|"[^"]+")+\)\s*|\s+)(?i:values)\b`)

// parseBulk parses a text that begins with such an INSERT. For any other, or one with an error, it returns nil.
func parseBulk(sql string) []ast.Statement {
	if len(sql) < minBulkBytes || len(sql) > MaxBytes || checkEncoding(sql) != nil {
		return nil
	}
	r := rowReader{sql: sql, at: len(bulkHead.FindString(sql)), types: map[string]*ast.TypeName{}}
	if r.at == 0 || r.row() == nil {
		return nil
	}
	var rows [][]ast.Expr
	from, to := r.at, r.at
	for r.take(",") {
		row := r.row()
		if row == nil {
			break
		}
		rows, to = append(rows, row), r.at
	}
	if rows == nil || r.tokens > MaxTokens {
		return nil
	}
	statements, err := parseAs(sql[:from]+strings.Repeat(" ", to-from)+sql[to:], sql)
	if err != nil {
		return nil
	}
	first := slices.IndexFunc(statements, func(s ast.Statement) bool {
		_, begins := s.(*ast.Transaction)
		return !begins
	})
	if insert, ok := statements[first].(*ast.Insert); ok {
		if values, ok := insert.Query.Body.(*ast.Values); ok {
			values.Rows = append(append(values.Rows[:1:1], rows...), values.Rows[1:]...)
			return statements
		}
	}
	return nil
}

// rowReader reads rows of constants. A method that finds anything else returns nil.
type rowReader struct {
	sql        string
	at, tokens int
	// types holds the names that constants have been cast to.
	types map[string]*ast.TypeName
	width int
}

// span consumes the bytes that pass a test, and returns them.
func (r *rowReader) span(in func(byte) bool) string {
	start := r.at
	for r.at < len(r.sql) && in(r.sql[r.at]) {
		r.at++
	}
	return r.sql[start:r.at]
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }
func isWord(c byte) bool  { return isDigit(c) || 'a' <= c|' ' && c|' ' <= 'z' }

// skip consumes s, if it comes next.
func (r *rowReader) skip(s string) bool {
	found := strings.HasPrefix(r.sql[r.at:], s)
	if found {
		r.at += len(s)
	}
	return found
}

// take is skip for a token, which may follow spaces.
func (r *rowReader) take(token string) bool {
	r.span(isSpace)
	return r.skip(token)
}

func (r *rowReader) row() []ast.Expr {
	row := make([]ast.Expr, 0, r.width)
	for more := r.take("("); more; more = r.take(",") {
		e := r.constant()
		if r.tokens += 2; e == nil || r.tokens > MaxTokens {
			return nil
		}
		row = append(row, e)
	}
	if r.width = len(row); r.width == 0 || !r.take(")") {
		return nil
	}
	return row
}

func (r *rowReader) constant() ast.Expr {
	r.span(isSpace)
	start := r.at
	literal := func(kind ast.LiteralKind, text string) ast.Expr {
		return &ast.Literal{Pos: ast.Pos(start + 1), Kind: kind, Text: text}
	}
	switch {
	case r.skip("'"):
		return r.cast(r.text(start, false))
	case r.skip("E'"):
		return r.cast(r.text(start, true))
	case r.skip("$"):
		if n, err := strconv.ParseUint(r.span(isDigit), 10, 16); err == nil {
			return r.cast(&ast.Param{Pos: ast.Pos(start + 1), Number: int(n)})
		}
		return nil
	case r.number():
		return literal(ast.NumberLiteral, r.sql[start:r.at])
	}
	r.at = start
	switch word := strings.ToLower(r.span(isWord)); word {
	case "null":
		return r.cast(literal(ast.NullLiteral, ""))
	case "true", "false":
		return literal(ast.BoolLiteral, word)
	case "default":
		return &ast.Default{Pos: ast.Pos(start + 1)}
	case "date", "time", "timestamp", "timestamptz", "interval", "uuid":
		if !r.take("'") {
			return nil
		}
		quote := r.at - 1
		return r.castTo(word, start, r.text(quote, false), quote)
	}
	return nil
}

var unescaper = strings.NewReplacer(`''`, `'`, `\'`, `'`, `\\`, `\`, `\n`, "\n", `\r`, "\r", `\t`, "\t")

// text reads a string from after its opening quote. Of the escapes it knows those of unescaper.
func (r *rowReader) text(start int, escapes bool) ast.Expr {
	from := r.at
	for more := true; more; {
		r.span(func(c byte) bool { return c != '\'' && (c != '\\' || !escapes) })
		more = r.skip("''") || r.skip(`\'`) || r.skip(`\\`) || r.skip(`\n`) || r.skip(`\r`) || r.skip(`\t`)
	}
	content := r.sql[from:r.at]
	switch {
	case !r.skip("'"):
		return nil
	case escapes:
		content = unescaper.Replace(content)
	default:
		content = strings.ReplaceAll(content, "''", "'")
	}
	return &ast.Literal{Pos: ast.Pos(start + 1), Kind: ast.StringLiteral, Text: content}
}

func (r *rowReader) number() bool {
	if r.skip("-"); r.span(isDigit) == "" || r.skip(".") && r.span(isDigit) == "" {
		return false
	}
	return !r.skip("e-") && !r.skip("e+") && !r.skip("e") || r.span(isDigit) != ""
}

// cast reads the ::type, of one word, that may follow a constant.
func (r *rowReader) cast(e ast.Expr) ast.Expr {
	at := r.at
	if !r.skip("::") {
		return e
	}
	return r.castTo(r.span(isWord), at+len("::"), e, at)
}

// castTo takes the offsets of the type's name and of the cast.
func (r *rowReader) castTo(word string, wordAt int, e ast.Expr, at int) ast.Expr {
	if e == nil {
		return nil
	}
	if r.types[word] == nil {
		t, err := ParseType(word)
		if err != nil {
			return nil
		}
		r.types[word] = &t
	}
	cast := &ast.Cast{Pos: ast.Pos(at + 1), Arg: e, Type: *r.types[word]}
	cast.Type.Pos, r.tokens = ast.Pos(wordAt+1), r.tokens+2
	return cast
}
