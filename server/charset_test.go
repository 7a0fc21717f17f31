package server

import "testing"

func TestLabelAlwaysEncodes(t *testing.T) {
	for _, c := range []struct{ encoding, text, want string }{
		{"UTF8", "é\x00\xff", "é??"},
		{"LATIN1", "é€", "\xe9?"},
		{"WIN1252", "é€日", "\xe9\x80?"},
	} {
		if got := charsetNamed(c.encoding).label(c.text); got != c.want {
			t.Errorf("%q in %s is %q, want %q", c.text, c.encoding, got, c.want)
		}
	}
}
