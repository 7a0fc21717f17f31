package deploy

import (
	"encoding/json"
	"net/http"
	"net/url"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
)

const prometheusFiles = checkout + "/deploy/prometheus/"

// workload moves every metric that the dashboard shows.
const workload = `
	INSERT INTO t VALUES (0, 0);
	SELECT count(*) FROM t WHERE i < 1000;
	SELECT count(*) FROM t a JOIN t b ON a.k = b.k WHERE a.i % 50 = 0 AND b.i < 5000;
	CHECKPOINT`

func (b binary) testMonitoring(t *testing.T) {
	need(t, "prometheus", "promtool")
	run(t, "promtool", "check", "config", prometheusFiles+"prometheus.yml")
	run(t, "promtool", "test", "rules", prometheusFiles+"alerts_test.yml")

	s := startServer(t, b.command(nil, "--data-dir", t.TempDir()))
	database := s.url("postgres", "postgres")
	want(t, database, "CREATE TABLE t AS SELECT i, i * 2654435761 % 1000000007 AS k FROM generate_series(1, 200000) i", "SELECT 200000")
	p := startPrometheus(t, s.metricsAddr)

	pending := slices.Concat(dashboardExpressions(t), p.alertMeasures(t))
	t.Cleanup(func() {
		if len(pending) > 0 {
			t.Errorf("these never had a value:\n%s", strings.Join(pending, "\n"))
		}
	})
	eventually(t, "a value of each expression", func() bool {
		want(t, database, workload, "CHECKPOINT")
		pending = slices.DeleteFunc(pending, func(expression string) bool { return p.hasValue(t, expression) })
		return len(pending) == 0 || t.Failed()
	})

	_, scrape := get(t, "http://"+s.metricsAddr+"/metrics")
	lint := exec.Command("promtool", "check", "metrics")
	lint.Stdin = strings.NewReader(scrape)
	output(t, lint)

	if p.hasValue(t, `ALERTS{alertstate="firing"}`) {
		t.Error("a healthy server raises an alert")
	}
	s.stop(syscall.SIGTERM)
	eventually(t, "the alert that the server is down", func() bool { return p.hasValue(t, `ALERTS{alertname="SimdsrvDown"}`) })
}

// prometheus is the URL of a running Prometheus.
type prometheus string

// startPrometheus uses the shipped files, with another target and shorter intervals.
func startPrometheus(t *testing.T, target string) prometheus {
	t.Helper()
	dir := t.TempDir()
	config := filepath.Join(dir, "prometheus.yml")
	write(t, config, strings.NewReplacer("simdsrv:9433", target, "15s", "1s").Replace(read(t, prometheusFiles+"prometheus.yml")))
	write(t, filepath.Join(dir, "alerts.yml"), read(t, prometheusFiles+"alerts.yml"))
	d := startDaemon(t, exec.Command("prometheus", "--config.file", config, "--storage.tsdb.path", filepath.Join(dir, "data"),
		"--web.listen-address", "127.0.0.1:0"))
	p := prometheus("http://" + d.await(t, `msg="Listening on" address=(\S+)`)[0])
	d.await(t, "ready to receive web requests")
	return p
}

func (p prometheus) call(t *testing.T, path string, data any) {
	t.Helper()
	status, body := get(t, string(p)+"/api/v1/"+path)
	if status != http.StatusOK {
		t.Fatalf("%s: %s", path, body)
	}
	check(t, json.Unmarshal([]byte(body), &struct{ Data any }{data}))
}

func (p prometheus) hasValue(t *testing.T, expression string) bool {
	t.Helper()
	type series struct{ Value [2]any }
	var data struct{ Result []series }
	p.call(t, "query?query="+url.QueryEscape(expression), &data)
	return slices.ContainsFunc(data.Result, func(s series) bool { return s.Value[1] != "NaN" })
}

// alertMeasures returns each rule with a comparison that yields 0 or 1. As written, a rule yields nothing whether
// the server is well or a name is misspelled.
func (p prometheus) alertMeasures(t *testing.T) (expressions []string) {
	t.Helper()
	var data struct {
		Groups []struct {
			Rules []struct{ Name, Query string }
		}
	}
	p.call(t, "rules", &data)
	tests := read(t, prometheusFiles+"alerts_test.yml")
	for _, rule := range data.Groups[0].Rules {
		expressions = append(expressions, regexp.MustCompile(` (>|==) `).ReplaceAllString(rule.Query, " $1 bool "))
		if !strings.Contains(tests, "alertname: "+rule.Name+"\n") {
			t.Errorf("alerts_test.yml lacks %s", rule.Name)
		}
	}
	return expressions
}

func dashboardExpressions(t *testing.T) (expressions []string) {
	t.Helper()
	var dashboard struct {
		Panels []struct {
			Title   string
			Targets []struct{ Expr string }
		}
	}
	text := read(t, checkout+"/deploy/grafana/dashboards/simdsrv.json")
	check(t, json.Unmarshal([]byte(text), &dashboard))
	variables := strings.NewReplacer("$instance", ".+", "$__rate_interval", "1m")
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			expressions = append(expressions, variables.Replace(target.Expr))
		}
	}
	if len(expressions) == 0 || len(expressions) != strings.Count(text, `"expr"`) {
		t.Fatalf("found only %d of the dashboard's expressions", len(expressions))
	}
	return expressions
}
