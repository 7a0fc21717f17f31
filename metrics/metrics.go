// Package metrics holds the server's Prometheus collectors and the HTTP routes that expose them.
// It knows nothing of the rest of the server: callers hand it plain numbers and names.
package metrics

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

const namespace = "simdsrv"

// Build describes the running binary.
type Build struct {
	Version string
	// Tier is the kernel tier in use: avx512, avx2 or portable.
	Tier string
}

// Memory is a reading of the server's accounted memory, in bytes.
type Memory struct {
	Tables, Queries, Limit int64
}

// Scan is the work that the table scans of one statement did.
type Scan struct {
	Rows, Bytes, Segments, SegmentsPruned int64
}

// Metrics is one server's collectors, on a registry of their own. Its methods are safe for concurrent use.
type Metrics struct {
	Storage *Storage

	registry *prometheus.Registry
	ready    atomic.Bool

	queries, errors, operatorSeconds *prometheus.CounterVec
	duration                         prometheus.Histogram
	commands, classes, operators     labelSet

	strategies, activeLanes, lanes *prometheus.CounterVec

	connections                           prometheus.Gauge
	connectionsTotal, connectionsRejected prometheus.Counter

	rows, bytes, segments, segmentsPruned prometheus.Counter
	memory                                *memoryCollector
}

// New returns collectors that all read zero.
func New(build Build) *Metrics {
	registry := prometheus.NewRegistry()
	auto := promauto.With(registry)
	counter := func(name, help string) prometheus.Counter {
		return auto.NewCounter(prometheus.CounterOpts{Namespace: namespace, Name: name, Help: help})
	}
	counters := func(name, label, help string) *prometheus.CounterVec {
		return auto.NewCounterVec(prometheus.CounterOpts{Namespace: namespace, Name: name, Help: help}, []string{label})
	}
	m := &Metrics{
		Storage:         newStorage(auto),
		registry:        registry,
		queries:         counters("queries_total", "command", "Statements run, failed ones included."),
		errors:          counters("errors_total", "class", "Errors sent to clients, by SQLSTATE class."),
		operatorSeconds: counters("operator_seconds_total", "operator", "Worker time spent in each kind of operator."),
		activeLanes:     counters("active_lanes_total", "operator", "Lanes of vector steps that held a live row."),
		lanes:           counters("lanes_total", "operator", "Lanes of the vector steps whose rows can diverge."),
		strategies: auto.NewCounterVec(prometheus.CounterOpts{
			Namespace: namespace, Name: "strategies_total", Help: "Operators that used an algorithm, by the setting and value that name it.",
		}, []string{"setting", "value"}),
		duration: auto.NewHistogram(prometheus.HistogramOpts{
			Namespace: namespace, Name: "query_duration_seconds", Help: "Time from a statement's start to its last row.",
			Buckets: prometheus.ExponentialBuckets(0.0001, 4, 11),
		}),
		connections: auto.NewGauge(prometheus.GaugeOpts{
			Namespace: namespace, Name: "connections", Help: "Sessions open now.",
		}),
		connectionsTotal:    counter("connections_total", "Sessions opened."),
		connectionsRejected: counter("connections_rejected_total", "Connections refused at start-up."),
		rows:                counter("scanned_rows_total", "Rows read by table scans."),
		bytes:               counter("scanned_bytes_total", "Stored bytes read by table scans."),
		segments:            counter("scanned_segments_total", "Segments read by table scans."),
		segmentsPruned:      counter("pruned_segments_total", "Segments that table scans skipped by their minimum and maximum."),
		memory:              newMemoryCollector(),
	}
	auto.NewGauge(prometheus.GaugeOpts{
		Namespace: namespace, Name: "build_info", Help: "Always 1; the labels describe the binary and its kernel tier.",
		ConstLabels: prometheus.Labels{"version": build.Version, "tier": build.Tier, "goversion": runtime.Version()},
	}).Set(1)
	auto.NewGaugeFunc(prometheus.GaugeOpts{
		Namespace: namespace, Name: "ready", Help: "1 while the server takes queries, 0 during start-up and shutdown.",
	}, m.readiness)
	registry.MustRegister(m.memory, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	// A series that exists from the start lets a dashboard show zero instead of nothing.
	m.queries.WithLabelValues(m.commands.admit("SELECT"))
	// And a rate misses the step by which a series appears, which must not hide the first errors that alerts watch.
	for _, class := range []string{"53", "58", "XX"} {
		m.errors.WithLabelValues(m.classes.admit(class))
	}
	return m
}

// ObserveQuery counts a finished or failed statement. The command is its tag without a row count, such as "SELECT".
func (m *Metrics) ObserveQuery(command string, elapsed time.Duration) {
	m.queries.WithLabelValues(m.commands.admit(command)).Inc()
	m.duration.Observe(elapsed.Seconds())
}

// ObserveError counts an error sent to a client, by the first two characters of its SQLSTATE.
func (m *Metrics) ObserveError(class string) {
	m.errors.WithLabelValues(m.classes.admit(class)).Inc()
}

// ObserveScan adds the work of a statement's scans.
func (m *Metrics) ObserveScan(s Scan) {
	m.rows.Add(float64(s.Rows))
	m.bytes.Add(float64(s.Bytes))
	m.segments.Add(float64(s.Segments))
	m.segmentsPruned.Add(float64(s.SegmentsPruned))
}

// ObserveOperator adds worker time to a kind of operator, such as "scan" or "join".
func (m *Metrics) ObserveOperator(operator string, elapsed time.Duration) {
	m.operatorSeconds.WithLabelValues(m.operators.admit(operator)).Add(max(elapsed, 0).Seconds())
}

// ObserveStrategy counts an operator's use of an algorithm. Both names come from a fixed list, never from a client.
func (m *Metrics) ObserveStrategy(setting, value string) {
	m.strategies.WithLabelValues(setting, value).Inc()
}

// ObserveLanes adds the lanes of an operator's vector steps, and those of them that held a live row.
func (m *Metrics) ObserveLanes(operator string, active, lanes int64) {
	operator = m.operators.admit(operator)
	m.activeLanes.WithLabelValues(operator).Add(float64(active))
	m.lanes.WithLabelValues(operator).Add(float64(lanes))
}

// WatchMemory makes every scrape call read, which must be safe for concurrent use.
func (m *Metrics) WatchMemory(read func() Memory) { m.memory.read.Store(&read) }

// ConnectionOpened counts a session that has logged in.
func (m *Metrics) ConnectionOpened() {
	m.connections.Inc()
	m.connectionsTotal.Inc()
}

// ConnectionClosed counts the end of a session.
func (m *Metrics) ConnectionClosed() { m.connections.Dec() }

// ConnectionRejected counts a connection refused at start-up.
func (m *Metrics) ConnectionRejected() { m.connectionsRejected.Inc() }
