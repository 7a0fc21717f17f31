// Package builtin assembles the table of all functions, operators, casts and aggregates that need no session.
package builtin

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/aggregate"
	"github.com/simdsrv/simdsrv/functions/array"
	"github.com/simdsrv/simdsrv/functions/cast"
	"github.com/simdsrv/simdsrv/functions/conditional"
	"github.com/simdsrv/simdsrv/functions/datetime"
	"github.com/simdsrv/simdsrv/functions/geometric"
	"github.com/simdsrv/simdsrv/functions/json"
	"github.com/simdsrv/simdsrv/functions/mysql"
	"github.com/simdsrv/simdsrv/functions/number"
	"github.com/simdsrv/simdsrv/functions/picture"
	"github.com/simdsrv/simdsrv/functions/statistics"
	"github.com/simdsrv/simdsrv/functions/text"
	"github.com/simdsrv/simdsrv/functions/window"
)

// New returns a fresh table, to which the caller may add.
func New() *functions.Table {
	t := &functions.Table{Cast: cast.NewFinder()}
	t.Add(number.Functions()...)
	t.Add(datetime.Functions()...)
	t.Add(picture.Functions()...)
	t.Add(text.Functions()...)
	t.Add(array.Functions()...)
	t.Add(json.Functions()...)
	t.Add(geometric.Functions()...)
	t.Add(conditional.Functions()...)
	t.Add(mysql.Functions()...)
	t.Add(aggregate.Functions()...)
	t.Add(statistics.Functions()...)
	t.Add(window.Functions()...)
	return t
}
