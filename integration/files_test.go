package integration

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (f *folder) fails(t *testing.T, sql string, code sqlerr.Code, parts ...string) {
	t.Helper()
	_, err := f.conn.Exec(t.Context(), sql)
	if e := serverError(err); e.Code != string(code) {
		t.Errorf("%s gave %v, want SQLSTATE %s", sql, err, code)
	} else {
		wantParts(t, e.Message+"\n"+e.Hint+"\n"+e.Where, parts...)
	}
}

func (f *folder) wantFile(t *testing.T, name, want string) {
	t.Helper()
	got, err := os.ReadFile(filepath.Join(f.dir, name))
	if string(got) != want || err != nil {
		t.Errorf("%s holds %q (%v), want %q", name, got, err, want)
	}
}

// fileUses are the ways in which a statement can name a file.
func fileUses(path string) (statements []string) {
	for _, use := range []string{"COPY t FROM '%s'", "COPY t TO '%s'", "SELECT * FROM read_csv('%s')", "SELECT * FROM read_parquet('%s')"} {
		statements = append(statements, fmt.Sprintf(use, path))
	}
	return statements
}

func TestCopyWithFiles(t *testing.T) {
	f := newFolder(t)
	execute(t, f.conn, `CREATE TABLE t (n int, s text); INSERT INTO t VALUES (1, 'é'), (2, NULL);
		COPY t TO 'out.csv' (FORMAT csv, HEADER, ENCODING 'latin1'); COPY t TO 'out.bin' (FORMAT binary)`)
	f.wantFile(t, "out.csv", "n,s\n1,\xe9\n2,\n")
	execute(t, f.conn, `COPY t FROM '`+filepath.Join(f.dir, "out.csv")+`' (FORMAT csv, HEADER match, ENCODING 'latin1');
		COPY t FROM 'out.bin' (FORMAT binary) WHERE n = 2`)
	f.want(t, "t", "n integer, s text\n1|é\n2|∅\n1|é\n2|∅\n2|∅")

	f.fails(t, "COPY (SELECT 1 / (n - 2) FROM t) TO 'out.csv'", sqlerr.DivisionByZero)
	f.wantFile(t, "out.csv", "n,s\n1,\xe9\n2,\n")
	if entries, _ := os.ReadDir(f.dir); len(entries) != 2 {
		t.Errorf("the folder holds %v", entries)
	}
	f.fails(t, "COPY t FROM 'absent'", sqlerr.UndefinedFile)
	f.fails(t, "COPY t TO 'absent/out'", sqlerr.UndefinedFile)
	for _, sql := range fileUses(".") {
		f.fails(t, sql, sqlerr.WrongObjectType)
	}
}

func TestNoPathLeavesTheFileRoot(t *testing.T) {
	f, outside := newFolder(t), &folder{dir: t.TempDir()}
	secret := outside.write(t, "secret.csv", "1\n")
	up := filepath.Join("..", filepath.Base(outside.dir))
	f.write(t, "sub/inside.csv", "n\n1\n")
	for link, target := range map[string]string{"absolute.csv": secret, "relative.csv": up + "/secret.csv", "door": up, "fine.txt": "sub/inside.csv"} {
		check(t, os.Symlink(target, filepath.Join(f.dir, link)))
	}
	execute(t, f.conn, "CREATE TABLE t (n int)")
	for _, path := range []string{secret, up + "/secret.csv", up + "/new.csv", "sub/../" + up + "/secret.csv", f.dir + "/" + up + "/secret.csv",
		"absolute.csv", "relative.csv", "door/secret.csv", "door/new.csv"} {
		for _, sql := range fileUses(path) {
			f.fails(t, sql, sqlerr.InsufficientPrivilege, "outside --file-root")
		}
	}
	for _, pattern := range []string{"*.csv", "*/secret.csv", "door/*", up + "/*", outside.dir + "/*"} {
		f.fails(t, "SELECT * FROM read_csv('"+pattern+"')", sqlerr.InsufficientPrivilege)
	}
	outside.wantFile(t, "secret.csv", "1\n")
	if entries, _ := os.ReadDir(outside.dir); len(entries) != 1 {
		t.Errorf("the other folder holds %v", entries)
	}
	wantValue(t, f.conn, "SELECT n FROM read_csv('fine.txt')", 1)
}

