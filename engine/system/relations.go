package system

import (
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/sql/types"
)

// pageBytes is the unit of pg_class.relpages.
const pageBytes = 8192

func relationSources() map[string]source {
	return map[string]source{
		"pg_namespace": pgNamespace, "pg_class": pgClass, "pg_attribute": pgAttribute, "pg_attrdef": pgAttrdef,
		"pg_index": pgIndex, "pg_indexes": pgIndexes, "pg_rewrite": pgRewrite, "pg_depend": pgDepend,
		"pg_description": func(v view, emit func(row)) {
			for key, text := range v.comments() {
				emit(row{"objoid": key.oid, "classoid": v.classOID(key.class), "objsubid": key.column, "description": text})
			}
		},
		"pg_tables": each(catalog.KindTable, func(v view, t *catalog.Table) row {
			return row{
				"schemaname": t.Schema, "tablename": t.Name, "tableowner": v.roleName(owner(t.Owner)),
				"hasindexes": len(t.Indexes) > 0, "hasrules": false, "hastriggers": false, "rowsecurity": false,
			}
		}),
		"pg_views": each(catalog.KindView, func(v view, t *catalog.Table) row {
			return row{"schemaname": t.Schema, "viewname": t.Name, "viewowner": v.roleName(owner(t.Owner)), "definition": v.viewDefinition(t)}
		}),
		"pg_matviews": each(catalog.KindMaterializedView, func(v view, t *catalog.Table) row {
			return row{
				"schemaname": t.Schema, "matviewname": t.Name, "matviewowner": v.roleName(owner(t.Owner)),
				"hasindexes": len(t.Indexes) > 0, "ispopulated": !t.View.Unpopulated, "definition": v.viewDefinition(t),
			}
		}),
		"pg_sequence": each(catalog.KindSequence, func(_ view, t *catalog.Table) row {
			s := t.Sequence
			return row{
				"seqrelid": t.OID, "seqtypid": s.Type.OID(), "seqstart": s.Start, "seqincrement": s.Increment,
				"seqmax": s.Max, "seqmin": s.Min, "seqcache": s.Cache, "seqcycle": s.Cycle,
			}
		}),
		"pg_sequences": each(catalog.KindSequence, func(v view, t *catalog.Table) row {
			s := t.Sequence
			last, called := s.Counter.Position()
			return row{
				"schemaname": t.Schema, "sequencename": t.Name, "sequenceowner": v.roleName(owner(t.Owner)),
				"data_type": s.Type.OID(), "start_value": s.Start, "min_value": s.Min, "max_value": s.Max,
				"increment_by": s.Increment, "cycle": s.Cycle, "cache_size": s.Cache, "last_value": when(called && v.Rights >= roles.ReadData, last),
			}
		}),
	}
}

// each makes a source with a row for every relation of a kind.
func each(kind catalog.Kind, describe func(view, *catalog.Table) row) source {
	return func(v view, emit func(row)) {
		for t := range v.relations() {
			if t.Kind == kind {
				emit(describe(v, t))
			}
		}
	}
}

// stored reports whether a relation has rows of its own.
func stored(t *catalog.Table) bool {
	return t.Kind == catalog.KindTable || t.Kind == catalog.KindMaterializedView
}

func deadRows(t *catalog.Table) int {
	dead := 0
	for _, s := range t.Segments {
		dead += s.Rows - s.Live()
	}
	return dead
}

func schemaOwner(s *catalog.Schema) uint32 {
	return choose(s.OID == publicSchemaOID && s.Owner == 0, roles.DatabaseOwnerOID, owner(s.Owner))
}

func pgNamespace(v view, emit func(row)) {
	for _, s := range v.schemas() {
		// Without the rights that public starts with, pg_dump would take them to have been revoked.
		initial := []string{"pg_database_owner=UC/pg_database_owner", "=U/pg_database_owner"}
		emit(row{"oid": s.OID, "nspname": s.Name, "nspowner": schemaOwner(s), "nspacl": when(s.OID == publicSchemaOID, initial)})
	}
}

