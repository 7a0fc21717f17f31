package statistics

import (
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func orderedFunctions() []*functions.Function {
	mode := fold[modeState]{update: updateMode, result: modeResult}.define("mode", types.AnyElement, types.AnyElement)
	mode.OrderedSet = true
	fns := []*functions.Function{mode}
	for _, p := range []percentile{
		{"percentile_disc", types.AnyElement, nil},
		{"percentile_cont", types.Float8, betweenFloats},
		{"percentile_cont", types.Interval, betweenSpans},
	} {
		for _, many := range []bool{false, true} {
			f := fold[sample]{update: updateSample, result: p.ofSample}.define(p.name, p.kind, types.Float8, p.kind)
			f.OrderedSet, f.DirectArgs, f.Args[0].Array, f.Result.Array = true, 1, many, many
			f.Unsorted = p.unsorted(f)
			fns = append(fns, f)
		}
	}
	return fns
}

// modeState follows the runs of equal values. The first of the longest runs wins.
type modeState struct {
	last, best      types.Value
	run, longestRun int64
}

func updateMode(site *functions.Site, states []modeState, groups []uint32, args []*vector.Vector) error {
	for i, g := range groups {
		s, v := &states[g], args[0].Value(site.Types[0], i)
		if s.run == 0 || types.Compare(site.Types[0], s.last, v) != 0 {
			s.last, s.run = v, 0
		}
		if s.run++; s.run > s.longestRun {
			s.best, s.longestRun = s.last, s.run
		}
	}
	return nil
}

func modeResult(_ *functions.Site, s *modeState) (types.Value, error) {
	if s.longestRun == 0 {
		return types.Null(), nil
	}
	return s.best, nil
}

// sample holds a group's values in order, as the string form of an array, and the fractions that are asked for.
type sample struct {
	values    []byte
	n         int
	fractions types.Value
}

func updateSample(site *functions.Site, states []sample, groups []uint32, args []*vector.Vector) error {
	for i, g := range groups {
		s := &states[g]
		if s.n++; s.n == 1 {
			s.fractions = args[0].Value(site.Types[0], i)
		}
		had := cap(s.values)
		if s.values = types.AppendElement(s.values, site.Types[1], args[1].Value(site.Types[1], i)); cap(s.values) > had {
			site.Env.Memory.Charge(int64(cap(s.values) - had))
		}
	}
	return nil
}

// pick returns the values at some positions, in one pass.
func (s *sample) pick(t types.Type, positions []int) map[int]types.Value {
	slices.Sort(positions)
	picked, rest, next := map[int]types.Value{}, string(s.values), 0
	var v types.Value
	for _, position := range positions {
		for ; next <= position; next++ {
			v, rest = types.NextElement(t, rest)
		}
		picked[position] = v
	}
	return picked
}

type percentile struct {
	name string
	kind types.Kind
	// between interpolates. It is nil for a percentile that is always one of the values.
	between func(lo, hi types.Value, share float64) (types.Value, error)
}

// position returns where a fraction of n values lies, counting from 0.
func (p percentile) position(fraction float64, n int) float64 {
	if p.between == nil {
		return max(math.Ceil(fraction*float64(n)), 1) - 1
	}
	return fraction * float64(n-1)
}

// picker returns the values at some positions of their order.
type picker func(t types.Type, positions []int) map[int]types.Value

func (p percentile) ofSample(site *functions.Site, s *sample) (types.Value, error) {
	return p.result(site, s.n, s.fractions, s.pick)
}

func (p percentile) result(site *functions.Site, n int, fractions types.Value, pick picker) (types.Value, error) {
	if n == 0 {
		return types.Null(), nil
	}
	if !site.Types[0].Array {
		results, err := p.compute(site.Types[1], n, pick, []types.Value{fractions})
		return results[0], err
	}
	results, err := p.compute(site.Types[1], n, pick, types.UnpackArray(site.Types[0].Elem(), fractions.Str))
	return types.Value{Str: types.PackArray(site.Types[1], results)}, err
}

// compute replaces each fraction that is not NULL with its percentile of n values.
func (p percentile) compute(t types.Type, n int, pick picker, fractions []types.Value) (_ []types.Value, err error) {
	var positions []int
	for _, f := range fractions {
		if f.Float < 0 || f.Float > 1 || math.IsNaN(f.Float) {
			return fractions, sqlerr.New(sqlerr.NumericValueOutOfRange, "percentile value %.6g is not between 0 and 1", f.Float)
		}
		at := p.position(f.Float, n)
		positions = append(positions, int(at), int(math.Ceil(at)))
	}
	picked := pick(t, positions)
	for i := 0; i < len(fractions) && err == nil; i++ {
		switch below, share := math.Modf(p.position(fractions[i].Float, n)); {
		case fractions[i].Null:
		case share == 0:
			fractions[i] = picked[int(below)]
		default:
			fractions[i], err = p.between(picked[int(below)], picked[int(below)+1], share)
		}
	}
	return fractions, err
}

func betweenFloats(lo, hi types.Value, share float64) (types.Value, error) {
	return types.Value{Float: lo.Float + float64(share*(hi.Float-lo.Float))}, nil
}

func betweenSpans(lo, hi types.Value, share float64) (types.Value, error) {
	span, err := types.UnpackSpan(hi.Str).Sub(types.UnpackSpan(lo.Str))
	if err == nil {
		span, err = span.Mul(share)
	}
	if err == nil {
		span, err = span.Add(types.UnpackSpan(lo.Str))
	}
	return types.Value{Str: span.Pack()}, err
}
