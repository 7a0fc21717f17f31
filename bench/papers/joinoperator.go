package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/bench/chart"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/join"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// bloomFilters is figure 10 of Rethinking SIMD Vectorization: one probe in twenty is of a member.
func bloomFilters(l *lab) ([]*chart.Chart, error) {
	c := &chart.Chart{Name: "join-bloom", Title: "Bloom filter probe, 5% members", X: chart.Axis{Label: "filter size", Log: true, Bytes: true}, Y: chart.Throughput()}
	start := newRuns(1)
	for bytes := 4 << 10; bytes <= 16<<20; bytes *= 8 {
		input := l.joinKeys(bytes / 2)
		for i := range input.probe {
			input.probe[i] += int64(min(i%20, 1)) << 32
		}
		var members vector.Vector
		copy(members.ResetInts(len(input.build)), input.build)
		for _, k := range l.tiers {
			for _, kind := range []tuning.Bloom{tuning.BloomVertical, tuning.BloomBlocked} {
				r := start(k, tuning.Choices{Bloom: kind})
				set, err := keys.NewIntSet(r, &members, keys.BoundsOf(k, &members))
				if err != nil {
					return nil, err
				}
				var bits vector.Bitmap
				var scratch []uint64
				c.Add(string(kind), k.Tier().String(), float64(bytes), l.rate(probeRows, func() {
					for batch := range slices.Chunk(input.probe, vector.BatchRows) {
						bits = vector.Ones(bits, len(batch))
						scratch = set.Keep(k, bits, batch, scratch)
					}
				}))
				r.Memory.Close()
			}
		}
	}
	return []*chart.Chart{c}, nil
}

// joinSizes sets the join's default table. Unlike joinTables it counts all that the operator does: the build, the check
// of the keys that buckets need, and the reading of both payloads.
func joinSizes(l *lab) ([]*chart.Chart, error) {
	c := &chart.Chart{
		Name: "join-sizes", Title: "Whole join of 1Mi rows on a sparse 32-bit key",
		X: chart.Axis{Label: "rows of the build side", Log: true}, Y: chart.Throughput(),
	}
	start := newRuns(1)
	for n := 1 << 10; n <= scanRows; n *= 4 {
		build, probe := joinSides(n, scanRows)
		for _, k := range l.tiers {
			for _, table := range []tuning.JoinTable{tuning.TableBucketized, tuning.TableLinear, tuning.TableDoubleHashing, tuning.TableCuckoo} {
				rate, err := l.joinRate(func() *operators.Run { return start(k, tuning.Choices{JoinTable: table}) }, build, probe)
				if err != nil {
					return nil, err
				}
				c.Add(string(table), k.Tier().String(), float64(n), rate)
			}
		}
	}
	return []*chart.Chart{c}, nil
}

// joinStrategies is figure 15 of Rethinking SIMD Vectorization, through the operator and on all cores: two sides of
// one size, each with a key and a payload that is read.
func joinStrategies(l *lab) ([]*chart.Chart, error) {
	c := &chart.Chart{
		Name: "join-strategies", Title: "Whole join of two equal sides", Threads: runtime.NumCPU(),
		X: chart.Axis{Label: "rows a side", Log: true}, Y: chart.Throughput(),
	}
	start := newRuns(c.Threads)
	for n := 1 << 15; n <= 1<<23; n *= 4 {
		build, probe := joinSides(n, n)
		for _, k := range l.tiers[min(1, len(l.tiers)-1):] {
			for _, forced := range []tuning.Choices{
				{Join: tuning.JoinShared, JoinTable: tuning.TableBucketized},
				{Join: tuning.JoinPartitioned, JoinTable: tuning.TableBucketized},
				{Join: tuning.JoinShared, JoinTable: tuning.TableScalar},
				{Join: tuning.JoinShared, JoinTable: tuning.TableLinear},
				{Join: tuning.JoinMinPartitioned, JoinTable: tuning.TableLinear},
				{Join: tuning.JoinMaxPartitioned, JoinTable: tuning.TableLinear},
				{Join: tuning.JoinMaxPartitioned, JoinTable: tuning.TableScalar},
			} {
				rate, err := l.joinRate(func() *operators.Run { return start(k, forced) }, build, probe)
				if err != nil {
					return nil, err
				}
				c.Add(fmt.Sprintf("%s, %s", forced.Join, forced.JoinTable), k.Tier().String(), float64(n), rate)
			}
		}
	}
	return []*chart.Chart{c}, nil
}