func pgClass(v view, emit func(row)) {
	kinds := map[catalog.Kind]string{
		catalog.KindTable: "r", catalog.KindView: "v", catalog.KindMaterializedView: "m", catalog.KindSequence: "S",
	}
	referenced := map[uint32]bool{}
	for t := range v.Database.Tables() {
		for _, k := range t.ForeignKeys {
			referenced[k.Target] = true
		}
	}
	for t := range v.relations() {
		class := func(oid uint32, name, kind string, columns int) row {
			return row{
				"oid": oid, "relname": name, "relkind": kind, "relnatts": columns,
				"relnamespace": v.schema(t.Schema).OID, "relowner": owner(t.Owner), "relfilenode": choose(kind == "v", 0, oid),
				"relpersistence": choose(t.Temporary, "t", choose(t.Unlogged, "u", "p")),
				"reltuples":      choose(stored(t), t.Rows(), -1), "relispopulated": true, "relreplident": "n",
			}
		}
		r := class(t.OID, t.Name, kinds[t.Kind], len(t.Columns))
		r["relhasindex"], r["relchecks"], r["relhasrules"] = len(t.Indexes) > 0, len(t.Checks), t.View != nil
		// psql looks for foreign keys only where there are triggers, by which PostgreSQL enforces them.
		r["relhastriggers"] = len(t.ForeignKeys) > 0 || referenced[t.OID]
		if stored(t) {
			r["relam"], r["relreplident"], r["relpages"] = heapOID, "d", (t.Bytes()+pageBytes-1)/pageBytes
			r["relispopulated"] = t.View == nil || !t.View.Unpopulated
		}
		emit(r)
		for i := range t.Indexes {
			index := &t.Indexes[i]
			r := class(index.OID, index.Name, "i", len(index.Columns))
			r["relam"] = accessMethods()[partsOf(t, index).method]
			emit(r)
		}
	}
}

func pgAttribute(v view, emit func(row)) {
	attribute := func(relation uint32, ordinal int, c catalog.Column) {
		align, storage := layoutOf(c.Type)
		emit(row{
			"attrelid": relation, "attname": c.Name, "attnum": ordinal + 1, "atttypid": c.Type.OID(),
			"atttypmod": max(c.Type.Mod, types.NoMod), "attlen": c.Type.Size(), "attndims": choose(c.Type.Array, 1, 0),
			"attbyval": byValue(c.Type), "attalign": align, "attstorage": storage, "attcollation": collationOf(c.Type),
			"attnotnull": c.NotNull, "atthasdef": v.defaultOf(c) != "", "attidentity": [...]string{"", "d", "a"}[c.Identity],
			"attgenerated":  choose(c.Generated != "", "s", ""),
			"attstattarget": -1, "attcacheoff": -1, "attislocal": true,
		})
	}
	for t := range v.relations() {
		for i, c := range t.Columns {
			attribute(t.OID, i, c)
		}
		for _, index := range t.Indexes {
			for i, ordinal := range index.Columns {
				c := catalog.Column{Name: "expr", Type: types.Of(types.Unknown)}
				if ordinal >= 0 {
					c.Name, c.Type = t.Columns[ordinal].Name, t.Columns[ordinal].Type
				}
				attribute(index.OID, i, c)
			}
		}
	}
}

// eachDefault visits the columns that have a default. It gives those OIDs that hold for one version of the database.
func (v view) eachDefault(visit func(oid uint32, t *catalog.Table, ordinal int)) {
	oid := uint32(catalog.FirstOID)
	for t := range v.Database.Tables() {
		for i, c := range t.Columns {
			if v.defaultOf(c) != "" {
				visit(oid, t, i)
				oid++
			}
		}
	}
}

func pgAttrdef(v view, emit func(row)) {
	v.eachDefault(func(oid uint32, t *catalog.Table, ordinal int) {
		emit(row{"oid": oid, "adrelid": t.OID, "adnum": ordinal + 1, "adbin": v.defaultOf(t.Columns[ordinal])})
	})
}

// numbers turns ordinals into PostgreSQL's column numbers.
func numbers(ordinals []int) []int {
	out := make([]int, len(ordinals))
	for i, ordinal := range ordinals {
		out[i] = ordinal + 1
	}
	return out
}

func pgIndex(v view, emit func(row)) {
	for t := range v.Database.Tables() {
		for i := range t.Indexes {
			index := &t.Indexes[i]
			zeros, parts := make([]int, len(index.Columns)), partsOf(t, index)
			options, expressions := make([]int, len(index.Columns)), []string(nil)
			for n, key := range parts.keys {
				if options[n] = key.options; index.Columns[n] < 0 {
					expressions = append(expressions, key.text)
				}
			}
			emit(row{
				"indexrelid": index.OID, "indrelid": t.OID, "indnatts": len(index.Columns), "indnkeyatts": len(index.Columns),
				"indisunique": index.Unique, "indnullsnotdistinct": index.NullsNotDistinct, "indisprimary": index.Primary,
				"indimmediate": true, "indisvalid": true, "indisready": true, "indislive": true,
				"indkey": numbers(index.Columns), "indcollation": zeros, "indclass": zeros, "indoption": options,
				"indexprs": nonZero(strings.Join(expressions, ", ")), "indpred": nonZero(parts.predicate),
			})
		}
	}
}

