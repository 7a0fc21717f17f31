package join

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/partition"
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
	readBuild, readProbe := s.built.Reader(w), s.Parts.Reader(w)
	rows, p := vector.NewBuffer(w.Memory, len(s.join.Build.Columns)), s.join.newProber(w, next)
	collect := operators.PushFunc(func(b *vector.Batch) error {
		rows.Append(b)
		return nil
	})
	return func(part int) error {
		rows.Clear()
		if err := readBuild(part, collect); err != nil {
			return err
		}
		t, err := s.join.newHashedTable(rows, w.Serially)
		if err != nil {
			return err
		}
		defer t.free(w.Memory)
		p.t = t
		if err := readProbe(part, p); err != nil || s.join.Build.Alone == None {
			return err
		}
		return w.Serially(operators.MorselCount(rows.N), func(_ *operators.Worker, morsel int) error {
			return p.emitter.buildRows(t, morsel)
		})
	}
}
