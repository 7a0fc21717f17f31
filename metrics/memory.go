package metrics

import (
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
)

// memoryCollector takes one reading a scrape, so that its gauges agree with each other.
type memoryCollector struct {
	read                   atomic.Pointer[func() Memory]
	tables, queries, limit *prometheus.Desc
}

func newMemoryCollector() *memoryCollector {
	desc := func(name, help string) *prometheus.Desc {
		return prometheus.NewDesc(prometheus.BuildFQName(namespace, "", name), help, nil, nil)
	}
	return &memoryCollector{
		tables:  desc("table_bytes", "Memory held by tables."),
		queries: desc("query_memory_bytes", "Memory reserved by running statements."),
		limit:   desc("memory_limit_bytes", "The limit on tables and statements together."),
	}
}

func (c *memoryCollector) Describe(out chan<- *prometheus.Desc) {
	out <- c.tables
	out <- c.queries
	out <- c.limit
}

func (c *memoryCollector) Collect(out chan<- prometheus.Metric) {
	var m Memory
	if read := c.read.Load(); read != nil {
		m = (*read)()
	}
	out <- prometheus.MustNewConstMetric(c.tables, prometheus.GaugeValue, float64(m.Tables))
	out <- prometheus.MustNewConstMetric(c.queries, prometheus.GaugeValue, float64(m.Queries))
	out <- prometheus.MustNewConstMetric(c.limit, prometheus.GaugeValue, float64(m.Limit))
}
