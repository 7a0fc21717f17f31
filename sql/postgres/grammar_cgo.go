//go:build cgo

package postgres

import "github.com/pganalyze/pg_query_go/v6/parser"

// grammarDepth is the depth that fits a thread's stack of 2 MiB, the least that glibc gives by default.
const grammarDepth = 4000

type parserError = parser.Error

func parseToProtobuf(sql string) ([]byte, error) { return parser.ParseToProtobuf(sql) }

func scanToProtobuf(sql string) ([]byte, error) { return parser.ScanToProtobuf(sql) }
