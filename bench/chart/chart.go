// Package chart holds series of measured points, and renders them as a table or as a line plot.
// It knows nothing of what was measured.
package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Chart is the result of one experiment.
type Chart struct {
	// Name is that of its file, without the extension.
	Name  string
	Title string
	X, Y  Axis
	// Threads is set if the experiment ran on more than one.
	Threads int

	series []series
}

// Axis describes a quantity. The values on a logarithmic one are positive.
type Axis struct {
	Label string
	Log   bool
	// Bytes writes the values as KiB, MiB and so on.
	Bytes bool
}

// Throughput is the usual vertical axis.
func Throughput() Axis { return Axis{Label: "million rows a second"} }

// series is an algorithm on a tier. Its color tells the one and its panel the other.
type series struct {
	algorithm, tier string
	points          []point
}

type point struct{ x, y float64 }

func (s series) name() string {
	if s.tier == "" {
		return s.algorithm
	}
	return s.algorithm + ", " + s.tier
}

// Add appends a point to the series of an algorithm on a tier. A scalar baseline has the tier "", and is drawn
// dotted in every panel. Of several points with one x, the highest counts.
func (c *Chart) Add(algorithm, tier string, x, y float64) {
	i := slices.IndexFunc(c.series, func(s series) bool { return s.algorithm == algorithm && s.tier == tier })
	if i < 0 {
		i, c.series = len(c.series), append(c.series, series{algorithm: algorithm, tier: tier})
	}
	s := &c.series[i]
	if at := slices.IndexFunc(s.points, func(p point) bool { return p.x == x }); at >= 0 {
		s.points[at].y = max(s.points[at].y, y)
	} else {
		s.points = append(s.points, point{x, y})
	}
}

// Merge adds the points of another run of the experiment.
func (c *Chart) Merge(other *Chart) {
	for _, s := range other.series {
		for _, p := range s.points {
			c.Add(s.algorithm, s.tier, p.x, p.y)
		}
	}
}

// values returns the distinct values of one coordinate, in order.
func (c *Chart) values(of func(point) float64) []float64 {
	var all []float64
	for _, s := range c.series {
		for _, p := range s.points {
			all = append(all, of(p))
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (c *Chart) xs() []float64 { return c.values(func(p point) float64 { return p.x }) }
func (c *Chart) ys() []float64 { return c.values(func(p point) float64 { return p.y }) }

// Table returns the points in Markdown, a series a row.
func (c *Chart) Table() string {
	var b strings.Builder
	xs := c.xs()
	fmt.Fprintf(&b, "%s (%s)\n\n| %s |", c.Title, c.Y.Label, c.X.Label)
	for _, x := range xs {
		fmt.Fprintf(&b, " %s |", c.X.format(x))
	}
	fmt.Fprintf(&b, "\n|---|%s\n", strings.Repeat("--:|", len(xs)))
	for _, s := range c.series {
		fmt.Fprintf(&b, "| %s |", s.name())
		for _, x := range xs {
			if i := slices.IndexFunc(s.points, func(p point) bool { return p.x == x }); i >= 0 {
				fmt.Fprintf(&b, " %s", rounded(s.points[i].y))
			}
			b.WriteString(" |")
		}
		b.WriteByte('\n')
	}
	return b.String()
}

func (a Axis) format(v float64) string {
	units, step := []string{"", "k", "M", "G"}, 1000.0
	switch {
	case a.Bytes:
		units, step = []string{" B", " KiB", " MiB", " GiB"}, 1024
	case v >= 1024 && math.Mod(v, 1024) == 0 && math.Mod(v, 1000) != 0:
		units, step = []string{"", "Ki", "Mi", "Gi"}, 1024
	case v < 10000:
		return rounded(v)
	}
	for ; v >= step && len(units) > 1; v /= step {
		units = units[1:]
	}
	return rounded(v) + units[0]
}

// rounded keeps three significant digits, or all that precede the point.
func rounded(v float64) string {
	if math.Abs(v) >= 100 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}
