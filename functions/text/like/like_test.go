package like

import (
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// matches is the definition of LIKE.
func matches(s, pattern []rune) bool {
	switch {
	case len(pattern) == 0:
		return len(s) == 0
	case pattern[0] == '%':
		return matches(s, pattern[1:]) || len(s) > 0 && matches(s[1:], pattern)
	case len(s) == 0:
		return false
	case pattern[0] == '\\':
		return s[0] == pattern[1] && matches(s[1:], pattern[2:])
	}
	return (pattern[0] == '_' || pattern[0] == s[0]) && matches(s[1:], pattern[1:])
}

func joined(parts ...string) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(parts), 0, 7), func(p []string) string { return strings.Join(p, "") })
}

func TestAgainstDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source := joined("%", "a", "_", "é", "%", `\%`, `\a`).Draw(t, "pattern")
		pattern := Compile(source, false)
		for _, s := range rapid.SliceOfN(joined("a", "é", "%", "🙂"), 100, 100).Draw(t, "texts") {
			got, err := pattern.Match(s)
			if want := matches([]rune(s), []rune(source)); got != want || err != nil || got && !strings.Contains(s, pattern.Needle()) {
				t.Fatalf("%q LIKE %q = %v, %v; needle %q", s, source, got, err, pattern.Needle())
			}
		}
	})
}

func TestSlowMatchPolls(t *testing.T) {
	pattern, polls := Compile("%"+strings.Repeat("a_", 500)+"b%", false), 0
	pattern.Poll = func() { polls++ }
	if matched, _ := pattern.Match(strings.Repeat("a", 5000)); matched || polls == 0 {
		t.Errorf("matched = %v after %d polls", matched, polls)
	}
}

func BenchmarkMatch(b *testing.B) {
	pattern := Compile("%special%requests%", false)
	for b.Loop() {
		if matched, _ := pattern.Match("furiously special foxes haggle; the final requests nag"); !matched {
			b.Fatal("no match")
		}
	}
}
