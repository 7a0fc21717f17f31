package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/sessionfunc"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Functions returns the SQL functions that describe objects.
func Functions() []*functions.Function {
	return slices.Concat(
		nameFunctions(), definitionFunctions(), commentFunctions(), sizeFunctions(), privilegeFunctions(), setFunctions(), usageFunctions())
}

// body computes a function for one row, in the form that valueOf takes. It fails by a panic with a *sqlerr.Error.
type body func(v view, args []types.Value) any

// inquiry defines a function that looks at the catalog.
func inquiry(name string, result types.Kind, f body, args ...types.Kind) *functions.Function {
	return &functions.Function{
		Name: name, Args: functions.Args(args...), Result: types.Of(result), Volatility: functions.Stable,
		Eval: func(c *functions.Call) error {
			v, values := viewOf(&c.Env.Session.(*sessionfunc.Statement).Scope), make([]types.Value, len(c.Args))
			return varlen.EachValue(c, func(row int) (types.Value, error) {
				for i := range values {
					values[i] = varlen.Arg(c, i, row)
				}
				return valueOf(c.Result, f(v, values)), nil
			})
		},
	}
}

// withDefaults lets calls leave out the last n arguments, which are then zero or false.
func withDefaults(n int, f *functions.Function) *functions.Function {
	f.Defaults = make([]types.Value, n)
	return f
}

// absent is the body of a function about a kind of object that cannot exist here.
func absent(view, []types.Value) any { return nil }

func nameFunctions() []*functions.Function {
	format := inquiry("format_type", types.Text, func(_ view, a []types.Value) any {
		return when(!a[0].Null, formatType(a[0].Int, a[1]))
	}, types.OID, types.Int4)
	format.AcceptsNull = true
	all := []*functions.Function{
		format,
		inquiry("pg_get_userbyid", types.Name, func(v view, a []types.Value) any { return v.roleName(uint32(a[0].Int)) }, types.OID),
		inquiry("pg_encoding_to_char", types.Name, func(_ view, a []types.Value) any {
			return map[int64]string{0: "SQL_ASCII", utf8Encoding: "UTF8", 8: "LATIN1", 24: "WIN1252"}[a[0].Int]
		}, types.Int4),
		inquiry("pg_table_is_visible", types.Bool, func(v view, a []types.Value) any {
			schema, name := v.classNamed(a[0].Int)
			return when(name != "", v.visible(schema, name))
		}, types.OID),
		inquiry("pg_type_is_visible", types.Bool, func(v view, a []types.Value) any {
			return when(v.ObjectName(types.RegType, uint32(a[0].Int)) != "", true)
		}, types.OID),
		inquiry("pg_function_is_visible", types.Bool, func(v view, a []types.Value) any {
			return when(v.routine(a[0].Int) != nil, true)
		}, types.OID),
		inquiry("pg_my_temp_schema", types.OID, func(v view, _ []types.Value) any {
			oid, _ := v.schemaID(v.TempSchema) // zero until there is one
			return oid
		}),
		inquiry("pg_is_other_temp_schema", types.Bool, func(v view, a []types.Value) any {
			name := v.ObjectName(types.RegNamespace, uint32(a[0].Int))
			return names.IsTemporary(name) && name != v.TempSchema
		}, types.OID),
		inquiry("getdatabaseencoding", types.Name, func(view, []types.Value) any { return "UTF8" }),
		inquiry("pg_client_encoding", types.Name, func(v view, _ []types.Value) any {
			_, encoding, _ := v.Settings.Show("client_encoding")
			return encoding
		}),
		inquiry("pg_relation_is_publishable", types.Bool, func(v view, a []types.Value) any {
			return when(v.relation(a[0].Int) != nil, false)
		}, types.RegClass),
	}
	for _, class := range []string{"opclass", "opfamily", "operator", "conversion", "statistics_obj", "ts_config", "ts_dict"} {
		all = append(all, inquiry("pg_"+class+"_is_visible", types.Bool, absent, types.OID))
	}
	for _, kind := range []types.Kind{types.RegClass, types.RegType, types.RegProc, types.RegNamespace, types.RegRole} {
		all = append(all, inquiry("to_"+types.Of(kind).Name(), kind, func(v view, a []types.Value) any {
			oid, err := v.ObjectID(kind, a[0].Str)
			if err != nil && slices.Contains([]sqlerr.Code{sqlerr.InvalidName, sqlerr.SyntaxError}, sqlerr.From(err).Code) {
				panic(err)
			}
			return nonZero(oid)
		}, types.Text))
	}
	return all
}

