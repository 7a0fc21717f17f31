// Package script cuts a file of the kind that psql runs and pg_dump writes into statements, backslash commands and
// COPY data, without holding more than one of them. It knows PostgreSQL's quotes and comments, and no grammar.
package script

import (
	"bufio"
	"errors"
	"io"
	"regexp"
	"strings"
)

// Item is a statement, or a backslash command with the rest of its line.
type Item struct {
	Text string
	// Line is where it starts, counted from 1.
	Line int
}

// Reader reads one script.
type Reader struct {
	in   *bufio.Reader
	line int
	// rest is what has not been looked at of the current line.
	rest string
}

// NewReader starts at the beginning of a script.
func NewReader(in io.Reader) *Reader { return &Reader{in: bufio.NewReader(in)} }

func (r *Reader) readLine() (string, error) {
	line, err := r.in.ReadString('\n')
	if r.line++; r.line == 1 {
		line = strings.TrimPrefix(line, "\uFEFF")
	}
	if line != "" && errors.Is(err, io.EOF) {
		err = nil
	}
	return line, err
}

// Next returns the next item, or io.EOF. A last statement needs no semicolon. One that ends inside a quote or a
// comment is returned as it is, for the parser to object to.
func (r *Reader) Next() (Item, error) {
	var text strings.Builder
	var state lexer
	start := 0
	for {
		if r.rest == "" {
			line, err := r.readLine()
			if errors.Is(err, io.EOF) && (start > 0 || state.comments > 0) {
				return Item{text.String(), max(start, 1)}, nil
			} else if err != nil {
				return Item{}, err
			}
			r.rest = line
		}
		n, counts := state.token(r.rest)
		if start == 0 && counts {
			start = r.line
			if text.Reset(); r.rest[0] == '\\' {
				command := strings.TrimSpace(r.rest)
				r.rest = ""
				return Item{command, start}, nil
			}
		}
		token := r.rest[:n]
		if r.rest = r.rest[n:]; counts && token == ";" {
			return Item{text.String(), start}, nil
		}
		text.WriteString(token)
	}
}

// lexer is the state between two tokens. No token spans lines: the inside of a quote comes in pieces.
type lexer struct {
	// closer ends the open quote, in which a backslash may escape.
	closer  string
	escapes bool
	// comments is the depth of nested comments.
	comments int
}

var dollarQuote = regexp.MustCompile(`^\$([A-Za-z_[:^ascii:]][\w[:^ascii:]]*)?\$`)

// token returns the length of the token with which s starts, and whether it is outside quotes, comments and blanks.
func (l *lexer) token(s string) (n int, counts bool) {
	switch {
	case l.closer != "":
		return l.quoted(s), false
	case strings.HasPrefix(s, "/*"):
		l.comments++
		return 2, false
	case l.comments > 0 && strings.HasPrefix(s, "*/"):
		l.comments--
		return 2, false
	case l.comments > 0 || s[0] <= ' ':
		return 1, false
	case strings.HasPrefix(s, "--"):
		return len(s), false
	case strings.HasPrefix(s, "E'") || strings.HasPrefix(s, "e'"):
		l.closer, l.escapes = "'", true
		return 2, true
	case s[0] == '\'' || s[0] == '"':
		l.closer, l.escapes = s[:1], false
		return 1, true
	case s[0] == '$':
		l.closer, l.escapes = dollarQuote.FindString(s), false
		return max(len(l.closer), 1), true
	}
	for n < len(s) && inWord(s[n]) {
		n++
	}
	return max(n, 1), true
}

func (l *lexer) quoted(s string) int {
	for i := 0; i < len(s); i++ {
		if l.escapes && (s[i] == '\\' || strings.HasPrefix(s[i:], "''")) {
			i++
		} else if strings.HasPrefix(s[i:], l.closer) {
			i, l.closer = i+len(l.closer), ""
			return i
		}
	}
	return len(s)
}

func inWord(c byte) bool {
	return c == '_' || c == '$' || c >= 0x80 || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

// CopyData returns the lines that follow the current one, up to `\.` or the end of the script.
func (r *Reader) CopyData() io.Reader { return &copyData{script: r} }

type copyData struct {
	script *Reader
	rest   string
	err    error
}

func (c *copyData) Read(p []byte) (n int, err error) {
	for n < len(p) && c.err == nil {
		if c.rest == "" {
			if c.rest, c.err = c.script.readLine(); strings.TrimRight(c.rest, "\r\n") == `\.` {
				c.rest, c.err = "", io.EOF
			}
		}
		copied := copy(p[n:], c.rest)
		n, c.rest = n+copied, c.rest[copied:]
	}
	return n, c.err
}
