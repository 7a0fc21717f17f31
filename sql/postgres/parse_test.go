package postgres

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// dump prints a tree without positions, statement texts and zero fields.
func dump(v reflect.Value) string {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return dump(v.Elem())
	case reflect.Slice:
		parts := make([]string, v.Len())
		for i := range parts {
			parts[i] = dump(v.Index(i))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case reflect.Struct:
		return dumpStruct(v)
	default:
		return fmt.Sprint(v.Interface())
	}
}

func dumpStruct(v reflect.Value) string {
	switch n := v.Interface().(type) {
	case ast.Name:
		return n.String()
	case ast.ColumnRef:
		return strings.Join(n.Parts, ".")
	case ast.Literal:
		return [...]string{"null", n.Text, n.Text, "'" + n.Text + "'"}[n.Kind]
	case ast.StoredExpr:
		return "`" + n.SQL + "`"
	}
	var parts []string
	for field, value := range v.Fields() {
		switch {
		case value.IsZero() || field.Name == "Pos" || field.Name == "Source":
		case value.Kind() == reflect.Bool:
			parts = append(parts, field.Name)
		case value.Kind() == reflect.Uint8:
			parts = append(parts, field.Name+"="+dump(value))
		default:
			parts = append(parts, dump(value))
		}
	}
	return v.Type().Name() + "(" + strings.Join(parts, " ") + ")"
}

// parseOne returns a text's only statement, or the error that running it would give.
func parseOne(sql string) (ast.Statement, error) {
	statements, err := Parse(sql)
	if err != nil {
		return nil, err
	}
	if refused, ok := statements[0].(*ast.Refused); ok {
		return nil, refused.Err
	}
	return statements[0], nil
}

var expressionCases = []struct{ sql, want string }{
	{"-1.5e3 + $2", "Operator(+ -1.5e3 Param(2))"},
	{"a != -b", "Operator(<> a Operator(- b))"},
	{"a and b and not c or null", "Or([And([a b Not(c)]) null])"},
	{"a not like 'x' escape '#'", "Operator(!~~ a Call(pg_catalog.like_escape ['x' '#']))"},
	{"a operator(pg_catalog.~) all (b)", "Quantified(pg_catalog ~ All a b)"},
	{"a not between symmetric 1 and 2", "Between(a 1 2 Not Symmetric)"},
	{"a not in (1, true)", "InList(a [1 true] Not)"},
	{"a not in (table t)", "Not(Quantified(= a Query(Select([Target(Star())] [Table(t)]))))"},
	{"a is not unknown", "Is(a Test=3 Not)"},
	{"a is not distinct from b", "IsDistinct(a b Not)"},
	{"a::numeric(10, -2)[]", "Cast(a TypeName(pg_catalog.numeric [10 -2] Array))"},
	{"interval '1' day", "Cast('1' TypeName(pg_catalog.interval [8]))"},
	{"case a when 1 then 2 else 3 end", "Case(a [When(1 2)] 3)"},
	{"nullif(a, least(b))", "Conditional(nullif [a Conditional(least [b])])"},
	{"localtime(3)", "SessionValue(localtime 3)"},
	{"current_user", "SessionValue(current_user -1)"},
	{"(t.a[1][:2]).b.*", "Field(Field(Subscript(t.a [Index(1) Index(Slice 2)]) b))"},
	{`array[row(1), (1, 2)] collate "C"`, "Collate(Array([Row([1] Explicit) Row([1 2])]) C)"},
	{"f(1, b => 2)", "Call(f [1 2] [ b])"},
	{"f(distinct a order by b using > nulls last) filter (where c)", "Call(f [a] Distinct [OrderItem(b Desc Nulls=2)] c)"},
	{"count(*) over w", "Call(count Star Window(w))"},
	{"f() over (rows 1 preceding)", "Call(f Window(Frame(Mode=1 Bound(Kind=1 1) Bound(Kind=2))))"},
	{
		"f() over (w groups between current row and unbounded following exclude ties)",
		"Call(f Window(w Frame(Mode=2 Bound(Kind=2) Bound(Kind=4) Exclude=3)))",
	},
	{"f() over (range between unbounded preceding and 2 following)", "Call(f Window(Frame(Bound(Kind=3 2))))"},
	{"1 -- a comment", "1"},
}

