package postgres

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// The tree says where a node starts but not where it ends, so the text of a default, CHECK or view is cut from
// the statement by its tokens. Unlike text printed from the tree, it is sure to parse to the same thing again.

// span is a run of tokens.
type span []token

// tokens returns the statement's tokens, positioned in the whole input.
func (l *lowerer) tokens() span {
	if l.scanned == nil {
		tokens, err := scan(l.sql[l.start:l.end])
		if err != nil {
			panic(err) // the grammar has read the same text
		}
		for t := range tokens {
			l.scanned = append(l.scanned, token{t.kind, t.start + l.start, t.end + l.start})
		}
	}
	return l.scanned
}

func (l *lowerer) source(s span) string { return l.sql[s[0].start:s[len(s)-1].end] }

func (l *lowerer) stored(n *pg.Node, s span) *ast.StoredExpr {
	return &ast.StoredExpr{Expr: l.expr(n), SQL: l.source(s)}
}

// index returns the index of the first token at or after a position.
func (s span) index(at ast.Pos) int {
	i, _ := slices.BinarySearchFunc(s, at.Position()-1, func(t token, start int) int { return t.start - start })
	return i
}

func (s span) from(at ast.Pos) span { return s[s.index(at):] }

// until returns the tokens before the first that is of the given kind and outside brackets, or that closes
// a bracket opened before s.
func (s span) until(kind pg.Token) span {
	depth := 0
	for i, t := range s {
		if depth == 0 && t.kind == kind {
			return s[:i]
		}
		if depth += t.nesting(); depth < 0 {
			return s[:i]
		}
	}
	return s
}

// after returns the tokens after the first that is of the given kind and outside brackets.
func (s span) after(kind pg.Token) span { return s[len(s.until(kind))+1:] }

// bracketed returns the tokens inside the first pair of round brackets.
func (s span) bracketed() span { return s.after(openRound).until(closeRound) }

// querySource returns the text of the query that defines a view.
func (l *lowerer) querySource() string {
	s := l.tokens().after(pg.Token_AS)
	for _, suffix := range [][]pg.Token{{pg.Token_WITH, pg.Token_DATA_P}, {pg.Token_WITH, pg.Token_NO, pg.Token_DATA_P}} {
		cut := len(s) - len(suffix)
		if cut > 0 && slices.EqualFunc(s[cut:], suffix, func(t token, kind pg.Token) bool { return t.kind == kind }) {
			s = s[:cut]
		}
	}
	return l.source(s)
}

// commandName names the statement by its leading words, such as CREATE FOREIGN TABLE.
func (l *lowerer) commandName() string {
	var words []string
	for _, t := range l.tokens() {
		word := strings.ToUpper(l.sql[t.start:t.end])
		if word == "OR" || word == "REPLACE" {
			continue
		}
		words = append(words, word)
		switch word {
		case "CREATE", "ALTER", "DROP", "COMMENT", "ON", "SET", "SECURITY", "REASSIGN", "IMPORT", "FOREIGN", "DATA",
			"TEXT", "SEARCH", "EVENT", "ACCESS", "DEFAULT", "MATERIALIZED", "CONSTRAINT", "LARGE", "TRUSTED", "PROCEDURAL":
		default:
			return strings.Join(words, " ")
		}
	}
	return strings.Join(words, " ")
}

// ReplaceStrings returns a text that parses, with other contents for the string constants at some offsets.
func ReplaceStrings(sql string, contents map[int]string) string {
	tokens, err := scan(sql)
	if err != nil {
		return sql
	}
	var out strings.Builder
	done := 0
	for t := range tokens {
		if content, ok := contents[t.start]; ok && t.kind == pg.Token_SCONST {
			out.WriteString(sql[done:t.start] + "'" + strings.ReplaceAll(content, "'", "''") + "'")
			done = t.end
		}
	}
	return out.String() + sql[done:]
}
