package integration

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/simdsrv/simdsrv/integration/corpus"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/tuning"
)

// configuration is a way to run the corpus. None may change an answer.
type configuration struct {
	name     string
	change   func(*setup)
	protocol corpus.Protocol
	settings map[string]string
	// maxRows, if set, leaves out the scripts that generate more, on which the configuration would take quadratic time.
	maxRows int
	// lateFilters excuses a data exception, which may come from a row that PostgreSQL filters out first.
	lateFilters bool
}

func configurations(t *testing.T) []configuration {
	all := []configuration{
		{name: "default"},
		{name: "extended-binary", protocol: corpus.ExtendedBinary},
	}
	if testing.Short() {
		return all
	}
	for _, tier := range kernels.Available() {
		set := kernelsOf(t, tier)
		onTier := func(s *setup) { s.engine.Kernels = set }
		if tier != kernels.Best() {
			all = append(all, configuration{name: tier.String(), change: onTier})
		}
		for i, forced := range tuning.Combinations() {
			c := configuration{name: fmt.Sprintf("forced-%d-%s", i, tier), change: onTier, settings: map[string]string{}}
			for name, value := range forced {
				c.settings["simdsrv."+name] = value
			}
			all = append(all, c)
		}
	}
	return append(all,
		configuration{name: "extended-text", protocol: corpus.ExtendedText},
		configuration{name: "one-thread", change: func(s *setup) { s.engine.Threads = 1 }},
		configuration{name: "join-partial", settings: map[string]string{"simdsrv.join_table": "double_hashing", "simdsrv.refill_strategy": "partial"}},
		configuration{name: "join-materialize", settings: map[string]string{"simdsrv.join_table": "linear", "simdsrv.refill_strategy": "materialize"}},
		configuration{name: "no-passes", settings: map[string]string{"simdsrv.disabled_passes": "all"}, maxRows: 100_000, lateFilters: true},
		configuration{name: "tiny-segments", settings: map[string]string{"simdsrv.segment_rows": "3"}, maxRows: 10_000},
		configuration{name: "odd-segments", settings: map[string]string{"simdsrv.segment_rows": "1500"}},
		configuration{name: "colliding-hashes", maxRows: 10_000, settings: map[string]string{
			"simdsrv.collide_hashes": "on", "simdsrv.join_strategy": "shared", "simdsrv.aggregate_strategy": "hash",
		}},
	)
}

func TestCorpus(t *testing.T) {
	for _, c := range configurations(t) {
		t.Run(c.name, func(t *testing.T) {
			for _, s := range scripts(t) {
				if c.maxRows > 0 && s.longestSeries(t) > c.maxRows {
					continue
				}
				t.Run(s.name, func(t *testing.T) {
					t.Parallel()
					s.verify(t, startServer(t, c.apply).url, c)
				})
			}
		})
	}
}

func (c configuration) apply(s *setup) {
	if c.change != nil {
		c.change(s)
	}
}

var seriesFromStart = regexp.MustCompile(`(?i)generate_series\([01](?:::\w+)?, *(\d{1,9})\)`)

// longestSeries tells roughly how large the script's tables are.
func (s *script) longestSeries(t *testing.T) int {
	t.Helper()
	text, err := os.ReadFile(s.path)
	check(t, err)
	longest := 0
	for _, match := range seriesFromStart.FindAllSubmatch(text, -1) {
		rows, err := strconv.Atoi(string(match[1]))
		check(t, err)
		longest = max(longest, rows)
	}
	return longest
}
