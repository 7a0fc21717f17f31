package resident

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// By default Go lets the heap double between collections. Most of ours is tables without pointers, which cost a
// collection almost nothing, so doubling would only spread garbage over fresh pages, and those are slow to touch.
const (
	// The heap may grow by leastGrowth, by scanGrowth times what a collection must scan, or by leastPercent.
	leastGrowth  = 64 << 20
	scanGrowth   = 4
	leastPercent = 20
	// mostPercent applies to a heap that is nearly empty.
	mostPercent = 400
)

// PaceCollector sets, after each collection from now on, how much the heap may grow before the next.
func PaceCollector() {
	samples := [...]metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/total:bytes"}}
	metrics.Read(samples[:])
	debug.SetGCPercent(growthPercent(samples[0].Value.Uint64(), samples[1].Value.Uint64()))
	runtime.AddCleanup(new(*byte), func(struct{}) { PaceCollector() }, struct{}{})
}

func growthPercent(live, scanned uint64) int {
	growth := max(leastGrowth, min(scanGrowth*scanned, live))
	return int(min(max(100*growth/(live+1), leastPercent), mostPercent))
}
