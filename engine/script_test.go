package engine

import (
	"strings"
	"testing"
)

func TestRunScript(t *testing.T) {
	e := newEngine(t, 1<<30)
	run := func(text string) error {
		return e.RunScript(t.Context(), "postgres", "postgres", strings.NewReader(text))
	}
	if err := run("\\restrict x\ncreate database d;\n\\c d\ncreate table t (a text);\ncopy t from stdin;\nx;\n\\.\ninsert into t values ('y')"); err != nil {
		t.Fatal(err)
	}
	connect(t, e, "database", "d").want("table t", "x; y")
	for text, want := range map[string]string{
		"select 1;\n\nselect 1 / 0;": "line 3: ",
		"\\! date":                   `command \!`,
		"\\c nowhere":                "does not exist",
		"begin; create table u ();":  "not committed",
	} {
		if err := run(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
