//go:build cgo

package postgres

import "github.com/pganalyze/pg_query_go/v6/parser"

type parserError = parser.Error

func parseToProtobuf(sql string) ([]byte, error) { return parser.ParseToProtobuf(sql) }

func scanToProtobuf(sql string) ([]byte, error) { return parser.ScanToProtobuf(sql) }
