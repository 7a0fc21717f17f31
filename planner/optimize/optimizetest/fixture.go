// Package optimizetest holds what the tests of the optimizer's packages share: a small catalog, and plans in text files.
package optimizetest

import (
	"context"
	"fmt"
	"strconv"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/catalogtest"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/builtin"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/optimize"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Fixture is a catalog to plan against.
type Fixture struct {
	tables  map[string]*catalog.Table
	Options optimize.Options
}

// Table implements bind.Resolver.
func (f *Fixture) Table(name ast.Name) (*catalog.Table, error) { return f.tables[name.Name], nil }

// Within implements bind.Resolver.
func (f *Fixture) Within(*catalog.Table) bind.Resolver { return f }

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func parse(tb testing.TB, sql string) ast.Statement {
	tb.Helper()
	statements, err := postgres.Parse(sql)
	check(tb, err)
	return statements[0]
}

// Shop returns a small star schema. Each id is unique, and only sale.coupon and note have NULLs.
func Shop(tb testing.TB) *Fixture {
	tb.Helper()
	env := &functions.Env{Context: context.Background(), Kernels: catalogtest.Storage(tb, 0).Kernels, Style: types.DefaultStyle()}
	f := &Fixture{tables: map[string]*catalog.Table{}, Options: optimize.Options{Env: env, Functions: builtin.New()}}
	f.Define(tb, "region (id int, name text)", 5, func(i int) []any { return []any{i, "region " + strconv.Itoa(i)} })
	f.Define(tb, "store (id int, region int, name text)", 100, func(i int) []any { return []any{i, i % 5, "store " + strconv.Itoa(i)} })
	f.Define(tb, "item (id int, kind text, name text, price numeric(8,2))", 1000, func(i int) []any {
		return []any{i, "kind " + strconv.Itoa(i%50), "item " + strconv.Itoa(i), i % 97}
	})
	f.Define(tb, "sale (id int, item int, store int, day date, amount int, coupon int)", 20000, func(i int) []any {
		return []any{i, i * 7 % 1000, i * 13 % 100, fmt.Sprintf("2024-%02d-%02d", 1+i%12, 1+i%25), 1 + i%10, []any{nil, i % 31}[i%2]}
	})
	f.Define(tb, "note (a int, b int)", 6, func(i int) []any { return []any{[]any{nil, 1, 2}[i%3], []any{nil, i}[i%2]} })
	return f
}

// Define adds a table, given as in CREATE TABLE.
func (f *Fixture) Define(tb testing.TB, definition string, count int, row func(i int) []any) {
	tb.Helper()
	create := parse(tb, "CREATE TABLE "+definition).(*ast.CreateTable)
	var columns []catalog.Column
	for _, def := range create.Columns {
		t, err := bind.Type(def.Type)
		check(tb, err)
		columns = append(columns, catalog.Column{Name: def.Name, Type: t})
	}
	rows := make([][]types.Value, count)
	for i := range rows {
		for j, cell := range row(i) {
			value := types.Null()
			if cell != nil {
				var err error
				value, err = types.Parse(columns[j].Type, fmt.Sprint(cell), f.Options.Env.Style)
				check(tb, err)
			}
			rows[i] = append(rows[i], value)
		}
	}
	f.tables[create.Name.Name] = catalogtest.Table(tb, create.Name.Name, columns, rows)
}

// Bind returns the binder's plan of a query.
func (f *Fixture) Bind(tb testing.TB, sql string) *plan.Query {
	tb.Helper()
	bound, err := bind.Statement(parse(tb, sql), bind.Options{Resolver: f, Functions: f.Options.Functions, Style: f.Options.Env.Style, MoreParams: true})
	check(tb, err)
	return bound.Query
}

// Optimize returns the valid plan of q.
func (f *Fixture) Optimize(tb testing.TB, q *plan.Query, disabled ...string) *plan.Query {
	tb.Helper()
	options := f.Options
	options.Disabled = disabled
	result, err := optimize.Optimize(q, options)
	check(tb, err)
	if err := optimize.Validate(result); err != nil {
		tb.Fatalf("without %v: %v", disabled, err)
	}
	return result
}
