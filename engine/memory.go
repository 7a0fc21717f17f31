package engine

import (
	"strings"

	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// What comes from the client and what goes to it counts against the memory limit too, once it is large.

// largeBytes is the size from which a message, a parsed text or a part of a result is large.
const largeBytes = 1 << 20

// Hold reserves memory, unless it is little, until the caller closes the result, which may be nil.
func (s *Session) Hold(bytes int64) (account *vector.Account, err error) {
	if bytes < largeBytes {
		return nil, nil
	}
	defer sqlerr.Recover(&err)
	account = s.engine.shared.Pool.NewAccount()
	account.Charge(bytes)
	return account, nil
}

// parsedBytes estimates the memory that a text takes while it is parsed and planned. The factors are measured.
func parsedBytes(sql string) int64 {
	const perByte, perWord = 6, 450
	if len(sql) < largeBytes/perWord {
		return 0
	}
	words, inWord := int64(0), false
	for rest := sql; rest != ""; {
		c, wasInWord := rest[0], inWord
		if inWord = c >= '0' && c <= '9' || c >= 'A' || c == '\''; inWord && !wasInWord {
			words++
		}
		switch {
		case c == '\'':
			_, rest, _ = strings.Cut(rest[1:], "'")
		case strings.HasPrefix(rest, "$$"):
			_, rest, _ = strings.Cut(rest[2:], "$$")
		case strings.HasPrefix(rest, "--"):
			_, rest, _ = strings.Cut(rest, "\n")
		default:
			rest = rest[1:]
		}
	}
	return perByte*int64(len(sql)) + perWord*words
}

// inParts passes a batch to a function that encodes it, in parts that are either not large or a single row.
func (s *Session) inParts(columns []Column, b *vector.Batch, send func(*vector.Batch) error) error {
	bytes := 0
	for i, column := range columns {
		if column.Type.Rep() == types.RepString {
			for _, value := range vector.Values[string](b.Col(i)) {
				bytes += varlen.TextSize(column.Type, value)
			}
		}
	}
	if bytes < largeBytes {
		return send(b)
	}
	if b.N == 1 {
		held, err := s.Hold(2 * int64(bytes)) // its cells, and then its message
		if err != nil {
			return err
		}
		defer held.Close()
		return send(b)
	}
	part, rows := vector.NewBatch(len(columns)), &vector.Rows{K: s.engine.shared.Kernels}
	for from, step := 0, max(b.N*(largeBytes/2)/bytes, 1); from < b.N; from += step {
		rows.SetRange(from, min(step, b.N-from))
		part.Select(b, rows)
		if err := s.inParts(columns, part, send); err != nil {
			return err
		}
	}
	return nil
}
