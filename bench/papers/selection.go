package main

import (
	"fmt"
	"slices"

	"github.com/simdsrv/simdsrv/bench/chart"
	"github.com/simdsrv/simdsrv/kernels"
)

// selectionTable is a 32-bit key and payload, with room for the qualifying rows as the engine holds them.
type selectionTable struct {
	columns [2][]uint32
	out     [2][]int64
	buffers [2][]int64
	rows    []uint32
	bits    []uint64
}

const (
	scanBlock = 1024
	// keyRange is the number of distinct keys.
	keyRange = 1_000_000
)

// selectionScans is figure 5 of Rethinking: a range of keys and their payloads are copied out of a table.
func selectionScans(l *lab) ([]*chart.Chart, error) {
	const rows = 1 << 23
	t, random := &selectionTable{rows: make([]uint32, 2*scanBlock), bits: make([]uint64, scanBlock/64)}, l.random()
	for i := range t.columns {
		t.columns[i], t.out[i], t.buffers[i] = make([]uint32, rows), make([]int64, rows+1), make([]int64, 2*scanBlock)
		for row := range rows {
			t.columns[i][row] = random.Uint32N(keyRange)
		}
	}
	c := &chart.Chart{
		Name: "selection", Title: "Selection scan of a 32-bit key and payload, 8Mi rows",
		X: chart.Axis{Label: "% of rows that qualify", Log: true}, Y: chart.Throughput(),
	}
	for _, percent := range []float64{0.1, 1, 10, 50, 100} {
		hi := uint32(percent*keyRange/100) - 1
		want := t.branching(hi)
		var counts []int
		measure := func(name, tier string, scan func() int) {
			c.Add(name, tier, percent, l.rate(rows, func() { counts = append(counts, scan()) }))
		}
		measure("scalar branching", "", func() int { return t.branching(hi) })
		measure("scalar branchless", "", func() int { return t.branchless(hi) })
		for _, k := range l.tiers {
			measure("bitmap", k.Tier().String(), func() int { return t.bitmap(k, hi) })
			measure("direct", k.Tier().String(), func() int { return t.buffered(k, hi, true) })
			measure("indirect", k.Tier().String(), func() int { return t.buffered(k, hi, false) })
		}
		if slices.Min(counts) != want || slices.Max(counts) != want {
			return nil, fmt.Errorf("the scans disagree on the rows up to %d", hi)
		}
	}
	return []*chart.Chart{c}, nil
}

func (t *selectionTable) branching(hi uint32) (n int) {
	payloads, keysOut, payloadsOut := t.columns[1], t.out[0], t.out[1]
	for i, key := range t.columns[0] {
		if key <= hi {
			keysOut[n], payloadsOut[n] = int64(key), int64(payloads[i])
			n++
		}
	}
	return n
}

func (t *selectionTable) branchless(hi uint32) (n int) {
	payloads, keysOut, payloadsOut := t.columns[1], t.out[0], t.out[1]
	for i, key := range t.columns[0] {
		keysOut[n], payloadsOut[n] = int64(key), int64(payloads[i])
		n += int((uint64(key) - uint64(hi) - 1) >> 63)
	}
	return n
}

func (t *selectionTable) allLive() []uint64 {
	for i := range t.bits {
		t.bits[i] = ^uint64(0)
	}
	return t.bits
}

func (t *selectionTable) bitmap(k *kernels.Set, hi uint32) (n int) {
	for from := 0; from < len(t.columns[0]); from += scanBlock {
		k.Range32(t.allLive(), t.columns[0][from:][:scanBlock], 0, hi)
		k.WidenSelected32(t.out[0][n:], t.columns[0][from:][:scanBlock], t.bits, 0)
		n += k.WidenSelected32(t.out[1][n:], t.columns[1][from:][:scanBlock], t.bits, 0)
	}
	return n
}

func (t *selectionTable) buffered(k *kernels.Set, hi uint32, direct bool) (n int) {
	held, rows, live := 0, len(t.columns[0]), t.allLive()
	for from := 0; from < rows; from += scanBlock {
		selection := kernels.Selection{Bits: live, Keys: kernels.AsPacked(t.columns[0][from:]).Slice(0, scanBlock), Hi: hi}
		if direct {
			k.SelectDirect(t.buffers[0][held:], selection, selection.Keys, 0)
			held += k.SelectDirect(t.buffers[1][held:], selection, kernels.AsPacked(t.columns[1][from:]), 0)
		} else {
			held += k.SelectIndirect(t.rows[held:], selection, uint32(from))
		}
		if held < scanBlock && from+scanBlock < rows {
			continue
		}
		for i, column := range t.columns {
			if !direct {
				k.GatherPacked(t.buffers[i], kernels.AsPacked(column), t.rows[:held], 0)
			}
			k.StreamInts(t.out[i][n:], t.buffers[i][:held])
		}
		n, held = n+held, 0
	}
	return n
}
