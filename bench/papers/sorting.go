package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/simdsrv/simdsrv/bench/chart"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/sort"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// sorts is figure 14 of Rethinking, through the operator: 31-bit keys, whose payload is their row.
func sorts(l *lab) ([]*chart.Chart, error) {
	c := &chart.Chart{Name: "sort", Title: "Whole sort by a 32-bit key", X: chart.Axis{Label: "rows", Log: true}, Y: chart.Throughput()}
	start := newRuns(1)
	for n := 8 << 10; n <= 4<<20; n *= 8 {
		rows := joinSide(n, func(row int) int { return int(kernels.HashInt(int64(row), seed) >> 33) })
		keys, copied := rows.Columns[0].Ints, make([]int64, n)
		c.Add("comparison sort", "", float64(n), l.rateAfter(n, func() { copy(copied, keys) }, func() { slices.Sort(copied) }))
		for _, k := range l.tiers {
			for _, forced := range []tuning.Choices{
				{Sort: tuning.SortMSB},
				{Sort: tuning.SortLSB},
				{Sort: tuning.SortLSB, Partition: tuning.PartitionVector},
				{Sort: tuning.SortLSB, Partition: tuning.PartitionBuffered},
				{Sort: tuning.SortRange},
			} {
				name := string(forced.Sort)
				if forced.Partition != "" {
					name += ", " + string(forced.Partition)
				}
				var err error
				c.Add(name, k.Tier().String(), float64(n), l.rate(n, func() {
					r := start(k, forced)
					defer r.Memory.Close()
					err = errors.Join(err, runSort(r, rows, copied))
				}))
				if err != nil {
					return nil, fmt.Errorf("%s: %w", name, err)
				}
			}
		}
	}
	return []*chart.Chart{c}, nil
}

// runSort orders rows by their first column, and compares a sample with the keys in order.
func runSort(r *operators.Run, rows *vector.Buffer, want []int64) error {
	s, source := sort.New(r, 1, []sort.Key{{Type: types.Of(types.Int8)}}), operators.BufferSource{Rows: rows}
	err := r.Parallel(source.Morsels(), func(w *operators.Worker) func(int) error { return source.Open(w, s.Open(w)) })
	if err == nil {
		err = s.Finish()
	}
	for i := 0; i < rows.N && err == nil; i += vector.BatchRows {
		if s.Sorted.Rows.Columns[0].Ints[s.Sorted.Order[i]] != want[i] {
			err = errors.New("rows are out of order")
		}
	}
	return err
}