func TestExpressions(t *testing.T) {
	for _, c := range expressionCases {
		e, err := ParseExpr(c.sql)
		if err != nil {
			t.Errorf("%s: %v", c.sql, err)
		} else if got := dump(reflect.ValueOf(e)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.sql, got, c.want)
		}
	}
	for _, sql := range []string{"", "1), (2", "1) from t where (true", "1); select (2", "1) union select (2"} {
		if _, err := ParseExpr(sql); err == nil || sqlerr.From(err).Code != sqlerr.SyntaxError {
			t.Errorf("%q: got %v, want a syntax error", sql, err)
		}
	}
}

func TestParseType(t *testing.T) {
	got, err := ParseType("character varying(5)[]")
	if want := "TypeName(pg_catalog.varchar [5] Array)"; err != nil || dump(reflect.ValueOf(got)) != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
	for _, sql := range []string{"", "int x", "int::text", "int + 1", "int limit 1"} {
		if _, err := ParseType(sql); err == nil {
			t.Errorf("%q is taken for a type", sql)
		}
	}
}

var statementCases = []struct{ sql, want string }{
	{"select distinct a b", "Query(Select(Distinct [Target(a b)]))"},
	{"select distinct on (a) b", "Query(Select([a] [Target(b)]))"},
	{
		"select from t group by distinct (a, b), (), rollup (a, (b, c))",
		"Query(Select([Table(t)] [GroupItem([a b]) GroupItem() GroupItem(Kind=1 [GroupItem([a]) GroupItem([b c])])] GroupDistinct))",
	},
	{
		"with recursive w (n) as not materialized (values (1) except all select) select order by 1 offset 2 fetch first row with ties",
		"Query(With(Recursive [CTE(w [n] Materialize=2 Query(SetOp(EXCEPT All Query(Values([[1]])) Query(Select()))))]) " +
			"Select() [OrderItem(1)] 1 2 WithTies)",
	},
	{
		"select from only a full join lateral (select) b (x) using (x) as j, f() with ordinality, g() as (y text)",
		"Query(Select([Join(Kind=3 Table(a) DerivedTable(Lateral Query(Select()) Alias(b [x])) [x] j) " +
			"FunctionTable([TableFunc(Call(f))] Ordinality) FunctionTable([TableFunc(Call(g) [ColumnDef(y TypeName(text))])])]))",
	},
	{"select 1 into temp t union select 2", "CreateTableAs(NewTable(t Persistence=1) Query(SetOp(UNION Query(Select([Target(1)])) Query(Select([Target(2)])))))"},
	{
		"insert into t (a) values (default) on conflict (a) do update set (a, b) = (1, 2) where c returning *",
		"Insert(Table(t) [Ident(a)] Query(Values([[Default()]])) " +
			"OnConflict([Ident(a)] [Assignment(Ident(a) 1) Assignment(Ident(b) 2)] c) [Target(Star())])",
	},
	{
		"update t set (a) = (select 1)",
		"Update(Table(t) [Assignment(Ident(a) Subquery(Query(Select([Target(1)]))) 1 1)])",
	},
	{"delete from t x using u where a", "Delete(Table(t Alias(x)) [Table(u)] a)"},
	{
		"copy t (a) to stdout csv header force quote a",
		"Copy(t [a] [Option(format csv HasValue) Option(header true HasValue) Option(force_quote [a])])",
	},
	{
		`create table t (a text default 'x,' || f(1, 2) /* c */ collate "C" not null check (a > (b)), b int constraint d default -1 ` +
			"references u on delete cascade initially deferred, like v including defaults, c date default date '2020-01-01' -- c\n)",
		"CreateTable(NewTable(t) [ColumnDef(a TypeName(text) C NotNull `'x,' || f(1, 2)`) ColumnDef(b TypeName(pg_catalog.int4) `-1`) " +
			"ColumnDef(c TypeName(date) `date '2020-01-01'`)] [Constraint(Kind=2 [a] `a > (b)`) " +
			"Constraint(Kind=3 [b] References(u CASCADE Deferrable InitiallyDeferred))] [Like(v 2 Defaults)])",
	},
	{
		`create table t (a text default U&'\0061' uescape '\', b text default $$)$$, c text default 'a'` + "\n'b')",
		"CreateTable(NewTable(t) [ColumnDef(a TypeName(text) `U&'\\0061' uescape '\\'`) ColumnDef(b TypeName(text) `$$)$$`) " +
			"ColumnDef(c TypeName(text) `'a'\n'b'`)])",
	},
	{`create view s.as (a) as (select U&"b") -- c`, "CreateView(s.as [a] Query(Select([Target(b)])) (select U&\"b\"))"},
	{"create materialized view v as select with no data", "CreateTableAs(NewTable(v) Materialized Query(Select()) select NoData)"},
	{
		"create unique index on t (a desc, lower(b) asc nulls first, (a + 1)) include (c) where a > 0",
		"CreateIndex(t btree Unique [IndexKey(a Desc) IndexKey(`lower(b)` Nulls=1) IndexKey(`(a + 1)`)] [c] `a > 0`)",
	},
	{
		"create sequence s start 9223372036854775807 no minvalue owned by t.a",
		"CreateSequence(s SequenceOptions(9223372036854775807 NoMin t a))",
	},
	{
		"alter table if exists only t alter a set default array[1, 2], add b text default 'x', alter a drop default, owner to current_user",
		"Alter(TABLE t IfExists [SetDefault(a `array[1, 2]`) AddColumn(ColumnDef(b TypeName(text) `'x'`)) SetDefault(a) SetOwner()])",
	},
	{"alter view v rename column a to b", "Alter(VIEW v [RenameColumn(a b)])"},
	{"alter schema a rename to b", "Alter(SCHEMA a [Rename(b)])"},
	{"drop schema if exists a, b cascade", "Drop(SCHEMA [a b] IfExists Cascade)"},
	{"comment on constraint c on s.t is 'x'", "Comment(CONSTRAINT s.t c x)"},
	{"create user u password 'p' in role r", "DefineRole(Role(u) [Option(password p HasValue) Option(addroleto [r]) Option(canlogin true HasValue)])"},
	{"revoke r from u", "GrantRole(Revoke [r] [Role(u)])"},
	{"start transaction isolation level repeatable read, read write", "Transaction(Kind=1 TransactionModes(repeatable read false))"},
	{"rollback to s", "Transaction(Kind=6 s)"},
	{"set session characteristics as transaction read only", "SetTransaction(Session TransactionModes(true))"},
	{`set local "DateStyle" = iso, 'MDY'`, "Set(datestyle [iso MDY] Local)"},
	{"set time zone interval '-5' hour", "Set(timezone [INTERVAL '-5:00'])"},
	{"show transaction isolation level", "Show(transaction_isolation)"},
	{"reset all", "Reset()"},
	{"discard temporary", "Discard(TEMP)"},
	{"prepare p (text) as select", "Prepare(p [TypeName(text)] Query(Select()))"},
	{"explain analyze execute p (1)", "Explain([Option(analyze)] Execute(p [1]))"},
	{"declare c no scroll cursor with hold for select", "DeclareCursor(c NoScroll Hold Query(Select()))"},
	{"move backward all in c", "Fetch(c Move Direction=1 9223372036854775807)"},
	{"lock t in access share mode", "Lock([t] ACCESS SHARE)"},
	{"analyze t (a)", "Vacuum(AnalyzeOnly [VacuumTable(t [a])])"},
}

