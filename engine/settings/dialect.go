package settings

import (
	"cmp"
	"strings"
)

// The values of sql_dialect.
const (
	Postgres = "postgres"
	MySQL    = "mysql"
)

// ParseDialect returns the dialect that a text names, in any letter case, and whether there is one.
func ParseDialect(text string) (string, bool) {
	dialect, err := assignDialect(new(Values), text)
	return dialect, err == nil
}

func assignDialect(v *Values, text string) (shown string, err error) {
	if strings.EqualFold(text, "postgresql") {
		text = Postgres
	}
	v.Dialect, err = parseEnum(text, []string{Postgres, MySQL})
	return v.Dialect, err
}

func dialectSettings(facts Facts) []*Definition {
	conforming := func(v *Values) bool { return v.Dialect != MySQL }
	return []*Definition{
		{
			Name: "sql_dialect", Default: cmp.Or(facts.Dialect, Postgres), assign: assignDialect,
			Description: "Grammar in which queries are read: postgres or mysql.",
		},
		{ // Clients go by it when they quote a string, and psql when it looks for the end of one.
			Name: "standard_conforming_strings", Default: "on", Description: "Follows sql_dialect: off for mysql.", Reported: true,
			follows: func(v *Values) string { return showBool(conforming(v)) },
			assign:  func(v *Values, text string) (string, error) { return onlyBool(conforming(v))(v, text) },
		},
	}
}
