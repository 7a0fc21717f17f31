package integration

import (
	"testing"

	p "github.com/jackc/pgx/v5/pgproto3"
)

// step is some messages and the replies to them.
type step struct {
	send messages
	want string
}

func query(sql, want string) step { return step{messages{&p.Query{String: sql}}, want} }

// synced is a step that ends with Sync.
func synced(want string, send ...p.FrontendMessage) step { return step{append(send, &p.Sync{}), want} }

func values(texts ...string) [][]byte {
	all := make([][]byte, len(texts))
	for i, text := range texts {
		all[i] = []byte(text)
	}
	return all
}

func copyData(text string) *p.CopyData { return &p.CopyData{Data: []byte(text)} }

func countIs(n string) step {
	return query("SELECT count(*) FROM t", `Columns[count:20:0]; Row["`+n+`"]; SELECT 1; Ready I`)
}

// converse holds each conversation with simdsrv and, under -postgres, with PostgreSQL, which vouches for the
// expected replies. Each starts with an empty table t.
func converse(t *testing.T, conversations map[string][]step) {
	servers := map[string]string{"simdsrv": startServer(t).url, "postgres": *postgresURL}
	for server, url := range servers {
		if url == "" {
			continue
		}
		for name, steps := range conversations {
			t.Run(server+"/"+name, func(t *testing.T) {
				conn := freshDatabase(t, url, nil)
				check(t, conn.Exec(t.Context(), "CREATE TABLE t (id int NOT NULL, note text)").Close())
				c := newRawClient(t, conn.Conn())
				for _, s := range steps {
					c.send(s.send...)
					c.expect(s.want)
				}
			})
		}
	}
}

func TestSimpleProtocol(t *testing.T) {
	converse(t, map[string][]step{
		"empty": {query(" ; -- nothing", "EmptyQueryResponse; Ready I")},
		"NULL and empty": {
			query("SELECT NULL::text AS a, '' AS b", `Columns[a:25:0 b:25:0]; Row[NULL ""]; SELECT 1; Ready I`),
			query("SELECT", "Columns[]; Row[]; SELECT 1; Ready I"),
		},
		"one transaction": {
			query("INSERT INTO t VALUES (1); INSERT INTO t VALUES (NULL)", "INSERT 0 1; ERROR 23502; Ready I"),
			query("INSERT INTO t VALUES (1); SELEC", "ERROR 42601; Ready I"),
			countIs("0"),
		},
		"status": {
			query("BEGIN", "BEGIN; Ready T"),
			query("SELECT \xff", "ERROR 22021; Ready E"),
			query("SELECT 1", "ERROR 25P02; Ready E"),
			query("COMMIT", "ROLLBACK; Ready I"),
			query("COMMIT", "WARNING 25P01; COMMIT; Ready I"),
		},
		"reported settings": {
			query("BEGIN; SET application_name = 'x'", "BEGIN; SET; application_name=x; Ready T"),
			query("ROLLBACK", "ROLLBACK; application_name=; Ready I"),
		},
		"timeout": {
			query("SET statement_timeout = 100", "SET; Ready I"),
			query("INSERT INTO t SELECT count(*) FROM generate_series(1, 99999) a, generate_series(1, 99999) b, generate_series(1, 99999) c WHERE a + b < c",
				"ERROR 57014; Ready I"),
		},
	})
}

