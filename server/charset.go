package server

import (
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// charset converts between a client's single-byte encoding and UTF-8. The zero value converts nothing.
type charset struct {
	name  string
	table *charmap.Charmap
}

// charsetNamed takes a value of client_encoding as the engine spells it.
func charsetNamed(name string) charset {
	switch name {
	case "LATIN1":
		return charset{name, charmap.ISO8859_1}
	case "WIN1252":
		return charset{name, charmap.Windows1252}
	default:
		return charset{}
	}
}

func (cs charset) isUTF8() bool { return cs.table == nil }

// decode returns a client's text as valid UTF-8.
func (cs charset) decode(text string) (string, error) {
	if !cs.isUTF8() {
		decoded, err := cs.appendDecoded(nil, []byte(text))
		return string(decoded), err
	}
	if !utf8.ValidString(text) {
		return "", sqlerr.New(sqlerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "UTF8"`)
	}
	return text, nil
}

func (cs charset) appendDecoded(dst, src []byte) ([]byte, error) {
	for _, b := range src {
		r := cs.table.DecodeByte(b)
		if r == utf8.RuneError {
			return dst, sqlerr.New(sqlerr.UntranslatableCharacter,
				`character with byte sequence 0x%02x in encoding "%s" has no equivalent in encoding "UTF8"`, b, cs.name)
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst, nil
}

// appendEncoded never writes ahead of what it has read, so dst may end where src starts.
func (cs charset) appendEncoded(dst, src []byte) ([]byte, error) {
	for len(src) > 0 {
		r, size := utf8.DecodeRune(src)
		b, ok := cs.table.EncodeRune(r)
		if !ok {
			return dst, sqlerr.New(sqlerr.UntranslatableCharacter,
				`character with byte sequence % #x in encoding "UTF8" has no equivalent in encoding "%s"`, src[:size], cs.name)
		}
		dst, src = append(dst, b), src[size:]
	}
	return dst, nil
}

// label encodes a name or a message, which must get through whatever it quotes.
func (cs charset) label(text string) string {
	text = strings.ReplaceAll(strings.ToValidUTF8(text, "?"), "\x00", "?")
	if cs.isUTF8() {
		return text
	}
	encoded := make([]byte, 0, len(text))
	for _, r := range text {
		b, ok := cs.table.EncodeRune(r)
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
			args.Values[i], err = cs.appendDecoded(nil, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// reader returns r's text as UTF-8.
func (cs charset) reader(r io.Reader) io.Reader {
	if cs.isUTF8() {
		return r
	}
	return &decodingReader{charset: cs, in: r}
}

type decodingReader struct {
	charset charset
	in      io.Reader
	buf     []byte
	pending []byte // the part of buf that was not delivered yet
	err     error
}

func (r *decodingReader) Read(p []byte) (int, error) {
	if len(r.pending) == 0 && r.err == nil && len(p) > 0 {
		n, readErr := r.in.Read(p)
		if r.buf, r.err = r.charset.appendDecoded(r.buf[:0], p[:n]); r.err == nil {
			r.err = readErr
		}
		r.pending = r.buf
	}
	if len(r.pending) == 0 {
		return 0, r.err
	}
	n := copy(p, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}
