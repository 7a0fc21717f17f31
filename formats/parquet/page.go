package parquet

import (
	"hash/crc32"
	"math/bits"

	"github.com/parquet-go/parquet-go/format"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	maxPageBytes = 1 << 30
	// A page's header is looked for in the first of these sizes, and then in ever more.
	usualHeaderBytes = 256
	maxHeaderBytes   = 64 << 20
)

// allocate returns n bytes, and padding, in place of those in a slot. Strings point into their pages, which are
// therefore left to the collector.
func (c *column) allocate(slot *[]byte, n int) buffer {
	if n < 0 || n > maxPageBytes {
		panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "a page of the Parquet file exceeds %d bytes", maxPageBytes))
	}
	if kept := slot != &c.stored && c.field.Type.Elem().Rep() == types.RepString; kept || cap(*slot) < n+padding {
		c.account.Charge(int64(n + padding - cap(*slot)))
		*slot = make([]byte, n+padding)
	}
	return (*slot)[:n]
}

// nextPage reads pages up to one that has values.
func (c *column) nextPage() {
	for c.left == 0 {
		h := c.readHeader()
		size := int64(h.CompressedPageSize)
		if size < 0 || size > c.end-c.offset || h.UncompressedPageSize < 0 || int64(h.UncompressedPageSize) > size*int64(maxGrowth(c.codec)) {
			panic(damaged("a page has an impossible size"))
		}
		stored := buffer(readAt(c.source, c.allocate(&c.stored, int(size)), c.offset))
		if c.offset += size; h.CRC != 0 && crc32.ChecksumIEEE(stored) != uint32(h.CRC) {
			panic(damaged("a page fails its checksum"))
		}
		switch whole := int(h.UncompressedPageSize); {
		case h.Type == format.DictionaryPage && h.DictionaryPageHeader.Valid:
			c.setDictionary(c.expand(&c.entries, stored, whole, c.codec), int(h.DictionaryPageHeader.V.NumValues))
		case h.Type == format.DataPage && h.DataPageHeader.Valid:
			c.startPage(&h.DataPageHeader.V, c.expand(&c.expanded, stored, whole, c.codec))
		case h.Type == format.DataPageV2 && h.DataPageHeaderV2.Valid:
			c.startPageV2(&h.DataPageHeaderV2.V, stored, whole)
		case h.Type != format.IndexPage:
			panic(damaged("a page is of no known kind"))
		}
	}
}

func (c *column) readHeader() (h format.PageHeader) {
	for size := int64(usualHeaderBytes); ; size *= 8 {
		if n := unmarshal(readAt(c.source, c.allocate(&c.stored, int(min(size, c.end-c.offset))), c.offset), &h); n > 0 {
			c.offset += int64(n)
			return h
		}
		if size >= min(c.end-c.offset, maxHeaderBytes) {
			panic(damaged("a column ends before its values do"))
		}
	}
}

func (c *column) expand(slot *[]byte, stored []byte, size int, codec format.CompressionCodec) buffer {
	page := c.allocate(slot, size)
	if size > 0 {
		c.codecs.decompress(codec, page, stored)
	}
	return page
}

func (c *column) setDictionary(data buffer, n int) {
	if data = c.toPlain(data, format.Plain, n); n < 0 || n > len(data) {
		panic(damaged("a dictionary claims %d values", n))
	}
	c.values.setDictionary(&data, n, c.account)
}

// startPage takes a page of the first version, whose levels are compressed with its values.
func (c *column) startPage(h *format.DataPageHeader, data buffer) {
	levels := func(used bool, encoding format.Encoding) []byte {
		switch {
		case !used:
			return nil
		case encoding != format.RLE:
			panic(sqlerr.Unsupported("the Parquet encoding %s of levels", encoding))
		default:
			return data.value(0)
		}
	}
	repetitions := levels(c.field.Type.Array, h.RepetitionLevelEncoding)
	definitions := levels(c.field.present > 0, h.DefinitionLevelEncoding)
	c.start(int(h.NumValues), repetitions, definitions, h.Encoding, data)
}

func (c *column) startPageV2(h *format.DataPageHeaderV2, stored buffer, size int) {
	repetitions, definitions := stored.take(int(h.RepetitionLevelsByteLength)), stored.take(int(h.DefinitionLevelsByteLength))
	codec := c.codec
	if h.IsCompressed.Valid && !h.IsCompressed.V {
		codec = format.Uncompressed
	}
	c.start(int(h.NumValues), repetitions, definitions, h.Encoding, c.expand(&c.expanded, stored, size-len(repetitions)-len(definitions), codec))
}

func (c *column) start(n int, repetitions, definitions []byte, encoding format.Encoding, data buffer) {
	if n < 0 || int64(n) > c.unpaged {
		panic(damaged("a page claims %d values", n))
	}
	c.left, c.unpaged = n, c.unpaged-int64(n)
	c.repetitions.reset(repetitions, 1)
	c.definitions.reset(definitions, bits.Len32(uint32(c.field.present)))
	//nolint:staticcheck // Older writers use the deprecated encoding.
	switch c.isCoded = encoding == format.RLEDictionary || encoding == format.PlainDictionary; {
	case len(data) == 0: // all are NULL
		c.isCoded, c.plain = false, data
	case c.isCoded:
		c.codes.reset(data[1:], int(data[0]))
	default:
		c.plain = c.toPlain(data, encoding, n)
	}
}

func (c *column) free() {
	c.account.Release(int64(cap(c.stored) + cap(c.expanded) + cap(c.entries) + cap(c.spelled)))
	vector.Free(c.account, c.array)
	c.values.free(c.account)
}