// compositeJoins is figure 6 of VIP: a key of two columns, which is hashed and then verified, and two payloads.
func compositeJoins(l *lab) ([]*chart.Chart, error) {
	const (
		keyOf = "(%[1]s) / 4 AS part, (%[1]s) %% 4 * 2503 + (%[1]s) %% 997 AS supplier"
		query = `SET simdsrv.join_strategy = %s;
			SELECT sum(cost), sum(quantity) FROM items JOIN offers USING (part, supplier)`
	)
	c := &chart.Chart{
		Name: "join-composite", Title: "Join of 1Mi rows on a key of two columns, whole query",
		X: chart.Axis{Label: "rows of the build side", Log: true}, Y: chart.Throughput(),
	}
	for n := 2 << 10; n < scanRows; n *= 16 {
		setup := fmt.Sprintf(`CREATE TABLE offers AS SELECT %s, i %% 1000 AS cost FROM generate_series(0, %d) AS i;
			CREATE TABLE items AS SELECT %s, i %% 50 AS quantity FROM generate_series(1, %d) AS i`,
			fmt.Sprintf(keyOf, "i"), n-1, fmt.Sprintf(keyOf, scattered(1, n)), scanRows)
		for _, k := range l.tiers {
			d := l.database(k, setup)
			for _, strategy := range []string{"shared", "partitioned"} {
				c.Add(strategy, k.Tier().String(), float64(n), d.rate(n+scanRows, fmt.Sprintf(query, strategy)))
			}
			if d.err != nil {
				return nil, d.err
			}
		}
	}
	return []*chart.Chart{c}, nil
}

// joinRate counts the rows of both sides. It fails unless each probe row has one match.
func (l *lab) joinRate(start func() *operators.Run, build, probe *vector.Buffer) (rate float64, err error) {
	rate = l.rate(build.N+probe.N, func() {
		r := start()
		defer r.Memory.Close()
		if rows, joinErr := runJoin(r, build, probe); joinErr != nil || rows != probe.N {
			err = errors.Join(joinErr, fmt.Errorf("%v gives %d rows of %d", r.Forced, rows, probe.N))
		}
	})
	return rate, err
}

// joinSides returns distinct keys, and keys that are drawn from those.
func joinSides(buildRows, probeRows int) (build, probe *vector.Buffer) {
	return joinSide(buildRows, func(row int) int { return row }),
		joinSide(probeRows, func(row int) int { return int(kernels.HashInt(int64(row), 1) % uint64(buildRows)) })
}

// joinSide returns n rows, a multiple of a batch, with sparse 31-bit keys that are distinct for distinct ids.
func joinSide(n int, id func(row int) int) *vector.Buffer {
	rows, batch := vector.NewBuffer(nil, 2), vector.NewBatch(2)
	for batch.N = vector.BatchRows; rows.N < n; rows.Append(batch) {
		key, payload := batch.Own(0).ResetInts(batch.N), batch.Own(1).ResetInts(batch.N)
		for i := range key {
			key[i], payload[i] = sparseKey(id(rows.N+i)), int64(i)
		}
	}
	return rows
}

// runJoin returns the number of pairs.
func runJoin(r *operators.Run, build, probe *vector.Buffer) (int, error) {
	side := join.Side{Columns: []types.Type{types.Of(types.Int8), types.Of(types.Int8)}, Keys: []int{0}}
	j, err := join.New(r, join.Spec{Probe: side, Build: side, NullsMatch: []bool{false}, Pairs: true, Output: []int{1, 3}}, build)
	if err != nil {
		return 0, err
	}
	var pairs atomic.Int64
	count := operators.PushFunc(func(b *vector.Batch) error {
		pairs.Add(int64(min(b.Col(0).N, b.Col(1).N)))
		return nil
	})
	drain := func(source operators.Source, next func(*operators.Worker) operators.Consumer) error {
		return r.Parallel(source.Morsels(), func(w *operators.Worker) func(int) error { return source.Open(w, next(w)) })
	}
	if !j.IsPartitioned() {
		err = drain(operators.BufferSource{Rows: probe}, func(w *operators.Worker) operators.Consumer { return j.Open(w, count) })
		return int(pairs.Load()), err
	}
	parts, err := j.Partition()
	if err == nil {
		err = errors.Join(drain(operators.BufferSource{Rows: probe}, parts.Open), parts.Finish())
	}
	if err == nil {
		err = drain(parts.Joined(), func(*operators.Worker) operators.Consumer { return count })
	}
	return int(pairs.Load()), err
}
