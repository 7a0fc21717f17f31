package script

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestReader(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "",
		"\uFEFF-- a;\n\na; b;\n/* c; */ c":       "3:a|3:b|4:c",
		"a ';\n'';' \";\"; b":                    "1:a ';\n'';' \";\"|2:b",
		`a E'\';''\';' date'\'; b`:               `1:a E'\';''\';' date'\'|1:b`,
		"a $$;$$ $é1$ $$; $é1$ $1 x$y$; b":       "1:a $$;$$ $é1$ $$; $é1$ $1 x$y$|1:b",
		"a /* /* ; */ ; */ -- ;\n b; -- the end": "1:a /* /* ; */ ; */ -- ;\n b",
		"\\c db\r\na; \\x\nb":                    `1:\c db|2:a|2:\x|3:b`,
		"COPY;\r\n1;'\r\n\\.\r\nb;":              "1:COPY|1;'\r\n|4:b",
		"COPY;\n1":                               "1:COPY|1",
		"a 'open;\n":                             "1:a 'open;\n",
		"/* open;":                               "1:/* open;",
	} {
		var got []string
		for r := NewReader(strings.NewReader(text)); ; {
			item, err := r.Next()
			if errors.Is(err, io.EOF) {
				break
			}
			if got = append(got, fmt.Sprint(item.Line, ":", item.Text)); item.Text == "COPY" {
				data, err := io.ReadAll(iotest.OneByteReader(r.CopyData()))
				if got = append(got, string(data)); err != nil {
					t.Fatal(err)
				}
			}
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestAFailedReadIsNoEnd(t *testing.T) {
	r := NewReader(io.MultiReader(strings.NewReader("DELETE FROM t\n"), iotest.ErrReader(io.ErrUnexpectedEOF)))
	if item, err := r.Next(); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %q, %v", item.Text, err)
	}
}
