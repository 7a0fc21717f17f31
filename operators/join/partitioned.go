package join

import (
	"cmp"
	"math/bits"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/partition"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// Partitioner is the sink of a partitioned join's probe side, and then the source of the join's rows. A morsel
// is a part: its table is built and probed by one worker, in that worker's cache.
type Partitioner struct {
	*partition.Sink
	join   *Join
	fanout partition.Fanout
	built  *partition.Parts
}

// Partition splits the build side, and returns the sink that does the same to the probe side.
func (j *Join) Partition() (*Partitioner, error) {
	fanout := partition.FanoutFor(j.run, j.rows.N, partRows)
	if j.strategy == tuning.JoinMaxPartitioned {
		fanout = partition.FanoutFor(j.run, j.rows.N, smallPartRows)
	}
	build, source := partition.NewSink(j.run, fanout, j.Build.Columns, j.Build.Keys), operators.BufferSource{Rows: j.rows}
	err := j.run.Parallel(source.Morsels(), func(w *operators.Worker) func(int) error { return source.Open(w, build.Open(w)) })
	if err == nil {
		err = build.Finish()
	}
	return &Partitioner{partition.NewSink(j.run, fanout, j.Probe.Columns, j.Probe.Keys), j, fanout, build.Parts}, err
}

// Joined returns the source of the join's rows.
func (p *Partitioner) Joined() operators.Source { return partSource{p} }

type partSource struct{ *Partitioner }

func (s partSource) Morsels() int { return s.fanout.Parts() }

func (s partSource) Open(w *operators.Worker, next operators.Consumer) func(morsel int) error {
	j := s.join
	readBuild, readProbe := s.built.Reader(w), s.Parts.Reader(w)
	rows, p := vector.NewBuffer(w.Memory, len(j.Build.Columns)), j.newProber(w, next)
	return func(part int) error {
		if err := collect(rows, readBuild, part); err != nil {
			return err
		}
		if j.strategy != tuning.JoinMaxPartitioned || rows.N <= 2*smallPartRows {
			return p.joinPart(rows, readProbe, part)
		}
		r, fanout := j.run.WithOwnMemory(), min(partition.Fanout(bits.Len(uint(rows.N/smallPartRows-1))), passBits)
		defer r.Memory.Close()
		built, err := split(r, &j.Build, readBuild, part, fanout)
		if err != nil {
			return err
		}
		probed, err := split(r, &j.Probe, readProbe, part, fanout)
		if err != nil {
			return err
		}
		build, probe := built.Reader(w), probed.Reader(w)
		return w.Serially(fanout.Parts(), func(_ *operators.Worker, part int) error {
			if err := collect(rows, build, part); err != nil {
				return err
			}
			return p.joinPart(rows, probe, part)
		})
	}
}

type partReader = func(part int, next operators.Consumer) error

// split is the second pass of the max-partition join (Rethinking SIMD Vectorization, section 9). The rows of a part
// share the top bits of their hashes, so it goes by the next ones.
func split(r *operators.Run, side *Side, read partReader, part int, fanout partition.Fanout) (*partition.Parts, error) {
	writer, hasher := partition.NewWriter(r, fanout, len(side.Columns)), keys.NewHasher(r, side.Columns, side.Keys)
	readErr := read(part, operators.PushFunc(func(b *vector.Batch) error {
		hashes := hasher.Hash(b)
		for i := range hashes {
			hashes[i] <<= passBits
		}
		writer.Add(b, hashes)
		return nil
	}))
	parts, err := partition.Finish(r, len(side.Columns), []*partition.Writer{writer})
	return parts, cmp.Or(readErr, err)
}

// collect replaces the rows of a buffer with those of a part.
func collect(rows *vector.Buffer, read partReader, part int) error {
	rows.Clear()
	return read(part, operators.PushFunc(func(b *vector.Batch) error {
		rows.Append(b)
		return nil
	}))
}

// joinPart builds a table of a part's rows, and probes it.
func (p *prober) joinPart(rows *vector.Buffer, readProbe partReader, part int) (err error) {
	if p.t, err = p.newHashedTable(rows, p.w.Serially); err != nil {
		return err
	}
	defer p.t.free(p.w.Memory)
	if err := readProbe(part, p); err != nil || p.Build.Alone == None {
		return err
	}
	return p.w.Serially(operators.MorselCount(rows.N), func(_ *operators.Worker, morsel int) error { return p.emitter.buildRows(p.t, morsel) })
}
