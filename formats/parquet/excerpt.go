package parquet

import (
	"bytes"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/format"
)

// Excerpt is a Parquet file that holds some rows and columns of another.
type Excerpt struct {
	io.Reader
	// First is the number of rows before its own.
	First int64
}

// Excerpts cuts the file into files of at least one row group, and otherwise about so many bytes. They have the
// given fields, which have no Refusal, under new names. Nothing is decoded.
func (f *File) Excerpts(source io.ReaderAt, fields []int, names []string, size int64) iter.Seq2[Excerpt, error] {
	var elements []format.SchemaElement
	for i, field := range fields {
		renamed := slices.Clone(f.Fields[field].elements)
		renamed[0].Name = names[i]
		elements = append(elements, renamed...)
	}
	return func(yield func(Excerpt, error) bool) {
		for rest, first := f.groups, int64(0); len(rest) > 0; {
			pieces, offset, rows := []io.Reader{strings.NewReader(Magic)}, int64(len(Magic)), int64(0)
			var groups []format.RowGroup
			for ; len(rest) > 0 && (groups == nil || offset < size); rest = rest[1:] {
				g := format.RowGroup{NumRows: rest[0].NumRows}
				for _, field := range fields {
					c := &rest[0].Columns[f.Fields[field].leaf].MetaData
					pieces = append(pieces, io.NewSectionReader(source, chunkStart(c), c.TotalCompressedSize))
					g.Columns = append(g.Columns, format.ColumnChunk{MetaData: format.ColumnMetaData{
						Type: c.Type, Encoding: c.Encoding, PathInSchema: c.PathInSchema, Codec: c.Codec, NumValues: c.NumValues,
						TotalUncompressedSize: c.TotalUncompressedSize, TotalCompressedSize: c.TotalCompressedSize, DataPageOffset: offset,
					}})
					offset += c.TotalCompressedSize
				}
				groups, rows = append(groups, g), rows+g.NumRows
			}
			footer, err := appendFooter(nil, len(fields), elements, groups)
			if !yield(Excerpt{io.MultiReader(append(pieces, bytes.NewReader(footer))...), first}, err) {
				return
			}
			first += rows
		}
	}
}