func TestExtendedProtocol(t *testing.T) {
	const series = "SELECT * FROM generate_series(1, 3) AS g (i)"
	converse(t, map[string][]step{
		"empty": {synced("ParseComplete; BindComplete; NoData; EmptyQueryResponse; Ready I",
			&p.Parse{}, &p.Bind{}, &p.Describe{ObjectType: 'P'}, &p.Execute{})},
		"one statement": {synced("ERROR 42601; Ready I", &p.Parse{Query: "SELECT 1; SELECT 2"})},
		"parameter types": {
			synced("ParseComplete; Params[25 23 20]; Columns[a:25:0]; Ready I",
				&p.Parse{Query: "SELECT $1 AS a FROM t WHERE id = $2 LIMIT $3"}, &p.Describe{ObjectType: 'S'}),
			synced("ParseComplete; Params[21 25]; NoData; BindComplete; INSERT 0 1; Ready I",
				&p.Parse{Query: "INSERT INTO t VALUES ($1, $2)", ParameterOIDs: []uint32{21, 0}}, &p.Describe{ObjectType: 'S'},
				&p.Bind{ParameterFormatCodes: []int16{1, 0}, Parameters: [][]byte{{1, 2}, nil}}, &p.Execute{}),
			synced(`ParseComplete; BindComplete; Columns[id:23:1 id:23:0 note:25:1]; Row["\x00\x00\x01\x02" "258" NULL]; SELECT 1; Ready I`,
				&p.Parse{Query: "SELECT id, id, note FROM t"}, &p.Bind{ResultFormatCodes: []int16{1, 0, 1}}, &p.Describe{ObjectType: 'P'}, &p.Execute{}),
		},
		"bad binds": {
			synced("ParseComplete; ERROR 08P01; Ready I", &p.Parse{Name: "s", Query: "SELECT $1::int"}, &p.Bind{PreparedStatement: "s"}, &p.Execute{}),
			synced("ERROR 22P02; Ready I", &p.Bind{PreparedStatement: "s", Parameters: values("x")}),
			synced("ERROR 26000; Ready I", &p.Bind{PreparedStatement: "missing"}),
			synced("ERROR 08P01; Ready I", &p.Describe{ObjectType: 'x'}),
			synced(`BindComplete; Row["7"]; SELECT 1; Ready I`, &p.Bind{PreparedStatement: "s", Parameters: values("7")}, &p.Execute{}),
		},
		"names": {
			synced("ParseComplete; ERROR 42P05; Ready I", &p.Parse{Name: "s", Query: "SELECT 1"}, &p.Parse{Name: "s", Query: "SELECT 2"}),
			synced("CloseComplete; CloseComplete; ParseComplete; Ready I",
				&p.Close{ObjectType: 'S', Name: "s"}, &p.Close{ObjectType: 'P', Name: "missing"}, &p.Parse{Name: "s", Query: "SELECT 2"}),
		},
		"pipeline": {
			{messages{
				&p.Parse{Query: "INSERT INTO t VALUES (1 / $1)"}, &p.Bind{Parameters: values("1")}, &p.Execute{}, &p.Flush{},
			}, "ParseComplete; BindComplete; INSERT 0 1"},
			{messages{&p.Bind{Parameters: values("x")}}, "ERROR 22P02"},
			synced("Ready I; BindComplete; INSERT 0 1; Ready I",
				&p.Execute{}, &p.Query{String: "SELECT 1"}, &p.Sync{}, &p.Bind{Parameters: values("1")}, &p.Execute{}),
			countIs("1"),
		},
		"portals": {
			query("BEGIN", "BEGIN; Ready T"),
			synced(`ParseComplete; BindComplete; BindComplete; Row["1"]; Row["2"]; PortalSuspended; Row["1"]; PortalSuspended; Ready T`,
				&p.Parse{Query: series}, &p.Bind{DestinationPortal: "a"}, &p.Bind{DestinationPortal: "b"},
				&p.Execute{Portal: "a", MaxRows: 2}, &p.Execute{Portal: "b", MaxRows: 1}),
			synced(`Row["3"]; SELECT 1; Ready T`, &p.Execute{Portal: "a", MaxRows: 2}),
			query("COMMIT", "COMMIT; Ready I"),
			synced("ERROR 34000; Ready I", &p.Execute{Portal: "b"}),
		},
		"changed result": {
			synced("ParseComplete; Ready I", &p.Parse{Name: "s", Query: "SELECT * FROM t"}),
			query("DROP TABLE t; CREATE TABLE t (other date)", "DROP TABLE; CREATE TABLE; Ready I"),
			synced("ERROR 0A000; Ready I", &p.Bind{PreparedStatement: "s"}, &p.Execute{}),
		},
	})
}

