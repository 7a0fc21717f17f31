package formats

import (
	"encoding/binary"
	"strings"
)

const (
	signature = "PGCOPY\n\xff\r\n\x00"
	// preambleBytes covers the signature, the flags and the length of the extension.
	preambleBytes = len(signature) + 8
	// trailer stands in place of a count of fields after the last tuple.
	trailer  = 0xffff
	withOIDs = 1 << 16
)

// tupleFramer finds the tuples of the binary form. A record is the fields of one, without their count.
type tupleFramer struct {
	width int
	begun bool
	// start is where the current tuple starts.
	start int
}

func (t *tupleFramer) restart(int64) { t.start = 0 }

func (t *tupleFramer) line(record int64) int64 {
	if !t.begun {
		return 0
	}
	return record + 1
}

func (t *tupleFramer) frame(c *chunk, limit int, eof bool) (next int, ended bool, err error) {
	if !t.begun {
		if err := t.begin(c.data, eof); err != nil || !t.begun {
			return 0, false, err
		}
	}
	for len(c.records) < limit {
		rest := c.data[t.start:]
		if len(rest) < 2 {
			return t.start, eof, nil
		}
		switch fields := binary.BigEndian.Uint16(rest); {
		case fields == trailer && len(rest) > 2:
			return 0, false, malformed("received copy data after EOF marker")
		case fields == trailer:
			return t.start, eof, nil
		case int(fields) != t.width:
			return 0, false, malformed("row field count is %d, expected %d", int16(fields), t.width)
		}
		size, whole := t.measure(rest)
		if size > maxRecordBytes {
			return 0, false, errRecordTooLong()
		}
		if !whole && !eof {
			break
		}
		// A broken tuple becomes the last record, so that its reader can name the column.
		size = min(size, len(rest))
		c.records = append(c.records, span{uint32(t.start + 2), uint32(t.start + size)})
		t.start += size
	}
	return t.start, false, nil
}

// measure returns the size of the tuple that data starts with, as far as it is known, and whether data has it all.
func (t *tupleFramer) measure(data []byte) (size int, whole bool) {
	size = 2
	for range t.width {
		if size += 4; size > len(data) {
			return size, false
		}
		length := int32(binary.BigEndian.Uint32(data[size-4:]))
		if length < -1 {
			break
		}
		size += int(max(length, 0))
	}
	return size, size <= len(data)
}

// begin passes the preamble, once data has all of it.
func (t *tupleFramer) begin(data []byte, eof bool) error {
	switch {
	case len(data) < preambleBytes && !eof:
		return nil
	case !strings.HasPrefix(view(data), signature):
		return malformed("COPY file signature not recognized")
	case len(data) < preambleBytes-4:
		return malformed("invalid COPY file header (missing flags)")
	}
	switch flags := binary.BigEndian.Uint32(data[len(signature):]); {
	case flags&withOIDs != 0:
		return malformed("invalid COPY file header (WITH OIDS)")
	case flags>>16 != 0:
		return malformed("unrecognized critical flags in COPY file header")
	case len(data) < preambleBytes || data[preambleBytes-4] >= 0x80:
		return malformed("invalid COPY file header (missing length)")
	}
	if size := preambleBytes + int(binary.BigEndian.Uint32(data[preambleBytes-4:])); size <= len(data) {
		t.begun, t.start = true, size
	} else if eof {
		return malformed("invalid COPY file header (wrong length)")
	}
	return nil
}

// cutField returns the first field of a tuple, which is nil for a NULL, and the others.
func cutField(tuple []byte) (field, rest []byte, err error) {
	if len(tuple) >= 4 {
		switch length := int(int32(binary.BigEndian.Uint32(tuple))); {
		case length == -1:
			return nil, tuple[4:], nil
		case length < 0:
			return nil, nil, malformed("invalid field size")
		case 4+length <= len(tuple):
			return tuple[4 : 4+length], tuple[4+length:], nil
		}
	}
	return nil, nil, malformed("unexpected EOF in COPY data")
}
