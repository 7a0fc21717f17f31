// Package workload describes the benchmarks that can be raced: their tables, and how DuckDB makes their data and queries.
// It knows nothing of running or timing them.
package workload

import (
	_ "embed" // for the schemas
	"fmt"
	"regexp"
)

// Workload is one benchmark.
type Workload struct {
	Name string
	// Schema creates the tables, in SQL that both systems read. Without one, the generator's own is used.
	Schema string
	// Generator is the DuckDB table function that fills tables of the same names and column order.
	Generator string
	// QuerySource is the DuckDB table function that lists the queries.
	QuerySource string
}

// Query is one numbered query of a workload.
type Query struct {
	Number int
	SQL    string
}

//go:embed tpch.sql
var tpchSchema string

// Lookup returns the workload of a name.
func Lookup(name string) (Workload, error) {
	switch name {
	case "tpch":
		return Workload{Name: name, Schema: tpchSchema, Generator: "dbgen", QuerySource: "tpch_queries"}, nil
	case "tpcds":
		return Workload{Name: name, Generator: "dsdgen", QuerySource: "tpcds_queries"}, nil
	default:
		return Workload{}, fmt.Errorf("unknown workload %q: the choices are tpch and tpcds", name)
	}
}

var createTable = regexp.MustCompile(`CREATE TABLE (\w+)`)

// Tables returns the names of the tables, in the schema's order.
func (w Workload) Tables() []string {
	var names []string
	for _, match := range createTable.FindAllStringSubmatch(w.Schema, -1) {
		names = append(names, match[1])
	}
	return names
}
