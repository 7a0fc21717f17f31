// Package sort orders rows: all of them, or the first few. It radix-sorts normalized keys beside row numbers,
// and never moves a row. It knows nothing of plans.
package sort

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Key is one term of an order.
type Key struct {
	Column     int
	Type       types.Type
	Descending bool
	NullsFirst bool
}

// Boundary says how a row differs from the one before it.
type Boundary uint8

// The boundaries. The first row starts a partition.
const (
	Peer         Boundary = iota // equal in all keys
	NewPeers                     // equal in the partition keys only
	NewPartition                 // different in a partition key
)

// Sort is a Sink that orders all its rows. Peers stay in the order of their morsels.
type Sort struct {
	run           *operators.Run
	keys          []Key
	partitionKeys int
	marked        bool
	input         *collector

	// Sorted holds the rows and their order once Finish has returned.
	Sorted operators.BufferSource
	// Boundaries then has an element for each of Sorted.Order, if the sort is from NewPartitioned.
	Boundaries []Boundary
}

// New returns a sink for the first width columns of its input, which include the keys.
func New(r *operators.Run, width int, keys []Key) *Sort {
	return &Sort{run: r, keys: keys, input: newCollector(r, width)}
}

// NewPartitioned is New for a caller that needs Boundaries. The first partitionKeys keys define the partitions.
func NewPartitioned(r *operators.Run, width int, keys []Key, partitionKeys int) *Sort {
	s := New(r, width, keys)
	s.partitionKeys, s.marked = partitionKeys, true
	return s
}

// Open implements operators.Sink.
func (s *Sort) Open(w *operators.Worker) operators.Consumer { return s.input.open(w) }

// Finish implements operators.Sink.
func (s *Sort) Finish() error {
	rows, err := s.input.finish()
	if err != nil {
		return err
	}
	if s.marked {
		s.Boundaries = vector.AllocZeroed[Boundary](s.run.Memory, rows.N)
	}
	order, err := orderRows(team{run: s.run}, rows, s.keys, s.partitionKeys, s.Boundaries)
	s.Sorted = operators.BufferSource{Rows: rows, Order: order}
	return err
}

// Source returns the sorted rows, to be read after Finish.
func (s *Sort) Source() operators.Source { return &s.Sorted }

// Strategy implements operators.Describer.
func (s *Sort) Strategy() string { return "radix" }
