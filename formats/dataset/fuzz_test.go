package dataset

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/formats/records"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// FuzzSurvey requires that any file is refused with a SQLSTATE or read, and that text which passes the survey
// fits the types that were found.
func FuzzSurvey(f *testing.F) {
	for _, seed := range []string{
		"a,b,c\n1,2.50,2025-01-02\n-3,1e3,2025-01-31 10:00+02\n", "Title\r\n\r\nDay;Sum\r\n3.4.2025;1.234,5\r\n\"13.4.25\";(7,25)\r\n",
		"\xff\xfea\x00\t\x00b\x00\n\x001\x00\t\x00t\x00", "x|y\n9:30 PM|\xe9\nNA|\"a\nb\"\n", "n\n1.5e-30\nNaN\n-inf\n", "d\nApril 3, 2025\n3-Sep-25 1:02:03.5\n",
		`{"a": 1, "b": [{}]}` + "\n" + `{"c": "\u00e9"}`, `[{"a": null}]`,
		`{"type": "FeatureCollection", "features": [{"type": "Feature", "id": 1, "properties": {"a": 1},
		"geometry": {"type": "Polygon", "coordinates": [[[0,0],[9,0],[9,9],[0,9]], [[1,1],[2,1],[2,2]]]}}]}`,
	} {
		f.Add([]byte(seed))
	}
	k, err := kernels.New(kernels.Best())
	if err != nil {
		f.Fatal(err)
	}
	path := filepath.Join(f.TempDir(), "file")
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		st := catalog.Storage{Kernels: k, Account: vector.NewPool(64 << 20).NewAccount(), Style: types.DefaultStyle()}
		defer st.Account.Close()
		table, err := Survey(t.Context(), []File{{Name: "file", Open: func() (*os.File, error) { return os.Open(path) }}}, &Options{}, st)
		if err == nil {
			s := table.Sources[0]
			if _, isJSON := s.syntax().(*records.JSON); isJSON {
				err = table.Copy(t.Context(), s, st, func(_ string, data io.Reader) (int64, error) {
					_, err := io.Copy(io.Discard, data)
					return s.Rows, err
				})
			} else {
				err = readAll(t, table, st)
			}
			if err != nil && s.text != nil {
				t.Fatalf("after the survey: %v", err)
			}
		}
		if bug, ok := errors.AsType[*sqlerr.Panic](err); ok {
			t.Fatalf("%v\n%s", bug, bug.Stack)
		} else if err != nil && sqlerr.From(err).Code == sqlerr.InternalError {
			t.Fatal(err)
		}
	})
}

func readAll(t *testing.T, table *Table, st catalog.Storage) error {
	var columns []int
	for i, c := range table.Columns {
		if c.Refusal == nil {
			columns = append(columns, i)
		}
	}
	var rows int64
	for _, m := range table.Morsels() {
		err := m.Read(t.Context(), columns, st, func(b *vector.Batch) error {
			if rows += int64(b.N); rows > 1<<22 {
				return sqlerr.New(sqlerr.QueryCanceled, "a footer can claim any number of rows")
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if rows != table.Rows {
		t.Errorf("read %d rows of %d", rows, table.Rows)
	}
	return nil
}
