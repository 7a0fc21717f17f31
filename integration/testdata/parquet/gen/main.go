// Command gen writes the Parquet files in the folder above, with DuckDB and with Apache Arrow. Run it from here.
// parquet_test.go in integration computes the same values in SQL.
package main

import (
	"database/sql"
	"encoding/binary"
	"fmt"
	"os"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
	_ "github.com/duckdb/duckdb-go/v2"
)

const rows = 1100 // more than a batch

const duckRows = `SELECT i::INTEGER AS i, i % 3 = 0 AS flag, (i % 200 - 100)::TINYINT AS tiny, (i % 7 * 9000)::USMALLINT AS word,
	(4294967295 - i % 5)::UINTEGER AS unsigned, (18446744073709551615 - i % 5)::UBIGINT AS huge,
	(i % 9 / 4)::FLOAT AS single, (i / 8)::DOUBLE AS double,
	(i % 50 * -1.25)::DECIMAL(9,2) AS small, (i * 0.001)::DECIMAL(18,3) AS medium, (i % 9 * 0.5 - 1000000000000000000000000)::DECIMAL(38,1) AS wide,
	CASE WHEN i % 5 > 0 THEN 'é' || i % 11 END AS "Repeating Text", 'row ' || i AS unique_text, encode('b' || i % 4) AS bytes,
	DATE '1969-12-25' + (i % 20)::INTEGER AS day, TIME '10:00:00' + to_microseconds(i % 20) AS clock,
	(TIMESTAMP '2024-02-29' + to_seconds(i % 20))::TIMESTAMP_S AS seconds,
	(TIMESTAMP '2024-02-29' + to_milliseconds(i % 20))::TIMESTAMP_MS AS millis,
	TIMESTAMP '1960-02-29' + to_microseconds(i % 20) AS micros, make_timestamp_ns(i % 20 * 1000 - 9500) AS nanos,
	'2024-06-01 12:00:00+02'::TIMESTAMPTZ AS zoned, to_months(i % 3) + to_days(2) + to_milliseconds(5) AS span,
	('00000000-0000-4000-8000-00000000000' || i % 10)::UUID AS id,
	CASE i % 4 WHEN 0 THEN NULL WHEN 1 THEN [] ELSE [i % 7, NULL, 3] END::INTEGER[] AS numbers, ['a', 'b' || i % 3] AS words
	FROM range`

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func main() {
	db := must(sql.Open("duckdb", ""))
	query := fmt.Sprint(duckRows, "(", rows, ") t(i)")
	for name, options := range map[string]string{
		"snappy": "COMPRESSION snappy", "gzip": "COMPRESSION gzip", "zstd_v2": "COMPRESSION zstd, PARQUET_VERSION V2",
		"brotli_v2": "COMPRESSION brotli, PARQUET_VERSION V2", "lz4": "COMPRESSION lz4_raw",
	} {
		must(db.Exec(fmt.Sprintf("COPY (%s) TO '../duckdb_%s.parquet' (%s)", query, name, options)))
	}
	must(db.Exec("COPY (SELECT 1 AS plain, {'a': 1} AS record, MAP {1: 2} AS pairs, [[1]] AS matrix, 2 AS last) TO '../nested.parquet'"))

	writeArrow("v1", parquet.WithCompression(compress.Codecs.Snappy))
	writeArrow("v2", parquet.WithDataPageVersion(parquet.DataPageV2), parquet.WithCompression(compress.Codecs.Zstd),
		parquet.WithDictionaryPageSizeLimit(256)) // so that dictionaries give way to plain pages
	writeArrow("delta", parquet.WithDataPageVersion(parquet.DataPageV2), parquet.WithDictionaryDefault(false),
		parquet.WithEncodingFor("i", parquet.Encodings.DeltaBinaryPacked), parquet.WithEncodingFor("name", parquet.Encodings.DeltaByteArray),
		parquet.WithEncodingFor("ratio", parquet.Encodings.ByteStreamSplit), parquet.WithEncodingFor("flag", parquet.Encodings.RLE))
}

