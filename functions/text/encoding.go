package text

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func encodingFunctions() []*functions.Function {
	return []*functions.Function{
		scalar.Define("encode", encode, text, bytea, text),
		scalar.Define("decode", functions.Map2(decode), bytea, text, text),
		scalar.Define("convert_from", functions.Map2(convertFrom), text, bytea, types.Name),
		scalar.Define("convert_to", functions.Map2(convertTo), bytea, text, types.Name),
		scalar.Define("convert", functions.Map3(convert), bytea, bytea, types.Name, types.Name),
	}
}

func errUnknownFormat(format string) error {
	return invalidParameter(`unrecognized encoding: "%s"`, format)
}

func encode(c *functions.Call) error {
	s, formats := strs(c, 0), strs(c, 1)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		switch strings.ToLower(formats[i]) {
		case "hex":
			w.Reserve(2 * len(s[i]))
			w.Bytes = hex.AppendEncode(w.Bytes, readOnly(s[i]))
		case "base64":
			addBase64(w, s[i])
		case "escape":
			addEscaped(w, s[i])
		default:
			return errUnknownFormat(formats[i])
		}
		return nil
	})
}

// addBase64 ends each full line of 76 characters with a newline.
func addBase64(w *varlen.Writer, s string) {
	const lineBytes = 57
	w.Reserve(base64.StdEncoding.EncodedLen(len(s)) + len(s)/lineBytes)
	for ; len(s) >= lineBytes; s = s[lineBytes:] {
		w.Bytes = append(base64.StdEncoding.AppendEncode(w.Bytes, readOnly(s[:lineBytes])), '\n')
	}
	w.Bytes = base64.StdEncoding.AppendEncode(w.Bytes, readOnly(s))
}

func addEscaped(w *varlen.Writer, s string) {
	for _, b := range readOnly(s) {
		w.Reserve(len(`\000`))
		switch {
		case b == 0 || b > unicode.MaxASCII:
			w.Bytes = append(w.Bytes, '\\', '0'+b>>6, '0'+b>>3&7, '0'+b&7)
		case b == '\\':
			w.Bytes = append(w.Bytes, b, b)
		default:
			w.Bytes = append(w.Bytes, b)
		}
	}
}

// decode leaves two of the formats to the input function of bytea, which reads both.
func decode(c *functions.Call, s, format string) (string, error) {
	switch strings.ToLower(format) {
	case "hex":
		s = `\x` + s
	case "escape":
		if strings.HasPrefix(s, `\x`) {
			return "", sqlerr.New(sqlerr.InvalidTextRepresentation, "invalid input syntax for type bytea")
		}
	case "base64":
		b, err := base64.StdEncoding.DecodeString(strings.NewReplacer(" ", "", "\t", "").Replace(s))
		if err != nil {
			return "", invalidParameter("invalid base64 sequence")
		}
		return varlen.View(b), nil
	default:
		return "", errUnknownFormat(format)
	}
	v, err := types.Parse(types.Of(bytea), s, c.Env.Style)
	return v.Str, err
}

// characterSet returns a single-byte encoding by its name, or nil for one that needs no conversion.
func characterSet(name string) (*charmap.Charmap, error) {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name)) {
	case "utf8", "unicode", "sqlascii":
		return nil, nil
	case "latin1", "iso88591":
		return charmap.ISO8859_1, nil
	case "win1252", "windows1252":
		return charmap.Windows1252, nil
	}
	return nil, sqlerr.Unsupported(`encoding "%s"`, name).WithHint("The encodings are UTF8, LATIN1, WIN1252 and SQL_ASCII.")
}

func errUntranslatable(character, from, to string) error {
	return sqlerr.New(sqlerr.UntranslatableCharacter, `character with byte sequence %s in encoding "%s" has no equivalent in encoding "%s"`,
		fmt.Sprintf("% #x", character), strings.ToUpper(from), strings.ToUpper(to))
}

func convertFrom(_ *functions.Call, s, name string) (string, error) {
	set, err := characterSet(name)
	if err != nil {
		return "", err
	}
	if set == nil {
		return s, types.CheckText(s)
	}
	var b strings.Builder
	for i := range len(s) {
		r := set.DecodeByte(s[i])
		if r == unicode.ReplacementChar {
			return "", errUntranslatable(s[i:i+1], name, "UTF8")
		}
		b.WriteRune(r)
		varlen.CheckSize(b.Len())
	}
	return b.String(), types.CheckText(b.String())
}

func convertTo(_ *functions.Call, s, name string) (string, error) {
	set, err := characterSet(name)
	if set == nil {
		return s, err
	}
	out := make([]byte, 0, len(s))
	for _, r := range s {
		b, ok := set.EncodeRune(r)
		if !ok {
			return "", errUntranslatable(string(r), "UTF8", name)
		}
		out = append(out, b)
	}
	return varlen.View(out), nil
}

func convert(c *functions.Call, s, from, to string) (string, error) {
	s, err := convertFrom(c, s, from)
	if err != nil {
		return "", err
	}
	return convertTo(c, s, to)
}
