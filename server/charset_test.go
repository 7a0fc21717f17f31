package server

import (
	"strings"
	"testing"
	"testing/iotest"
)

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

func TestDecodingReader(t *testing.T) {
	r := charsetNamed("WIN1252").reader(iotest.DataErrReader(strings.NewReader(strings.Repeat("a\x80\xe9", 100))))
	if err := iotest.TestReader(r, []byte(strings.Repeat("a€é", 100))); err != nil {
		t.Error(err)
	}
}