func definitionFunctions() []*functions.Function {
	ofRoutine := func(describe func(*functions.Function) string) body {
		return func(v view, a []types.Value) any {
			if f := v.routine(a[0].Int); f != nil {
				return describe(f)
			}
			return nil
		}
	}
	arguments := ofRoutine(func(f *functions.Function) string { return argumentList(f, ", ", true) })
	viewByOID := func(v view, a []types.Value) any { return v.viewDefinition(v.relation(a[0].Int)) }
	return []*functions.Function{
		withDefaults(1, inquiry("pg_get_expr", types.Text, func(_ view, a []types.Value) any { return a[0].Str },
			types.NodeTree, types.OID, types.Bool)),
		withDefaults(2, inquiry("pg_get_indexdef", types.Text, getIndexDefinition, types.OID, types.Int4, types.Bool)),
		withDefaults(1, inquiry("pg_get_constraintdef", types.Text, getConstraintDefinition, types.OID, types.Bool)),
		withDefaults(1, inquiry("pg_get_viewdef", types.Text, viewByOID, types.OID, types.Bool)),
		inquiry("pg_get_viewdef", types.Text, viewByOID, types.OID, types.Int4),
		withDefaults(1, inquiry("pg_get_viewdef", types.Text, func(v view, a []types.Value) any {
			return v.viewDefinition(v.relation(int64(must(v.classID(a[0].Str)))))
		}, types.Text, types.Bool)),
		inquiry("pg_get_function_arguments", types.Text, arguments, types.OID),
		inquiry("pg_get_function_identity_arguments", types.Text, arguments, types.OID),
		inquiry("pg_get_function_result", types.Text, ofRoutine(func(f *functions.Function) string {
			return choose(f.Expand != nil, "SETOF ", "") + resultOf(f).String()
		}), types.OID),
		withDefaults(1, inquiry("pg_get_ruledef", types.Text, func(v view, a []types.Value) any {
			if t := v.relation(a[0].Int); t != nil && t.View != nil {
				return fmt.Sprintf(`CREATE RULE "_RETURN" AS ON SELECT TO %s DO INSTEAD %s`, v.spell(t.Schema, t.Name), v.viewDefinition(t))
			}
			return nil
		}, types.OID, types.Bool)),
		withDefaults(1, inquiry("pg_get_triggerdef", types.Text, absent, types.OID, types.Bool)),
		inquiry("pg_get_function_sqlbody", types.Text, absent, types.OID),
		inquiry("pg_get_partkeydef", types.Text, absent, types.OID),
		inquiry("pg_get_statisticsobjdef", types.Text, absent, types.OID),
		inquiry("pg_get_statisticsobjdef_columns", types.Text, absent, types.OID),
		inquiry("pg_tablespace_location", types.Text, func(view, []types.Value) any { return "" }, types.OID),
	}
}

func getIndexDefinition(v view, a []types.Value) any {
	t, index := v.index(a[0].Int)
	switch column, pretty := a[1].Int, a[2].Int != 0; {
	case t == nil:
		return nil
	case column == 0:
		return indexDefinition(t, index, choose(pretty, v.spell, qualify)(t.Schema, t.Name))
	case column < 0 || column > int64(len(index.Columns)):
		return ""
	default:
		return partsOf(t, index).keys[column-1].text
	}
}

func getConstraintDefinition(v view, a []types.Value) any {
	if t := v.ownerOf(a[0].Int); t != nil {
		for _, c := range constraintsOf(t) {
			if int64(c.oid) == a[0].Int {
				return v.constraintDefinition(t, c, a[1].Int != 0)
			}
		}
	}
	return nil
}

func commentFunctions() []*functions.Function {
	comment := func(v view, class string, oid, column int64) any {
		return nonZero(v.lookups().comments[commentKey{class, uint32(oid), int(column)}])
	}
	return []*functions.Function{
		inquiry("obj_description", types.Text, func(v view, a []types.Value) any { return comment(v, a[1].Str, a[0].Int, 0) },
			types.OID, types.Name),
		inquiry("obj_description", types.Text, func(v view, a []types.Value) any {
			for _, class := range []string{"pg_class", "pg_namespace", "pg_constraint"} {
				if text := comment(v, class, a[0].Int, 0); text != nil {
					return text
				}
			}
			return nil
		}, types.OID),
		inquiry("col_description", types.Text, func(v view, a []types.Value) any { return comment(v, "pg_class", a[0].Int, a[1].Int) },
			types.OID, types.Int4),
		inquiry("shobj_description", types.Text, func(v view, a []types.Value) any {
			if d := v.database(a[0].Int); d != nil && a[1].Str == "pg_database" {
				return nonZero(d.Comment)
			}
			return nil
		}, types.OID, types.Name),
	}
}

