package mysql

import (
	"regexp"
	"slices"
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// recipe says how to lower a function.
type recipe struct {
	// params has a letter for each argument, which says how to lower it; see lowerer.argument. Those after a
	// "?" may be left out, and the one before a "*" may be repeated.
	params string
	build  func(args []ast.Expr) ast.Expr
}

// same is the recipe of a function that PostgreSQL has.
func same(name, params string) recipe {
	return recipe{params, func(args []ast.Expr) ast.Expr { return call(name, args...) }}
}

// special is the recipe of a function in schema mysql.
func special(name, params string) recipe {
	return recipe{params, func(args []ast.Expr) ast.Expr { return own(name, args...) }}
}

func unary(params string, build func(ast.Expr) ast.Expr) recipe {
	return recipe{params, func(args []ast.Expr) ast.Expr { return build(args[0]) }}
}

func (l *lowerer) function(e *my.FuncCallExpr) ast.Expr {
	name := e.FnName.L
	if e.Schema.O != "" { // the way to PostgreSQL's own functions
		return &ast.Call{Func: ast.Name{Schema: fold(e.Schema.O), Name: fold(name)}, Args: each(e.Args, l.shown)}
	}
	for _, family := range []func(string) recipe{numberFunction, stringFunction, dateFunction, otherFunction} {
		if r := family(name); r.build != nil {
			return r.build(l.arguments(name, r.params, e.Args))
		}
	}
	if result := l.irregularFunction(name, e.Args); result != nil {
		return result
	}
	panic(l.refuse("the function %s", strings.ToUpper(name)).WithHint("PostgreSQL's functions can be called as pg_catalog.name(...)."))
}

func (l *lowerer) arguments(name, params string, args []my.ExprNode) []ast.Expr {
	params, repeats := strings.CutSuffix(params, "*")
	required, optional, _ := strings.Cut(params, "?")
	params = required + optional
	l.checkCount(name, len(args) >= len(required) && (repeats || len(args) <= len(params)))
	lowered := make([]ast.Expr, len(args))
	for i, arg := range args {
		lowered[i] = l.argument(params[min(i, len(params)-1)], arg)
	}
	return lowered
}

func (l *lowerer) checkCount(function string, ok bool) {
	if !ok {
		panic(sqlerr.New(sqlerr.UndefinedFunction, "wrong number of arguments to function %s", strings.ToUpper(function)).At(l.at.Position()))
	}
}

func (l *lowerer) argument(letter byte, e my.ExprNode) ast.Expr {
	switch letter {
	case 't':
		return l.text(e)
	case 'r':
		return l.regexp(e)
	case 'i':
		return l.integer(e)
	case 'j': // an integer for one of PostgreSQL's functions
		return cast(l.integer(e), "int4")
	case 'n':
		return number(l.exact(e))
	case 's': // a number that lends its scale to the result
		return number(l.value(e))
	case 'f':
		return l.double(e)
	case 'd':
		return cast(l.exact(e), "date")
	case 'm':
		return cast(l.exact(e), "timestamp")
	default: // 'v', as it is
		return l.shown(e)
	}
}

func (l *lowerer) double(e my.ExprNode) ast.Expr { return cast(number(l.exact(e)), "float8") }

func numberFunction(name string) recipe {
	switch name {
	case "abs":
		return same(name, "s")
	case "sign":
		return unary("n", func(x ast.Expr) ast.Expr { return cast(call("sign", x), "int4") })
	case "floor":
		return special(name, "n")
	case "ceil", "ceiling":
		return special("ceil", "n")
	case "round":
		return special(name, "n?i")
	case "truncate":
		return special(name, "ni")
	case "exp", "sin", "cos", "tan", "cot", "degrees", "radians":
		return same(name, "f")
	case "sqrt", "ln", "log2", "log10", "asin", "acos":
		return special(name, "f")
	case "log":
		return special(name, "f?f")
	case "pow", "power":
		return same("power", "ff")
	case "atan", "atan2":
		return recipe{"f?f", func(a []ast.Expr) ast.Expr { return call([...]string{1: "atan", 2: "atan2"}[len(a)], a...) }}
	case "pi":
		return same(name, "")
	case "rand":
		return same("random", "")
	}
	return recipe{}
}

// concatenate joins strings, to NULL if one is.
func concatenate(texts []ast.Expr) ast.Expr { return own("concat", texts...) }

func stringFunction(name string) recipe {
	switch name {
	case "lower", "upper", "reverse", "ltrim", "rtrim", "md5", "char_length", "character_length", "bit_length":
		return same(name, "t")
	case "lcase":
		return same("lower", "t")
	case "ucase":
		return same("upper", "t")
	case "length", "octet_length":
		return special("length", "v")
	case "hex":
		return special(name, "v")
	case "ascii":
		return special(name, "t")
	case "unhex":
		return unary("t", func(s ast.Expr) ast.Expr { return call("decode", s, str("hex")) })
	case "concat":
		return recipe{"t*", concatenate}
	case "concat_ws":
		return same(name, "tt*")
	case "replace":
		return same(name, "ttt")
	case "repeat":
		return same(name, "tj")
	case "space":
		return unary("j", func(n ast.Expr) ast.Expr { return call("repeat", str(" "), n) })
	case "left":
		return recipe{"ti", func(a []ast.Expr) ast.Expr { return own("substring", a[0], num(1), a[1]) }}
	case "right":
		return special(name, "ti")
	case "substring", "substr", "mid":
		return special("substring", "ti?i")
	case "substring_index":
		return special(name, "tti")
	case "lpad", "rpad":
		return recipe{"tjt", func(a []ast.Expr) ast.Expr { return when(op(a[1], ">=", num(0)), call(name, a...), nil) }}
	case "locate", "position":
		return special("locate", "tt?i")
	case "instr":
		return same("strpos", "tt")
	case "strcmp", "find_in_set":
		return special(name, "tt")
	case "format":
		return recipe{"ni", func(a []ast.Expr) ast.Expr { return own(name, cast(a[0], "numeric"), a[1]) }}
	case "regexp_like":
		return recipe{"tr", func(a []ast.Expr) ast.Expr { return cast(op(a[0], "~", a[1]), "int4") }}
	case "regexp_substr", "regexp_instr":
		return same(name, "tr?jj")
	}
	return recipe{}
}

func otherFunction(name string) recipe {
	switch name {
	case "nullif":
		return recipe{"vv", func(a []ast.Expr) ast.Expr { return conditional(ast.NullIf, a...) }}
	case "isnull":
		return unary("v", func(x ast.Expr) ast.Expr { return cast(&ast.Is{Arg: x, Test: ast.IsNull}, "int4") })
	case "field":
		return recipe{"vv*", func(a []ast.Expr) ast.Expr {
			return choice(a[0], a[1:], num(0), func(n, item ast.Expr) ast.When { return ast.When{Cond: item, Result: n} })
		}}
	case "elt":
		return recipe{"it*", func(a []ast.Expr) ast.Expr {
			return choice(a[0], a[1:], nil, func(n, item ast.Expr) ast.When { return ast.When{Cond: n, Result: item} })
		}}
	case "any_value":
		return same(name, "v")
	case "grouping":
		return recipe{"v*", func(a []ast.Expr) ast.Expr { return &ast.Grouping{Args: a} }}
	case "database", "schema":
		return same("current_schema", "")
	case "user", "current_user", "session_user":
		return recipe{"", func([]ast.Expr) ast.Expr { return &ast.SessionValue{Name: "current_user", Precision: -1} }}
	case "version":
		return same(name, "")
	case "connection_id":
		return same("pg_backend_pid", "")
	case "json_valid", "json_unquote":
		return special(name, "t")
	case "json_object":
		return same("jsonb_build_object", "?v*")
	case "json_array":
		return same("jsonb_build_array", "?v*")
	}
	return recipe{}
}

// choice is a CASE that pairs each item with its number, counted from 1.
func choice(arg ast.Expr, items []ast.Expr, otherwise ast.Expr, pair func(n, item ast.Expr) ast.When) ast.Expr {
	c := &ast.Case{Arg: arg, Else: otherwise}
	for i, item := range items {
		c.Whens = append(c.Whens, pair(num(int64(i+1)), item))
	}
	return c
}

// irregularFunction lowers a function whose arguments fit no recipe. It returns nil for any other.
func (l *lowerer) irregularFunction(name string, args []my.ExprNode) ast.Expr {
	switch name {
	case "if":
		l.checkCount(name, len(args) == 3)
		results := l.branches(args[1:])
		return when(l.condition(args[0]), results[0], results[1])
	case "ifnull", "coalesce":
		l.checkCount(name, len(args) == 2 || name == "coalesce" && len(args) > 0)
		return conditional(ast.Coalesce, l.branches(args)...)
	case "greatest", "least":
		l.checkCount(name, len(args) > 1)
		// The arguments are lowered twice, so that the budget sees what they cost.
		return when(noneNull(each(args, l.exact)), conditional(ast.ConditionalKind(name), each(args, l.value)...), nil)
	case "trim":
		return l.trim(args)
	case "regexp_replace":
		a := l.arguments(name, "trt", args)
		replacement, literal := literalOf(a[2], ast.StringLiteral)
		l.refuseIf(!literal, "REGEXP_REPLACE with a replacement that is not a literal")
		return call(name, a[0], a[1], str(regexp.MustCompile(`\$(\d)`).ReplaceAllString(replacement, `\$1`)), str("g"))
	case "json_extract":
		return l.jsonExtract(l.arguments(name, "vt", args))
	case "convert": // USING a character set
		l.refuseIf(len(args) != 2 || !isUnicode(l.word(args[1])), "CONVERT to another character set than UTF-8")
		return l.text(args[0])
	}
	return l.intervalFunction(name, args)
}

func (l *lowerer) trim(args []my.ExprNode) ast.Expr {
	if len(args) == 1 {
		return call("btrim", l.text(args[0]))
	}
	direction := my.TrimBoth
	if len(args) == 3 {
		written, ok := args[2].(*my.TrimDirectionExpr)
		l.checkCount("trim", ok)
		direction, args = written.Direction, args[:2]
	}
	return own("trim", append(l.arguments("trim", "tt", args), boolean(direction != my.TrimTrailing), boolean(direction != my.TrimLeading))...)
}

// jsonExtract lowers a path of keys and indexes to a chain of PostgreSQL's ->.
func (l *lowerer) jsonExtract(args []ast.Expr) ast.Expr {
	const what = "a JSON path other than a literal of keys and indexes"
	path, _ := literalOf(args[1], ast.StringLiteral)
	path, rooted := strings.CutPrefix(path, "$")
	l.refuseIf(!rooted || len(path) > MaxDepth, what)
	result, step := cast(args[0], "jsonb"), regexp.MustCompile(`^(?:\.([\pL\pN_$]+)|\."([^"\\]+)"|\[(\d{1,9})\])`)
	for path != "" {
		m := step.FindStringSubmatch(path)
		l.refuseIf(m == nil, what)
		if path = path[len(m[0]):]; m[3] != "" {
			result = op(result, "->", numeral(m[3]))
		} else {
			result = op(result, "->", str(m[1]+m[2]))
		}
	}
	return result
}

func isUnicode(charset string) bool {
	return slices.Contains([]string{"utf8", "utf8mb3", "utf8mb4"}, strings.ToLower(charset))
}
