package load

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/formats/dataset"
	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/formats/parquet"
	"github.com/simdsrv/simdsrv/formats/records"
	"github.com/simdsrv/simdsrv/sql/ast"
)

// group is the files of one table.
type group struct {
	table string
	files []dataset.File
	bytes int64
}

// inputs finds the files, and keeps copies of those that cannot be read twice or in any order.
type inputs struct {
	stdin  io.Reader
	groups []*group
	copies []string
}

func (in *inputs) gather(o *Options) error {
	for _, name := range o.paths {
		path, err := in.seekable(name)
		if err != nil {
			return err
		}
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		table := cmp.Or(o.table, tableName(name))
		i := slices.IndexFunc(in.groups, func(g *group) bool { return g.table == table })
		if i < 0 {
			i, in.groups = len(in.groups), append(in.groups, &group{table: table})
		}
		g := in.groups[i]
		g.files = append(g.files, dataset.File{Name: name, Open: func() (*os.File, error) { return os.Open(path) }})
		g.bytes += info.Size()
	}
	return nil
}

// tableName returns, as SQL text, the name of a file without what tells its format and its compression.
func tableName(path string) string {
	name := strings.ToLower(filepath.Base(path))
	cut := func(endings string) {
		if ending := filepath.Ext(name); ending != "" && slices.Contains(strings.Fields(endings), ending[1:]) {
			name = strings.TrimSuffix(name, ending)
		}
	}
	cut("gz gzip zst zstd")
	cut("csv tsv tab psv txt tbl dat json jsonl ndjson geojson geojsonl parquet pq")
	cut("gz gzip zst zstd snappy")
	return ast.QuoteIdent(cmp.Or(infer.Identifier(name), "data"))
}

// seekable returns the path of a regular file with the same data, which is not compressed if it is Parquet.
func (in *inputs) seekable(name string) (path string, err error) {
	if path = name; name == "-" {
		if path, err = in.keep(in.stdin); err != nil {
			return "", err
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // Nothing was written.
	switch info, err := file.Stat(); {
	case err != nil:
		return "", err
	case info.IsDir():
		return "", fmt.Errorf("%q is a folder; name its files, with --table if they make one table", name)
	case !info.Mode().IsRegular():
		if path, err = in.keep(file); err != nil {
			return "", err
		}
		return in.seekable(path)
	}
	inner, compression, err := records.Decompress(file)
	if err != nil {
		return path, nil // The survey meets it again, and explains it.
	}
	defer inner.Close() //nolint:errcheck // Reading tells of any damage.
	var start strings.Builder
	if compression == "" || !parquet.Starts(io.TeeReader(inner, &start)) {
		return path, nil
	}
	if path, err = in.keep(io.MultiReader(strings.NewReader(start.String()), inner)); err != nil {
		return "", fmt.Errorf("unpacking %q: %w", name, err)
	}
	return path, nil
}

// keep copies a stream to a temporary file.
func (in *inputs) keep(r io.Reader) (path string, err error) {
	file, err := os.CreateTemp("", "simdsrv-load-")
	if err != nil {
		return "", err
	}
	in.copies = append(in.copies, file.Name())
	_, err = io.Copy(file, r)
	return file.Name(), cmp.Or(err, file.Close())
}

func (in *inputs) close() {
	for _, path := range in.copies {
		_ = os.Remove(path) // the system empties that folder anyway
	}
}
