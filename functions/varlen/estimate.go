package varlen

import (
	"strings"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// The codecs of package types count no memory, so their callers charge an estimate when a value is large.

// TextSize estimates the length of the text form of a value that is held as a string.
func TextSize(t types.Type, s string) int {
	switch {
	case t.Array || t.Kind == types.Record || t.Kind == types.Polygon:
		return 3 * len(s)
	case t.Kind == types.Bytea:
		return 2 * len(s)
	default:
		return len(s)
	}
}

// ParseBytes estimates the memory that it takes to make a value from text. It is zero for a short one.
func ParseBytes(t types.Type, text string) int64 {
	const shortText, jsonNodeBytes = 16 << 10, 300
	if len(text) < shortText {
		return 0
	}
	bytes := 2 * int64(TextSize(t, text))
	if t.Kind == types.JSONB {
		bytes += jsonNodeBytes * int64(strings.Count(text, ",")+strings.Count(text, "[")+strings.Count(text, "{"))
	}
	return bytes
}

// Borrow charges ParseBytes and returns it, for the caller to release once it has the value.
func Borrow(account *vector.Account, t types.Type, text string) int64 {
	bytes := ParseBytes(t, text)
	account.Charge(bytes)
	return bytes
}
