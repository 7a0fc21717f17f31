package answer

import (
	"regexp"
	"slices"
	"strings"
)

var (
	finalLimit = regexp.MustCompile(`(?i)\s+LIMIT\s+\d+[\s;]*$`)
	anyOrderBy = regexp.MustCompile(`(?i)\bORDER\s+BY\b`)
	// With no bracket after it, an ORDER BY belongs to the outer query.
	finalOrderBy = regexp.MustCompile(`(?i)\bORDER\s+BY\s+([\w\s,]+)[\s;]*$`)
)

func withoutLimit(sql string) string { return finalLimit.ReplaceAllString(sql, "") }

// sortKeys returns the result columns whose values the query's ORDER BY fixes for each position.
// Where it cannot tell, it returns all columns, which can reject a right answer but never accept a wrong one.
func sortKeys(sql string, names []string) []int {
	if !anyOrderBy.MatchString(sql) {
		return nil
	}
	match := finalOrderBy.FindStringSubmatch(withoutLimit(sql))
	if match == nil {
		return allColumns(len(names))
	}
	var keys []int
	for item := range strings.SplitSeq(match[1], ",") {
		column := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, strings.Fields(item)[0]) })
		if column < 0 {
			return allColumns(len(names))
		}
		keys = append(keys, column)
	}
	return keys
}
