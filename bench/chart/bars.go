package chart

import (
	"fmt"
	"math"
	"slices"
)

// Ratios draws a bar for each of some positive ratios, up or down from 1 on a logarithmic axis.
func Ratios(title, note string, labels []string, ratios []float64) []byte {
	const width, left, right, top, bottom, labelWidth = 900, 50, 885, 56, 290, 22
	var d canvas
	d.begin(width, bottom+30, left, title, note)
	ticks := roundTicks(true, min(slices.Min(ratios), 1), max(slices.Max(ratios), 2))
	y := scale{true, ticks[0], ticks[len(ticks)-1], bottom, top}
	for _, tick := range ticks {
		d.line(`stroke="#ddd"`, point{left, y.at(tick)}, point{right, y.at(tick)})
		d.text(left-8, y.at(tick)+4, `text-anchor="end"`, rounded(tick)+"×")
	}
	step := float64(right-left) / float64(len(ratios))
	for i, ratio := range ratios {
		x, fill := left+step*float64(i), color(0)
		if ratio < 1 {
			fill = color(1)
		}
		fmt.Fprintf(&d, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>\n",
			x+step/8, min(y.at(ratio), y.at(1)), step*3/4, math.Abs(y.at(ratio)-y.at(1)), fill)
		if i%int(math.Ceil(labelWidth/step)) == 0 {
			d.text(x+step/2, bottom+18, `text-anchor="middle"`, labels[i])
		}
	}
	d.line(`stroke="black"`, point{left, y.at(1)}, point{right, y.at(1)})
	d.WriteString("</svg>\n")
	return d.Bytes()
}
