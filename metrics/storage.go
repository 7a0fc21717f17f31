package metrics

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// Storage is the collectors of a data folder. Without one they stay at zero.
type Storage struct {
	written, checkpoints, failures   prometheus.Counter
	logBytes                         prometheus.Gauge
	syncDuration, checkpointDuration prometheus.Histogram
}

func newStorage(auto promauto.Factory) *Storage {
	counter := func(name, help string) prometheus.Counter {
		return auto.NewCounter(prometheus.CounterOpts{Namespace: namespace, Name: name, Help: help})
	}
	histogram := func(name, help string, lowest float64) prometheus.Histogram {
		return auto.NewHistogram(prometheus.HistogramOpts{
			Namespace: namespace, Name: name, Help: help, Buckets: prometheus.ExponentialBuckets(lowest, 4, 9),
		})
	}
	return &Storage{
		written:     counter("log_written_bytes_total", "Bytes that commits have written, to the log or to data files of their own."),
		checkpoints: counter("checkpoints_total", "Checkpoints completed."),
		failures:    counter("storage_failures_total", "Writes to the data folder that failed, for commits or checkpoints."),
		logBytes: auto.NewGauge(prometheus.GaugeOpts{
			Namespace: namespace, Name: "log_bytes", Help: "Size of the log that a restart would replay.",
		}),
		syncDuration:       histogram("log_sync_duration_seconds", "Time to write and sync the log for one group of commits.", 0.0001),
		checkpointDuration: histogram("checkpoint_duration_seconds", "Time that a checkpoint took.", 0.001),
	}
}

// ObserveWrite counts bytes that commits have written.
func (s *Storage) ObserveWrite(bytes int64) { s.written.Add(float64(bytes)) }

// ObserveSync counts a sync of the log.
func (s *Storage) ObserveSync(elapsed time.Duration) { s.syncDuration.Observe(elapsed.Seconds()) }

// SetLogBytes notes the size of the log.
func (s *Storage) SetLogBytes(bytes int64) { s.logBytes.Set(float64(bytes)) }

// ObserveCheckpoint counts a completed checkpoint.
func (s *Storage) ObserveCheckpoint(elapsed time.Duration) {
	s.checkpoints.Inc()
	s.checkpointDuration.Observe(elapsed.Seconds())
}

// ObserveFailure counts a write that failed.
func (s *Storage) ObserveFailure() { s.failures.Inc() }
