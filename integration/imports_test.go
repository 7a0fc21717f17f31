package integration

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

const modulePrefix = "github.com/simdsrv/simdsrv/"

// layerOf returns the row of a package's top folder, or -1. A package imports only from its own folder and lower rows.
func layerOf(path string) (folder string, row int) {
	layers := [][]string{
		{"integration", "bench"}, {"cmd"}, {"server"}, {"engine"}, {"exec"}, {"planner"}, {"operators"},
		{"storage", "formats"}, {"functions"}, {"catalog"}, {"vector"}, {"sql"}, {"kernels"}, {"metrics"},
	}
	folder, _, _ = strings.Cut(path, "/")
	return folder, slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, folder) })
}

func TestImportsGoDown(t *testing.T) {
	root := os.DirFS("..")
	imports := 0
	check(t, fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(root, path)
		check(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), path, source, parser.ImportsOnly)
		check(t, err)
		folder, row := layerOf(path)
		if row < 0 {
			t.Errorf("%s is in no layer", path)
		}
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), modulePrefix); ours {
				imports++
				if other, otherRow := layerOf(imported); other != folder && otherRow <= row {
					t.Errorf("%s imports %s, which is not below it", path, imported)
				}
			}
		}
		return nil
	}))
	if imports == 0 {
		t.Error("found no imports to check")
	}
}
