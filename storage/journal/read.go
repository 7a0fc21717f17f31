package journal

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/zeebo/xxh3"
)

// ErrDamaged is the error for a journal that no crash could have left as it is.
var ErrDamaged = errors.New("damaged")

// ReadHeader reads the start of a journal.
func ReadHeader(file io.ReaderAt) (Header, error) {
	var data [headerSize]byte
	if _, err := file.ReadAt(data[:], 0); err != nil && !errors.Is(err, io.EOF) {
		return Header{}, err
	}
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(data[8*i:]) }
	h := Header{Number: word(1), Previous: int64(word(2)), salt: word(3)}
	if !bytes.Equal(h.append(nil), data[:]) {
		return Header{}, fmt.Errorf("%w: its header fails its checksum", ErrDamaged)
	}
	return h, nil
}

// Read passes each record of a journal of the given size to visit, which must not keep it. It stops at a torn end.
func Read(file io.ReaderAt, size int64, visit func(record []byte) error) (State, error) {
	header, err := ReadHeader(file)
	if err != nil {
		return State{}, err
	}
	r := reader{State: State{header, headerSize}, size: size}
	r.in = bufio.NewReaderSize(io.NewSectionReader(file, r.End, size-r.End), 64<<10)
	for {
		record, err := r.next()
		if err != nil {
			return State{}, err
		}
		if record == nil {
			break
		}
		if err := visit(record); err != nil {
			return State{}, fmt.Errorf("the record at byte %d: %w", r.End, err)
		}
		r.End += markSize + int64(len(record))
	}
	r.in.Reset(io.NewSectionReader(file, r.End+1, max(size-r.End-1, 0)))
	return r.State, r.checkTorn()
}

type reader struct {
	State
	in     *bufio.Reader
	size   int64
	record []byte
}

func (r *reader) isMark(mark []byte, offset int64) bool {
	return binary.LittleEndian.Uint64(mark[markSize-8:]) == r.markSum(mark, offset)
}

// next returns the record at End, or nil if no whole one is there.
func (r *reader) next() ([]byte, error) {
	room := r.size - r.End - markSize
	if room <= 0 {
		return nil, nil
	}
	var mark [markSize]byte
	if _, err := io.ReadFull(r.in, mark[:]); err != nil {
		return nil, err
	}
	length := binary.LittleEndian.Uint64(mark[:])
	if !r.isMark(mark[:], r.End) || length == 0 || length > uint64(room) {
		return nil, nil
	}
	r.record = slices.Grow(r.record[:0], int(length))[:length]
	if _, err := io.ReadFull(r.in, r.record); err != nil || xxh3.Hash(r.record) != binary.LittleEndian.Uint64(mark[8:]) {
		return nil, err
	}
	return r.record, nil
}

// checkTorn fails if a mark follows the first byte past End, where the input stands.
func (r *reader) checkTorn() error {
	for offset := r.End + 1; offset+markSize <= r.size; offset++ {
		mark, err := r.in.Peek(markSize)
		if err != nil {
			return err
		}
		if r.isMark(mark, offset) {
			return fmt.Errorf("%w: the record at byte %d fails its checksum", ErrDamaged, r.End)
		}
		_, _ = r.in.Discard(1) // Peek has buffered it
	}
	return nil
}
