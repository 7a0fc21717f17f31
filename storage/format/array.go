package format

import (
	"encoding/binary"
	"slices"
	"unsafe"
)

// array codes n numbers of a fixed width, little-endian. That is how the CPU has them, so it is one copy.
func array[T uint8 | uint16 | uint32 | uint64 | int64 | float64](c *coder, p *[]T, n int) {
	width := int(unsafe.Sizeof(T(0)))
	if !c.reading {
		c.data = append(c.data, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*p))), n*width)...)
		reorder(c.data[len(c.data)-n*width:], width)
	} else if data := c.take(n * width); !c.failed {
		*p = make([]T, n)
		memory := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*p))), n*width)
		copy(memory, data)
		reorder(memory, width)
	}
}

// reorder changes numbers between the CPU's byte order and the format's.
func reorder(data []byte, width int) {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		for number := range slices.Chunk(data, width) {
			slices.Reverse(number)
		}
	}
}
