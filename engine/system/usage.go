package system

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/engine/statements"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// usageSources are the relations that say where time and memory go.
func usageSources() map[string]source {
	return map[string]source{
		"pg_stat_statements": pgStatStatements, "simdsrv_columns": simdsrvColumns,
		"pg_stat_user_tables": eachStored(tableRows), "pg_stat_all_tables": eachStored(tableRows),
		"pg_statio_user_tables": eachStored(func(_ *catalog.Table, r row, emit func(row)) { emit(r) }),
		"pg_stat_user_indexes": eachStored(func(t *catalog.Table, table row, emit func(row)) {
			for _, index := range t.Indexes {
				r := maps.Clone(table)
				r["indexrelid"], r["indexrelname"] = index.OID, index.Name
				emit(r)
			}
		}),
	}
}

// eachStored makes a source from the rows of every table, given one that names it. PostgreSQL's counters stay NULL.
func eachStored(describe func(t *catalog.Table, named row, emit func(row))) source {
	return func(v view, emit func(row)) {
		for t := range v.Database.Tables() {
			if stored(t) {
				describe(t, row{"relid": t.OID, "schemaname": t.Schema, "relname": t.Name}, emit)
			}
		}
	}
}

func tableRows(t *catalog.Table, r row, emit func(row)) {
	r["n_live_tup"], r["n_dead_tup"] = t.Rows(), deadRows(t)
	emit(r)
}

func pgStatStatements(v view, emit func(row)) {
	for _, e := range v.Statements.Entries() {
		visible := v.Rights == roles.Everything || e.User == v.User.OID
		emit(row{
			"userid": e.User, "dbid": e.Database, "toplevel": true,
			"queryid": when(visible, e.Query), "query": choose(visible, e.Text, hiddenQuery),
			"calls": e.Calls, "rows": e.Rows, "total_exec_time": e.Total(),
			"min_exec_time": e.Min, "max_exec_time": e.Max, "mean_exec_time": e.Mean, "stddev_exec_time": e.Deviation(),
		})
	}
}

func usageFunctions() []*functions.Function {
	const name = "pg_stat_statements_reset"
	reset := withDefaults(3, inquiry(name, types.Void, func(v view, a []types.Value) any {
		if err := v.Rights.MayChange(name); err != nil {
			panic(err)
		}
		v.Statements.Reset(statements.Key{User: uint32(a[0].Int), Database: uint32(a[1].Int), Query: a[2].Int})
		return ""
	}, types.OID, types.OID, types.Int8))
	reset.Volatility = functions.Volatile
	return []*functions.Function{reset}
}

func simdsrvColumns(v view, emit func(row)) {
	for t := range v.Database.Tables() {
		if !stored(t) {
			continue
		}
		for i, c := range t.Columns {
			f := segment.FootprintOf(t.Segments, i)
			encodings := slices.SortedFunc(maps.Keys(f.Encodings), func(a, b string) int {
				return cmp.Or(f.Encodings[b]-f.Encodings[a], strings.Compare(a, b))
			})
			emit(row{
				"relid": t.OID, "schemaname": t.Schema, "tablename": t.Name, "attnum": i + 1, "attname": c.Name,
				"encoding": nonZero(strings.Join(encodings, ", ")), "segments": len(t.Segments), "rows": t.Rows(),
				"bytes": f.Bytes, "dictionary_bytes": f.DictionaryBytes, "dictionary_entries": f.DictionaryEntries,
			})
		}
	}
}