func TestFilesNeedTheFlagAndASuperuser(t *testing.T) {
	f := newFolder(t)
	f.write(t, "a.csv", "1\n")
	execute(t, f.conn, "CREATE TABLE t (n int); CREATE VIEW v AS SELECT * FROM read_csv('a.csv'); CREATE ROLE ada LOGIN; GRANT pg_read_all_data TO ada")
	ada := &folder{conn: connect(t, strings.Replace(f.url, "postgres@", "ada@", 1))}
	plain := &folder{conn: connect(t, startServer(t).url)}
	execute(t, plain.conn, "CREATE TABLE t (n int)")
	for _, sql := range fileUses(filepath.Join(f.dir, "a.csv")) {
		ada.fails(t, sql, sqlerr.InsufficientPrivilege, "superuser")
		plain.fails(t, sql, sqlerr.InsufficientPrivilege, "--file-root")
	}
	ada.fails(t, "SELECT * FROM v", sqlerr.InsufficientPrivilege, "superuser")
}

func TestReadCSV(t *testing.T) {
	f := newFolder(t)
	f.write(t, "y=2024/m=12/a.csv", "n,day\n1,01/02/2024\n")
	f.write(t, "y=2025/b.csv", "Day;N;Extra\n03/04/2025;2;x\n")
	f.write(t, "y=2025/.hidden.csv", "junk")
	f.write(t, "odd[1].txt", "k,name\n1,one\n2,two\n")
	f.fails(t, "SELECT * FROM read_csv('**/*.csv')", sqlerr.DataException, "date_order => 'dmy'")
	const both = "read_csv('**/*.csv', date_order => 'dmy', type => 'n=int')"
	f.want(t, both, "n integer, day date, extra text\n1|2024-02-01|∅\n2|2025-04-03|x")
	wantValue(t, f.conn, "SELECT count(*) FROM read_csv('y=*/*/*', 'y=202[5-9]/?.csv', header => false)", 4)
	wantValue(t, f.conn, "SELECT name FROM "+both+" a JOIN read_csv('odd[1].txt') b (n) USING (n) WHERE extra = 'x'", "two")
	wantValue(t, f.conn, "SELECT string_agg((SELECT name FROM read_csv('odd*') WHERE k >= n ORDER BY k LIMIT 1), ' ' ORDER BY n) FROM "+both, "one two")
	wantValue(t, f.conn, "WITH r AS (SELECT * FROM read_csv('odd*')) SELECT count(*) FROM r a, r b, LATERAL (SELECT * FROM read_csv('odd*') WHERE k > a.k) c", 2)
	execute(t, f.conn, "EXPLAIN ANALYZE SELECT n FROM "+both)

	f.fails(t, "SELECT * FROM read_csv('*.none')", sqlerr.UndefinedFile)
	f.fails(t, "SELECT * FROM read_csv('odd*', colour => 'red')", sqlerr.UndefinedFunction, "colour")
	f.fails(t, "SELECT * FROM read_csv('odd' || '*')", sqlerr.FeatureNotSupported)
	f.fails(t, "SELECT * FROM read_csv('odd*', type => 'name=int')", sqlerr.InvalidTextRepresentation, "odd[1].txt", "line 2, column name")
}

func TestStatementsSeeFilesAsTheyAreNow(t *testing.T) {
	f := newFolder(t)
	f.write(t, "a.csv", "x,y\n1,10\n")
	execute(t, f.conn, "CREATE VIEW v AS SELECT * FROM read_csv('a.csv')")
	wantValue(t, f.conn, "SELECT sum(x)::int FROM v", 1)
	f.write(t, "a.csv", "x,y\n1,10\n2,20\n")
	wantValue(t, f.conn, "SELECT sum(x)::int FROM v", 3) // the driver has kept it prepared
	f.write(t, "a.csv", "y,x\n10,1\n")
	f.fails(t, "SELECT x FROM v", sqlerr.InvalidObjectDefinition)
}
