package parquet

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/bitpack"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// A row group ends at two segments' worth of rows, or once its strings have groupBytes.
	groupRows  = 128 << 10
	groupBytes = 64 << 20
	pageBytes  = 1 << 20
)

// Output writes the data of a COPY TO, as formats.Output does: plain pages, compressed with zstd.
type Output struct {
	columns []*target
	rows    *vector.Buffer
	// bytes counts those of the strings in rows, and written those of the file.
	bytes, written int64
	groups         []format.RowGroup
	zstd           *zstd.Encoder

	// The page in hand has levels and values, which are joined in page and compressed into packed.
	repetitions, definitions []int32
	values, page, packed     []byte
}

// NewOutput returns a writer of rows with the given columns.
func NewOutput(names []string, columns []types.Type, style *types.Style, account *vector.Account) (*Output, error) {
	if len(names) == 0 {
		return nil, sqlerr.Unsupported("a Parquet file without columns")
	}
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	o := &Output{rows: vector.NewBuffer(account, len(columns)), zstd: encoder}
	for i, t := range columns {
		if slices.Contains(names[:i], names[i]) {
			return nil, sqlerr.New(sqlerr.DuplicateColumn, `column "%s" specified more than once`, names[i])
		}
		o.columns = append(o.columns, &target{name: names[i], t: t, style: style})
	}
	return o, err
}

// Begin writes what precedes the rows.
func (o *Output) Begin(emit func([]byte) error) error { return o.put(emit, []byte(Magic)) }

func (o *Output) put(emit func([]byte) error, data []byte) error {
	o.written += int64(len(data))
	return emit(data)
}

// Write takes a batch that has the output's columns.
func (o *Output) Write(batch *vector.Batch, emit func([]byte) error) (err error) {
	defer sqlerr.Recover(&err)
	o.rows.Append(batch)
	for i := range o.columns {
		for _, s := range batch.Col(i).Strs {
			o.bytes += int64(len(s))
		}
	}
	if o.rows.N < groupRows && o.bytes < groupBytes {
		return nil
	}
	return o.writeGroup(emit)
}

// End writes the last rows, and the footer.
func (o *Output) End(emit func([]byte) error) (err error) {
	defer sqlerr.Recover(&err)
	if err := o.writeGroup(emit); err != nil {
		return err
	}
	var elements []format.SchemaElement
	for _, c := range o.columns {
		elements = append(elements, c.elements...)
	}
	footer, err := appendFooter(nil, len(o.columns), elements, o.groups)
	if err != nil {
		return err
	}
	return o.put(emit, footer)
}

func (o *Output) writeGroup(emit func([]byte) error) error {
	for i, c := range o.columns {
		if c.elements == nil {
			c.choose(&o.rows.Columns[i].Vector)
		}
	}
	if o.rows.N == 0 {
		return nil
	}
	g := format.RowGroup{NumRows: int64(o.rows.N)}
	for i, c := range o.columns {
		chunk := format.ColumnMetaData{
			Type: c.physical(), Encoding: []format.Encoding{format.Plain, format.RLE}, Codec: format.Zstd, DataPageOffset: o.written,
		}
		for _, e := range c.elements {
			chunk.PathInSchema = append(chunk.PathInSchema, e.Name)
		}
		for row := range o.rows.N {
			if o.add(c, o.rows.Columns[i].Value(c.t, row)); len(o.values)+len(o.definitions) >= pageBytes || row == o.rows.N-1 {
				if err := o.writePage(c, &chunk, emit); err != nil {
					return err
				}
			}
		}
		g.Columns, g.TotalByteSize = append(g.Columns, format.ColumnChunk{MetaData: chunk}), g.TotalByteSize+chunk.TotalUncompressedSize
	}
	o.rows.Clear()
	o.groups, o.bytes = append(o.groups, g), 0
	return nil
}

// The definition levels of a list. That of a scalar is 1.
const (
	emptyList = 1 + iota
	nullElement
	presentElement
)

func (o *Output) add(c *target, v types.Value) {
	entry := func(repetition, definition int32) {
		o.repetitions, o.definitions = append(o.repetitions, repetition), append(o.definitions, definition)
	}
	switch {
	case v.Null:
		entry(0, 0)
	case !c.t.Array:
		entry(0, 1)
		o.values = c.encode(o.values, v)
	case v.Str == "":
		entry(0, emptyList)
	default:
		var repetition int32
		for element := range types.Elements(c.t.Elem(), v.Str) {
			if element.Null {
				entry(repetition, nullElement)
			} else {
				entry(repetition, presentElement)
				o.values = c.encode(o.values, element)
			}
			repetition = 1
		}
	}
}

func (o *Output) writePage(c *target, chunk *format.ColumnMetaData, emit func([]byte) error) error {
	if o.page = o.page[:0]; c.t.Array {
		o.page = appendLevels(appendLevels(o.page, o.repetitions, 1), o.definitions, presentElement)
	} else {
		o.page = appendLevels(o.page, o.definitions, 1)
	}
	if c.physical() == format.Boolean {
		for eight := range slices.Chunk(o.values, 8) {
			var packed byte
			for i, b := range eight {
				packed |= b << i
			}
			o.page = append(o.page, packed)
		}
	} else if o.page = append(o.page, o.values...); len(o.page) > maxPageBytes {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, `a value of column "%s" is too large for Parquet`, c.name)
	}
	o.packed = o.zstd.EncodeAll(o.page, o.packed[:0])
	header, err := marshal(&format.PageHeader{
		Type: format.DataPage, UncompressedPageSize: int32(len(o.page)), CompressedPageSize: int32(len(o.packed)), CRC: int32(crc32.ChecksumIEEE(o.packed)),
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues: int32(len(o.definitions)), Encoding: format.Plain, DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
			Statistics: format.Statistics{NullCount: c.countNulls(o.definitions)},
		}),
	})
	if err != nil {
		return err
	}
	chunk.NumValues += int64(len(o.definitions))
	chunk.Statistics.NullCount += c.countNulls(o.definitions)
	chunk.TotalUncompressedSize += int64(len(header) + len(o.page))
	chunk.TotalCompressedSize += int64(len(header) + len(o.packed))
	o.repetitions, o.definitions, o.values = o.repetitions[:0], o.definitions[:0], o.values[:0]
	return o.put(emit, append(header, o.packed...))
}

// appendLevels appends one run, after its size.
func appendLevels(dst []byte, levels []int32, highest uint32) []byte {
	start := len(dst)
	dst = append(dst, 0, 0, 0, 0)
	if slices.Min(levels) == slices.Max(levels) {
		dst = append(binary.AppendUvarint(dst, uint64(len(levels))<<1), byte(levels[0]))
	} else {
		width, eights := bits.Len32(highest), (len(levels)+7)/8
		packed := make([]byte, eights*width+padding)
		bitpack.Pack(packed, levels, uint(width))
		dst = append(binary.AppendUvarint(dst, uint64(eights)<<1|1), packed[:eights*width]...)
	}
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst
}
