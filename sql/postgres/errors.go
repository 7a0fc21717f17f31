package postgres

import (
	"errors"
	"regexp"
	"strings"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// grammarError gives a SQLSTATE and a byte position to an error of the grammar, which reports neither.
func grammarError(sql string, err error) error {
	e, ok := errors.AsType[*parserError](err)
	if !ok {
		return sqlerr.New(sqlerr.InternalError, "parser failure: %v", err)
	}
	if strings.HasPrefix(e.Message, "memory exhausted") { // the grammar's own stack is full
		return tooDeep()
	}
	message := strings.ToValidUTF8(e.Message, "\uFFFD")
	code, at := grammarCode(message), bytePosition(sql, e.Cursorpos)
	if roleDefinition.MatchString(sql[:max(at-1, 0)]) {
		message, _, _ = strings.Cut(message, " at or near ") // what follows may be a password, and clients log errors
	}
	return sqlerr.New(code, "%s", message).At(at)
}

var roleDefinition = regexp.MustCompile(`(?i)\b(create|alter)\s+(role|user|group)\b`)

func grammarCode(message string) sqlerr.Code {
	has := func(s string) bool { return strings.Contains(message, s) }
	switch {
	case has(" at or near "), has(" at end of input"):
		return sqlerr.SyntaxError
	case has("invalid byte sequence"):
		return sqlerr.CharacterNotInRepertoire
	case message == "invalid Unicode escape":
		return sqlerr.InvalidEscapeSequence
	case strings.HasPrefix(message, "frame "):
		return sqlerr.WindowingError
	case has("precision for type float"):
		return sqlerr.InvalidParameterValue
	case has("role name"):
		return sqlerr.ReservedName
	case has("implemented"), has("supported"), has("cannot be marked"), has("cannot include schema elements"):
		return sqlerr.FeatureNotSupported
	}
	return sqlerr.SyntaxError
}

// bytePosition converts a 1-based position in characters to one in bytes.
func bytePosition(sql string, characters int) int {
	if characters <= 0 {
		return 0
	}
	for i := range sql {
		if characters--; characters == 0 {
			return i + 1
		}
	}
	return len(sql) + 1
}

// pos converts the grammar's 0-based location, which is -1 if unknown.
func pos(location int32) ast.Pos { return ast.Pos(location + 1) }

func unsupported(at ast.Pos, feature string) *sqlerr.Error {
	return sqlerr.Unsupported("%s", feature).At(at.Position())
}

// refuseIf refuses the statement if it uses the feature.
func refuseIf(used bool, at ast.Pos, feature string) {
	if used {
		panic(unsupported(at, feature))
	}
}

func syntaxError(at ast.Pos, format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.SyntaxError, format, args...).At(at.Position())
}
