package integration

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Each snippet of the manual prints 42.
func TestClientsManual(t *testing.T) {
	if testing.Short() {
		t.Skip("other programs are slow to start")
	}
	t.Parallel()
	need(t, debianPython, "-c", "import psycopg, pyodbc")
	need(t, "test", "-d", "clients/node_modules/pg", "-a", "-f", jdbcDriver)
	manual, err := os.ReadFile("../docs/clients.md")
	check(t, err)
	_, port, err := net.SplitHostPort(startServer(t).addr)
	check(t, err)
	snippets, _, _ := strings.Cut(strings.ReplaceAll(string(manual), "5433", port), "## Moving data")
	dir := t.TempDir()
	modules, err := filepath.Abs("clients/node_modules")
	check(t, err)
	check(t, os.Symlink(modules, filepath.Join(dir, "node_modules")))
	runners := map[string][]string{
		"sh": {"sh", "sh"}, "python": {"py", debianPython}, "js": {"mjs", "node"}, "java": {"java", "java", "-cp", jdbcDriver}, "go": {"go", "go", "run"},
	}
	found := regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(snippets, -1)
	if len(found) < len(runners) {
		t.Fatalf("only %d snippets were found", len(found))
	}
	for i, snippet := range found {
		runner := runners[snippet[1]] // the file's extension, then the command
		file := filepath.Join(dir, fmt.Sprintf("snippet%d.%s", i, runner[0]))
		check(t, os.WriteFile(file, []byte(snippet[2]), 0o644))
		output, err := exec.CommandContext(t.Context(), runner[1], append(runner[2:], file)...).CombinedOutput()
		if err != nil || !strings.Contains(string(output), "42\n") {
			t.Errorf("%s%v\n%s", snippet[2], err, output)
		}
	}
}
