package records

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/kernels"
)

func bestKernels(t testing.TB) *kernels.Set {
	k, err := kernels.New(kernels.Best())
	if err != nil {
		t.Fatal(err)
	}
	return k
}

// scanParts returns the records of consecutive parts, and their lines.
func scanParts(s Scanner, parts ...[]byte) (rows [][]string, lines []int64, err error) {
	line := int64(1)
	for _, part := range parts {
		err := s.Scan(part, line, func(cells []infer.Cell, line int64) error {
			var row []string
			for _, c := range cells {
				row = append(row, c.Text)
			}
			rows, lines = append(rows, row), append(lines, line)
			return nil
		})
		if line += CountLines(part); err != nil {
			return rows, lines, err
		}
	}
	return rows, lines, nil
}

// FuzzDelimited requires that no cut changes the records, and that regular text reads as in encoding/csv.
func FuzzDelimited(f *testing.F) {
	for _, seed := range []string{
		"a,b\n1,2\n", "\"a\n\"\"b\",c\r\n\r\n,\r\"\",x", "5\" disk, \"x\" \n1,\"\\\"\n\"\n", "a,\"b\nc,d\n", "\"a\"\r,b\n",
	} {
		for cut := range len(seed) {
			f.Add([]byte(seed), uint(cut), cut%2 == 0, cut%3 == 0)
		}
	}
	k := bestKernels(f)
	f.Fuzz(func(t *testing.T, data []byte, seen uint, backslash, trim bool) {
		d := &Dialect{Delimiter: ',', Quote: '"', Escape: '"', Ending: "\n", Trim: trim, Headings: make([]string, 2)}
		if backslash {
			d.Escape = '\\'
		}
		s := d.NewScanner(k)
		rows, lines, err := scanParts(s, data)
		if err == nil && s.Regular() && !slices.Contains(data, '\r') {
			want, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
			if err != nil || !slices.EqualFunc(rows, want, slices.Equal) {
				t.Fatalf("got %q, but encoding/csv %q, %v", rows, want, err)
			}
		}
		cut := d.Cut(k, data[:seen%uint(len(data)+1)])
		cutRows, cutLines, cutErr := scanParts(s, data[:cut], data[cut:])
		if whole, parts := fmt.Sprintf("%q %v %v", rows, lines, err), fmt.Sprintf("%q %v %v", cutRows, cutLines, cutErr); whole != parts {
			t.Fatalf("whole: %s\ncut at %d: %s", whole, cut, parts)
		}
	})
}
