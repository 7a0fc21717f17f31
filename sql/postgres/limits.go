package postgres

import (
	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The limits on a text. The grammar's C code recurses over its tree and ends the process when it runs out of
// stack or memory, so they are checked on the tokens, before it runs.
const (
	// MaxDepth bounds nesting: brackets, and chains of operators, casts, joins and set operations, counted in
	// operators and keywords. Lists joined by commas, AND, OR or WHEN are flat and may be of any length.
	MaxDepth = grammarDepth
	// MaxBytes bounds the length of a text.
	MaxBytes = 256 << 20
	// MaxTokens bounds the tokens of a text, each of which takes a few hundred bytes while it is parsed.
	MaxTokens = 10_000_000
	// bracketLevels is what a bracket or CASE counts for: its own node, and an OR and an AND inside it.
	bracketLevels = 3
	// maxIndirection bounds a run of subscripts and field selections.
	maxIndirection = 32
	// maxDepthTimesBytes bounds the time to encode the tree, which moves a node once for each of its ancestors.
	maxDepthTimesBytes = 1 << 34
)

func tooDeep() error {
	return sqlerr.New(sqlerr.StatementTooComplex, "statement is nested too deeply").
		WithHint("Brackets and chains of operators, joins and set operations may be %d levels deep, "+
			"or fewer in a text of many megabytes.", MaxDepth)
}

// TooLong is the error for a text beyond MaxBytes or MaxTokens.
func TooLong(limit int, unit string) error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "query text is longer than %d %s", limit, unit).
		WithHint("Split it into several queries, or load the data with COPY.")
}

func checkSize(sql string) error {
	if len(sql) <= MaxDepth { // a level of the tree takes at least a byte
		return nil
	}
	if len(sql) > MaxBytes {
		return TooLong(MaxBytes, "bytes")
	}
	tokens, err := scan(sql)
	if err != nil {
		return err
	}
	gauge := depthGauge{frames: make([]frame, 1, 16)}
	count := 0
	for t := range tokens {
		if count++; count > MaxTokens {
			return TooLong(MaxTokens, "tokens")
		}
		if gauge.add(t.kind); len(gauge.frames) > MaxDepth {
			return tooDeep()
		}
	}
	gauge.endStatement()
	if gauge.deepest > MaxDepth || int64(gauge.deepest)*int64(len(sql)) > maxDepthTimesBytes {
		return tooDeep()
	}
	return nil
}

// depthGauge computes, from tokens, a bound on the depth of the tree that the grammar would build. It may err
// only upward, so it lets a token end a chain only if that token can be nothing but a separator.
type depthGauge struct {
	frames  []frame // the statement, then each open bracket or CASE
	deepest int     // of the statements that have ended
}

// frame measures a list of items. Its depth is links plus the depth of its deepest item.
type frame struct {
	links    int // joins and set operations, which chain across separators
	deepest  int // of the items that have ended
	chain    int // operators and keywords in the current item
	inner    int // depth of the deepest bracket in the current item
	betweens int // BETWEENs that still wait for their AND
	isCase   bool
}

func (f *frame) endItem() {
	f.deepest = max(f.deepest, f.chain+f.inner)
	f.chain, f.inner = 0, 0
}

func (g *depthGauge) top() *frame { return &g.frames[len(g.frames)-1] }

func (g *depthGauge) add(kind pg.Token) {
	f := g.top()
	switch kind {
	case pg.Token_IDENT, pg.Token_ICONST, pg.Token_FCONST, pg.Token_SCONST, pg.Token_PARAM, dot:
	case openRound, openSquare, pg.Token_CASE:
		f.chain += bracketLevels
		g.frames = append(g.frames, frame{isCase: kind == pg.Token_CASE})
	case closeRound, closeSquare:
		for g.top().isCase { // a column labelled case
			g.pop()
		}
		g.pop()
	case pg.Token_END_P:
		if f.isCase {
			g.pop()
		}
	case semicolon:
		g.endStatement()
	case pg.Token_BETWEEN:
		f.chain++
		f.betweens++
	case pg.Token_AND:
		if f.betweens == 0 {
			f.endItem()
		}
		f.betweens = max(f.betweens-1, 0)
	case comma, pg.Token_OR, pg.Token_WHEN:
		f.endItem()
	case pg.Token_UNION, pg.Token_INTERSECT, pg.Token_EXCEPT:
		f.links++
		f.endItem()
	case pg.Token_JOIN: // may also name a function inside a chain
		f.links++
	default:
		f.chain++
	}
}

// pop closes the innermost bracket, if one is open.
func (g *depthGauge) pop() {
	if len(g.frames) == 1 {
		return
	}
	f := *g.top()
	g.frames = g.frames[:len(g.frames)-1]
	f.endItem()
	outer := g.top()
	if f.isCase { // links between columns labelled case and end belong to the query around them
		outer.links += f.links
		f.links = 0
	}
	outer.inner = max(outer.inner, f.links+f.deepest)
}

func (g *depthGauge) endStatement() {
	for len(g.frames) > 1 {
		g.pop()
	}
	f := g.top()
	f.endItem()
	g.deepest = max(g.deepest, f.links+f.deepest)
	*f = frame{}
}
