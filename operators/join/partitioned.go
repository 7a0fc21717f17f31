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
		size := s.built.Len(part)
		if j.strategy != tuning.JoinMaxPartitioned || size <= 2*smallPartRows {
			return p.joinPart(rows, readBuild, readProbe, part)
		}
		fanout := min(partition.Fanout(bits.Len(uint(size/smallPartRows-1))), partition.MaxFanout)
		built, err := j.split(&j.Build, readBuild, part, fanout)
		defer built.Free()
		if err != nil {
			return err
		}
		probed, err := j.split(&j.Probe, readProbe, part, fanout)
		defer probed.Free()
		if err != nil {
			return err
		}
		build, probe := built.Reader(w), probed.Reader(w)
		return w.Serially(fanout.Parts(), func(_ *operators.Worker, part int) error { return p.joinPart(rows, build, probe, part) })
	}
}

type partReader = func(part int, next operators.Consumer) error

// split is the second pass of the max-partition join (Rethinking SIMD Vectorization, section 9). The rows of a part
// share the top bits of their hashes, so it goes by the next ones.
func (j *Join) split(side *Side, read partReader, part int, fanout partition.Fanout) (*partition.Parts, error) {
	writer, hasher := partition.NewWriter(j.run, fanout, len(side.Columns)), keys.NewHasher(j.run, side.Columns, side.Keys)
	readErr := read(part, operators.PushFunc(func(b *vector.Batch) error {
		hashes := hasher.Hash(b)
		for i := range hashes {
			hashes[i] <<= partition.MaxFanout
		}
		writer.Add(b, hashes)
		return nil
	}))
	parts, err := partition.Finish(j.run, len(side.Columns), []*partition.Writer{writer})
	return parts, cmp.Or(readErr, err)
}

// joinPart builds a part's table, with its rows in the given buffer, and probes it.
func (p *prober) joinPart(rows *vector.Buffer, readBuild, readProbe partReader, part int) error {
	rows.Clear()
	err := readBuild(part, operators.PushFunc(func(b *vector.Batch) error {
		rows.Append(b)
		return nil
	}))
	if err != nil {
		return err
	}
	if p.t, err = p.newHashedTable(rows, p.w.Serially); err != nil {
		return err
	}
	defer p.t.free(p.w.Memory)
	if err := readProbe(part, p); err != nil || p.Build.Alone == None {
		return err
	}
	return p.w.Serially(operators.MorselCount(rows.N), func(_ *operators.Worker, morsel int) error { return p.emitter.buildRows(p.t, morsel) })
}
