// Package journal keeps records in a file, one after another, so that a reader can tell an end that a crash has torn
// from damage. It knows nothing of what the records say.
//
// Each record follows a mark, whose checksum holds only at that place in that file. A mark is written only once all
// before it is synced. So a fault with a mark anywhere after it is damage, and any other is a torn end. The last
// record is followed by a mark of length zero, which the next record overwrites.
package journal

import (
	"crypto/rand"
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/simdsrv/simdsrv/storage/disk"
)

const (
	magic      = "simdsrv\n"
	headerSize = 40
	markSize   = 24
)

// Header is what a journal starts with.
type Header struct {
	// Number and Previous place it in a series: Previous is the End of the one before.
	Number   uint64
	Previous int64
	// salt keeps the bytes of another file, or of a user's values, from passing for a mark.
	salt uint64
}

func (h Header) append(dst []byte) []byte {
	dst = append(dst, magic...)
	for _, x := range [...]uint64{h.Number, uint64(h.Previous), h.salt} {
		dst = binary.LittleEndian.AppendUint64(dst, x)
	}
	return binary.LittleEndian.AppendUint64(dst, xxh3.Hash(dst[len(dst)-(headerSize-8):]))
}

// appendRecord appends a record, with its mark, for the given place in the file.
func (h Header) appendRecord(dst, record []byte, offset int64) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, uint64(len(record)))
	dst = binary.LittleEndian.AppendUint64(dst, xxh3.Hash(record))
	dst = binary.LittleEndian.AppendUint64(dst, h.markSum(dst[len(dst)-(markSize-8):], offset))
	return append(dst, record...)
}

func (h Header) markSum(mark []byte, offset int64) uint64 {
	return xxh3.HashSeed(mark[:markSize-8], h.salt+uint64(offset))
}

// State is what a writer needs to know of a journal.
type State struct {
	Header
	// End is the offset past the last record.
	End int64
}

// Bytes returns the size of the records, with their marks.
func (s State) Bytes() int64 { return s.End - headerSize }

// New returns the contents of a new journal with the given records, none of which is empty.
func New(h Header, records ...[]byte) ([]byte, State) {
	var salt [8]byte
	rand.Read(salt[:])
	h.salt = binary.LittleEndian.Uint64(salt[:])
	data := h.append(nil)
	for _, record := range records {
		data = h.appendRecord(data, record, int64(len(data)))
	}
	end := int64(len(data))
	return h.appendRecord(data, nil, end), State{h, end}
}

// Writer adds records to a journal.
type Writer struct {
	State
	File disk.File
}

// Append adds a record, which is not empty, and syncs it. After an error the record may or may not be there, and
// Rewind has to succeed before the next Append.
func (w *Writer) Append(record []byte) error {
	data := w.appendRecord(make([]byte, 0, markSize+len(record)), record, w.End)
	if _, err := w.File.WriteAt(data, w.End); err != nil {
		return err
	}
	if err := w.File.Sync(); err != nil {
		return err
	}
	w.End += int64(len(data))
	w.markEnd()
	return nil
}

// Rewind removes for good whatever follows the last record.
func (w *Writer) Rewind() error {
	if err := w.File.Truncate(w.End); err != nil {
		return err
	}
	if err := w.File.Sync(); err != nil {
		return err
	}
	w.markEnd()
	return nil
}

// markEnd lets a reader see that damage to the last record is no torn end. No record depends on it.
func (w *Writer) markEnd() { _, _ = w.File.WriteAt(w.appendRecord(nil, nil, w.End), w.End) }
