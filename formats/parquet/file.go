// Package parquet reads and writes Apache Parquet. Pages are decoded straight into vectors, and no size that a
// file states is believed before it is checked. It knows nothing of queries or of paths.
//
// Inside the package a damaged file is a panic with a *sqlerr.Error, which the exported functions recover.
package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Magic starts and ends a file.
const Magic = "PAR1"

const (
	encryptedMagic = "PARE"
	maxFooterBytes = 256 << 20
	// partRows is how many rows small row groups are gathered to, which about fills a segment.
	partRows = 60_000
)

// File is what the footer of a file says. It is immutable.
type File struct {
	Fields []Field
	Rows   int64
	// Size is that of the whole file.
	Size int64

	schema []format.SchemaElement
	groups []format.RowGroup
	parts  []part
}

// part is a run of row groups.
type part struct {
	from, to int
	// first is the number of rows before it.
	first int64
}

func damaged(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.BadCopyFileFormat, "the Parquet file is damaged: "+format, args...)
}

func readAt(r io.ReaderAt, into []byte, offset int64) []byte {
	if n, err := r.ReadAt(into, offset); n < len(into) && errors.Is(err, io.EOF) {
		panic(damaged("it ends early"))
	} else if n < len(into) {
		panic(sqlerr.New(sqlerr.IOError, "could not read the file: %v", err))
	}
	return into
}

// Open reads a file's footer.
func Open(r io.ReaderAt, size int64) (f *File, err error) {
	defer sqlerr.Recover(&err)
	const trailerBytes = int64(4 + len(Magic))
	switch start := readAt(r, make([]byte, min(size, int64(len(Magic)))), 0); string(start) {
	case Magic:
	case encryptedMagic:
		return nil, sqlerr.Unsupported("encrypted Parquet")
	default:
		return nil, sqlerr.New(sqlerr.BadCopyFileFormat, "the file is not in the Parquet format")
	}
	trailer := readAt(r, make([]byte, min(size-int64(len(Magic)), trailerBytes)), max(size-trailerBytes, int64(len(Magic))))
	if len(trailer) < int(trailerBytes) || !bytes.HasSuffix(trailer, []byte(Magic)) {
		return nil, sqlerr.New(sqlerr.BadCopyFileFormat, "the Parquet file is truncated: it has no footer")
	}
	length := int64(binary.LittleEndian.Uint32(trailer))
	end := size - trailerBytes - length
	if end < int64(len(Magic)) || length > maxFooterBytes {
		return nil, damaged("its footer claims %d bytes", length)
	}
	var meta format.FileMetaData
	if unmarshal(readAt(r, make([]byte, length), end), &meta) == 0 {
		return nil, damaged("its footer is cut short")
	}
	f = &File{Size: size, schema: meta.Schema}
	leaves := f.readSchema()
	for _, g := range meta.RowGroups {
		f.addGroup(g, leaves, end)
	}
	if f.Rows != meta.NumRows {
		return nil, damaged("it claims %d rows, and its row groups %d", meta.NumRows, f.Rows)
	}
	return f, nil
}

// addGroup checks that a row group's data lies before end.
func (f *File) addGroup(g format.RowGroup, leaves int, end int64) {
	const maxRows = 1 << 48
	if g.NumRows == 0 {
		return
	}
	if g.NumRows < 0 || g.NumRows > maxRows-f.Rows || len(g.Columns) != leaves {
		panic(damaged("a row group has %d rows and %d columns", g.NumRows, len(g.Columns)))
	}
	for i := range g.Columns {
		c := &g.Columns[i]
		if c.FilePath != "" || c.CryptoMetadata.Value != nil {
			panic(sqlerr.Unsupported("a Parquet column that is encrypted, or stored in another file,"))
		}
		start, size := chunkStart(&c.MetaData), c.MetaData.TotalCompressedSize
		if start < int64(len(Magic)) || size < 0 || size > end-start || c.MetaData.NumValues < g.NumRows {
			panic(damaged("a column lies outside the data, or has too few values"))
		}
	}
	if last := len(f.parts) - 1; last < 0 || f.Rows-f.parts[last].first >= partRows {
		f.parts = append(f.parts, part{from: len(f.groups), first: f.Rows})
	}
	f.groups, f.Rows = append(f.groups, g), f.Rows+g.NumRows
	f.parts[len(f.parts)-1].to = len(f.groups)
}

func chunkStart(c *format.ColumnMetaData) int64 {
	if c.DictionaryPageOffset > 0 && c.DictionaryPageOffset < c.DataPageOffset {
		return c.DictionaryPageOffset
	}
	return c.DataPageOffset
}

// Headings returns the names of the fields.
func (f *File) Headings() []string {
	headings := make([]string, len(f.Fields))
	for i := range f.Fields {
		headings[i] = f.Fields[i].Name
	}
	return headings
}

// Parts returns how many runs of rows the file has that can be read by themselves.
func (f *File) Parts() int { return len(f.parts) }

// appendFooter appends the end of a file that has the given columns and rows.
func appendFooter(dst []byte, columns int, elements []format.SchemaElement, groups []format.RowGroup) ([]byte, error) {
	meta := format.FileMetaData{Version: 1, CreatedBy: "simdsrv", RowGroups: groups}
	meta.Schema = append(append(meta.Schema, groupElement("schema", format.Required, columns)), elements...)
	for _, g := range groups {
		meta.NumRows += g.NumRows
	}
	footer, err := marshal(&meta)
	return append(binary.LittleEndian.AppendUint32(append(dst, footer...), uint32(len(footer))), Magic...), err
}

// Starts reports whether r starts as a Parquet file does. Text may have the same letters, but not the control
// character that follows them, which starts a page's header or the footer.
func Starts(r io.Reader) bool {
	var start [len(Magic) + 1]byte
	_, _ = io.ReadFull(r, start[:]) // what is missing stays zero
	return string(start[:]) == Magic+"\x15" || string(start[:len(Magic)]) == encryptedMagic && start[len(Magic)] < '\t'
}
