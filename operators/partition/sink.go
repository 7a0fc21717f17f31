package partition

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Sink partitions a pipeline's rows by the hash of some of their columns.
type Sink struct {
	run     *operators.Run
	fanout  Fanout
	columns []types.Type
	keys    []int
	writers operators.Local[Writer]
	// Parts holds the rows once Finish has returned.
	Parts *Parts
}

// NewSink returns a sink of rows with the given columns, whose keys are those at the given indexes.
func NewSink(r *operators.Run, fanout Fanout, columns []types.Type, keyColumns []int) *Sink {
	return &Sink{run: r, fanout: fanout, columns: columns, keys: keyColumns, writers: operators.NewLocal[Writer](r)}
}

// Open implements operators.Sink.
func (s *Sink) Open(w *operators.Worker) operators.Consumer {
	writer := s.writers.Get(w, func() *Writer { return NewWriter(s.run, s.fanout, len(s.columns)) })
	hasher := keys.NewHasher(s.run, s.columns, s.keys)
	return operators.PushFunc(func(b *vector.Batch) error {
		writer.Add(b, hasher.Hash(b))
		return nil
	})
}

// Finish implements operators.Sink.
func (s *Sink) Finish() (err error) {
	s.Parts, err = Finish(s.run, len(s.columns), s.writers.All())
	return err
}
