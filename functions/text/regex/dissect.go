package regex

import (
	"slices"
	"strings"
)

// dissection divides a match among the parts of its pattern by POSIX's rule: each part, from the left, takes as
// much (or as little) as still lets the rest match. Only a back reference can make it fail.
type dissection struct {
	text       string
	offsets    []int
	ignoreCase bool
}

// divide locates what is inside a node, given that the node's source matches just the text between two offsets.
func (d *dissection) divide(n *node, from, to int) bool {
	switch n.kind {
	case capture:
		d.offsets[2*n.group], d.offsets[2*n.group+1] = from, to
		return d.divide(n.children[0], from, to)
	case pair:
		return d.dividePair(n, from, to)
	case choice:
		return slices.ContainsFunc(n.children, func(child *node) bool {
			d.forget(n)
			return d.covers(child, from, to) && d.divide(child, from, to)
		})
	case iteration:
		return d.divideIteration(n, from, to)
	case backReference:
		start, end := d.offsets[2*n.group], d.offsets[2*n.group+1]
		return start >= 0 && (d.text[start:end] == d.text[from:to] || d.ignoreCase && strings.EqualFold(d.text[start:end], d.text[from:to]))
	default:
		return true
	}
}

// ends returns where a node's matches from an offset may end, the most wanted first.
func (d *dissection) ends(n *node, from, limit int) []int {
	ends := slices.Clone(n.machine.endsFrom(d.text, from, limit))
	if n.prefers != preferShort {
		slices.Reverse(ends)
	}
	return ends
}

func (d *dissection) covers(n *node, from, to int) bool {
	ends := n.machine.endsFrom(d.text, from, to)
	return len(ends) > 0 && ends[len(ends)-1] == to
}

// forget clears the groups inside a node before another attempt.
func (d *dissection) forget(n *node) {
	if n.kind == capture {
		d.offsets[2*n.group], d.offsets[2*n.group+1] = -1, -1
	}
	for _, child := range n.children {
		d.forget(child)
	}
}

func (d *dissection) dividePair(n *node, from, to int) bool {
	left, right := n.children[0], n.children[1]
	middles := d.ends(left, from, to)
	for i, middle := range middles {
		// Without back references, the last place that is left must fit.
		if certain := i == len(middles)-1 && !n.refers; !certain && !d.covers(right, middle, to) {
			continue
		}
		if d.divide(left, from, middle) && d.divide(right, middle, to) {
			return true
		}
		d.forget(n)
	}
	return false
}

// divideIteration cuts the text into matches of the child, none of them empty. Its groups are those of the last.
func (d *dissection) divideIteration(n *node, from, to int) bool {
	child := n.children[0]
	if child.kind == backReference && d.offsets[2*child.group] < 0 {
		return false // not even zero times
	}
	if from == to {
		once := (n.least > 0 || child.prefers != preferShort) && d.covers(child, from, to) && d.divide(child, from, to)
		return once || n.least == 0
	}
	type step struct {
		start int
		ends  []int // still to be tried
	}
	path := []step{{from, d.ends(child, from, to)}}
	visited := map[[2]int]bool{}
	for len(path) > 0 {
		last := &path[len(path)-1]
		if len(last.ends) == 0 {
			path = path[:len(path)-1]
			continue
		}
		end := last.ends[0]
		last.ends = last.ends[1:]
		state := [2]int{end, min(len(path), maxRepeat)}
		if n.most == unbounded {
			state[1] = min(len(path), n.least)
		}
		d.forget(child)
		switch {
		case end == last.start || visited[state] || (n.refers || end == to) && !d.divide(child, last.start, end):
		case end == to && len(path) >= n.least:
			return true
		case end < to && len(path) < n.most:
			visited[state] = true
			path = append(path, step{end, d.ends(child, end, to)})
		}
	}
	return false
}
