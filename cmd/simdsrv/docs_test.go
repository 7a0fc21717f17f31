package main

import (
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/cmd/simdsrv/load"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/server"
	"github.com/simdsrv/simdsrv/server/wire"
)

func operationsGuide(t *testing.T) string { return guide(t, "operations.md") }

func guide(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// checkTable compares the guide's rows that start with prefix.
func checkTable(t *testing.T, prefix string, want []string) {
	t.Helper()
	got := slices.DeleteFunc(strings.Split(operationsGuide(t), "\n"), func(line string) bool { return !strings.HasPrefix(line, prefix) })
	if !slices.Equal(got, want) {
		t.Errorf("the table in docs/operations.md should be:\n%s", strings.Join(want, "\n"))
	}
}

func TestGuideListsTheFlags(t *testing.T) {
	var rows []string
	new(options).flags().VisitAll(func(f *flag.Flag) {
		spelling, text := describe(f)
		rows = append(rows, fmt.Sprintf("| `%s` | %s |", spelling, text))
	})
	checkTable(t, "| `--", rows)
}

func TestGuideListsTheFlagsOfLoad(t *testing.T) {
	new(load.Options).Flags().VisitAll(func(f *flag.Flag) {
		spelling, text := describe(f)
		if row := fmt.Sprintf("| `%s` | %s |", spelling, text); !strings.Contains(guide(t, "loading.md"), row) {
			t.Errorf("docs/loading.md lacks %s", row)
		}
	})
}

func TestGuideListsTheMetrics(t *testing.T) {
	m := metrics.New(metrics.Build{})
	m.ObserveError("22")
	m.ObserveOperator("scan", 0)
	m.ObserveStrategy("join_strategy", "dense")
	m.ObserveLanes("join", 0, 0)
	scrape := httptest.NewRecorder()
	m.Handler(false).ServeHTTP(scrape, httptest.NewRequest(http.MethodGet, "/metrics", nil))

	family := regexp.MustCompile(`# HELP (simdsrv_\w+) (.*)\n# TYPE \w+ (\w+)\n(.*)`)
	label := regexp.MustCompile(`(\w+)="`)
	var rows []string
	for _, f := range family.FindAllStringSubmatch(scrape.Body.String(), -1) {
		var labels []string
		for _, l := range label.FindAllStringSubmatch(f[4], -1) {
			if l[1] != "le" {
				labels = append(labels, l[1])
			}
		}
		rows = append(rows, fmt.Sprintf("| `%s` | %s | %s | %s |", f[1], f[3], strings.Join(labels, ", "), f[2]))
	}
	checkTable(t, "| `simdsrv_", rows)
}

func TestGuideStatesTheLimits(t *testing.T) {
	for _, want := range []string{
		fmt.Sprintf("| Time to log in | %v |", server.StartupTimeout),
		fmt.Sprintf("| A message before log-in | %d bytes |", wire.MaxStartupBytes),
		fmt.Sprintf("| A later message, except COPY data | %d MiB |", wire.MaxMessageBytes>>20),
	} {
		if !strings.Contains(operationsGuide(t), want) {
			t.Errorf("docs/operations.md lacks %s", want)
		}
	}
}
