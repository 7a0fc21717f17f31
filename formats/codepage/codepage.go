// Package codepage converts between UTF-8 and the single-byte encodings that PostgreSQL knows, with its errors.
package codepage

import (
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Page is an encoding. The zero value is UTF-8.
type Page struct {
	name  string
	table *charmap.Charmap
}

// Named returns the encoding that PostgreSQL has under a name.
func Named(name string) (Page, error) {
	bare := strings.NewReplacer("-", "", "_", "", "WINDOWS", "WIN").Replace(strings.ToUpper(name))
	if bare == "" || bare == "UTF8" || bare == "UNICODE" || bare == "SQLASCII" {
		return Page{}, nil
	}
	for _, p := range [...]Page{
		{"LATIN1", charmap.ISO8859_1}, {"LATIN2", charmap.ISO8859_2}, {"LATIN3", charmap.ISO8859_3}, {"LATIN4", charmap.ISO8859_4},
		{"LATIN5", charmap.ISO8859_9}, {"LATIN6", charmap.ISO8859_10}, {"LATIN7", charmap.ISO8859_13}, {"LATIN8", charmap.ISO8859_14},
		{"LATIN9", charmap.ISO8859_15}, {"LATIN10", charmap.ISO8859_16}, {"ISO_8859_5", charmap.ISO8859_5}, {"ISO_8859_6", charmap.ISO8859_6},
		{"ISO_8859_7", charmap.ISO8859_7}, {"ISO_8859_8", charmap.ISO8859_8}, {"KOI8R", charmap.KOI8R}, {"WIN866", charmap.CodePage866},
		{"WIN874", charmap.Windows874}, {"WIN1250", charmap.Windows1250}, {"WIN1251", charmap.Windows1251}, {"WIN1252", charmap.Windows1252},
		{"WIN1253", charmap.Windows1253}, {"WIN1254", charmap.Windows1254}, {"WIN1255", charmap.Windows1255}, {"WIN1256", charmap.Windows1256},
		{"WIN1257", charmap.Windows1257}, {"WIN1258", charmap.Windows1258},
	} {
		if squeeze := strings.NewReplacer("_", "", "-", "", " ", ""); bare == squeeze.Replace(p.name) || bare == squeeze.Replace(p.table.String()) {
			return p, nil
		}
	}
	return Page{}, sqlerr.Unsupported(`the encoding "%s"`, name).WithHint("COPY has UTF8 and the single-byte encodings; simdsrv load --encoding reads others.")
}

// IsUTF8 reports whether there is nothing to convert. The methods that append are for the other encodings.
func (p Page) IsUTF8() bool { return p.table == nil }

// AppendDecoded appends src as UTF-8.
func (p Page) AppendDecoded(dst, src []byte) ([]byte, error) {
	for _, b := range src {
		r := p.table.DecodeByte(b)
		if r == utf8.RuneError {
			return dst, sqlerr.New(sqlerr.UntranslatableCharacter,
				`character with byte sequence 0x%02x in encoding "%s" has no equivalent in encoding "UTF8"`, b, p.name)
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst, nil
}

// AppendEncoded appends src, which is UTF-8. It never writes ahead of what it has read, so dst may end where src starts.
func (p Page) AppendEncoded(dst, src []byte) ([]byte, error) {
	for len(src) > 0 {
		r, size := utf8.DecodeRune(src)
		b, ok := p.EncodeRune(r)
		if !ok {
			return dst, sqlerr.New(sqlerr.UntranslatableCharacter,
				`character with byte sequence % #x in encoding "UTF8" has no equivalent in encoding "%s"`, src[:size], p.name)
		}
		dst, src = append(dst, b), src[size:]
	}
	return dst, nil
}

// EncodeRune returns the byte for a character, if there is one.
func (p Page) EncodeRune(r rune) (byte, bool) { return p.table.EncodeRune(r) }

// Reader returns r's text as UTF-8.
func (p Page) Reader(r io.Reader) io.Reader {
	if p.IsUTF8() {
		return r
	}
	return &decodingReader{page: p, in: r}
}

type decodingReader struct {
	page    Page
	in      io.Reader
	buf     []byte
	pending []byte // the part of buf that was not delivered yet
	err     error
}

func (r *decodingReader) Read(p []byte) (int, error) {
	if len(r.pending) == 0 && r.err == nil && len(p) > 0 {
		n, readErr := r.in.Read(p)
		if r.buf, r.err = r.page.AppendDecoded(r.buf[:0], p[:n]); r.err == nil {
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