func TestCopyProtocol(t *testing.T) {
	start := query("COPY t FROM STDIN", "CopyInResponse")
	converse(t, map[string][]step{
		"split anywhere": {
			start,
			{messages{copyData("1\t\xe6"), &p.Flush{}, copyData(""), &p.Sync{}, copyData("\x97\xa5\n2"), copyData("\t\\N"), &p.CopyDone{}}, "COPY 2; Ready I"},
			query("COPY t TO STDOUT", `CopyOutResponse; Copy "1\t日\n"; Copy "2\t\\N\n"; CopyDone; COPY 2; Ready I`),
		},
		"CopyFail": {start, {messages{copyData("1\ta\n"), &p.CopyFail{Message: "no"}}, "ERROR 57014; Ready I"}, countIs("0")},
		"bad row": {
			start,
			{messages{copyData("1\ta\nx\tb\n"), copyData("3\tc\n"), &p.CopyDone{}}, "ERROR 22P02; Ready I"},
			{messages{copyData("4\td\n"), &p.CopyDone{}, &p.Query{}}, "EmptyQueryResponse; Ready I"},
			countIs("0"),
		},
		"extended": {
			synced("ParseComplete; BindComplete; CopyInResponse", &p.Parse{Query: "COPY t FROM STDIN"}, &p.Bind{}, &p.Execute{}),
			synced("COPY 1; Ready I", copyData("1\ta\n"), &p.CopyDone{}),
			countIs("1"),
		},
		"two in a query": {
			query("COPY t FROM STDIN; COPY t FROM STDIN", "CopyInResponse"),
			{messages{copyData("1\ta\n"), &p.CopyDone{}}, "COPY 1; CopyInResponse"},
			{messages{copyData("2\tb\n"), &p.CopyDone{}}, "COPY 1; Ready I"},
			countIs("2"),
		},
	})
}

func TestClientEncodings(t *testing.T) {
	converse(t, map[string][]step{
		"WIN1252": {
			query("SET client_encoding = 'win1252'", "SET; client_encoding=WIN1252; Ready I"),
			query("INSERT INTO t VALUES (1, '\x80')", "INSERT 0 1; Ready I"),
			synced("ParseComplete; BindComplete; INSERT 0 1; Ready I",
				&p.Parse{Query: "INSERT INTO t VALUES ($1, $2)"},
				&p.Bind{ParameterFormatCodes: []int16{1}, Parameters: values("\x00\x00\x00\xe9", "\xe9")}, &p.Execute{}),
			query("COPY t FROM STDIN", "CopyInResponse"),
			{messages{copyData("300\t\xfcb\n"), &p.CopyDone{}}, "COPY 1; Ready I"},
			query("SELECT note AS \xe4 FROM t ORDER BY id", "Columns[\xe4:25:0]; "+`Row["\x80"]; Row["\xe9"]; Row["\xfcb"]; SELECT 3; Ready I`),
			query("COPY (SELECT note FROM t WHERE id = 1) TO STDOUT", `CopyOutResponse; Copy "\x80\n"; CopyDone; COPY 1; Ready I`),
			query("SELECT '\x81'", "ERROR 22P05; Ready I"),
			query("SET client_encoding = 'latin1'", "SET; client_encoding=LATIN1; Ready I"),
			query("SELECT note FROM t WHERE id = 1", "Columns[note:25:0]; ERROR 22P05; Ready I"),
			query("SET client_encoding = 'utf8'", "SET; client_encoding=UTF8; Ready I"),
			query("SELECT note FROM t ORDER BY id", `Columns[note:25:0]; Row["€"]; Row["é"]; Row["üb"]; SELECT 3; Ready I`),
		},
	})
}
