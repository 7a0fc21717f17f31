// Package workload describes the benchmarks that can be raced: their tables, and how DuckDB makes their data and queries.
// It knows nothing of running or timing them.
package workload

import (
	_ "embed" // for the SQL
	"fmt"
	"regexp"
	"strings"
)

// Workload is one benchmark.
type Workload struct {
	Name string
	// Schema creates the tables, in SQL that both systems read. Without one, the generator's own is used.
	Schema string
	// Generator is a DuckDB script that makes tables of the same names and column order. $scale is the scale factor.
	Generator string
	// QuerySource is the DuckDB table function that lists the queries. Without one, Queries has them.
	QuerySource string
	Queries     []string
}

// Query is one numbered query of a workload.
type Query struct {
	Number int
	SQL    string
}

var (
	//go:embed tpch.sql
	tpchSchema string
	//go:embed events_data.sql
	eventsData string
	//go:embed events_queries.sql
	eventsQueries string
)

// Names lists the workloads.
const Names = "tpch, tpch-scattered, tpcds or events"

// Lookup returns the workload of a name.
func Lookup(name string) (Workload, error) {
	tpch := Workload{Name: name, Schema: tpchSchema, Generator: "CALL dbgen(sf = $scale);", QuerySource: "tpch_queries"}
	switch name {
	case "tpch":
		return tpch, nil
	case "tpch-scattered":
		return scattered(tpch), nil
	case "tpcds":
		return Workload{Name: name, Generator: "CALL dsdgen(sf = $scale);", QuerySource: "tpcds_queries"}, nil
	case "events":
		return Workload{Name: name, Generator: eventsData, Queries: strings.Split(strings.TrimSpace(eventsQueries), "\n\n")}, nil
	default:
		return Workload{}, fmt.Errorf("unknown workload %q: choose %s", name, Names)
	}
}

var (
	createTable = regexp.MustCompile(`CREATE TABLE (\w+)[^;]*`)
	keyColumn   = regexp.MustCompile(`(\w+key) (integer|bigint)`)
)

// scattered shuffles a workload's rows, and maps each key to a 64-bit hash of it.
func scattered(w Workload) Workload {
	for _, table := range createTable.FindAllStringSubmatch(w.Schema, -1) {
		var keys []string
		for _, key := range keyColumn.FindAllStringSubmatch(table[0], -1) {
			keys = append(keys, fmt.Sprintf("(hash(%[1]s::bigint)::hugeint - 9223372036854775808)::bigint AS %[1]s", key[1]))
		}
		w.Generator += fmt.Sprintf("CREATE OR REPLACE TABLE %[1]s AS SELECT * REPLACE (%[2]s) FROM %[1]s ORDER BY hash(rowid, '%[1]s');",
			table[1], strings.Join(keys, ", "))
	}
	w.Schema = keyColumn.ReplaceAllString(w.Schema, "$1 bigint")
	return w
}

// Tables returns the names of the tables, in the schema's order.
func (w Workload) Tables() []string {
	var names []string
	for _, match := range createTable.FindAllStringSubmatch(w.Schema, -1) {
		names = append(names, match[1])
	}
	return names
}