func TestStatements(t *testing.T) {
	for _, c := range statementCases {
		s, err := parseOne(c.sql)
		if err != nil {
			t.Errorf("%s: %v", c.sql, err)
		} else if got := dump(reflect.ValueOf(s)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.sql, got, c.want)
		}
	}
}

var errorCases = []struct {
	sql      string
	code     sqlerr.Code
	message  string
	position int
}{
	{"select 'é' frm t", "42601", `syntax error at or near "t"`, 17},
	{"select 1 +", "42601", "at end of input", 11},
	{"select 'open", "42601", "unterminated quoted string", 8},
	{"select 1_000", "42601", "trailing junk", 8},
	{"select $4294967297", "42601", "parameter number too large", 8},
	{"select from (select)", "42601", "must have an alias", 0},
	{"update t set (a, b) = row(1)", "42601", "number of columns", 15},
	{"select 1\x00; drop table t", "22021", "invalid byte sequence", 0},
	{`select E'\xff'`, "22021", "invalid byte sequence", 0},
	{"select f() over (rows unbounded following)", "42P20", "frame start", 23},
	{"select 1::float(99)", "22023", "precision for type float", 17},
	{"create sequence s start 9223372036854775808", "22003", "out of range", 19},
	{"create view v as select from t for update", "0A000", "FOR UPDATE", 0},
	{"select from t for share skip locked", "0A000", "SKIP LOCKED", 0},
	{"create view v as with w as (delete from t) select", "0A000", "a change in WITH", 23},
	{"create or replace function f() returns int return 1", "0A000", "CREATE FUNCTION is", 0},
	{"drop foreign table t", "0A000", "DROP FOREIGN TABLE is", 0},
	{"alter type t rename to u", "0A000", "ALTER TYPE is", 0},
	{"alter table t enable row level security", "0A000", "ALTER TABLE ... ENABLE ROW LEVEL SECURITY is", 0},
	{"create table t (a int) partition by list (a)", "0A000", "partitioning", 14},
	{"create table t (a int unique deferrable)", "0A000", "DEFERRABLE", 30},
	{"commit prepared 'x'", "0A000", "two-phase", 0},
	{"listen x", "0A000", "LISTEN is", 0},
}

