package mysql

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const (
	// MaxDepth bounds nesting: brackets, and chains of operators, joins and set operations.
	MaxDepth = 1000
	// maxChain bounds the tokens on any path down the parser's own tree, over which it recurses before the depth
	// can be measured. That tree has a level for each AND and OR.
	maxChain = 400_000
	// newestVersion is the last release of MySQL whose /*!NNNNN ... */ comments are read.
	newestVersion = 90999
)

func tooDeep() *sqlerr.Error {
	return sqlerr.New(sqlerr.StatementTooComplex, "statement is nested too deeply").
		WithHint("Brackets and chains of operators, joins and set operations may be %d levels deep.", MaxDepth)
}

// piece is one statement as the parser is to see it. Its comments are blanked, so offsets stay as they were.
type piece struct {
	text  []byte
	start int
	// params holds the number of each ? by its offset in text. One that was written $n is a ? too.
	params map[int]int
	// refusal is set if the parser would misread the statement, or not know what to say of it.
	refusal error
}

// bracket measures what stands inside a pair of brackets, or outside all.
type bracket struct {
	// chain counts the tokens of the current item, inner is its deepest bracket, and deepest that of all items.
	chain, inner, deepest int
	joins                 int
	// linked is set once commas may join tables, which deepens the tree.
	linked bool
}

func (b bracket) depth() int { return max(b.deepest, b.chain+b.inner) }

// splitter reads a text by MySQL's lexical rules.
type splitter struct {
	text   []byte
	at     int
	tokens int
	// conditional is set inside a /*! ... */ comment whose content counts.
	conditional bool

	pieces   []*piece
	current  *piece
	end      int
	brackets []bracket
	// first is the current statement's first token, and previous its last two, the latest first.
	first    string
	previous [2]string
}

// split cuts a text into its statements, and checks the limits on them.
func split(sql string) ([]*piece, error) {
	if len(sql) > postgres.MaxBytes {
		return nil, postgres.TooLong(postgres.MaxBytes, "bytes")
	}
	s := &splitter{text: []byte(sql)}
	for s.at < len(s.text) {
		if err := s.step(); err != nil {
			return nil, err
		}
	}
	if s.conditional {
		return nil, unterminated("/* comment", len(sql))
	}
	err := s.endStatement()
	return s.pieces, err
}

func unterminated(what string, at int) error {
	return sqlerr.New(sqlerr.SyntaxError, "unterminated %s", what).At(at + 1)
}

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return isDigit(c) || 'a' <= c|' ' && c|' ' <= 'z' || c == '_' || c == '$' || c >= utf8.RuneSelf
}

func span(text []byte, in func(byte) bool) (n int) {
	for n < len(text) && in(text[n]) {
		n++
	}
	return n
}

func blank(text []byte) {
	for i := range text {
		text[i] = ' '
	}
}

func (s *splitter) skip(n int) {
	blank(s.text[s.at : s.at+n])
	s.at += n
}

func (s *splitter) step() error {
	rest := s.text[s.at:]
	switch c := rest[0]; {
	case isSpace(c):
		s.at++
	case c == '#', bytes.HasPrefix(rest, []byte("--")) && (len(rest) == 2 || isSpace(rest[2])):
		s.skip(span(rest, func(c byte) bool { return c != '\n' }))
	case bytes.HasPrefix(rest, []byte("/*")):
		return s.comment(rest)
	case s.conditional && bytes.HasPrefix(rest, []byte("*/")):
		s.conditional = false
		s.skip(2)
	case c == ';':
		s.at++
		return s.endStatement()
	case c == '\'' || c == '"' || c == '`':
		return s.quoted(rest)
	case isWordByte(c):
		return s.token(span(rest, isWordByte))
	case c == 0:
		return errEncoding(s.at)
	default:
		return s.token(1)
	}
	return nil
}

func errEncoding(at int) error {
	return sqlerr.New(sqlerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "UTF8"`).At(at + 1)
}

func (s *splitter) comment(rest []byte) error {
	if inside, ok := bytes.CutPrefix(rest, []byte("/*!")); ok {
		const versionDigits = 5
		digits := span(inside, isDigit)
		if digits < versionDigits {
			digits = 0
		}
		if version, _ := strconv.Atoi(string(inside[:digits])); version <= newestVersion {
			s.conditional = true
			s.skip(len("/*!") + digits)
			return nil
		}
	}
	end := bytes.Index(rest[2:], []byte("*/"))
	if end < 0 {
		return unterminated("/* comment", s.at)
	}
	s.skip(end + len("/**/"))
	return nil
}

func (s *splitter) quoted(rest []byte) error {
	for i := 1; i < len(rest); i++ {
		switch c := rest[i]; {
		case c == rest[0]: // a doubled quote reads as two tokens, which does no harm
			return s.token(i + 1)
		case c == '\\' && rest[0] != '`':
			i++
		}
	}
	return unterminated("quoted string", s.at)
}

