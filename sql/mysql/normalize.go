package mysql

import "github.com/pingcap/tidb/pkg/parser"

// Normalize returns a statement with a question mark in place of each constant.
func Normalize(sql string) string {
	const redact = "ON"
	return parser.Normalize(sql, redact)
}
