package records

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// maxWindow bounds the memory that a zstd stream can ask for. It is what the zstd program allows by default.
const maxWindow = 128 << 20

// Decompress returns what r holds, and the name of its compression if it has one. Closing it does not close r.
func Decompress(r io.Reader) (_ io.ReadCloser, compression string, err error) {
	buffered := bufio.NewReaderSize(r, 64<<10)
	switch magic, _ := buffered.Peek(4); { // an error comes again with the first read
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		inflated, err := gzip.NewReader(buffered)
		return inflated, "gzip", err
	case len(magic) == 4 && (string(magic) == "\x28\xb5\x2f\xfd" || magic[0]>>4 == 5 && string(magic[1:]) == "\x2a\x4d\x18"):
		decoder, err := zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		if err != nil {
			return nil, "", err
		}
		return decoder.IOReadCloser(), "zstd", nil
	case string(magic) == "PK\x03\x04" || string(magic) == "\xd0\xcf\x11\xe0":
		return nil, "", sqlerr.Unsupported("a spreadsheet or a ZIP archive").WithHint("Save the sheet as CSV, or unpack the archive.")
	case string(magic) == "\xfd7zX" || len(magic) == 4 && string(magic[:3]) == "BZh" && magic[3]-'1' < 9:
		return nil, "", sqlerr.Unsupported("compression by xz or bzip2").WithHint("Unpack the file, or use gzip or zstd.")
	default:
		return io.NopCloser(buffered), "", nil
	}
}

// The encodings that are found without being given.
const (
	UTF8        = "utf-8"
	Windows1252 = "windows-1252"
)

// EncodingNamed returns the usual name of an encoding, given any that a web browser or PostgreSQL knows it by.
func EncodingNamed(name string) (string, bool) {
	name = strings.ToLower(name)
	if page, ok := strings.CutPrefix(name, "win"); ok && len(page) <= 4 {
		name = "windows-" + page
	}
	if alias, ok := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "utf16": "utf-16", "latin9": "l9"}[name]; ok {
		name = alias
	}
	e, err := htmlindex.Get(name)
	if err != nil {
		return "", false
	}
	name, err = htmlindex.Name(e)
	return name, err == nil
}

// MarkedEncoding returns the encoding that the start of a file shows, if any, and the size of its byte-order mark.
func MarkedEncoding(head []byte) (name string, mark int) {
	for _, known := range [...]struct{ mark, name string }{
		{"\xef\xbb\xbf", UTF8}, {"\xff\xfe\x00\x00", "utf-32le"}, {"\x00\x00\xfe\xff", "utf-32be"}, {"\xff\xfe", "utf-16le"}, {"\xfe\xff", "utf-16be"},
	} {
		if bytes.HasPrefix(head, []byte(known.mark)) {
			return known.name, len(known.mark)
		}
	}
	switch {
	case len(head) < 4:
	case head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		name = "utf-16le"
	case head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		name = "utf-16be"
	}
	return name, 0
}

// Decode returns r's text in UTF-8. The name comes from EncodingNamed or MarkedEncoding.
func Decode(r io.Reader, name string) io.Reader {
	var e encoding.Encoding
	switch name {
	case UTF8:
		return r
	case "utf-32le":
		e = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case "utf-32be":
		e = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	default:
		e, _ = htmlindex.Get(name)
	}
	return e.NewDecoder().Reader(r)
}

// IsWestern reports whether text that is not UTF-8 is likely to be Windows-1252: its accented letters stand among
// plain ones, where other scripts have runs of them, and nothing in it looks like UTF-8.
func IsWestern(r io.Reader) (bool, error) {
	var high, inRuns int
	var run []byte
	for block := make([]byte, 64<<10); ; {
		n, err := r.Read(block)
		if errors.Is(err, io.EOF) {
			block, n = append(block[:n], 0), n+1 // ends the last run
		} else if err != nil {
			return false, err
		}
		for _, b := range block[:n] {
			if b >= utf8.RuneSelf {
				if high++; len(run) < utf8.UTFMax {
					run = append(run, b)
				} else {
					inRuns++
				}
				continue
			}
			if len(run) == 0 {
				continue
			}
			if _, size := utf8.DecodeRune(run); size > 2 || size == 2 && run[0] <= 0xc5 {
				return false, nil
			}
			if len(run) > 2 {
				inRuns += len(run)
			}
			run = run[:0]
		}
		if errors.Is(err, io.EOF) {
			return 4*inRuns <= high, nil
		}
	}
}

// footerBytes is the room for the lines that WithoutFooter drops.
const footerBytes = 1 << 20

// WithoutFooter returns r without its last lines, not counting empty ones.
func WithoutFooter(r io.Reader, lines int) io.Reader {
	return &footerReader{in: bufio.NewReaderSize(r, 2*footerBytes), lines: lines}
}

type footerReader struct {
	in    *bufio.Reader
	lines int
	// tail is what is left, once the end is in sight.
	tail *bytes.Reader
}

func (f *footerReader) Read(p []byte) (int, error) {
	if f.tail != nil {
		return f.tail.Read(p)
	}
	ahead, err := f.in.Peek(footerBytes + min(len(p), footerBytes))
	if err == nil {
		return f.in.Read(p[:min(len(p), footerBytes)])
	} else if !errors.Is(err, io.EOF) {
		return 0, err
	}
	for range f.lines {
		ahead = bytes.TrimRight(ahead, jsonSpace+",;|")
		ahead = ahead[:afterLastBreak(ahead)]
	}
	f.tail = bytes.NewReader(ahead)
	return f.tail.Read(p)
}
