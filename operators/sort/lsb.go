package sort

import (
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/partition"
)

// shuffled is a pass that a partition.Shuffler makes.
type shuffled struct {
	run      *operators.Run
	function partition.Function
}

func (p shuffled) values() int { return p.function.Parts }

func (p shuffled) count(counts []uint32, items []uint64) {
	s := partition.NewShuffler(p.run, p.function)
	defer s.Free()
	s.Add(items)
	s.Count(counts)
}

func (p shuffled) scatter(dst []uint64, next []uint32, items []uint64) {
	s := partition.NewShuffler(p.run, p.function)
	defer s.Free()
	s.Add(items)
	s.Plan(next)
	s.Move(dst, items)
}

// passOf returns the pass by a digit: its own loops, which need no list of places, unless others are forced.
func (s *sorter) passOf(d digit) pass {
	if s.run.Forced.Partition == "" {
		return d
	}
	return shuffled{s.run, partition.Radix(d.shift, partition.Fanout(bits.Len64(d.mask)))}
}

// lsbSort sorts a span by the bits of difference, a digit at a time from the lowest up (Rethinking SIMD
// Vectorization, section 8). Each pass is stable.
func (s *sorter) lsbSort(t team, all span, difference uint64) error {
	low, top, widest := bits.TrailingZeros64(difference), bits.Len64(difference), min(splitBits, bits.Len(uint(all.len())))
	src, dst := s.items, s.spare
	for passes := (top - low + widest - 1) / widest; passes > 0; passes-- {
		width := (top - low) / passes
		if _, err := t.partition(dst, src, all, s.passOf(digit{uint(low), 1<<width - 1})); err != nil {
			return err
		}
		src, dst, low = dst, src, low+width
	}
	if &src[0] == &s.items[0] {
		return nil
	}
	return s.restore(t, all)
}

// cut divides a sorted span into buckets that are small, or hold a single word.
func (s *sorter) cut(all span) (buckets []span) {
	for rest := all; rest.len() > 0; {
		items := s.at(rest)
		last := items[min(len(items), operators.SerialRows)-1]
		from, _ := slices.BinarySearch(items, last&^s.rowMask)
		to, _ := slices.BinarySearch(items, last|s.rowMask)
		if from > 0 {
			buckets = append(buckets, span{rest.from, rest.from + from})
		}
		buckets = append(buckets, span{rest.from + from, rest.from + to})
		rest.from += to
	}
	return buckets
}

const (
	ranges          = 256
	samplesPerRange = 8
)

// rangePass returns a pass into ranges of about equal size, by a random sample. Equal words stay together, and a
// frequent one gets a range to itself, so that no bucket is the whole span again.
func (s *sorter) rangePass(all span) pass {
	sample, splitters := make([]uint64, ranges*samplesPerRange), make([]uint64, ranges)
	for i := range sample {
		sample[i] = s.at(all)[kernels.HashInt(int64(i), s.run.Seed)%uint64(all.len())] | s.rowMask
	}
	slices.Sort(sample)
	for i := range splitters {
		splitters[i] = sample[(i+1)*samplesPerRange-1]
	}
	for i, before := 0, uint64(0); i < ranges-1; i++ {
		word := splitters[i]
		if word != before && word == splitters[i+1] && word > s.rowMask && i < ranges-2 {
			splitters[i] -= s.rowMask + 1
		}
		before = word
	}
	return shuffled{s.run, partition.Range(splitters)}
}
