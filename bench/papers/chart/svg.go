package chart

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"slices"
)

// The layout, in pixels. The legend stands to the right of the plot.
const (
	width, left, right = 900, 70, 620
	top, bottom, below = 56, 380, 50
	legendRow          = 18
	// tickGap is the least distance between two labels of the horizontal axis.
	tickGap = 46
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

// SVG draws the chart, which has at least one point, with a note under its title.
func (c *Chart) SVG(note string) []byte {
	var d canvas
	height := max(bottom+below, top+legendRow*(len(c.series)+1))
	fmt.Fprintf(&d, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" `+
		"font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"%[1]d\" height=\"%[2]d\" fill=\"white\"/>\n", width, height)
	d.text(left, 22, `font-size="15" font-weight="bold"`, c.Title)
	d.text(left, 41, `fill="#555"`, c.Y.Label+"; "+note)
	x, y := c.drawAxes(&d)
	c.drawSeries(&d, x, y)
	d.WriteString("</svg>\n")
	return d.Bytes()
}

func (c *Chart) drawAxes(d *canvas) (x, y scale) {
	const grid = `stroke="#ddd"`
	xs, ys := c.xs(), c.ys()
	ticks := roundTicks(c.Y.Log, ys[0], ys[len(ys)-1])
	x, y = scale{c.X.Log, xs[0], xs[len(xs)-1], left, right}, scale{c.Y.Log, ticks[0], ticks[len(ticks)-1], bottom, top}
	for _, tick := range ticks {
		d.line(grid, point{left, y.at(tick)}, point{right, y.at(tick)})
		d.text(left-8, y.at(tick)+4, `text-anchor="end"`, c.Y.format(tick))
	}
	last := math.Inf(-1)
	for _, tick := range xs {
		if at := x.at(tick); at-last >= tickGap {
			d.line(grid, point{at, top}, point{at, bottom})
			d.text(at, bottom+18, `text-anchor="middle"`, c.X.format(tick))
			last = at
		}
	}
	d.text((left+right)/2, bottom+40, `text-anchor="middle"`, c.X.Label)
	return x, y
}

func (c *Chart) drawSeries(d *canvas, x, y scale) {
	// The first colors are those of Okabe and Ito, which color-blind readers can tell apart.
	colors := []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255", "#999933", "#888888"}
	dashes := map[string]string{"": "2 3", "portable": "7 4", "avx512": "12 3 2 3"}
	var algorithms []string
	for i, s := range c.series {
		if !slices.Contains(algorithms, s.algorithm) {
			algorithms = append(algorithms, s.algorithm)
		}
		color := colors[slices.Index(algorithms, s.algorithm)%len(colors)]
		style := fmt.Sprintf(`stroke="%s" stroke-width="2"`, color)
		if pattern, ok := dashes[s.tier]; ok {
			style += fmt.Sprintf(` stroke-dasharray="%s"`, pattern)
		}
		placed := make([]point, len(s.points))
		for j, p := range s.points {
			placed[j] = point{x.at(p.x), y.at(p.y)}
			fmt.Fprintf(d, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"%s\"/>\n", placed[j].x, placed[j].y, color)
		}
		d.line(style, placed...)
		row := float64(top + 6 + i*legendRow)
		d.line(style, point{right + 20, row}, point{right + 52, row})
		d.text(right+58, row+4, `text-anchor="start"`, s.name())
	}
}
