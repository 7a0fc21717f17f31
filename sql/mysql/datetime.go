package mysql

import (
	"slices"
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// field is a part of a date or time, as a whole number.
func field(name string, of ast.Expr) ast.Expr {
	switch name {
	case "week":
		return own("week", cast(of, "date"))
	case "hour", "minute", "second", "microsecond":
		return own("clock_field", str(name), of)
	}
	return cast(call("date_part", str(name), cast(of, "date")), "int4")
}

// clock is the recipe of a function that reads the statement's time, cut to the decimals that it asks for.
func clock(zone, result string) recipe {
	return recipe{"?i", func(a []ast.Expr) ast.Expr {
		var now ast.Expr = call("statement_timestamp")
		if zone != "" {
			now = call("timezone", str(zone), now)
		}
		return cast(own("cut_seconds", cast(now, "timestamp"), append(a, num(0))[0]), result)
	}}
}

func dateFunction(name string) recipe {
	switch name {
	case "now", "current_timestamp", "localtime", "localtimestamp", "sysdate":
		return clock("", "timestamp")
	case "curdate", "current_date":
		return clock("", "date")
	case "curtime", "current_time":
		return clock("", "time")
	case "utc_timestamp", "utc_date", "utc_time":
		return clock("UTC", strings.TrimPrefix(name, "utc_"))
	case "date", "time", "timestamp":
		return unary("v", func(x ast.Expr) ast.Expr { return cast(x, name) })
	case my.DateLiteral, my.TimeLiteral, my.TimestampLiteral:
		result := map[string]string{my.DateLiteral: "date", my.TimeLiteral: "time", my.TimestampLiteral: "timestamp"}[name]
		return unary("v", func(x ast.Expr) ast.Expr { return cast(x, result) })
	case "datediff":
		return recipe{"dd", func(a []ast.Expr) ast.Expr { return op(a[0], "-", a[1]) }}
	case "to_days":
		const daysBefore1970 = 719528
		return unary("d", func(d ast.Expr) ast.Expr {
			return op(op(d, "-", cast(str("1970-01-01"), "date")), "+", num(daysBefore1970))
		})
	case "last_day":
		return special(name, "d")
	case "date_format":
		return special(name, "mt")
	case "time_to_sec":
		return unary("v", func(t ast.Expr) ast.Expr {
			return cast(call("floor", call("date_part", str("epoch"), cast(t, "time"))), "int8")
		})
	case "unix_timestamp":
		return recipe{"?v", func(a []ast.Expr) ast.Expr {
			if len(a) == 0 {
				a = append(a, call("date_trunc", str("second"), call("statement_timestamp")))
			}
			return call("trim_scale", call("extract", str("epoch"), cast(a[0], "timestamptz")))
		}}
	case "from_unixtime":
		return recipe{"f?t", func(a []ast.Expr) ast.Expr {
			if a[0] = cast(call("to_timestamp", a[0]), "timestamp"); len(a) > 1 {
				return own("date_format", a...)
			}
			return a[0]
		}}
	case "convert_tz":
		return special(name, "mtt")
	case "str_to_date":
		return recipe{"tt", strToDate}
	}
	return fieldFunction(name)
}

// strToDate gives a date if the format is a literal without a time of day.
func strToDate(args []ast.Expr) ast.Expr {
	format, literal := literalOf(args[1], ast.StringLiteral)
	hasTime := slices.ContainsFunc(strings.Split("fHhIiklprSsT", ""), func(letter string) bool { return strings.Contains(format, "%"+letter) })
	if literal && !hasTime {
		return cast(own("str_to_date", args...), "date")
	}
	return own("str_to_date", args...)
}

func fieldFunction(name string) recipe {
	shifted := func(name string, by int64) recipe {
		return unary("v", func(d ast.Expr) ast.Expr { return op(field(name, d), "+", num(by)) })
	}
	switch name {
	case "year", "quarter", "month", "day", "hour", "minute", "second", "microsecond":
		return unary("v", func(d ast.Expr) ast.Expr { return field(name, d) })
	case "dayofmonth":
		return fieldFunction("day")
	case "dayofyear":
		return unary("v", func(d ast.Expr) ast.Expr { return field("doy", d) })
	case "dayofweek":
		return shifted("dow", 1)
	case "weekday":
		return shifted("isodow", -1)
	case "week", "yearweek":
		return special(name, "d?i")
	case "weekofyear":
		const iso = 3
		return unary("d", func(d ast.Expr) ast.Expr { return own("week", d, num(iso)) })
	case "dayname":
		return unary("m", func(d ast.Expr) ast.Expr { return own("date_format", d, str("%W")) })
	case "monthname":
		return unary("m", func(d ast.Expr) ast.Expr { return own("date_format", d, str("%M")) })
	}
	return recipe{}
}

// intervalFunction lowers a function that takes a unit of time. It returns nil for any other.
func (l *lowerer) intervalFunction(name string, args []my.ExprNode) ast.Expr {
	unit := func(i, count int) my.TimeUnitType {
		l.checkCount(name, len(args) == count)
		written, ok := args[i].(*my.TimeUnitExpr)
		l.checkCount(name, ok)
		return written.Unit
	}
	switch name {
	case "date_add", "adddate":
		u := unit(2, 3)
		return l.shift(args[0], l.interval(args[1], u), u)
	case "date_sub", "subdate":
		u := unit(2, 3)
		return l.shift(args[0], op(nil, "-", l.interval(args[1], u)), u)
	case "timestampadd":
		u := unit(0, 3)
		return l.shift(args[2], l.interval(args[1], u), u)
	case "timestampdiff":
		return own(name, str(unitName(unit(0, 3))), l.argument('m', args[1]), l.argument('m', args[2]))
	case "extract":
		return l.extract(unit(0, 2), args[1])
	}
	return nil
}

func unitName(u my.TimeUnitType) string { return strings.ToLower(u.String()) }

func (l *lowerer) extract(u my.TimeUnitType, from my.ExprNode) ast.Expr {
	if u == my.TimeUnitYearMonth {
		return cast(own("date_format", l.argument('m', from), str("%Y%m")), "int4")
	}
	l.refuseIf(strings.Contains(u.String(), "_"), "EXTRACT of "+u.String())
	return field(unitName(u), l.exact(from))
}

// shift adds an interval to a time. A date stays one if the unit is whole days.
func (l *lowerer) shift(e my.ExprNode, interval ast.Expr, u my.TimeUnitType) ast.Expr {
	wholeDays := u >= my.TimeUnitDay && u <= my.TimeUnitYear || u == my.TimeUnitYearMonth
	start := l.exact(e)
	text, literal := literalOf(start, ast.StringLiteral)
	switch {
	case !wholeDays || literal && len(text) > len("2000-01-01"):
		return op(cast(start, "timestamp"), "+", interval)
	case literal:
		start = cast(start, "date")
	}
	return own("date_add", start, interval)
}

// interval lowers INTERVAL amount unit.
func (l *lowerer) interval(amount my.ExprNode, u my.TimeUnitType) ast.Expr {
	switch name := unitName(u); {
	case strings.Contains(name, "_"):
		return l.compoundInterval(amount, name)
	case u == my.TimeUnitSecond:
		return op(l.double(amount), "*", cast(str("1 second"), "interval"))
	case u == my.TimeUnitQuarter:
		return op(l.integer(amount), "*", cast(str("3 months"), "interval"))
	default:
		return op(l.integer(amount), "*", cast(str("1 "+name), "interval"))
	}
}

// compoundInterval lowers an amount such as '1:30' HOUR_MINUTE, whose numbers are those of the last units.
func (l *lowerer) compoundInterval(amount my.ExprNode, name string) ast.Expr {
	text, literal := literalOf(l.exact(amount), ast.StringLiteral)
	units := []string{"year", "month", "day", "hour", "minute", "second"}
	first, last, _ := strings.Cut(name, "_")
	l.refuseIf(!literal || !slices.Contains(units, last), "this interval of "+strings.ToUpper(name))
	units = units[slices.Index(units, first) : slices.Index(units, last)+1]
	numbers := strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	l.refuseIf(len(numbers) == 0 || len(numbers) > len(units), "this interval of "+strings.ToUpper(name))
	for i := range numbers {
		numbers[i] += " " + units[len(units)-len(numbers)+i]
	}
	if strings.HasPrefix(strings.TrimSpace(text), "-") {
		numbers = append(numbers, "ago")
	}
	return cast(str(strings.Join(numbers, " ")), "interval")
}
