package ast

import "strings"

// PostgreSQL 15's keywords that cannot stand wherever a name can, by category, each after a space.
const (
	ReservedWords = " all analyse analyze and any array as asc asymmetric both case cast check collate column constraint create" +
		" current_catalog current_date current_role current_time current_timestamp current_user default deferrable desc" +
		" distinct do else end except false fetch for foreign from grant group having in initially intersect into" +
		" lateral leading limit localtime localtimestamp not null offset on only or order placing primary references" +
		" returning select session_user some symmetric table then to trailing true union unique user using variadic when" +
		" where window with"
	FunctionWords = " authorization binary collation concurrently cross current_schema freeze full ilike inner is isnull join left" +
		" like natural notnull outer overlaps right similar tablesample verbose"
	ColumnWords = " between bigint bit boolean char character coalesce dec decimal exists extract float greatest grouping inout" +
		" int integer interval least national nchar none normalize nullif numeric out overlay position precision real" +
		" row setof smallint substring time timestamp treat trim values varchar xmlattributes xmlconcat xmlelement" +
		" xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable"

	restrictedWords = ReservedWords + FunctionWords + ColumnWords + " "
)

// QuoteIdent returns a name as SQL text, in double quotes if it needs them.
func QuoteIdent(name string) string {
	plain := name != "" && name[0] > '9' && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789_") == ""
	if plain && !strings.Contains(restrictedWords, " "+name+" ") {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
