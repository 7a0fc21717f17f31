package regex

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// findAll lists each match with its groups, or gives the SQLSTATE.
func findAll(pattern, s string) string {
	re, err := Compile(pattern, Options{}, func() {})
	if err != nil {
		return string(sqlerr.From(err).Code)
	}
	var found []string
	next := re.Matches(s, 0)
	for match := next(); match != nil; match = next() {
		var groups []string
		for pair := range slices.Chunk(match, 2) {
			groups = append(groups, s[max(pair[0], 0):max(pair[1], 0)])
		}
		found = append(found, strings.Join(groups, ":"))
	}
	return fmt.Sprint(found)
}

func TestMatches(t *testing.T) {
	for _, c := range []struct{ pattern, text, want string }{
		{"a|ab", "abab", "[ab ab]"},
		{`Y*([0-9]{1,3})`, "XY123Z", "[Y123:123]"},
		{`Y*?([0-9]{1,3})`, "Y12", "[Y1:1 2:2]"},
		{"^a", "aa", "[a]"},
		{"(?n)^.", "a\nb", "[a b]"},
		{"a.b", "a\nb", "[a\nb]"},
		{`\w+`, "é1_ 日本", "[é1_ 日本]"},
		{`\m\w`, "éa bc", "[é b]"},
		{`a\y`, "aé a", "[a]"},
		{`[^\W\d]+`, "a1-é", "[a é]"},
		{"[]a-]+", "]-a^", "[]-a]"},
		{`\x61\u0062\143\B`, `abc\`, `[abc\]`},
		{"a{x", "a{x", "[a{x]"},
		{"(?x) a b # c", "ab", "[ab]"},
		{"***=a.", "aba.", "[a.]"},
		{`(\d)(?=(\d{3})+$)`, "1234567", "[1:1 4:4]"},
		{`(?<!a+b)c.`, "aabc1bc2", "[c2]"},
		{"(a|ab)(b?)", "ab", "[ab:ab:]"},
		{"(a*)+", "aa", "[aa: :]"},
		{"(?:(a)|b)*", "ab", "[ab: :]"},
		{"(.*?)-(.*)$", "a-b-c", "[a-b-c:a:b-c]"},
		{`(.)\1+`, "abbbcéé", "[bbb:b éé:é]"},
		{`(?i)\m(\w+) \1\M`, "a an An and", "[an An:an]"},
		{`\1`, "", "2201B"},
		{"a**", "", "2201B"},
		{"^*", "", "2201B"},
		{"[a-c-e]", "", "2201B"},
		{"((a{255}){255}){255}", "", "2201B"},
		{strings.Repeat("(", 100000), "", "2201B"},
	} {
		if got := findAll(c.pattern, c.text); got != c.want {
			t.Errorf("%.40q in %q: got %q, want %q", c.pattern, c.text, got, c.want)
		}
	}
}

func TestShortcutsAgreeWithMachine(t *testing.T) {
	atoms := rapid.SampledFrom([]string{"a", "é", ".", "a*", "(a|é)", "(aé|a)?", "(.+)", "|", "^", "$", "[^a]{2}", "(a(é)?)+", "(aé)?", "(a)*", "(a?é*)", "(?:aé)+",
		".*", "[^é]+", "aé", "(a*)*", "(\n|$)", "a*?"})
	rapid.Check(t, func(t *rapid.T) {
		pattern := strings.Join(rapid.SliceOfN(atoms, 0, 5).Draw(t, "pattern"), "")
		re, err := Compile(pattern, Options{lineAnchors: rapid.Bool().Draw(t, "lines"), IgnoreCase: rapid.Bool().Draw(t, "case")}, func() {})
		if err != nil {
			t.Fatal(err)
		}
		re.searches = rapid.IntRange(tracerSearches-30, tracerSearches-1).Draw(t, "searches")
		for _, s := range rapid.SliceOfN(rapid.StringOfN(rapid.SampledFrom([]rune("aé\n")), 0, 6, -1), 30, 30).Draw(t, "texts") {
			if got, want := re.Match(s), re.fast.MatchString(s); got != want {
				t.Fatalf("%q ~ %q = %v", s, pattern, got)
			}
			for from := range s + " " {
				if got, want := slices.Clone(re.Find(s, from)), re.search(s, from); !slices.Equal(got, want) {
					t.Fatalf("%q in %q from %d: got %v, want %v", pattern, s, from, got, want)
				}
			}
		}
	})
}

func TestLongSearchPolls(t *testing.T) {
	polls := 0
	re, err := Compile("(a|aa){200}b", Options{}, func() { polls++ })
	if err != nil || re.Find(strings.Repeat("a", 5000), 0) != nil || polls == 0 {
		t.Errorf("%v after %d polls", err, polls)
	}
}

func FuzzCompile(f *testing.F) {
	f.Add(`(?i)^(a|[[:alpha:]\D-]){1,2}?\y(?<!b)\x41$`, "aA")
	f.Fuzz(func(t *testing.T, pattern, s string) {
		if findAll(strings.ToValidUTF8(pattern, ""), strings.ToValidUTF8(s, "")) == string(sqlerr.InternalError) {
			t.Fatal("internal error")
		}
	})
}
