package format

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/vector"
)

// The steps that make a table's list of segments from the one before.
const (
	endOfSteps  = 0
	keepRun     = 1
	editSegment = 2
	newSegment  = 3
)

// Where a new column's dictionary is.
const (
	noDictionary  = 0
	inOldList     = 1
	inNewList     = 2
	newDictionary = 3
)

// rowChange is the difference between two lists of segments.
type rowChange struct {
	old, next []*segment.Segment
	// kept has the index in old of each segment of next, or -1. Those that are not -1 ascend.
	kept []int
	// owners has the index in old of the segment that holds a column, for segments that are not kept.
	owners       map[*segment.Column]int
	dictionaries map[*vector.Dictionary]holder
}

// holder is a column that has a certain dictionary.
type holder struct{ list, segment, ordinal int }

// compareRows returns nil if two versions of a table have the same segments. The first may be nil.
func compareRows(before, after *catalog.Table) *rowChange {
	d := &rowChange{next: after.Segments}
	if before != nil {
		d.old = before.Segments
	}
	if slices.Equal(d.old, d.next) {
		return nil
	}
	d.match()
	d.owners, d.dictionaries = map[*segment.Column]int{}, map[*vector.Dictionary]holder{}
	// A writer takes its dictionaries from the segments that it replaces, or from the first.
	from, first := 0, true
	for _, kept := range append(slices.Clip(d.kept), len(d.old)) {
		for ; from <= kept && from < len(d.old); from++ {
			if from < kept || first {
				d.offer(from)
			}
		}
		first = first && kept < 0
	}
	return d
}

func (d *rowChange) match() {
	d.kept = make([]int, len(d.next))
	same := 0
	for ; same < min(len(d.old), len(d.next)) && d.old[same] == d.next[same]; same++ {
		d.kept[same] = same
	}
	indexes := make(map[*segment.Segment]int, len(d.old)-same)
	for i, s := range d.old[same:] {
		indexes[s] = same + i
	}
	for i, least := same, same; i < len(d.next); i++ {
		d.kept[i] = -1
		if index, ok := indexes[d.next[i]]; ok && index >= least {
			d.kept[i], least = index, index+1
		}
	}
}

// offer lets new segments refer to the columns and dictionaries of an old one.
func (d *rowChange) offer(index int) {
	for ordinal, c := range d.old[index].Columns {
		if d.owners[c] = index; c.Dict != nil {
			d.dictionaries[c.Dict] = holder{inOldList, index, ordinal}
		}
	}
}

// write writes the steps, once. It leaves each block to put.
func (d *rowChange) write(out *coder, put func(Block)) {
	for i := 0; i < len(d.next); {
		if d.kept[i] < 0 {
			d.writeSegment(out, i, put)
			i++
			continue
		}
		run := 1
		for i+run < len(d.next) && d.kept[i+run] == d.kept[i]+run {
			run++
		}
		out.put(keepRun)
		out.put(d.kept[i])
		out.put(run)
		i += run
	}
	out.put(endOfSteps)
}

// base returns the index of the old segment with which s shares a column, or -1.
func (d *rowChange) base(s *segment.Segment) int {
	for _, c := range s.Columns {
		if index, ok := d.owners[c]; ok && d.old[index].Rows == s.Rows {
			return index
		}
	}
	return -1
}

func (d *rowChange) writeSegment(out *coder, index int, put func(Block)) {
	s, base := d.next[index], &segment.Segment{}
	if from := d.base(s); from >= 0 {
		base = d.old[from]
		out.put(editSegment)
		out.put(from)
	} else {
		out.put(newSegment)
		out.put(s.Rows)
	}
	out.putRows(toggled(base.Deleted, s.Deleted), s.Rows)
	out.put(len(s.Columns))
	for ordinal, c := range s.Columns {
		shared := ordinal
		if ordinal >= len(base.Columns) || base.Columns[ordinal] != c {
			shared = slices.Index(base.Columns, c)
		}
		if out.put(shared + 1); shared < 0 {
			d.writeDictionary(out, c.Dict, holder{inNewList, index, ordinal}, put)
			put(Block{column: c, rows: s.Rows})
		}
	}
}

func (d *rowChange) writeDictionary(out *coder, dictionary *vector.Dictionary, user holder, put func(Block)) {
	switch h, known := d.dictionaries[dictionary]; {
	case dictionary == nil:
		out.put(noDictionary)
	case known:
		out.put(h.list)
		out.put(h.segment)
		out.put(h.ordinal)
	default:
		d.dictionaries[dictionary] = user
		out.put(newDictionary)
		put(Block{dictionary: dictionary})
	}
}

// toggled returns the rows that are in just one of two sets, either of which may be nil.
func toggled(a, b vector.Bitmap) vector.Bitmap {
	if a == nil {
		return b
	}
	out := slices.Clone(a)
	for i, word := range b {
		out[i] ^= word
	}
	if !out.Any() {
		return nil
	}
	return out
}

// segmentImage is a segment whose blocks may not have been read yet.
type segmentImage struct {
	rows    int
	deleted vector.Bitmap
	columns []*Reference
}

// rowReader follows the steps of a rowChange.
type rowReader struct {
	*coder
	source    string
	old, next []*segmentImage
}

func (r *rowReader) read() []*segmentImage {
	r.next = make([]*segmentImage, 0, len(r.old)+1)
	for least := 0; ; {
		switch r.get(newSegment) {
		case keepRun:
			from := r.get(len(r.old))
			if to := from + r.get(len(r.old)-from); r.require(from >= least) {
				r.next, least = append(r.next, r.old[from:to]...), to
			}
		case editSegment:
			if from := r.get(len(r.old) - 1); !r.failed {
				r.readSegment(r.old[from])
			}
		case newSegment:
			if rows := r.get(segment.MaxRows); r.require(rows > 0) {
				r.readSegment(&segmentImage{rows: rows})
			}
		default:
			return r.next
		}
	}
}

func (r *rowReader) readSegment(base *segmentImage) {
	s := &segmentImage{rows: base.rows, deleted: toggled(base.deleted, r.getRows(base.rows))}
	r.next = append(r.next, s)
	for n := r.get(len(r.data)); n > 0 && !r.failed; n-- {
		if shared := r.get(len(base.columns)); shared > 0 {
			s.columns = append(s.columns, base.columns[shared-1])
			continue
		}
		dictionary := r.readDictionary()
		column := r.readReference()
		column.block.rows, column.dictionary = s.rows, dictionary
		s.columns = append(s.columns, column)
	}
}

func (r *rowReader) readDictionary() *Reference {
	list := r.old
	switch r.get(newDictionary) {
	case noDictionary:
		return nil
	case newDictionary:
		return r.readReference()
	case inNewList:
		list = r.next
	}
	if index := r.get(len(list) - 1); !r.failed {
		columns := list[index].columns
		if ordinal := r.get(len(columns) - 1); !r.failed {
			return columns[ordinal].dictionary
		}
	}
	return nil
}

func (r *rowReader) readReference() *Reference {
	ref := &Reference{Source: r.source}
	if length := r.get(len(r.data)); length > 0 {
		ref.Inline = slices.Clone(r.take(length))
	} else {
		r.place(&ref.Place)
	}
	return ref
}
