package chart

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"slices"
)

// The layout, in pixels. Each tier has a panel, and the legend stands below them.
const (
	width, left, panelGap = 960, 56, 44
	top, bottom           = 76, 336
	legendTop             = bottom + 62
	legendRow, legendSpan = 18, 4
	// tickGap is the least distance between two labels of the horizontal axis.
	tickGap = 42
)

// scale maps values from lo to hi onto pixels.
type scale struct {
	log      bool
	lo, hi   float64
	from, to float64
}

func (s scale) at(v float64) float64 {
	switch {
	case s.lo == s.hi:
		return (s.from + s.to) / 2
	case s.log:
		return s.from + (s.to-s.from)*math.Log(v/s.lo)/math.Log(s.hi/s.lo)
	}
	return s.from + (s.to-s.from)*(v-s.lo)/(s.hi-s.lo)
}

// roundTicks returns round values that cover lo to hi. A linear axis starts at zero.
func roundTicks(log bool, lo, hi float64) []float64 {
	if hi <= 0 {
		return []float64{0, 1}
	}
	var ticks []float64
	if log {
		for decade := math.Pow(10, math.Floor(math.Log10(lo))); decade < 10*hi; decade *= 10 {
			ticks = append(ticks, decade, 2*decade, 5*decade)
		}
		first := slices.IndexFunc(ticks, func(t float64) bool { return t > lo })
		return ticks[max(first-1, 0) : slices.IndexFunc(ticks, func(t float64) bool { return t >= hi })+1]
	}
	steps := roundTicks(true, hi/8, hi/8)
	step := steps[len(steps)-1]
	for i := 0.0; (i-1)*step < hi; i++ {
		ticks = append(ticks, i*step)
	}
	return ticks
}

type canvas struct{ bytes.Buffer }

func (d *canvas) text(x, y float64, attributes, s string) {
	fmt.Fprintf(d, "<text x=\"%.0f\" y=\"%.0f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(s))
}

func (d *canvas) line(style string, points ...point) {
	d.WriteString(`<polyline fill="none" points="`)
	for _, p := range points {
		fmt.Fprintf(d, "%.1f,%.1f ", p.x, p.y)
	}
	fmt.Fprintf(d, "\" %s/>\n", style)
}

func (d *canvas) begin(width, height int, left float64, title, note string) {
	fmt.Fprintf(d, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" `+
		"font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"%[1]d\" height=\"%[2]d\" fill=\"white\"/>\n", width, height)
	d.text(left, 22, `font-size="15" font-weight="bold"`, title)
	d.text(left, 41, `fill="#555"`, note)
}

// SVG draws the chart, which has at least one point, with a note under its title.
func (c *Chart) SVG(note string) []byte {
	var d canvas
	algorithms, tiers := c.distinct(func(s series) string { return s.algorithm }), c.distinct(func(s series) string { return s.tier })
	if len(tiers) > 1 {
		tiers = slices.DeleteFunc(tiers, func(tier string) bool { return tier == "" })
	}
	height := legendTop + legendRow*((len(algorithms)+legendSpan-1)/legendSpan)
	d.begin(width, height, left, c.Title, c.Y.Label+"; "+note)
	step := float64(width-left) / float64(len(tiers))
	for i, tier := range tiers {
		from := left + step*float64(i)
		x, y := c.drawAxes(&d, from, from+step-panelGap)
		d.text((x.from+x.to)/2, top-10, `text-anchor="middle" font-weight="bold"`, tier)
		for _, s := range c.series {
			if s.tier == tier || s.tier == "" {
				d.series(s, slices.Index(algorithms, s.algorithm), x, y)
			}
		}
	}
	for i, algorithm := range algorithms {
		s := c.series[slices.IndexFunc(c.series, func(s series) bool { return s.algorithm == algorithm })]
		x, y := float64(left+i%legendSpan*(width-left)/legendSpan), float64(legendTop+i/legendSpan*legendRow)
		d.line(s.style(i), point{x, y}, point{x + 24, y})
		d.text(x+30, y+4, `text-anchor="start"`, algorithm)
	}
	d.WriteString("</svg>\n")
	return d.Bytes()
}

// distinct returns a property of the series, in the order in which its values first appear.
func (c *Chart) distinct(of func(series) string) (values []string) {
	for _, s := range c.series {
		if !slices.Contains(values, of(s)) {
			values = append(values, of(s))
		}
	}
	return values
}

func (c *Chart) drawAxes(d *canvas, from, to float64) (x, y scale) {
	const grid = `stroke="#ddd"`
	xs, ys := c.xs(), c.ys()
	ticks := roundTicks(c.Y.Log, ys[0], ys[len(ys)-1])
	x, y = scale{c.X.Log, xs[0], xs[len(xs)-1], from, to}, scale{c.Y.Log, ticks[0], ticks[len(ticks)-1], bottom, top}
	for _, tick := range ticks {
		d.line(grid, point{from, y.at(tick)}, point{to, y.at(tick)})
		if from == left {
			d.text(left-8, y.at(tick)+4, `text-anchor="end"`, c.Y.format(tick))
		}
	}
	last := math.Inf(-1)
	for _, tick := range xs {
		if at := x.at(tick); at-last >= tickGap {
			d.line(grid, point{at, top}, point{at, bottom})
			d.text(at, bottom+18, `text-anchor="middle" font-size="11"`, c.X.format(tick))
			last = at
		}
	}
	d.text((from+to)/2, bottom+38, `text-anchor="middle"`, c.X.Label)
	return x, y
}

// color returns that of the nth algorithm. The first are Okabe and Ito's, which color-blind readers can tell apart.
func color(n int) string {
	colors := []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255", "#999933", "#888888"}
	return colors[n%len(colors)]
}

func (s series) style(algorithm int) string {
	style := fmt.Sprintf(`stroke="%s" stroke-width="2"`, color(algorithm))
	if s.tier == "" {
		style += ` stroke-dasharray="2 3"`
	}
	return style
}

func (d *canvas) series(s series, algorithm int, x, y scale) {
	placed := make([]point, len(s.points))
	for i, p := range s.points {
		placed[i] = point{x.at(p.x), y.at(p.y)}
		fmt.Fprintf(d, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"%s\"/>\n", placed[i].x, placed[i].y, color(algorithm))
	}
	d.line(s.style(algorithm), placed...)
}
