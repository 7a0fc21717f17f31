// Package operators defines what a pipeline is made of: a source, streaming operators and a sink, each with
// state that all workers share and state that one worker owns. Its sub-packages are the operators themselves.
// It knows nothing of plans or syntax.
package operators

import "github.com/simdsrv/simdsrv/vector"

// Consumer is one worker's end of an operator or a sink.
type Consumer interface {
	// Push takes a batch of 1 to vector.BatchRows rows, which it must not change, nor use after it returns.
	Push(b *vector.Batch) error
}

// Flusher is a Consumer that holds rows back.
type Flusher interface {
	// Flush passes on, or stores, what is held. It is called at the end of each morsel, upstream first.
	Flush() error
}

// Source is the start of a pipeline. Its rows come in morsels, whose order is the order of the rows.
type Source interface {
	// Morsels returns their number. It is called once, when the pipelines before this one have finished.
	Morsels() int
	// Open returns one worker's reader, which pushes a morsel's batches to next.
	Open(w *Worker, next Consumer) func(morsel int) error
}

// Operator is a streaming step of a pipeline.
type Operator interface {
	// Open returns one worker's state, which pushes its results to next.
	Open(w *Worker, next Consumer) Consumer
}

// Sink is the end of one or more pipelines, which run one after the other.
type Sink interface {
	// Open returns the state of one worker. Workers call it concurrently, and again for each pipeline;
	// a Local keeps state across those calls.
	Open(w *Worker) Consumer
	// Finish is called once, after the last row. It merges the workers' state, in parallel where that pays.
	Finish() error
}

// Describer is a part of a pipeline that tells EXPLAIN ANALYZE which strategy it chose.
type Describer interface {
	Strategy() string
}

// PushFunc is a Consumer without state.
type PushFunc func(b *vector.Batch) error

// Push implements Consumer.
func (f PushFunc) Push(b *vector.Batch) error { return f(b) }

// Local holds a value for each worker of a Run.
type Local[T any] struct{ values []*T }

// NewLocal returns a Local with no value yet.
func NewLocal[T any](r *Run) Local[T] { return Local[T]{values: make([]*T, r.Threads())} }

// Get returns w's value, making it on first use.
func (l Local[T]) Get(w *Worker, create func() *T) *T {
	if l.values[w.Index] == nil {
		l.values[w.Index] = create()
	}
	return l.values[w.Index]
}

// All returns the values that were made.
func (l Local[T]) All() []*T {
	var all []*T
	for _, v := range l.values {
		if v != nil {
			all = append(all, v)
		}
	}
	return all
}
