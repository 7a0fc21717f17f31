package engine

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/storage/disk"
	"github.com/simdsrv/simdsrv/storage/format"
)

// The script beside each folder has the transactions that made it, an empty line, and queries. The folder must answer
// those as a server does that has just run the transactions. A folder is written once and never changes.
func TestFoldersOfEveryVersion(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	open := func(path string) *Engine {
		dir, err := disk.OS(path)
		must(err)
		e := openEngine(t, dir)
		t.Cleanup(func() { must(e.Close()) })
		return e
	}
	for version := 1; version <= format.Version; version++ {
		path := fmt.Sprint("testdata/folders/", version)
		script, err := os.ReadFile(path + ".sql")
		must(err)
		transactions, queries, _ := strings.Cut(string(script), "\n\n")
		run := func(e *Engine) *conn {
			c := connect(t, e)
			for sql := range strings.Lines(transactions) {
				c.must(sql)
			}
			return c
		}
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && version == format.Version {
			run(open(path))
			t.Fatalf("%s was missing, and has been written: commit it", path)
		}
		scratch := filepath.Join(t.TempDir(), "copy")
		must(os.CopyFS(scratch, os.DirFS(path)))
		fresh, stored := run(newEngine(t, 1<<30)), connect(t, open(scratch))
		for sql := range strings.Lines(queries) {
			want := fresh.ask(sql)
			if fresh.rows == nil {
				t.Errorf("%s gives %s instead of rows", sql, want)
			}
			stored.want(sql, want)
		}
	}
}
