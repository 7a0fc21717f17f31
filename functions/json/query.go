package json

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/json/jsonpath"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// queryFunctions returns those that take a path of the SQL/JSON path language, which is text here.
func queryFunctions() []*functions.Function {
	define := func(name string, eval scalar.Eval, result types.Kind) *functions.Function {
		f := scalar.Define("jsonb_path_"+name, eval, result, jsonb, text, jsonb, boolean)
		f.ArgNames, f.Defaults = []string{"target", "path", "vars", "silent"}, []types.Value{{Str: "{}"}, types.BoolValue(false)}
		return f
	}
	rows := define("query", nil, jsonb)
	rows.Expand = queryRows
	return []*functions.Function{
		rows, define("query_array", writing(queryArray), jsonb), define("query_first", writing(queryFirst), jsonb),
		define("exists", deciding(pathExists), boolean), scalar.Define("@?", deciding(pathExists), boolean, jsonb, text),
		define("match", deciding(pathMatch), boolean), scalar.Define("@@", deciding(pathMatch), boolean, jsonb, text),
	}
}

// query is the arguments of one row.
type query struct {
	path                *jsonpath.Path
	document, variables types.JSONNode
	silent              bool
}

type pathMemo = scalar.Memo[*jsonpath.Path]

// queryOf panics with the error of a bad path. The operators have no variables, and are silent.
func queryOf(c *functions.Call, row int, paths *pathMemo) *query {
	env := c.Env
	path, err := paths.Get(varlen.Arg(c, 1, row).Str, func(text string) (*jsonpath.Path, error) {
		return jsonpath.Compile(text, func() { varlen.Poll(env) })
	})
	if err != nil {
		panic(sqlerr.From(err))
	}
	q := &query{path: path, variables: types.JSONNode{Kind: types.JSONObject}, silent: true}
	q.document, _ = types.ParseJSON(varlen.Arg(c, 0, row).Str) // a jsonb value is valid
	if len(c.Args) > 2 {
		q.variables, _ = types.ParseJSON(varlen.Arg(c, 2, row).Str)
		q.silent = varlen.Arg(c, 3, row).Int != 0
	}
	return q
}

func (q *query) unlessSilent(err error) error {
	if q.silent {
		return nil
	}
	return err
}

func (q *query) items() ([]jsonpath.Item, error) {
	items, err := q.path.Query(&q.document, &q.variables)
	return items, q.unlessSilent(err)
}

func jsonbOf(it jsonpath.Item) string {
	if it.Raw != "" {
		return it.Raw // a part of canonical text is canonical
	}
	out, _ := types.AppendJSONB(nil, *it) // only scalars are computed, and they cannot fail
	return string(out)
}

func deciding(test func(*query) (types.Value, error)) scalar.Eval {
	return func(c *functions.Call) error {
		return varlen.EachValue(c, func(row int) (types.Value, error) {
			q := queryOf(c, row, functions.StateOf[pathMemo](c))
			result, err := test(q)
			return result, q.unlessSilent(err)
		})
	}
}

func pathExists(q *query) (types.Value, error) {
	found, err := q.path.Exists(&q.document, &q.variables)
	if err != nil {
		return types.Null(), err
	}
	return types.BoolValue(found), nil
}

func pathMatch(q *query) (types.Value, error) { return q.path.Match(&q.document, &q.variables) }

func writing(write func(*varlen.Writer, []jsonpath.Item)) scalar.Eval {
	return func(c *functions.Call) error {
		return varlen.Each(c, func(w *varlen.Writer, row int) error {
			items, err := queryOf(c, row, varlen.StateOf[pathMemo](w)).items()
			write(w, items)
			return err
		})
	}
}

func queryArray(w *varlen.Writer, items []jsonpath.Item) {
	w.Add("[")
	for i, it := range items {
		if i > 0 {
			w.Add(", ")
		}
		w.Add(jsonbOf(it))
	}
	w.Add("]")
}

func queryFirst(w *varlen.Writer, items []jsonpath.Item) {
	if len(items) == 0 {
		w.SetNull()
	} else {
		w.Add(jsonbOf(items[0]))
	}
}

func queryRows(c *functions.Call, row int) (_ functions.Generator, err error) {
	defer sqlerr.Recover(&err)
	items, err := queryOf(c, row, functions.StateOf[pathMemo](c)).items()
	return varlen.Column(types.Of(jsonb), func() (v types.Value, ok bool) {
		if ok = len(items) > 0; ok {
			v.Str, items = jsonbOf(items[0]), items[1:]
		}
		return v, ok
	}), err
}
