package server

import (
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/formats/codepage"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// charset converts between a client's single-byte encoding and UTF-8. The zero value converts nothing.
type charset struct{ codepage.Page }

// charsetNamed takes a value of client_encoding, which the engine has checked.
func charsetNamed(name string) charset {
	page, _ := codepage.Named(name)
	return charset{page}
}

// decode returns a client's text as valid UTF-8.
func (cs charset) decode(text string) (string, error) {
	if !cs.IsUTF8() {
		decoded, err := cs.AppendDecoded(nil, []byte(text))
		return string(decoded), err
	}
	if !utf8.ValidString(text) {
		return "", sqlerr.New(sqlerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "UTF8"`)
	}
	return text, nil
}

// label encodes a name or a message, which must get through whatever it quotes.
func (cs charset) label(text string) string {
	text = strings.ReplaceAll(strings.ToValidUTF8(text, "?"), "\x00", "?")
	if cs.IsUTF8() {
		return text
	}
	encoded := make([]byte, 0, len(text))
	for _, r := range text {
		b, ok := cs.EncodeRune(r)
		if !ok {
			b = '?'
		}
		encoded = append(encoded, b)
	}
	return string(encoded)
}

// isText reports whether a value on the wire is text throughout, and so depends on the client's encoding.
func isText(t types.Type, binary bool) (bool, error) {
	if !binary {
		return true, nil
	}
	switch t.Kind {
	case types.Text, types.Varchar, types.Char, types.Name, types.Unknown, types.JSON, types.JSONB, types.Record:
		if t.Array || t.Kind == types.Record {
			return false, errBinaryNeedsUTF8(t.String())
		}
		return true, nil
	default:
		return false, nil
	}
}

func errBinaryNeedsUTF8(what string) error {
	return sqlerr.Unsupported("binary %s with a client_encoding other than UTF8", what)
}

// decodeArguments converts the values in place. It leaves wrong counts for the engine to report.
func (cs charset) decodeArguments(args engine.Arguments, oids []uint32) error {
	for i, value := range args.Values[:min(len(args.Values), len(oids))] {
		t, _ := types.FromOID(oids[i])
		text, err := isText(t, len(args.Formats) > 0 && args.Formats[min(i, len(args.Formats)-1)] == formatCode(true))
		if text && len(value) > 0 {
			args.Values[i], err = cs.AppendDecoded(nil, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
