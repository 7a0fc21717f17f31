package resident

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

func TestTheHeapGrowsLessTheFewerPointersItHas(t *testing.T) {
	for _, c := range []struct {
		live, scanned uint64
		want          int
	}{{0, 0, 400}, {128<<20 - 1, 0, 50}, {8 << 30, 1 << 20, 20}, {8<<30 - 1, 1 << 30, 50}, {8 << 30, 8 << 30, 99}} {
		if got := growthPercent(c.live, c.scanned); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestThePaceFollowsTheHeap(t *testing.T) {
	await := func(percent uint64) {
		sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Millisecond) {
			runtime.GC()
			if metrics.Read(sample); sample[0].Value.Uint64() == percent {
				return
			}
			if time.Now().After(deadline) {
				t.Fatalf("the heap may grow by %d%%, want %d%%", sample[0].Value.Uint64(), percent)
			}
		}
	}
	PaceCollector()
	table := make([]byte, 512<<20)
	await(leastPercent)
	runtime.KeepAlive(table)
	await(mostPercent)
}
