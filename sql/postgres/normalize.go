package postgres

import (
	"slices"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Normalize returns the first tokens of a statement, at most limit, with parameters in place of its constants,
// no comments, and one space wherever there were any. The text may have been cut short anywhere.
func Normalize(sql string, limit int) string {
	scanned, err := scan(sql)
	for err != nil { // the cut fell inside a literal or a comment
		sql = sql[:max(min(sqlerr.From(err).Position, len(sql))-1, 0)]
		scanned, err = scan(sql)
	}
	var tokens []token
	params := 0
	for t := range scanned {
		if len(tokens) == limit {
			break
		}
		if tokens = append(tokens, t); t.kind == pg.Token_PARAM {
			n, _ := strconv.Atoi(sql[t.start+1 : t.end]) // the scanner has seen digits
			params = max(params, n)
		}
	}
	var out strings.Builder
	for i, t := range tokens {
		if i > 0 && t.start > tokens[i-1].end {
			out.WriteByte(' ')
		}
		if t.constant() {
			params++
			out.WriteString("$" + strconv.Itoa(params))
		} else {
			out.WriteString(sql[t.start:max(t.start, t.end)])
		}
	}
	return out.String()
}

func (t token) constant() bool {
	return slices.Contains([]pg.Token{pg.Token_ICONST, pg.Token_FCONST, pg.Token_SCONST, pg.Token_USCONST, pg.Token_BCONST, pg.Token_XCONST}, t.kind)
}
