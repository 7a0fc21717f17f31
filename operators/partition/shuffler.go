package partition

import (
	"cmp"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// Function maps keys to parts.
type Function struct {
	// Parts is a power of two.
	Parts     int
	shift     uint
	splitters []uint64
}

// Radix returns the function that takes a key's bits from shift up.
func Radix(shift uint, f Fanout) Function { return Function{Parts: f.Parts(), shift: shift} }

// Hash returns the function that takes the top bits of a hash, as Fanout.Of does.
func Hash(f Fanout) Function { return Radix(64-uint(f), f) }

// Range returns the function whose part p has the keys up to splitters[p]. The last part has the rest.
func Range(splitters []uint64) Function { return Function{Parts: len(splitters), splitters: splitters} }

// Shuffler partitions a chunk of rows, for one worker (Rethinking SIMD Vectorization, section 7). Its steps are
// Add, Count, Plan, and then Move for each column: all columns move on one set of offsets (VIP, section 3.4).
type Shuffler struct {
	function Function
	memory   *vector.Account
	// Unless it is forced, only the function is vectorized: gathers and scatters lose to scalar code.
	mapper, mover *kernels.Set
	buffered      bool

	// parts and places have an element for each row.
	parts, places []uint32
	// starts and ends bound the places of each part.
	starts, ends []uint32
	replicas     []uint32
	lines        []uint64
}

// NewShuffler returns a shuffler without rows. The caller frees it.
func NewShuffler(r *operators.Run, f Function) *Shuffler {
	s := &Shuffler{function: f, memory: r.Memory, mapper: r.Kernels, mover: r.Kernels}
	switch r.Forced.Partition {
	case tuning.PartitionScalar:
		s.mapper, s.mover = r.Kernels.Portable(), r.Kernels.Portable()
	case tuning.PartitionBuffered:
		s.buffered = true
	case tuning.PartitionVector:
	default:
		s.mover = r.Kernels.Portable()
	}
	r.Usage.Chose("partition_strategy", string(cmp.Or(r.Forced.Partition, tuning.PartitionScalar)))
	return s
}

// Add appends rows to the chunk, given their keys.
func (s *Shuffler) Add(keys []uint64) {
	at := len(s.parts)
	s.parts = vector.Grow(s.memory, s.parts, at+len(keys))
	if f := s.function; f.splitters != nil {
		s.mapper.SearchRanges(s.parts[at:], keys, f.splitters)
	} else {
		s.mapper.Digits(s.parts[at:], keys, f.shift, f.Parts)
	}
}

// Count adds the number of rows of each part to counts.
func (s *Shuffler) Count(counts []uint32) {
	s.replicas = vector.Grow(s.memory, s.replicas, s.function.Parts*s.mover.Replicas())
	s.mover.Histogram(counts[:s.function.Parts], s.parts, s.replicas)
}

// Starts returns where each part starts, and the last ends, if the chunk's rows stand by themselves.
func (s *Shuffler) Starts() []uint32 {
	starts := make([]uint32, s.function.Parts+1)
	s.Count(starts[1:])
	for part := range s.function.Parts {
		starts[part+1] += starts[part]
	}
	return starts
}

// Plan gives the rows of each part, in their order, the places from its start on. It returns each row's place.
func (s *Shuffler) Plan(starts []uint32) []uint32 {
	s.starts = starts[:s.function.Parts]
	s.ends = append(append(s.ends[:0], s.starts...), 0)
	s.places = vector.Grow(s.memory, s.places, len(s.parts))
	s.mover.Destinations(s.places, s.parts, s.ends)
	return s.places[:len(s.parts)]
}

// Move puts a column of the chunk into its places in dst.
func (s *Shuffler) Move(dst, src []uint64) {
	if !s.buffered {
		s.mover.Shuffle(dst, src, s.places)
		return
	}
	s.lines = vector.Grow(s.memory, s.lines, s.function.Parts*kernels.BufferWords)
	s.mover.BufferedShuffle(dst, src, s.places, s.parts, s.starts, s.ends, s.lines)
}

// Clear starts another chunk.
func (s *Shuffler) Clear() { s.parts = s.parts[:0] }

// Free gives the shuffler's memory back.
func (s *Shuffler) Free() {
	vector.Free(s.memory, s.parts)
	vector.Free(s.memory, s.places)
	vector.Free(s.memory, s.replicas)
	vector.Free(s.memory, s.lines)
	s.parts, s.places, s.replicas, s.lines = nil, nil, nil, nil
}
