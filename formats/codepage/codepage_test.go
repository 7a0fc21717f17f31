package codepage

import (
	"strings"
	"testing"
	"testing/iotest"
)

func TestReader(t *testing.T) {
	for name, want := range map[string]string{"windows-1252": "a¤é", "iso_8859_15": "a€é", "Latin9": "a€é", "WIN1251": "a¤й"} {
		page, err := Named(name)
		if err != nil {
			t.Fatal(err)
		}
		r := page.Reader(iotest.DataErrReader(strings.NewReader(strings.Repeat("a\xa4\xe9", 100))))
		if err := iotest.TestReader(r, []byte(strings.Repeat(want, 100))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
