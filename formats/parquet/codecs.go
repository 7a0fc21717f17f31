package parquet

import (
	"bytes"
	"encoding/binary"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// codecs holds one goroutine's decompressors.
type codecs struct {
	zstd *zstd.Decoder
	gzip gzip.Reader
}

// maxGrowth returns how many times its size a page can come to. That exposes most false sizes before they are allocated.
func maxGrowth(codec format.CompressionCodec) int {
	switch codec {
	case format.Uncompressed:
		return 1
	case format.Snappy:
		return 32
	case format.Lz4, format.Lz4Raw, format.Gzip:
		return 1100
	case format.Zstd:
		return 1 << 16
	case format.Brotli:
		return 1 << 21
	default:
		panic(sqlerr.Unsupported("the Parquet compression %s", codec))
	}
}

// decompress fills dst, and never writes more.
func (c *codecs) decompress(codec format.CompressionCodec, dst, src []byte) {
	var n int
	var err error
	switch codec {
	case format.Snappy:
		if n, err = s2.DecodedLen(src); err == nil && n == len(dst) {
			_, err = s2.Decode(dst, src)
		}
	case format.Gzip:
		if err = c.gzip.Reset(bytes.NewReader(src)); err == nil {
			n, err = io.ReadFull(&c.gzip, dst)
		}
	case format.Brotli:
		n, err = io.ReadFull(brotli.NewReader(bytes.NewReader(src)), dst)
	case format.Zstd:
		if c.zstd == nil {
			c.zstd = must(zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)))
		}
		var out []byte
		out, err = c.zstd.DecodeAll(src, dst[:0])
		n = len(out)
	case format.Lz4, format.Lz4Raw:
		if n = len(dst); codec == format.Lz4Raw || !unframeLZ4(dst, src) {
			n, err = lz4.UncompressBlock(src, dst)
		}
	default:
		n = copy(dst, src)
	}
	if err != nil || n != len(dst) {
		panic(damaged("a page does not decompress to its stated size"))
	}
}

// unframeLZ4 reports whether src is blocks that each follow their two sizes, as Hadoop writes them.
func unframeLZ4(dst, src []byte) bool {
	for len(src) >= 8 {
		size, packed := int(binary.BigEndian.Uint32(src)), int(binary.BigEndian.Uint32(src[4:]))
		if src = src[8:]; size > len(dst) || packed > len(src) {
			return false
		}
		if n, err := lz4.UncompressBlock(src[:packed], dst[:size]); err != nil || n != size {
			return false
		}
		dst, src = dst[size:], src[packed:]
	}
	return len(dst)+len(src) == 0
}

func (c *codecs) close() {
	if c.zstd != nil {
		c.zstd.Close()
	}
}
