// Package random makes schemas, data and well-typed queries from a seed. The answer to each query is fixed by
// SQL, whatever the plan, so two servers must agree on it. The package knows nothing of simdsrv.
package random

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// World is a set of tables, and the source of queries about them.
type World struct {
	// Setup makes and fills the tables, and then changes some of their rows.
	Setup []*Text
	// Rows is the size of the largest table.
	Rows int

	seed   uint64
	tables []table
	// extremes is the chance, in percent, that a value is extreme.
	extremes int
	// stride is the distance between keys.
	stride int
}

// table is anything that FROM can name. A stored table's first column is unique and not NULL.
type table struct {
	name    string
	names   []string
	columns []value
	rows    int
	stored  bool
}

// generator makes one statement, or one world.
type generator struct {
	*World
	*rand.Rand
	names int
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) newName(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// NewWorld returns the world of a seed.
func NewWorld(seed uint64) *World {
	w := &World{seed: seed}
	g := &generator{World: w, Rand: rand.New(rand.NewPCG(seed, 0))}
	w.extremes, w.stride = pick(g, 0, 3, 10, 30), pick(g, 1, 1, 1, 1, 1, 3, 40009)
	sizes := []int{pick(g, 0, 1, 2, 3, 3, 4, 4, 4), 3 + g.IntN(5), 5 + g.IntN(10), 8 + g.IntN(30)}
	switch n := g.IntN(100); {
	case n < 2:
		sizes[2], sizes[3] = 100+g.IntN(3000), 17000+g.IntN(20000)
	case n < 16:
		sizes[2], sizes[3] = pick(g, 65, 300, 1024, 1100), pick(g, 1023, 1025, 2048, 1200+g.IntN(3000))
	case n < 30:
		sizes[3] = 60 + g.IntN(240)
	}
	w.Rows = sizes[3]
	for i, rows := range sizes {
		g.addTable(fmt.Sprint("t", i), rows)
	}
	for range g.IntN(5) {
		w.Setup = append(w.Setup, optional(g.change(pick(g, w.tables...))))
	}
	return w
}

// Query returns the world's n-th query. The first ones show each table whole.
func (w *World) Query(n int) *Text {
	if n < len(w.tables) {
		return sql("TABLE ", w.tables[n].name)
	}
	g := &generator{World: w, Rand: rand.New(rand.NewPCG(w.seed, uint64(n)))}
	s := scope{tables: w.tables, budget: max(600, 2*w.Rows), nesting: pick(g, 0, 0, 1, 1, 1, 1, 2, 2, 3)}
	if w.Rows >= 60 && g.chance(25) {
		return g.report(s)
	}
	return g.query(s, nil).text
}

// filler describes a stored column.
type filler struct {
	value
	declared string
	// formula computes the column from the row's number, i.
	formula string
}

func (g *generator) addTable(name string, rows int) {
	fillers := []filler{g.identifier(rows), g.spread(pick(g, int4, int4, int8), rows), g.pooled(int4), g.anyColumn(text, rows), g.anyColumn(numeric, rows)}
	for range 1 + g.IntN(4) {
		fillers = append(fillers, g.anyColumn(g.anyKind(), rows))
	}
	t := table{name: name, rows: rows, stored: true}
	var definitions, formulas []*Text
	for i, f := range fillers {
		t.names, t.columns = append(t.names, string(rune('a'+i))), append(t.columns, f.value)
		definitions, formulas = append(definitions, sql(t.names[i], " ", f.declared)), append(formulas, sql(f.formula))
		if i > 0 {
			formulas[i].or(sql("NULL"))
		}
	}
	g.tables = append(g.tables, t)
	g.Setup = append(g.Setup, optional("CREATE TABLE ", name, " (", list(", ", definitions), ")"))
	for from := 1; from <= rows; {
		to := pick(g, rows, rows, from+g.IntN(rows-from+1))
		g.Setup = append(g.Setup, optional("INSERT INTO ", name, " SELECT ", list(", ", formulas), " FROM generate_series(", series(from, to), ") i"))
		from = to + 1
	}
}

// series is a range of row numbers that shrinks by halves, and then by its ends.
func series(from, to int) *Text {
	t := sql(from, "::int8, ", to)
	t.narrower = func() []*Text {
		if from == to {
			return nil
		}
		middle, step := (from+to)/2, 1+(to-from)/8
		return []*Text{series(from, middle), series(middle+1, to), series(from+step, to), series(from, to-step)}
	}
	return t
}

// scatter is a formula whose values, from 0 to n-1, follow no order.
func (g *generator) scatter(n int) string {
	return fmt.Sprintf("(i * i * %d + i * %d) %% 1000003 %% %d", 1+g.IntN(9999), g.IntN(999999), n)
}

func (g *generator) identifier(rows int) filler {
	k := pick(g, int4, int4, int8)
	formula := fmt.Sprint(pick(g, "i", "i", "i", "(i - 3)", fmt.Sprint("(", rows, " - i)"), fmt.Sprint("i * 100003 % ", rows+1)), " * ", g.stride)
	if k == int8 && g.chance(g.extremes) {
		formula = pick(g, "9223372036854775807 - i + 1", "i * 4294967296", "-9223372036854775807 + i - 2")
	}
	return filler{value{kind: k, distinct: rows}, string(k) + pick(g, "", " NOT NULL", " PRIMARY KEY"), formula}
}

func (g *generator) anyColumn(k kind, rows int) filler {
	if g.chance(min(25+rows/4, 60)) {
		return g.spread(k, rows)
	}
	return g.pooled(k)
}

// pooled is a column that repeats a few samples.
func (g *generator) pooled(k kind) filler {
	f := filler{value: value{kind: k}, declared: string(k)}
	extremes := g.extremes
	switch {
	case k == numeric && g.chance(50):
		f.declared, f.uniform, extremes = pick(g, "numeric(8,2)", "numeric(18,4)", "numeric(30,10)", "numeric(5,0)"), true, 0
	case k == text && g.chance(25):
		f.declared = "varchar(40)"
	case k == char && g.chance(85):
		f.declared, f.uniform = pick(g, "char(4)", "char(9)"), true
	}
	pool := make([]string, pick(g, 1, 2, 3, 5, 8, 12))
	nulls := pick(g, 0, 0, 15, 40)
	for i := range pool {
		if pool[i] = quote(g.sample(k, extremes)); g.chance(nulls) {
			pool[i] = "NULL"
		}
	}
	index := pick(g, g.scatter(len(pool)), g.scatter(len(pool)), fmt.Sprint("i / ", pick(g, 2, 5, 700), " % ", len(pool)))
	f.formula = fmt.Sprintf("(ARRAY[%s]::text[])[1 + %s]::%s", strings.Join(pool, ", "), index, k)
	return f
}

// spread is a column of many values: sorted or scattered, dense or sparse.
func (g *generator) spread(k kind, rows int) filler {
	distinct := max(2, rows/pick(g, 1, 1, 2, 4, 10))
	n := pick(g, g.scatter(distinct), g.scatter(distinct), fmt.Sprint("i * ", distinct, " / ", max(rows, 1)))
	f := filler{value: value{kind: k, distinct: distinct, uniform: true}, declared: string(k)}
	switch k {
	case int4:
		f.formula = fmt.Sprint(pick(g, "#", "#", "(# - 2)"), " * ", g.stride)
	case int8:
		f.formula = fmt.Sprint(pick(g, "#", "(# - 2)"), " * ", pick(g, g.stride, g.stride, g.stride, 1<<32, 1e14))
	case numeric:
		f.formula = pick(g, "#", "# * 0.25", "# * 0.01 - 1", "# * 10000000000000.01", "round(# * 0.5, (i % 3)::int4)")
		f.uniform = !strings.HasPrefix(f.formula, "round")
	case float4, float8:
		f.formula = pick(g, "#", "# * 0.25 - 1")
	case text:
		f.formula = pick(g, "(#)::text", "'ab' || #", "'a long common prefix ' || #", "left(md5((#)::text), 9) || ' oak'")
	case char:
		f.declared, f.formula = "char(9)", pick(g, "(#)::text", "'ab' || #")
	case date:
		f.formula = "date '2023-12-25' + (#)::int4"
	case timestamp, timestamptz:
		f.formula = "timestamp '2023-12-31' + # * interval '6 hours'"
	default:
		return g.pooled(k)
	}
	f.formula = strings.ReplaceAll(f.formula, "#", "("+n+")")
	if g.chance(35) {
		f.formula = fmt.Sprintf("CASE WHEN %s THEN %s END", pick(g, g.scatter(5)+" > 0", fmt.Sprint("i > ", rows/3), fmt.Sprint("i < ", rows)), f.formula)
	}
	return f
}

// change deletes or updates rows. It leaves the first two columns, on which the cost of joins depends.
func (g *generator) change(t table) *Text {
	s := scope{tables: g.tables, budget: 600 / max(t.rows, 1), nesting: 1, columns: t.as(t.name).columns}
	where := sql(" WHERE ", t.name, ".a % ", 2+g.IntN(5), " = 0", optional(" AND ", g.condition(s, 1)))
	i := 2 + g.IntN(len(t.columns)-2)
	if c := t.columns[i]; g.chance(60) && (c.distinct == 0 || g.Rows < 100) && !c.uniform {
		return sql("UPDATE ", t.name, " SET ", t.names[i], " = ", g.expr(s, c.kind, 1), where)
	}
	if g.chance(40) {
		return sql("UPDATE ", t.name, " SET ", t.names[i], " = ", pick(g, "NULL", t.names[i]), where)
	}
	return sql("DELETE FROM ", t.name, where)
}