// token takes the next n bytes as one token of the current statement.
func (s *splitter) token(n int) error {
	const longestKeyword = 32
	text, word := s.text[s.at:s.at+n], ""
	switch c := text[0]; {
	case c == '\'' || c == '"' || c == '`' || isDigit(c):
	case !utf8.Valid(text):
		return errEncoding(s.at)
	case n <= longestKeyword:
		word = strings.ToLower(string(text))
	}
	if s.current == nil {
		s.current, s.brackets, s.first, s.previous = &piece{start: s.at}, make([]bracket, 1), word, [2]string{}
	}
	if s.tokens++; s.tokens > postgres.MaxTokens {
		return postgres.TooLong(postgres.MaxTokens, "tokens")
	}
	s.respell(text, word)
	if what := s.misread(word); what != "" && s.current.refusal == nil {
		s.current.refusal = sqlerr.Unsupported("in MySQL's dialect, %s", what).At(s.at + 1)
	}
	err := s.measure(word)
	s.at += n
	s.end, s.previous = s.at, [2]string{word, s.previous[0]}
	return err
}

// respell changes a token that the parser does not know into one that it does.
func (s *splitter) respell(text []byte, word string) {
	number, dollar := strings.CutPrefix(word, "$")
	switch n, err := strconv.ParseUint(number, 10, 16); {
	case word == "?":
		s.param(text, len(s.current.params)+1)
	case dollar && err == nil:
		s.param(text, int(n))
	case strings.Contains(word, "_uca1400_") && slices.Contains(s.previous[:], "collate"): // one of MariaDB's
		blank(text[copy(text, "utf8mb4_bin"):])
	}
}

func (s *splitter) param(text []byte, number int) {
	if s.current.params == nil {
		s.current.params = map[int]int{}
	}
	s.current.params[s.at-s.current.start] = number
	blank(text[copy(text, "?"):])
}

// misread names what a token completes, if the parser would take that for something else or lacks it.
func (s *splitter) misread(word string) string {
	switch last, before := s.previous[0], s.previous[1]; {
	case last == "full" && (word == "join" || word == "outer") && before != "as" && before != ".":
		return "FULL JOIN" // an inner join of a table with the alias full
	case last == "consistent" && word == "snapshot" && s.first == "start":
		return "WITH CONSISTENT SNAPSHOT"
	case last == "create" && before == "" && slices.Contains([]string{"trigger", "function", "procedure", "event"}, word):
		return "CREATE " + strings.ToUpper(word)
	}
	return ""
}

func (s *splitter) measure(word string) error {
	b := &s.brackets[len(s.brackets)-1]
	b.chain++
	switch word {
	case "(": // tables may stand in brackets too, but not in the list of IN
		s.brackets = append(s.brackets, bracket{linked: b.linked && s.previous[0] != "in"})
	case ")":
		s.closeBracket()
	case ",":
		if !b.linked {
			b.deepest, b.chain, b.inner = b.depth(), 0, 0
		}
	case "join", "straight_join":
		b.joins++
	case "from", "update", "using":
		b.linked = true
	}
	if len(s.brackets) > MaxDepth || b.joins > MaxDepth {
		return tooDeep()
	}
	return nil
}

func (s *splitter) closeBracket() {
	if last := len(s.brackets) - 1; last > 0 {
		outer := &s.brackets[last-1]
		outer.inner = max(outer.inner, s.brackets[last].depth())
		s.brackets = s.brackets[:last]
	}
}

func (s *splitter) endStatement() error {
	if s.current == nil {
		return nil
	}
	for len(s.brackets) > 1 {
		s.closeBracket()
	}
	if s.brackets[0].depth() > maxChain {
		return tooDeep()
	}
	s.current.text = s.text[s.current.start:s.end]
	s.pieces, s.current = append(s.pieces, s.current), nil
	return nil
}
