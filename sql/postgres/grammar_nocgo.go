//go:build !cgo

package postgres

import "github.com/wasilibs/go-pgquery/parser" // the same grammar, compiled to WebAssembly

// grammarDepth is the depth that the WebAssembly runtime's stack has room for.
const grammarDepth = 1500

type parserError = parser.Error

func parseToProtobuf(sql string) ([]byte, error) { return parser.ParseToProtobuf(sql) }

func scanToProtobuf(sql string) ([]byte, error) { return parser.ScanToProtobuf(sql) }