// writeArrow writes small pages in two row groups. The columns legacy, price and tags are as Spark has them.
func writeArrow(name string, options ...parquet.WriterProperty) {
	optional, required := parquet.Repetitions.Optional, parquet.Repetitions.Required
	leaf := func(name string, r parquet.Repetition, l schema.LogicalType, t parquet.Type, size int) schema.Node {
		return must(schema.NewPrimitiveNodeLogical(name, r, l, t, size, -1))
	}
	list := must(schema.NewGroupNode("list", parquet.Repetitions.Repeated, schema.FieldList{leaf("element", optional, nil, parquet.Types.Int64, -1)}, -1))
	root := must(schema.NewGroupNode("schema", required, schema.FieldList{
		leaf("i", required, nil, parquet.Types.Int64, -1),
		leaf("name", optional, schema.StringLogicalType{}, parquet.Types.ByteArray, -1),
		leaf("ratio", required, nil, parquet.Types.Double, -1),
		leaf("flag", required, nil, parquet.Types.Boolean, -1),
		leaf("legacy", required, nil, parquet.Types.Int96, -1),
		leaf("price", required, schema.NewDecimalLogicalType(11, 2), parquet.Types.FixedLenByteArray, 5),
		must(schema.NewGroupNodeLogical("tags", optional, schema.FieldList{list}, schema.NewListLogicalType(), -1)),
	}, -1))
	options = append(options, parquet.WithDataPageSize(512), parquet.WithBatchSize(100))
	w := file.NewParquetWriter(must(os.Create("../arrow_"+name+".parquet")), root, file.WithWriterProps(parquet.NewWriterProperties(options...)))
	for _, span := range [][2]int64{{0, 30}, {30, rows}} {
		var (
			ids, tags                     []int64
			names                         []parquet.ByteArray
			ratios                        []float64
			flags                         []bool
			times                         []parquet.Int96
			prices                        []parquet.FixedLenByteArray
			named, tagLevels, tagsRepeats []int16
		)
		for i := span[0]; i < span[1]; i++ {
			ids, ratios, flags = append(ids, i), append(ratios, float64(i%16)/8), append(flags, i%3 == 0)
			if named = append(named, int16(min(i%5, 1))); i%5 > 0 {
				names = append(names, parquet.ByteArray(fmt.Sprint("name ", i/3)))
			}
			var t parquet.Int96
			binary.LittleEndian.PutUint64(t[:], uint64(i%10)*1_000_001_000)
			binary.LittleEndian.PutUint32(t[8:], uint32(2440588-i%4))
			times, prices = append(times, t), append(prices, binary.BigEndian.AppendUint64(nil, uint64(i%40-20))[3:])
			if i%4 < 2 {
				tagLevels, tagsRepeats = append(tagLevels, int16(i%4)), append(tagsRepeats, 0)
			} else {
				tags, tagLevels, tagsRepeats = append(tags, i%6, 7), append(tagLevels, 3, 2, 3), append(tagsRepeats, 0, 1, 1)
			}
		}
		group := w.AppendRowGroup()
		must(must(group.NextColumn()).(*file.Int64ColumnChunkWriter).WriteBatch(ids, nil, nil))
		must(must(group.NextColumn()).(*file.ByteArrayColumnChunkWriter).WriteBatch(names, named, nil))
		must(must(group.NextColumn()).(*file.Float64ColumnChunkWriter).WriteBatch(ratios, nil, nil))
		must(must(group.NextColumn()).(*file.BooleanColumnChunkWriter).WriteBatch(flags, nil, nil))
		must(must(group.NextColumn()).(*file.Int96ColumnChunkWriter).WriteBatch(times, nil, nil))
		must(must(group.NextColumn()).(*file.FixedLenByteArrayColumnChunkWriter).WriteBatch(prices, nil, nil))
		must(must(group.NextColumn()).(*file.Int64ColumnChunkWriter).WriteBatch(tags, tagLevels, tagsRepeats))
		must(0, group.Close())
	}
	must(0, w.Close())
}
