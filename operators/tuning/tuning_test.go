package tuning

import (
	"slices"
	"testing"
	"time"
)

func TestEveryValueIsStoredAndCombined(t *testing.T) {
	for _, s := range Settings() {
		for _, value := range s.Values {
			var c Choices
			if s.Assign(&c, value); c == (Choices{}) {
				t.Errorf("%s = %s forces nothing", s.Name, value)
			}
			if s.Assign(&c, Auto); c != (Choices{}) {
				t.Errorf("%s = auto leaves %+v", s.Name, c)
			}
			if !slices.ContainsFunc(Combinations(), func(m map[string]string) bool { return m[s.Name] == value }) {
				t.Errorf("no combination has %s = %s", s.Name, value)
			}
		}
	}
}

func TestUsage(t *testing.T) {
	u := new(Usage)
	for _, u := range []*Usage{nil, u, u} {
		u.Chose("a", "b")
		u.AddLanes(3, 4)
	}
	if got, want := u.String(), "a=b, lane utilization 75%"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestThresholdFollowsTheCostUnlessForced(t *testing.T) {
	adaptive, forced := new(Choices).NewThreshold(8), (&Choices{RefillThreshold: "50"}).NewThreshold(8)
	for _, cheapest := range []int{6, 2, 8} {
		for batch := range roundBatches {
			if batch >= trialBatches && adaptive.Lanes() != cheapest || forced.Lanes() != 4 {
				t.Fatalf("batch %d: got %d and %d lanes, want %d and 4", batch, adaptive.Lanes(), forced.Lanes(), cheapest)
			}
			distance := adaptive.Lanes() - cheapest
			adaptive.Observe(1000, time.Duration(100+distance*distance))
			forced.Observe(1000, time.Duration(batch))
		}
	}
}