// sizeFunctions measure memory. An index has none of its own.
func sizeFunctions() []*functions.Function {
	relation := func(measure func(*catalog.Table) int64) body {
		return func(v view, a []types.Value) any {
			if t := v.relation(a[0].Int); t != nil {
				return measure(t)
			}
			t, _ := v.index(a[0].Int)
			return when(t != nil, 0)
		}
	}
	database := func(v view, oid int64) any { return when(v.database(oid) != nil, v.database(oid).Bytes()) }
	return []*functions.Function{
		inquiry("pg_table_size", types.Int8, relation((*catalog.Table).Bytes), types.RegClass),
		inquiry("pg_relation_size", types.Int8, relation((*catalog.Table).Bytes), types.RegClass),
		inquiry("pg_relation_size", types.Int8, func(v view, a []types.Value) any {
			if !slices.Contains([]string{"main", "fsm", "vm", "init"}, a[1].Str) {
				panic(sqlerr.New(sqlerr.InvalidParameterValue, "invalid fork name"))
			}
			return relation(func(t *catalog.Table) int64 { return choose(a[1].Str == "main", t.Bytes(), 0) })(v, a)
		}, types.RegClass, types.Text),
		inquiry("pg_total_relation_size", types.Int8, relation((*catalog.Table).Bytes), types.RegClass),
		inquiry("pg_indexes_size", types.Int8, relation(func(*catalog.Table) int64 { return 0 }), types.RegClass),
		inquiry("pg_database_size", types.Int8, func(v view, a []types.Value) any { return database(v, a[0].Int) }, types.OID),
		inquiry("pg_database_size", types.Int8, func(v view, a []types.Value) any {
			return database(v, int64(must(v.databaseID(a[0].Str))))
		}, types.Name),
		inquiry("pg_size_pretty", types.Text, func(_ view, a []types.Value) any { return prettySize(types.NewDecimal(a[0].Int, 0)) }, types.Int8),
		inquiry("pg_size_pretty", types.Text, func(_ view, a []types.Value) any { return prettySize(a[0].Dec) }, types.Numeric),
	}
}

// prettySize picks the smallest unit in which a size rounds to less than 10240.
func prettySize(bytes types.Decimal) string {
	limit, shown, unit := types.NewDecimal(10240, 0), bytes, "bytes"
	for i, next := range []string{"kB", "MB", "GB", "TB", "PB"} {
		if shown.Abs().Cmp(limit) < 0 {
			break
		}
		shown, unit = must(bytes.DivAt(types.NewDecimal(1024<<(10*i), 0), 0)), next
	}
	return shown.String() + " " + unit
}

func setFunctions() []*functions.Function {
	text, integer, element := types.Of(types.Text), types.Of(types.Int4), types.Of(types.AnyElement)
	// elements expands an array, with the row that split makes of each element and its position.
	elements := func(c *functions.Call, row int, split func(types.Value, int64) []types.Value, columns ...types.Type) functions.Generator {
		rest, position := varlen.Arg(c, 0, row).Str, int64(0)
		return varlen.Rows(func(dst []types.Value) ([]types.Value, bool) {
			if rest == "" {
				return dst, false
			}
			var value types.Value
			value, rest = types.NextElement(c.Types[0].Elem(), rest)
			position++
			return append(dst, split(value, position)...), true
		}, columns...)
	}
	return []*functions.Function{
		{
			Name: "information_schema._pg_expandarray", Args: []types.Type{types.ArrayOf(element)},
			Columns: []functions.Field{{Name: "x", Type: element}, {Name: "n", Type: integer}},
			Expand: func(c *functions.Call, row int) (functions.Generator, error) {
				return elements(c, row, func(x types.Value, n int64) []types.Value { return []types.Value{x, {Int: n}} },
					c.Types[0].Elem(), integer), nil
			},
		},
		{
			// No table is a partition.
			Name: "pg_partition_ancestors", Args: functions.Args(types.RegClass), Result: types.Of(types.RegClass),
			Columns: []functions.Field{{Name: "relid", Type: types.Of(types.RegClass)}},
			Expand: func(c *functions.Call, _ int) (functions.Generator, error) {
				return varlen.Column(c.Types[0], func() (types.Value, bool) { return types.Value{}, false }), nil
			},
		},
		{
			Name: "pg_options_to_table", Args: []types.Type{types.ArrayOf(text)},
			Columns: []functions.Field{{Name: "option_name", Type: text}, {Name: "option_value", Type: text}},
			Expand: func(c *functions.Call, row int) (functions.Generator, error) {
				return elements(c, row, func(option types.Value, _ int64) []types.Value {
					name, value, found := strings.Cut(option.Str, "=")
					return []types.Value{{Str: name, Null: option.Null}, {Str: value, Null: !found}}
				}, text, text), nil
			},
		},
	}
}
