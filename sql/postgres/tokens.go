package postgres

import (
	"iter"

	pg "github.com/pganalyze/pg_query_go/v6"
	"google.golang.org/protobuf/encoding/protowire"
)

// Punctuation, which the scanner numbers by its character.
const (
	openRound   = pg.Token('(')
	closeRound  = pg.Token(')')
	openSquare  = pg.Token('[')
	closeSquare = pg.Token(']')
	comma       = pg.Token(',')
	semicolon   = pg.Token(';')
	dot         = pg.Token('.')
)

// Field numbers of the scanner's ScanResult and ScanToken messages.
const (
	fieldTokens     = 2
	fieldTokenStart = 1
	fieldTokenEnd   = 2
	fieldTokenKind  = 4
)

type token struct {
	kind       pg.Token
	start, end int
}

// scan yields the tokens of sql without its comments. A keyword after a dot is only a name, and comes as one.
// The tokens are decoded one at a time, since a bulk INSERT has millions.
func scan(sql string) (iter.Seq[token], error) {
	encoded, err := scanToProtobuf(sql)
	if err != nil {
		return nil, grammarError(sql, err)
	}
	return func(yield func(token) bool) {
		var previous pg.Token
		for field, value := range fields(encoded) {
			if field != fieldTokens {
				continue
			}
			message, _ := protowire.ConsumeBytes(value)
			t := decodeToken(message)
			if t.kind == pg.Token_SQL_COMMENT || t.kind == pg.Token_C_COMMENT {
				continue
			}
			if previous == dot {
				t.kind = pg.Token_IDENT
			}
			previous = t.kind
			if !yield(t) {
				return
			}
		}
	}, nil
}

func decodeToken(message []byte) token {
	var t token
	for field, value := range fields(message) {
		n, _ := protowire.ConsumeVarint(value)
		switch field {
		case fieldTokenStart:
			t.start = int(n)
		case fieldTokenEnd:
			t.end = int(n)
		case fieldTokenKind:
			t.kind = pg.Token(n)
		}
	}
	return t
}

// fields yields the number and the encoded value of each field of a well-formed protobuf message.
func fields(message []byte) iter.Seq2[protowire.Number, []byte] {
	return func(yield func(protowire.Number, []byte) bool) {
		for len(message) > 0 {
			field, wireType, tagLen := protowire.ConsumeTag(message)
			end := tagLen + protowire.ConsumeFieldValue(field, wireType, message[tagLen:])
			if !yield(field, message[tagLen:end]) {
				return
			}
			message = message[end:]
		}
	}
}

// nesting returns by how much a token changes the depth of brackets.
func (t token) nesting() int {
	switch t.kind {
	case openRound, openSquare:
		return 1
	case closeRound, closeSquare:
		return -1
	default:
		return 0
	}
}
