package integration

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"runtime/metrics"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/simdsrv/simdsrv/integration/corpus"
	"github.com/simdsrv/simdsrv/integration/random"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/planner/optimize"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

var (
	firstSeed    = flag.Uint64("seed", 1, "TestRandom: the first seed")
	seedCount    = flag.Uint64("seeds", 20, "TestRandom: how many seeds to run, each with 100 queries")
	strictErrors = flag.Bool("strict", false, "TestRandom: fail on a data error that PostgreSQL does not raise")
)

const queriesPerSeed = 100

// verdict is what became of one statement.
type verdict string

const (
	sameRows   verdict = "same rows"
	sameNoRows verdict = "same, no rows"
	bothFail   verdict = "error on both"
	// SQL does not say whether a row that the result does not need is evaluated.
	onlyOursFails   verdict = "data error only here"
	onlyTheirsFails verdict = "data error only in PostgreSQL"
	unanswered      verdict = "PostgreSQL gave up"
	different       verdict = "DIFFERENT"
)

// TestRandom compares random queries with live PostgreSQL. A seed fixes the tables, the queries and the settings.
func TestRandom(t *testing.T) {
	if *postgresURL == "" {
		t.Skip("this needs -postgres URL")
	}
	var mu sync.Mutex
	tally := map[verdict]int{}
	t.Cleanup(func() {
		for _, v := range slices.Sorted(maps.Keys(tally)) {
			t.Logf("%7d %s", tally[v], v)
		}
	})
	tiers := kernels.Available()
	for lane, tier := range tiers {
		t.Run(tier.String(), func(t *testing.T) {
			t.Parallel()
			p := newPair(t, tier)
			for seed := *firstSeed; seed < *firstSeed+*seedCount; seed++ {
				if seed%uint64(len(tiers)) == uint64(lane) {
					p.runSeed(seed, func(v verdict) {
						mu.Lock()
						defer mu.Unlock()
						tally[v]++
					})
				}
			}
		})
	}
}

// pair is a session on each server.
type pair struct {
	t            *testing.T
	ours, theirs *corpus.Runner
}

func newPair(t *testing.T, tier kernels.Tier) *pair {
	server := startServer(t, func(s *setup) { s.engine.Kernels, s.engine.MemoryLimit = kernelsOf(t, tier), 512<<20 })
	return &pair{
		t:      t,
		ours:   corpus.NewRunner(freshDatabase(t, server.url, map[string]string{"statement_timeout": "20s"}), corpus.Simple),
		theirs: corpus.NewRunner(freshDatabase(t, *postgresURL, map[string]string{"statement_timeout": "2s", "jit": "off"}), corpus.Simple),
	}
}

func (p *pair) run(r *corpus.Runner, sql string) corpus.Outcome {
	defer watchHeap(sql)()
	outcome, err := r.Run(p.t.Context(), corpus.Query{SQL: sql})
	if err != nil {
		p.t.Fatalf("%s\n%v", sql, err)
	}
	return outcome
}

// maxHeap is well above the servers' memory limits together.
const maxHeap = 4 << 30

// watchHeap ends the process, and not the machine, if a statement makes a server or its result outgrow all bounds.
func watchHeap(sql string) (stop func()) {
	done := make(chan struct{})
	go func() {
		heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		for {
			select {
			case <-done:
				return
			case <-time.After(50 * time.Millisecond):
			}
			if metrics.Read(heap); heap[0].Value.Uint64() > maxHeap {
				panic(fmt.Sprintf("the heap has grown to %d MiB during:\n%s", heap[0].Value.Uint64()>>20, sql))
			}
		}
	}()
	return func() { close(done) }
}

// must runs a statement that only a stalled machine can make fail.
func (p *pair) must(r *corpus.Runner, sql string) {
	outcome := p.run(r, sql)
	for outcome.Code == string(sqlerr.QueryCanceled) {
		outcome = p.run(r, sql)
	}
	if outcome.Code != "" {
		p.t.Fatalf("%s\n%s", sql, outcome.Message)
	}
}

func (p *pair) both(sql string) {
	p.must(p.ours, sql)
	p.must(p.theirs, sql)
}

// isDataError reports whether a value was to blame. Making an integer of NaN is among those, despite its code.
func isDataError(o corpus.Outcome) bool {
	return strings.HasPrefix(o.Code, dataException) || o.Code == string(sqlerr.CardinalityViolation) || strings.HasPrefix(o.Message, "cannot convert")
}

// ignoreFoldedModifiers drops the type modifiers that only want has. PostgreSQL describes a simple query after
// planning it, when coalesce(NULL, x) has become x, and a union has lost its empty branches.
func ignoreFoldedModifiers(want, got corpus.Outcome) {
	if len(want.Results) != 1 || len(got.Results) != 1 || len(want.Results[0].Columns) != len(got.Results[0].Columns) {
		return
	}
	for i, column := range want.Results[0].Columns {
		if bare, _, _ := strings.Cut(column.Type, "("); bare == got.Results[0].Columns[i].Type {
			want.Results[0].Columns[i].Type = bare
		}
	}
}

