package journal

import (
	"bytes"
	"errors"
	"slices"
	"testing"
)

func readAll(data []byte) (records [][]byte, state State, err error) {
	state, err = Read(bytes.NewReader(data), int64(len(data)), func(record []byte) error {
		records = append(records, bytes.Clone(record))
		return nil
	})
	return records, state, err
}

// FuzzRead overwrites a part of a journal and cuts its end off. The reader never invents a record, and leaves one out
// in silence only if nothing whole follows it.
func FuzzRead(f *testing.F) {
	const text = "first,the second,3"
	for at := uint(0); at < 160; at += 7 {
		f.Add([]byte(text), at, []byte("?"), uint(0))
		f.Add([]byte(text), uint(0), []byte{}, at)
		f.Add([]byte(text), at, make([]byte, 30), uint(markSize))
	}
	f.Fuzz(func(t *testing.T, text []byte, at uint, patch []byte, cut uint) {
		records := bytes.FieldsFunc(text, func(r rune) bool { return r == ',' })
		sound, _ := New(Header{Number: 7}, records...)
		data := bytes.Clone(sound)
		copy(data[at%uint(len(data)):], patch)
		data = data[:len(data)-int(cut%uint(len(data)))]
		intact := func(from, n int) bool {
			return from+n <= len(data) && bytes.Equal(data[from:from+n], sound[from:from+n])
		}

		whole, end, faulty, damaged := 0, headerSize, false, !intact(0, headerSize)
		offset := headerSize
		for _, record := range append(slices.Clip(records), nil) {
			damaged = damaged || faulty && intact(offset, markSize)
			faulty = faulty || !intact(offset, markSize+len(record))
			if offset += markSize + len(record); !faulty && record != nil {
				whole, end = whole+1, offset
			}
		}
		got, state, err := readAll(data)
		if damaged != errors.Is(err, ErrDamaged) || !damaged && err != nil {
			t.Fatalf("got %v, want damage: %v", err, damaged)
		}
		if !damaged && (!slices.EqualFunc(got, records[:whole], bytes.Equal) || state.End != int64(end)) {
			t.Fatalf("got %q up to byte %d, want %q up to %d", got, state.End, records[:whole], end)
		}
	})
}

// A user may well store a copy of a log in a table.
func TestMarksWithinATornRecordAreNoDamage(t *testing.T) {
	inner, _ := New(Header{Number: 1}, []byte("a"), []byte("b"))
	data, state := New(Header{Number: 1}, []byte("kept"), inner)
	if records, _, err := readAll(data[:state.End-1]); err != nil || len(records) != 1 {
		t.Errorf("got %q, %v", records, err)
	}
}
