// Package corpus reads SQL scripts, runs them on any server that speaks PostgreSQL's protocol, and records and
// compares what comes back. It knows nothing of simdsrv.
//
// A script is a list of queries. Each ends with a semicolon at the end of a line, so the statements of one line
// travel together. The data of a COPY FROM STDIN follows it, up to a line of `\.`. A comment that starts with
// "-- error 22012" states the SQLSTATE of the next query. Rows are compared in order only if the outer query has
// an ORDER BY, which must then leave no ties between different rows.
package corpus

import (
	"fmt"
	"regexp"
	"strings"
)

// Query is the text that one simple-protocol message carries.
type Query struct {
	Line int
	SQL  string
	// CopyData is the input of a COPY FROM STDIN.
	CopyData string
	// Code is the SQLSTATE that a comment announces, if any.
	Code string
}

var errorComment = regexp.MustCompile(`^-- error ([0-9A-Z]{5})\b`)

// ParseScript splits a script into its queries.
func ParseScript(script string) ([]Query, error) {
	var queries []Query
	var q Query
	number, copying := 0, false
	for line := range strings.Lines(script) {
		number++
		trimmed := strings.TrimSpace(line)
		switch {
		case copying && strings.TrimSuffix(line, "\n") == `\.`:
			copying = false
		case copying:
			queries[len(queries)-1].CopyData += line
		case q.SQL == "" && (trimmed == "" || strings.HasPrefix(trimmed, "--")):
			if match := errorComment.FindStringSubmatch(trimmed); match != nil {
				q.Code = match[1]
			}
		default:
			if q.SQL == "" {
				q.Line = number
			}
			q.SQL += line
			// An empty line after the semicolon ends even a query that leaves a quote open on purpose.
			if !strings.HasSuffix(q.SQL, ";\n\n") && (!strings.Contains(line, ";") || !isComplete(q.SQL)) {
				continue
			}
			q.SQL = strings.TrimSpace(q.SQL)
			copying = readsStdin(q.SQL)
			queries, q = append(queries, q), Query{}
		}
	}
	if copying {
		return nil, fmt.Errorf(`line %d: no line of \. ends the COPY data`, queries[len(queries)-1].Line)
	}
	if q.SQL != "" {
		return nil, fmt.Errorf("line %d: the query has no closing semicolon", q.Line)
	}
	return queries, nil
}
