package parquet

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

func marshal(v any) ([]byte, error) { return thrift.Marshal(new(thrift.CompactProtocol), v) }

// unmarshal decodes the structure that data starts with and returns its size, or 0 if data is too short for it.
func unmarshal(data []byte, into any) int {
	m := measure{rest: data}
	if m.structure(0); m.short {
		return 0
	}
	size := len(data) - len(m.rest)
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), data[:size], into); err != nil {
		panic(damaged("%v", err))
	}
	return size
}

// measure passes over Thrift's compact protocol. It bounds the depth, which the decoder does not.
type measure struct {
	rest  []byte
	short bool
}

const maxThriftDepth = 32

func (m *measure) skip(n uint64) {
	if n > uint64(len(m.rest)) {
		n, m.short = uint64(len(m.rest)), true
	}
	m.rest = m.rest[n:]
}

func (m *measure) byte() (b byte) {
	if len(m.rest) > 0 {
		b = m.rest[0]
	}
	m.skip(1)
	return b
}

func (m *measure) varint() uint64 {
	x, n := binary.Uvarint(m.rest)
	if n < 0 {
		panic(damaged("its metadata has a number that is too long"))
	}
	m.rest, m.short = m.rest[n:], m.short || n == 0
	return x
}

func (m *measure) structure(depth int) {
	for header := m.byte(); header != 0 && !m.short; header = m.byte() {
		if header>>4 == 0 {
			m.varint() // the number of the field
		}
		if t := thrift.Type(header & 15); t != thrift.TRUE && t != thrift.FALSE {
			m.value(t, depth)
		}
	}
}

func (m *measure) value(t thrift.Type, depth int) {
	if depth > maxThriftDepth {
		panic(damaged("its metadata is nested too deeply"))
	}
	switch t {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		m.skip(1)
	case thrift.I16, thrift.I32, thrift.I64:
		m.varint()
	case thrift.DOUBLE:
		m.skip(8)
	case thrift.BINARY:
		m.skip(m.varint())
	case thrift.STRUCT:
		m.structure(depth + 1)
	case thrift.LIST:
		header := m.byte()
		n := uint64(header >> 4)
		if n == 15 {
			n = m.varint()
		}
		for ; n > 0 && !m.short; n-- {
			m.value(thrift.Type(header&15), depth+1)
		}
	default:
		panic(damaged("its metadata has a value of the unknown type %d", t))
	}
}
