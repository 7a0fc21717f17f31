package system

import (
	"cmp"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
)

// constraint is a constraint of any kind. One of index, check and foreign is set. A key has the OID of its index.
type constraint struct {
	oid     uint32
	name    string
	columns []int
	// kind is as SQL spells it.
	kind    string
	index   *catalog.Index
	check   *catalog.Check
	foreign *catalog.ForeignKey
}

func constraintsOf(t *catalog.Table) []constraint {
	var all []constraint
	for i, x := range t.Indexes {
		if x.Constraint {
			all = append(all, constraint{x.OID, x.Name, x.Columns, choose(x.Primary, "PRIMARY KEY", "UNIQUE"), &t.Indexes[i], nil, nil})
		}
	}
	for i, c := range t.Checks {
		all = append(all, constraint{c.OID, c.Name, c.Columns, "CHECK", nil, &t.Checks[i], nil})
	}
	for i, k := range t.ForeignKeys {
		all = append(all, constraint{k.OID, k.Name, k.Columns, "FOREIGN KEY", nil, nil, &t.ForeignKeys[i]})
	}
	return all
}

// reference is what a foreign key refers to.
type reference struct {
	table   *catalog.Table
	columns []int
	// index is the zero value if the table has no key on just those columns.
	index catalog.Index
}

func (v view) referenceOf(k *catalog.ForeignKey) reference {
	r := reference{table: v.Database.TableByOID(k.Target)}
	for _, name := range k.TargetColumns {
		r.columns = append(r.columns, r.table.Ordinal(name))
	}
	sorted := slices.Sorted(slices.Values(r.columns))
	for _, index := range slices.Backward(r.table.Indexes) {
		if index.Unique && slices.Equal(sorted, slices.Sorted(slices.Values(index.Columns))) {
			r.index = index
		}
	}
	return r
}

// eachConstraint makes a source from the rows of every constraint.
func eachConstraint(describe func(v view, t *catalog.Table, c constraint, emit func(row))) source {
	return func(v view, emit func(row)) {
		for t := range v.Database.Tables() {
			for _, c := range constraintsOf(t) {
				describe(v, t, c, emit)
			}
		}
	}
}

func constraintSources() map[string]source {
	return map[string]source{
		"pg_constraint":           eachConstraint(pgConstraint),
		"table_constraints":       eachConstraint(tableConstraint),
		"key_column_usage":        eachConstraint(keyColumnUsage),
		"constraint_column_usage": eachConstraint(constraintColumnUsage),
		"referential_constraints": eachConstraint(referentialConstraint),
		"check_constraints": eachConstraint(func(v view, t *catalog.Table, c constraint, emit func(row)) {
			if c.check != nil {
				emit(v.named(row{"check_clause": "((" + c.check.SQL + "))"}, "constraint", t.Schema, c.name))
			}
		}),
	}
}

func pgConstraint(v view, t *catalog.Table, c constraint, emit func(row)) {
	r := row{
		"oid": c.oid, "conname": c.name, "connamespace": v.schema(t.Schema).OID, "contype": strings.ToLower(c.kind[:1]),
		"conrelid": t.OID, "conkey": when(len(c.columns) > 0, numbers(c.columns)), "convalidated": true, "conislocal": true,
		"connoinherit": c.check == nil, "confupdtype": " ", "confdeltype": " ", "confmatchtype": " ",
	}
	switch k := c.foreign; {
	case c.index != nil:
		r["conindid"] = c.index.OID
	case c.check != nil:
		r["conbin"], r["convalidated"] = c.check.SQL, !c.check.NotValid
	default:
		actions := map[string]string{"": "a", "RESTRICT": "r", "CASCADE": "c", "SET NULL": "n", "SET DEFAULT": "d"}
		target := v.referenceOf(k)
		r["confrelid"], r["confkey"], r["conindid"] = k.Target, numbers(target.columns), target.index.OID
		r["confupdtype"], r["confdeltype"], r["confmatchtype"] = actions[k.OnUpdate], actions[k.OnDelete], choose(k.MatchFull, "f", "s")
		r["condeferrable"], r["condeferred"] = k.Deferrable, k.InitiallyDeferred
	}
	emit(r)
}

func tableConstraint(v view, t *catalog.Table, c constraint, emit func(row)) {
	r := row{"constraint_type": c.kind, "is_deferrable": false, "initially_deferred": false, "enforced": c.foreign == nil}
	if c.foreign != nil {
		r["is_deferrable"], r["initially_deferred"] = c.foreign.Deferrable, c.foreign.InitiallyDeferred
	}
	if c.index != nil && !c.index.Primary {
		r["nulls_distinct"] = !c.index.NullsNotDistinct
	}
	emit(v.named(v.named(r, "constraint", t.Schema, c.name), "table", t.Schema, t.Name))
}

func keyColumnUsage(v view, t *catalog.Table, c constraint, emit func(row)) {
	if c.check != nil {
		return
	}
	for i, ordinal := range c.columns {
		r := row{"column_name": t.Columns[ordinal].Name, "ordinal_position": i + 1}
		if c.foreign != nil {
			target := v.referenceOf(c.foreign)
			r["position_in_unique_constraint"] = nonZero(slices.Index(target.index.Columns, target.columns[i]) + 1)
		}
		emit(v.named(v.named(r, "constraint", t.Schema, c.name), "table", t.Schema, t.Name))
	}
}

func constraintColumnUsage(v view, t *catalog.Table, c constraint, emit func(row)) {
	used := reference{table: t, columns: c.columns}
	if c.foreign != nil {
		used = v.referenceOf(c.foreign)
	}
	for _, ordinal := range used.columns {
		r := v.named(row{"column_name": used.table.Columns[ordinal].Name}, "table", used.table.Schema, used.table.Name)
		emit(v.named(r, "constraint", t.Schema, c.name))
	}
}

func referentialConstraint(v view, t *catalog.Table, c constraint, emit func(row)) {
	k := c.foreign
	if k == nil {
		return
	}
	r := row{
		"match_option": choose(k.MatchFull, "FULL", "NONE"),
		"update_rule":  cmp.Or(k.OnUpdate, "NO ACTION"), "delete_rule": cmp.Or(k.OnDelete, "NO ACTION"),
	}
	if target := v.referenceOf(k); target.index.Constraint {
		v.named(r, "unique_constraint", target.table.Schema, target.index.Name)
	}
	emit(v.named(r, "constraint", t.Schema, c.name))
}
