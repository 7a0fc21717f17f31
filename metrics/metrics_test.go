package metrics

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"
)

func get(h http.Handler, path string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(http.MethodGet, path, nil))
	return w
}

func TestObservationsReachTheScrape(t *testing.T) {
	m := New(Build{Version: "v1", Tier: "avx2"})
	m.ObserveQuery("SELECT", time.Second)
	m.ObserveQuery("COPY", 2*time.Second)
	m.ObserveError("22")
	m.ObserveScan(Scan{Rows: 10, Bytes: 40, Segments: 2, SegmentsPruned: 3})
	m.ObserveOperator("join", 1500*time.Millisecond)
	m.ObserveStrategy("join_strategy", "dense")
	m.ObserveLanes("join", 5, 8)
	m.WatchMemory(func() Memory { return Memory{Tables: 7, Queries: 8, Limit: 9} })
	m.ConnectionOpened()
	m.ConnectionOpened()
	m.ConnectionClosed()
	m.ConnectionRejected()

	body := get(m.Handler(false), "/metrics").Body.String()
	for _, want := range []string{
		`simdsrv_queries_total{command="SELECT"} 1`,
		`simdsrv_queries_total{command="COPY"} 1`,
		`simdsrv_query_duration_seconds_sum 3`,
		`simdsrv_errors_total{class="22"} 1`,
		`simdsrv_scanned_rows_total 10`,
		`simdsrv_scanned_bytes_total 40`,
		`simdsrv_scanned_segments_total 2`,
		`simdsrv_pruned_segments_total 3`,
		`simdsrv_operator_seconds_total{operator="join"} 1.5`,
		`simdsrv_strategies_total{setting="join_strategy",value="dense"} 1`,
		`simdsrv_active_lanes_total{operator="join"} 5`,
		`simdsrv_lanes_total{operator="join"} 8`,
		`simdsrv_table_bytes 7`,
		`simdsrv_query_memory_bytes 8`,
		`simdsrv_memory_limit_bytes 9`,
		`simdsrv_connections 1`,
		`simdsrv_connections_total 2`,
		`simdsrv_connections_rejected_total 1`,
		`tier="avx2",version="v1"} 1`,
	} {
		if !strings.Contains(body, want+"\n") {
			t.Errorf("the scrape lacks %s", want)
		}
	}
}

func TestLabelValuesAreBounded(t *testing.T) {
	m := New(Build{})
	m.ObserveOperator("\xff", 0)
	for i := range 10 * maxLabelValues {
		m.ObserveOperator(strconv.Itoa(i), 0)
	}
	body := get(m.Handler(false), "/metrics").Body.String()
	if got := strings.Count(body, "simdsrv_operator_seconds_total{"); got != maxLabelValues+1 {
		t.Errorf("%d series, want %d", got, maxLabelValues+1)
	}
}

func TestRoutes(t *testing.T) {
	for _, c := range []struct {
		path      string
		profiling bool
		want      int
	}{
		{"/healthz", false, http.StatusOK},
		{"/readyz", false, http.StatusServiceUnavailable},
		{"/", false, http.StatusNotFound},
		{"/debug/pprof/heap", false, http.StatusNotFound},
		{"/debug/pprof/heap", true, http.StatusOK},
	} {
		if got := get(New(Build{}).Handler(c.profiling), c.path).Code; got != c.want {
			t.Errorf("%s with profiling %v: status %d, want %d", c.path, c.profiling, got, c.want)
		}
	}
}