func pgIndexes(v view, emit func(row)) {
	for t := range v.Database.Tables() {
		for i, index := range t.Indexes {
			emit(row{
				"schemaname": t.Schema, "tablename": t.Name, "indexname": index.Name,
				"indexdef": indexDefinition(t, &t.Indexes[i], qualify(t.Schema, t.Name)),
			})
		}
	}
}

// pgRewrite gives the rule of a view the OID of that view.
func pgRewrite(v view, emit func(row)) {
	for t := range v.Database.Tables() {
		if t.View != nil {
			emit(row{
				"oid": t.OID, "rulename": "_RETURN", "ev_class": t.OID, "ev_type": "1", "ev_enabled": "O", "is_instead": true,
				"ev_qual": "<>", "ev_action": t.View.SQL,
			})
		}
	}
}

// pgDepend lists what views read, which columns own sequences, and which defaults draw from them.
func pgDepend(v view, emit func(row)) {
	depend := func(class string, oid, target uint32, column int, kind string) {
		emit(row{
			"classid": v.classOID(class), "objid": oid, "deptype": kind,
			"refclassid": v.classOID("pg_class"), "refobjid": target, "refobjsubid": column,
		})
	}
	v.eachDefault(func(oid uint32, t *catalog.Table, ordinal int) {
		_, rest, _ := strings.Cut(v.defaultOf(t.Columns[ordinal]), "nextval('")
		name, _, _ := strings.Cut(rest, "'")
		if sequence, err := v.classID(name); err == nil {
			depend("pg_attrdef", oid, sequence, 0, "n")
		}
	})
	for t := range v.Database.Tables() {
		if t.View != nil {
			depend("pg_rewrite", t.OID, t.OID, 0, "i")
			for _, d := range t.View.Depends {
				if len(d.Columns) == 0 {
					depend("pg_rewrite", t.OID, d.Table, 0, "n")
				}
				for _, column := range d.Columns {
					depend("pg_rewrite", t.OID, d.Table, v.relation(int64(d.Table)).Ordinal(column)+1, "n")
				}
			}
		}
		if table, ordinal := v.sequenceOwner(t); table != nil {
			depend("pg_class", t.OID, table.OID, ordinal+1, choose(table.Columns[ordinal].Identity == catalog.NoIdentity, "a", "i"))
		}
	}
}

// sequenceOwner returns the table and the column that own a relation, if that is a sequence and there is one.
func (v view) sequenceOwner(t *catalog.Table) (*catalog.Table, int) {
	if t.Sequence == nil || t.Sequence.OwnerTable == 0 {
		return nil, 0
	}
	table := v.relation(int64(t.Sequence.OwnerTable))
	return table, table.Ordinal(t.Sequence.OwnerColumn)
}

// commentKey identifies what a comment is on: an object in a relation of pg_catalog, or a column of one.
type commentKey struct {
	class  string
	oid    uint32
	column int
}

// comments returns the comments within the database.
func (v view) comments() map[commentKey]string {
	all := map[commentKey]string{}
	add := func(class string, oid uint32, column int, text string) {
		if text != "" {
			all[commentKey{class, oid, column}] = text
		}
	}
	for s := range v.Database.Schemas() {
		add("pg_namespace", s.OID, 0, choose(s.OID == publicSchemaOID && s.Comment == "", "standard public schema", s.Comment))
	}
	for t := range v.Database.Tables() {
		add("pg_class", t.OID, 0, t.Comment)
		for i, c := range t.Columns {
			add("pg_class", t.OID, i+1, c.Comment)
		}
		for _, index := range t.Indexes {
			add(choose(index.Constraint, "pg_constraint", "pg_class"), index.OID, 0, index.Comment)
		}
		for _, c := range t.Checks {
			add("pg_constraint", c.OID, 0, c.Comment)
		}
		for _, k := range t.ForeignKeys {
			add("pg_constraint", k.OID, 0, k.Comment)
		}
	}
	return all
}
