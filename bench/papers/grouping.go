package main

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/bench/chart"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/vector"
)

// groupBench counts the rows of each key, as the vertical group-by paper does, in a table that never has to grow.
type groupBench struct {
	keys          []int64
	groups, slots int
	counts        []int64
	ids, fresh    []uint32
}

// newGroupBench returns at least four rows for each group, in random order.
func (l *lab) newGroupBench(groups, slots int) *groupBench {
	b := &groupBench{
		keys: make([]int64, max(4*groups, probeRows)), groups: groups, slots: slots, counts: make([]int64, groups),
		ids: make([]uint32, kernels.GroupRows), fresh: make([]uint32, kernels.GroupRows),
	}
	for i := range b.keys {
		b.keys[i] = sparseKey(i % groups)
	}
	l.random().Shuffle(len(b.keys), func(i, j int) { b.keys[i], b.keys[j] = b.keys[j], b.keys[i] })
	return b
}

type countSlot struct{ key, count uint32 }

// scalar is linear probing with the count beside the key. Like the others, it returns the number of groups.
func (b *groupBench) scalar(table []countSlot) (groups int) {
	clear(table)
	shift, last := 64-bits.Len(uint(b.slots-1)), uint64(b.slots-1)
	for _, key := range b.keys {
		hash := uint64(key) * seed
		at := (hash ^ hash>>32) * seed >> shift
		for table[at].count != 0 && table[at].key != uint32(key) {
			at = (at + 1) & last
		}
		if table[at].count == 0 {
			table[at].key = uint32(key)
			groups++
		}
		table[at].count++
	}
	return groups
}

func (b *groupBench) vertical(k *kernels.Set, scheme kernels.Scheme, memory []uint32) (groups int) {
	clear(b.counts)
	table := kernels.NewGroupTable(scheme, false, memory, seed>>32)
	for batch := range slices.Chunk(b.keys, kernels.GroupRows) {
		if _, ok := k.MapGroups(table, b.ids, b.fresh, vector.Unsigned(batch)); !ok {
			return 0
		}
		k.CountByGroup(b.counts, b.ids[:len(batch)])
	}
	return table.Len
}

// bucketized leaves out the check of the keys, so a few of them share a tag and a group.
func (b *groupBench) bucketized(k *kernels.Set, table keys.Buckets, hashes []uint64) (groups int) {
	clear(b.counts)
	var empty kernels.Bucket
	vector.Fill(empty.Values[:], kernels.Miss)
	vector.Fill(table, empty)
	for batch := range slices.Chunk(b.keys, kernels.GroupRows) {
		k.HashInts(hashes, batch, seed)
		groups += k.ClaimBuckets(b.ids, b.fresh, table, hashes[:len(batch)], uint32(groups))
		k.CountByGroup(b.counts, b.ids[:len(batch)])
	}
	return groups
}

// measure adds a point for each table on each tier.
func (b *groupBench) measure(l *lab, c *chart.Chart, x float64) (err error) {
	add := func(name, tier string, lost int, count func() int) {
		c.Add(name, tier, x, l.rate(len(b.keys), func() {
			if got := count(); got > b.groups || got < b.groups-lost {
				err = fmt.Errorf("%s finds %d groups of %d", name, got, b.groups)
			}
		}))
	}
	plain, memory := make([]countSlot, b.slots), make([]uint32, kernels.GroupTableWords(b.slots, false))
	buckets, hashes := keys.NewBuckets(nil, b.slots/2-1), make([]uint64, kernels.GroupRows)
	add("scalar linear", "", 0, func() int { return b.scalar(plain) })
	for _, k := range l.tiers {
		for scheme, name := range []string{kernels.LinearProbing: "linear", kernels.TwoChoice: "two-choice", kernels.Cuckoo: "cuckoo"} {
			add(name, k.Tier().String(), 0, func() int { return b.vertical(k, kernels.Scheme(scheme), memory) })
		}
		add("bucketized", k.Tier().String(), 1+b.groups/1000, func() int { return b.bucketized(k, buckets, hashes) })
	}
	return err
}

// groupTables is figure 9 of Vertical group-by, on uniform keys.
func groupTables(l *lab) ([]*chart.Chart, error) {
	c := &chart.Chart{
		Name: "group-tables", Title: "Counting by a 32-bit key, load 0.5", X: chart.Axis{Label: "groups", Log: true}, Y: chart.Throughput(),
	}
	for groups := 2 << 10; groups <= 1<<20; groups *= 8 {
		if err := l.newGroupBench(groups, 2*groups).measure(l, c, float64(groups)); err != nil {
			return nil, err
		}
	}
	return []*chart.Chart{c}, nil
}

// groupLoad is figure 8 of Vertical group-by.
func groupLoad(l *lab) ([]*chart.Chart, error) {
	const slots = 64 << 10
	c := &chart.Chart{
		Name: "group-load", Title: "Counting by a 32-bit key, 64Ki slots", X: chart.Axis{Label: "load factor"}, Y: chart.Throughput(),
	}
	for _, load := range []float64{0.25, 0.5, 0.75, 0.9, 0.97} {
		if err := l.newGroupBench(int(load*slots), slots).measure(l, c, load); err != nil {
			return nil, err
		}
	}
	return []*chart.Chart{c}, nil
}

// groupStrategies is figure 7 of VIP, by the number of groups: a sparse key and three aggregates.
func groupStrategies(l *lab) ([]*chart.Chart, error) {
	const (
		rows  = 2 * scanRows
		query = `SET simdsrv.aggregate_strategy = %s;
			SELECT max(n), max(a), max(b) FROM (SELECT count(*) AS n, sum(a) AS a, sum(b) AS b FROM t GROUP BY k%d) AS g`
	)
	c := &chart.Chart{
		Name: "group-strategies", Title: "GROUP BY a sparse key with three aggregates, 2Mi rows, whole query",
		X: chart.Axis{Label: "possible keys", Log: true}, Y: chart.Throughput(),
	}
	sizes, columns := []int{1 << 8, 1 << 12, 1 << 16, 1 << 18, 1 << 20}, ""
	for _, groups := range sizes {
		columns += fmt.Sprintf(", %s * 2039 AS k%d", scattered(3, groups), groups)
	}
	setup := fmt.Sprintf("CREATE TABLE t AS SELECT %s AS a, %s AS b %s FROM generate_series(1, %d) AS i", scattered(1, 50), scattered(2, 9999), columns, rows)
	for _, k := range l.tiers {
		d := l.database(k, setup)
		for _, groups := range sizes {
			for _, strategy := range []string{"auto", "hash", "linear", "two_choice", "cuckoo", "vip"} {
				c.Add(strategy, k.Tier().String(), float64(groups), d.rate(rows, fmt.Sprintf(query, strategy, groups)))
			}
		}
		if d.err != nil {
			return nil, d.err
		}
	}
	return []*chart.Chart{c}, nil
}
