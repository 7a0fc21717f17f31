package regex

// preference says whether a part of a pattern wants the longest or the shortest match. A sequence takes it from
// the first of its parts that has one, and the whole pattern's decides the length of the match.
type preference uint8

const (
	preferNone preference = iota
	preferLong
	preferShort
	preferBoth = preferLong | preferShort
)

type nodeKind uint8

const (
	plain         nodeKind = iota // nothing inside needs to be located
	pair                          // two children in a row
	choice                        // any of the children
	capture                       // a group around one child
	iteration                     // one child, from least to most times
	backReference                 // the text of a group
)

// node is a part of a pattern. The tree goes only as deep as its groups and back references.
type node struct {
	kind nodeKind
	// source is the part in Go's syntax. A back reference is spelt as anything that its group could match.
	source   string
	children []*node
	traits
	group       int // of a capture or a back reference
	least, most int
	machine     *machine
}

// traits sum up what is inside a node.
type traits struct {
	prefers     preference
	preferences preference // of all its parts
	captures    bool
	refers      bool // it has a back reference
	constrained bool // it has an anchor, a word boundary or a lookaround
	// quantifiedGroups says that it repeats more than a single character somewhere.
	quantifiedGroups bool
}

// then returns the traits of a sequence.
func (t traits) then(next traits) traits {
	if t.prefers == preferNone {
		t.prefers = next.prefers
	}
	t.preferences |= next.preferences
	t.captures = t.captures || next.captures
	t.refers = t.refers || next.refers
	t.constrained = t.constrained || next.constrained
	t.quantifiedGroups = t.quantifiedGroups || next.quantifiedGroups
	return t
}

func preferring(p preference) traits { return traits{prefers: p, preferences: p} }

// located reports whether something inside must be located after a match.
func (t traits) located() bool { return t.captures || t.refers }

// separate reports whether a part keeps its own place in a sequence. Parts that agree in their preference and
// hold nothing to locate are matched as one.
func (t traits) separate() bool { return t.located() || t.preferences == preferBoth }

// newNode returns a node of a kind, or a plain one if there is no need to look inside.
func newNode(kind nodeKind, source string, t traits, children ...*node) *node {
	if !t.located() {
		return &node{source: source, traits: t}
	}
	return &node{kind: kind, source: source, traits: t, children: children}
}

// sequence joins parts, whose sources together are source, into pairs that nest to the right.
func sequence(parts []*node, source string) *node {
	var runs []*node
	start, end, open := 0, 0, false
	for _, part := range parts {
		if open && !runs[len(runs)-1].then(part.traits).separate() {
			end += len(part.source)
			runs[len(runs)-1] = &node{source: source[start:end], traits: runs[len(runs)-1].then(part.traits)}
			continue
		}
		start, end = end, end+len(part.source)
		runs, open = append(runs, part), !part.separate()
	}
	if len(runs) == 0 {
		return &node{}
	}
	rest := runs[len(runs)-1]
	for i := len(runs) - 2; i >= 0; i-- {
		size := len(runs[i].source) + len(rest.source)
		rest = newNode(pair, source[len(source)-size:], runs[i].then(rest.traits), runs[i], rest)
	}
	return rest
}
