package text

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/types"
)

// PostgreSQL 15's keywords beside those of package ast, each after a space.
const (
	unreservedWords = " abort absolute access action add admin after aggregate also alter always asensitive assertion assignment at" +
		" atomic attach attribute backward before begin breadth by cache call called cascade cascaded catalog chain" +
		" characteristics checkpoint class close cluster columns comment comments commit committed compression" +
		" configuration conflict connection constraints content continue conversion copy cost csv cube current cursor" +
		" cycle data database day deallocate declare defaults deferred definer delete delimiter delimiters depends depth" +
		" detach dictionary disable discard document domain double drop each enable encoding encrypted enum escape event" +
		" exclude excluding exclusive execute explain expression extension external family filter finalize first" +
		" following force forward function functions generated global granted groups handler header hold hour identity" +
		" if immediate immutable implicit import include including increment index indexes inherit inherits inline input" +
		" insensitive insert instead invoker isolation key label language large last leakproof level listen load local" +
		" location lock locked logged mapping match matched materialized maxvalue merge method minute minvalue mode" +
		" month move name names new next nfc nfd nfkc nfkd no normalized nothing notify nowait nulls object of off oids" +
		" old operator option options ordinality others over overriding owned owner parallel parameter parser partial" +
		" partition passing password plans policy preceding prepare prepared preserve prior privileges procedural" +
		" procedure procedures program publication quote range read reassign recheck recursive ref referencing refresh" +
		" reindex relative release rename repeatable replace replica reset restart restrict return returns revoke role" +
		" rollback rollup routine routines rows rule savepoint schema schemas scroll search second security sequence" +
		" sequences serializable server session set sets share show simple skip snapshot sql stable standalone start" +
		" statement statistics stdin stdout storage stored strict strip subscription support sysid system tables" +
		" tablespace temp template temporary text ties transaction transform trigger truncate trusted type types uescape" +
		" unbounded uncommitted unencrypted unknown unlisten unlogged until update vacuum valid validate validator value" +
		" varying version view views volatile whitespace within without work wrapper write xml year yes zone"

	// wordsAfterAs are a column's label only after AS.
	wordsAfterAs = " array as char character create day except fetch filter for from grant group having hour intersect into isnull" +
		" limit minute month notnull offset on order over overlaps precision returning second to union varying where" +
		" window with within without year" + " "
)

func listKeywords() *functions.Function {
	word, code, flag := types.Of(types.Text), types.Of(types.Byte), types.Of(types.Bool)
	return &functions.Function{
		Name: "pg_get_keywords",
		Columns: []functions.Field{
			{Name: "word", Type: word}, {Name: "catcode", Type: code}, {Name: "barelabel", Type: flag},
			{Name: "catdesc", Type: word}, {Name: "baredesc", Type: word},
		},
		Expand: func(*functions.Call, int) (functions.Generator, error) {
			rows := keywordRows()
			return varlen.Rows(func(dst []types.Value) ([]types.Value, bool) {
				if len(rows) == 0 {
					return dst, false
				}
				dst, rows = append(dst, rows[0]...), rows[1:]
				return dst, true
			}, word, code, flag, word, word), nil
		},
	}
}

func keywordRows() (rows [][]types.Value) {
	for _, category := range []struct {
		code               int64
		words, description string
	}{
		{'R', ast.ReservedWords, "reserved"},
		{'T', ast.FunctionWords, "reserved (can be function or type name)"},
		{'C', ast.ColumnWords, "unreserved (cannot be function or type name)"},
		{'U', unreservedWords, "unreserved"},
	} {
		for word := range strings.FieldsSeq(category.words) {
			bare, label := true, "can be bare label"
			if strings.Contains(wordsAfterAs, " "+word+" ") {
				bare, label = false, "requires AS"
			}
			rows = append(rows, []types.Value{{Str: word}, {Int: category.code}, types.BoolValue(bare), {Str: category.description}, {Str: label}})
		}
	}
	slices.SortFunc(rows, func(a, b []types.Value) int { return strings.Compare(a[0].Str, b[0].Str) })
	return rows
}
