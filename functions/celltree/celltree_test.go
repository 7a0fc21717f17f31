package celltree

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/vector"
)

// scene is random shapes, and points that are mostly on or near their outlines.
type scene struct {
	*rand.Rand
	origin, unit point
	shapes       Shapes
	rings        [][]point
	points       Points
}

func oneOf[T any](s *scene, from ...T) T { return from[s.IntN(len(from))] }

func newScene(seed uint64) *scene {
	s := &scene{Rand: rand.New(rand.NewPCG(seed, 0))}
	s.origin, s.unit.X = oneOf(s, point{}, point{X: -74, Y: 40.7}, point{X: 1e9, Y: -1e12}), oneOf(s, 1e-5, 0.01, 1, 1, 1e6, 1e140)
	s.unit.Y, s.shapes.Boxes = s.unit.X*oneOf(s, 1, 1, 1e-3, 50), s.IntN(6) == 0
	for range oneOf(s, 1, 3, 20, 150) {
		ring := s.ring()
		value := geometry.PackPolygon(ring)
		if s.shapes.Boxes {
			corners := geometry.UnpackBox(value).Corners()
			value, ring = value[:geometry.BoxSize], corners[:]
		}
		s.shapes.Values, s.rings = append(s.shapes.Values, value), append(s.rings, ring)
	}
	for range vector.BatchRows - s.IntN(3) {
		p := s.point()
		s.points.xs, s.points.ys = append(s.points.xs, p.X), append(s.points.ys, p.Y)
	}
	return s
}

func (s *scene) at(x, y float64) point {
	return point{X: s.origin.X + x*s.unit.X, Y: s.origin.Y + y*s.unit.Y}
}

// rarely spoils one coordinate in so many.
func (s *scene) rarely(n int, p point) point {
	if s.IntN(n) == 0 {
		*oneOf(s, &p.X, &p.Y) = oneOf(s, math.NaN(), math.Inf(1), math.Inf(-1), 1e300, -1e20, 0)
	}
	return p
}

// ring returns a star, or a scribble that crosses itself. Either may keep to a grid.
func (s *scene) ring() []point {
	x, y, radius := 16*s.Float64(), 16*s.Float64(), oneOf(s, 1e-4, 0.1, 1, 3, 12)
	ring, star, onGrid := make([]point, oneOf(s, 1, 2, 3, 4, 9, 30, 120)), s.IntN(3) > 0, s.IntN(3) == 0
	for i := range ring {
		angle, r := 2*math.Pi*s.Float64(), radius*(0.6+0.4*s.Float64())
		if star {
			angle = 2 * math.Pi * float64(i) / float64(len(ring))
		}
		vx, vy := x+r*math.Cos(angle), y+r*math.Sin(angle)
		if onGrid {
			vx, vy = math.Round(vx), math.Round(vy)
		}
		ring[i] = s.at(vx, vy)
	}
	ring[0] = s.rarely(30, ring[0])
	return ring
}

func (s *scene) point() point {
	ring := oneOf(s, s.rings...)
	i, along := s.IntN(len(ring)), oneOf(s, 0, 0.5, s.Float64(), s.Float64(), 3*s.Float64())
	from, to, anywhere := ring[i], ring[(i+1)%len(ring)], s.at(20*s.Float64()-2, 20*s.Float64()-2)
	off := oneOf(s, 0, geometry.Epsilon, 100*geometry.Epsilon, s.unit.X/100)
	near := point{X: from.X + along*(to.X-from.X) + off*s.NormFloat64(), Y: from.Y + along*(to.Y-from.Y) + off*s.NormFloat64()}
	return s.rarely(100, oneOf(s, near, near, near, anywhere, point{X: anywhere.X, Y: near.Y}))
}

// distance is that from p to the outline of a shape.
func (s *scene) distance(shape int, p point) float64 {
	least, ring := math.Inf(1), s.rings[shape]
	for i, from := range ring {
		to := ring[(i+1)%len(ring)]
		dx, dy, x, y := to.X-from.X, to.Y-from.Y, p.X-from.X, p.Y-from.Y
		along := min(max((x*dx+y*dy)/(dx*dx+dy*dy+math.SmallestNonzeroFloat64), 0), 1)
		least = min(least, math.Hypot(x-along*dx, y-along*dy))
	}
	return least
}

func newEnv(ctx context.Context, t *testing.T, tier kernels.Tier) *functions.Env {
	t.Helper()
	set, err := kernels.New(tier)
	if err != nil {
		t.Fatal(err)
	}
	return &functions.Env{Context: ctx, Kernels: set, Memory: vector.NewPool(256 << 20).NewAccount()}
}

// check compares a tree's matches with a test of every pair, and returns how many of them are false.
func (s *scene) check(t *testing.T, seed uint64, opts Options) (falseMatches int) {
	t.Helper()
	tiers := kernels.Available()
	tree, err := Build(newEnv(t.Context(), t, tiers[int(seed)%len(tiers)]), s.shapes, opts)
	if err != nil {
		t.Fatal(err)
	}
	search, found := tree.NewSearch(), make([][vector.BatchRows]int, len(s.rings))
	search.Walk, search.Threshold = kernels.Walk(s.IntN(int(kernels.WalkMaterialize)+1)), 1+s.IntN(tree.Lanes())
	for search.Start(&s.points, nil); search.More(); {
		rows, shapes := search.Next(nil)
		for i, row := range rows {
			found[shapes[i]][row]++
		}
	}
	for shape := range s.rings {
		for row := range s.points.xs {
			p, got := s.points.At(row), found[shape][row]
			switch want := bit(s.shapes.contains(uint32(shape), p)); {
			case got == want:
			case got == 1 && opts.Tolerance > 0 && s.distance(shape, p) <= opts.Tolerance:
				falseMatches++
			default:
				t.Fatalf("seed %d: %v is found %d times in %v, want %d", seed, p, got, s.rings[shape], want)
			}
		}
	}
	return falseMatches
}

func TestMatchesAreExact(t *testing.T) {
	seeds := uint64(120)
	if testing.Short() {
		seeds = 12
	}
	for seed := range seeds {
		s := newScene(seed)
		s.check(t, seed, Options{Points: oneOf(s, 1, 1e4, 3e5)})
	}
}

func TestFalseMatchesAreWithinTheTolerance(t *testing.T) {
	falseMatches := 0
	for seed := range uint64(8) {
		s := newScene(seed)
		falseMatches += s.check(t, seed, Options{Tolerance: s.unit.X * oneOf(s, 0.05, 0.5, 5)})
	}
	if falseMatches == 0 {
		t.Error("a tolerance spares no test")
	}
}

func TestBuildIsCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	ring := make([]point, 2*workPerCheck)
	for i := range ring {
		ring[i] = point{X: float64(i), Y: float64(i % 2)}
	}
	env := newEnv(ctx, t, kernels.Portable)
	if _, err := Build(env, Shapes{Values: []string{geometry.PackPolygon(ring)}}, Options{}); err == nil || !errors.Is(err, env.Err()) {
		t.Errorf("got %v, want %v", err, env.Err())
	}
}
