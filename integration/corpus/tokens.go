package corpus

import (
	"regexp"
	"slices"
	"strings"
)

// The harness reads SQL by itself, so that a fault in the server's parser cannot hide behind it.
// A quote that is still open runs to the end of the text.
var tokenPattern = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?(?:\*/|$)|[eE]'(?:[^'\\]|\\.|'')*'?|'[^']*'?|"[^"]*"?` +
	`|\$[a-zA-Z_]*\$.*?(?:\$[a-zA-Z_]*\$|$)|\w+|\S`)

// statement is one statement of a query, with its tokens in lower case and without comments.
type statement struct {
	sql    string
	tokens []string
}

// statements splits a query at its semicolons. The last statement is empty if the query ends with one.
func statements(sql string) []statement {
	var all []statement
	var tokens []string
	start := 0
	for _, span := range tokenPattern.FindAllStringIndex(sql, -1) {
		switch token := sql[span[0]:span[1]]; {
		case token == ";":
			all = append(all, statement{sql[start:span[0]], tokens})
			start, tokens = span[1], nil
		case !strings.HasPrefix(token, "--") && !strings.HasPrefix(token, "/*"):
			tokens = append(tokens, strings.ToLower(token))
		}
	}
	return append(all, statement{sql[start:], tokens})
}

func (s statement) isEmpty() bool { return len(s.tokens) == 0 }

func nonEmptyStatements(sql string) []statement {
	return slices.DeleteFunc(statements(sql), statement.isEmpty)
}

func isComplete(sql string) bool {
	all := statements(sql)
	return len(all) > 1 && all[len(all)-1].isEmpty()
}

func readsStdin(sql string) bool {
	return slices.ContainsFunc(nonEmptyStatements(sql), func(s statement) bool {
		return s.tokens[0] == "copy" && slices.Contains(s.tokens, "stdin")
	})
}

// isOrdered reports whether the statement promises an order of rows.
func (s statement) isOrdered() bool {
	outer, depth := 0, 0
	switch s.tokens[0] {
	case "fetch", "explain":
		return true
	case "copy":
		outer = 1
	}
	for i, token := range s.tokens {
		switch {
		case token == "(":
			depth++
		case token == ")":
			depth--
		case token == "by" && depth == outer && i > 0 && s.tokens[i-1] == "order":
			return true
		}
	}
	return false
}

var summingAggregate = regexp.MustCompile(`^(sum|avg|corr|variance|stddev|(var|stddev|covar|regr)_\w+)$`)

// sums reports whether a floating-point result may depend on the order in which rows were added.
func (s statement) sums() bool { return slices.ContainsFunc(s.tokens, summingAggregate.MatchString) }