func TestErrors(t *testing.T) {
	for _, c := range errorCases {
		_, err := parseOne(c.sql)
		if err == nil {
			t.Errorf("%s: no error", c.sql)
		} else if e := sqlerr.From(err); e.Code != c.code || !strings.Contains(e.Message, c.message) || e.Position != c.position {
			t.Errorf("%s: got %v at %d, want %s %q at %d", c.sql, e, e.Position, c.code, c.message, c.position)
		}
	}
}

func TestSeveralStatements(t *testing.T) {
	statements, err := Parse("select 'é';; listen x ;\ncreate view v as select a;")
	if err != nil || len(statements) != 3 {
		t.Fatalf("got %d statements, %v", len(statements), err)
	}
	if refused, ok := statements[1].(*ast.Refused); !ok || refused.SQL() != "listen x" {
		t.Errorf("second statement: %#v", statements[1])
	}
	view := statements[2].(*ast.CreateView)
	if at := view.Query.Body.(*ast.Select).Targets[0].Expr.Position(); view.QuerySQL != "select a" || at != 50 {
		t.Errorf("view of %q with its column at %d", view.QuerySQL, at)
	}
	if statements, err = Parse(" ; -- nothing"); err != nil || len(statements) != 0 {
		t.Errorf("empty text: %v, %v", statements, err)
	}
}

// FuzzParse checks that no text causes an internal error, and that stored texts parse to what they stand for.
func FuzzParse(f *testing.F) {
	for _, c := range expressionCases {
		f.Add("select " + c.sql)
	}
	for _, c := range statementCases {
		f.Add(c.sql)
	}
	for _, c := range errorCases {
		f.Add(c.sql)
	}
	f.Fuzz(func(t *testing.T, sql string) {
		statements, err := Parse(sql)
		for _, s := range statements {
			if refused, ok := s.(*ast.Refused); ok {
				err = refused.Err
			} else {
				checkStored(t, reflect.ValueOf(s))
			}
		}
		if err != nil && sqlerr.From(err).Code == sqlerr.InternalError {
			t.Fatal(err)
		}
	})
}

func checkStored(t *testing.T, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		checkStored(t, v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			checkStored(t, v.Index(i))
		}
	case reflect.Struct:
		var original, again any
		var err error
		switch n := v.Interface().(type) {
		case ast.StoredExpr:
			original = n.Expr
			again, err = ParseExpr(n.SQL)
		case ast.CreateView:
			original = n.Query
			again, err = parseOne(n.QuerySQL)
		}
		if err != nil || original != nil && dump(reflect.ValueOf(again)) != dump(reflect.ValueOf(original)) {
			t.Fatalf("the stored text of %s differs: %v", dump(v), err)
		}
		for _, field := range v.Fields() {
			checkStored(t, field)
		}
	default:
	}
}

func BenchmarkParse(b *testing.B) {
	for name, sql := range map[string]string{
		"select1": "select 1",
		"report": "select a, sum(b * (1 - c)) as total from t join u on t.k = u.k " +
			"where d >= date '1994-01-01' and e between 1 and 2 and f like '%x%' group by a order by total desc limit 10",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Parse(sql); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