// compare runs a statement on both servers.
func (p *pair) compare(sql string) (v verdict, diff string) {
	want := p.run(p.theirs, sql)
	if slices.Contains([]sqlerr.Code{sqlerr.QueryCanceled, sqlerr.FeatureNotSupported, sqlerr.InternalError}, sqlerr.Code(want.Code)) && !isDataError(want) {
		return unanswered, ""
	}
	got := p.run(p.ours, sql)
	if got.Code == string(sqlerr.QueryCanceled) { // the machine may have stalled
		p.run(p.ours, "ROLLBACK")
		got = p.run(p.ours, sql)
	}
	if !reflect.DeepEqual(want, got) {
		ignoreFoldedModifiers(want, got)
		diff = p.ours.Diff(want, got)
	}
	switch {
	case want.Code != "" && diff == "", isDataError(want) && isDataError(got):
		return bothFail, ""
	case isDataError(want) && got.Code == "":
		return onlyTheirsFails, ""
	case isDataError(got) && want.Code == "":
		return onlyOursFails, diff
	case diff != "":
		return different, diff
	case len(want.Results[0].Rows) == 0:
		return sameNoRows, ""
	}
	return sameRows, ""
}

// load makes a world's tables anew, and returns the statements that took effect. One that fails on either server
// is undone on both.
func (p *pair) load(w *random.World, segmentRows string) (script []string, diff string) {
	p.both("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
	p.must(p.ours, "RESET ALL; "+segmentRows)
	script = []string{segmentRows}
	for _, statement := range w.Setup {
		sql := statement.String()
		if sql == "" {
			continue
		}
		v, diff := p.compare("BEGIN; " + sql)
		if v == sameNoRows {
			script = append(script, sql)
			p.both("COMMIT")
			continue
		}
		if p.both("ROLLBACK"); v == different {
			return append(script, sql), diff
		}
	}
	if w.Rows > smallWorld {
		p.run(p.theirs, "ANALYZE t2, t3") // fails if shrinking has dropped one
	}
	return script, ""
}

// smallWorld is the most rows at which plans may take quadratic time.
const smallWorld = 50

func (p *pair) runSeed(seed uint64, count func(verdict)) {
	w, dice := random.NewWorld(seed), rand.New(rand.NewPCG(seed, seed))
	segmentRows := fmt.Sprint("SET simdsrv.segment_rows = ", min(65536, []int{65536, 65536, 1 + w.Rows/2, 1 + w.Rows/5, 1 + w.Rows/13}[dice.IntN(5)]))
	if script, diff := p.load(w, segmentRows); diff != "" {
		p.t.Errorf("seed %d:\n%s;\n%s", seed, strings.Join(script, ";\n"), diff)
		return
	}
	var settings []string
	for n := range queriesPerSeed {
		if n%10 == 0 {
			settings = chooseSettings(dice, w.Rows <= smallWorld)
			p.apply(settings)
		}
		query := w.Query(n)
		v, _ := p.compare(query.String())
		if v == onlyOursFails && *strictErrors && !slices.ContainsFunc(settings, disablesPasses) {
			v = different
		}
		if count(v); v == different {
			p.t.Errorf("seed %d, query %d:\n%s", seed, n, p.reproducer(random.NewWorld(seed), segmentRows, settings, query))
			p.load(w, segmentRows)
			p.apply(settings)
		}
	}
}

func disablesPasses(setting string) bool { return strings.Contains(setting, "disabled_passes") }

func (p *pair) apply(settings []string) { p.must(p.ours, "RESET ALL;"+strings.Join(settings, ";")) }

// reproducer shrinks the settings, the query and the tables for as long as the servers differ, and returns a script.
func (p *pair) reproducer(w *random.World, segmentRows string, settings []string, query *random.Text) string {
	found, diff := p.compare(query.String())
	if diff == "" {
		return strings.Join(append(settings, query.String(), "The difference does not repeat itself."), ";\n")
	}
	attempts := 600
	differs := func() bool {
		if attempts--; attempts < 0 {
			return false
		}
		p.apply(settings)
		v, d := p.compare(query.String())
		if v != found || strings.Contains(d, "error 42") && !strings.Contains(diff, "error 42") {
			return false
		}
		diff = d
		return true
	}
	if strings.Contains(diff, string(sqlerr.QueryCanceled)) {
		attempts = 0
	}
	for i := len(settings) - 1; i >= 0; i-- {
		all := settings
		if settings = slices.Delete(slices.Clone(all), i, i+1); !differs() {
			settings = all
		}
	}
	for shrunk := true; shrunk; {
		shrunk = query.Shrink(differs)
	}
	for _, statement := range slices.Backward(w.Setup) {
		statement.Shrink(func() bool {
			if attempts -= 4 + w.Rows/100; attempts < 0 {
				return false
			}
			_, failure := p.load(w, segmentRows)
			return failure == "" && differs()
		})
	}
	script, _ := p.load(w, segmentRows)
	return strings.Join(slices.Concat(script, settings, []string{query.String(), diff}), ";\n")
}

// chooseSettings forces some strategies and disables some passes. None of that may change an answer.
func chooseSettings(dice *rand.Rand, small bool) []string {
	var settings []string
	forcing := dice.IntN(3)
	for _, s := range tuning.Settings() {
		if dice.IntN(3) < forcing {
			settings = append(settings, fmt.Sprintf("SET simdsrv.%s = '%s'", s.Name, s.Values[dice.IntN(len(s.Values))]))
		}
	}
	if small && dice.IntN(6) == 0 {
		settings = append(settings, "SET simdsrv.collide_hashes = on")
	}
	disabling := []int{0, 0, 0, 0, 15, 15, 50, 100}[dice.IntN(8)]
	passes := slices.DeleteFunc(optimize.Passes(), func(pass string) bool {
		return dice.IntN(100) >= disabling || !small && (pass == "pushdown" || pass == "join_order")
	})
	if len(passes) > 0 {
		settings = append(settings, "SET simdsrv.disabled_passes = "+`"`+strings.Join(passes, `", "`)+`"`)
	}
	return settings
}
