package mysql

import (
	"regexp"
	"slices"
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// isInert reports whether a variable is one that dumps set, for machinery that this server does not have.
func isInert(name string) bool {
	return slices.Contains([]string{
		"character_set_client", "character_set_connection", "character_set_results", "collation_connection", "foreign_key_checks",
		"gtid_purged", "note_verbosity", "sql_log_bin", "sql_mode", "sql_notes", "sql_safe_updates", "unique_checks",
	}, name)
}

// setting returns the name of the setting that a system variable stands for.
func setting(variable string) string {
	switch variable {
	case "time_zone":
		return "timezone"
	case "tx_isolation", "transaction_isolation":
		return "default_transaction_isolation"
	case "tx_read_only", "transaction_read_only":
		return "default_transaction_read_only"
	}
	return variable
}

// saved returns the custom setting that holds a user variable.
func saved(variable string) string { return "mysql." + fold(variable) }

func (l *lowerer) variable(e *my.VariableExpr) ast.Expr {
	l.refuseIf(!e.IsSystem, "a user variable, other than to save and restore a setting,")
	l.refuseIf(e.IsGlobal || e.IsInstance, "a global variable")
	return call("current_setting", str(setting(fold(e.Name))))
}

// word returns the text of a literal or a bare name.
func (l *lowerer) word(e my.ExprNode) string {
	if c, ok := e.(*my.ColumnNameExpr); ok && c.Name.Table.O == "" {
		return c.Name.Name.O
	}
	literal, ok := l.exact(e).(*ast.Literal)
	l.refuseIf(!ok || literal.Kind == ast.NullLiteral, "a computed or NULL value here")
	return literal.Text
}

func (l *lowerer) set(n *my.SetStmt) ast.Statement {
	script := &ast.Script{Tag: "SET"}
	for _, v := range n.Variables {
		if step := l.assignVariable(v); step != nil {
			script.Steps = append(script.Steps, step)
		}
	}
	return script
}

// assignVariable returns nil if there is nothing to do.
func (l *lowerer) assignVariable(v *my.VariableAssignment) ast.Statement {
	name := fold(v.Name)
	from, copied := v.Value.(*my.VariableExpr)
	_, reset := v.Value.(*my.DefaultExpr)
	store := func(name string, value ast.Expr) ast.Statement {
		return selectOf(call("set_config", str(name), value, boolean(false)))
	}
	switch {
	case v.Name == my.SetNames || v.Name == my.SetCharset:
		return l.setNames(v)
	case !v.IsSystem:
		l.refuseIf(!copied || !from.IsSystem, "a user variable, other than to save and restore a setting,")
		if source := fold(from.Name); isInert(source) || source == "autocommit" {
			return nil
		}
		return store(saved(name), l.variable(from))
	case isInert(name), name == "autocommit":
		if !copied && !reset {
			l.checkInert(name, strings.ToUpper(l.word(v.Value)))
		}
		return nil
	case v.IsGlobal || v.IsInstance:
		panic(l.refuse("SET GLOBAL"))
	case name == "tx_isolation_one_shot":
		panic(l.refuse("SET TRANSACTION without SESSION"))
	case copied && !from.IsSystem:
		return store(setting(name), call("current_setting", str(saved(from.Name))))
	case reset:
		return &ast.Set{Name: setting(name)}
	}
	return l.setSetting(setting(name), l.word(v.Value))
}

func (l *lowerer) setSetting(name, value string) ast.Statement {
	switch name {
	case "default_transaction_isolation":
		value = strings.ReplaceAll(value, "-", " ")
	case "timezone":
		if strings.EqualFold(value, "SYSTEM") {
			return &ast.Set{Name: name}
		}
		// PostgreSQL reads such an offset as west of Greenwich.
		if m := regexp.MustCompile(`^([-+])(\d\d?:\d\d)$`).FindStringSubmatch(value); m != nil {
			value = "<" + value + ">" + map[string]string{"+": "-", "-": "+"}[m[1]] + m[2]
		}
	}
	return &ast.Set{Name: name, Values: []string{value}}
}

// checkInert refuses a value that would change what later statements mean, and gives notice of any other.
func (l *lowerer) checkInert(name, value string) {
	switch {
	case name == "autocommit":
		if !slices.Contains([]string{"1", "ON"}, value) {
			panic(l.refuse("turning autocommit off").WithHint("Use BEGIN."))
		}
		return
	case name == "sql_mode":
		for mode := range strings.SplitSeq(value, ",") {
			l.refuseIf(slices.Contains([]string{
				"ANSI", "ANSI_QUOTES", "HIGH_NOT_PRECEDENCE", "NO_BACKSLASH_ESCAPES", "ORACLE", "PAD_CHAR_TO_FULL_LENGTH", "PIPES_AS_CONCAT",
				"POSTGRESQL", "REAL_AS_FLOAT", "TIME_TRUNCATE_FRACTIONAL",
			}, strings.TrimSpace(mode)), "the sql_mode "+mode)
		}
	case strings.HasPrefix(name, "character_set_") && isUnicode(value):
		return
	}
	l.notef(`variable "%s" has no effect`, name)
}

func (l *lowerer) setNames(v *my.VariableAssignment) ast.Statement {
	if v.ExtendValue != nil {
		l.notef("the collation of a connection has no effect")
	}
	set := &ast.Set{Name: "client_encoding"}
	if _, reset := v.Value.(*my.DefaultExpr); reset {
		return set
	}
	switch charset := l.word(v.Value); {
	case isUnicode(charset):
		set.Values = []string{"UTF8"}
	case strings.EqualFold(charset, "latin1"): // MySQL's name for it
		set.Values = []string{"WIN1252"}
	default:
		panic(l.refuse("the character set %s", charset))
	}
	return set
}
