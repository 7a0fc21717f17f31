package format

import (
	"encoding/binary"
	"math"
	"slices"
	"weak"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Block is the unit in which rows are stored: one column of a segment, or a dictionary. It is written once.
type Block struct {
	column     *segment.Column
	rows       int
	dictionary *vector.Dictionary
}

// Key identifies a block without keeping it in memory.
type Key struct {
	column     weak.Pointer[segment.Column]
	dictionary weak.Pointer[vector.Dictionary]
}

// Key returns the block's identity.
func (b Block) Key() Key { return Key{weak.Make(b.column), weak.Make(b.dictionary)} }

// Place is where in which data file a block is, with its checksum. No file has the number zero.
type Place struct {
	File           uint64
	Offset, Length int64
	Sum            uint64
}

func (c *coder) place(p *Place) {
	unsigned(c, &p.File)
	unsigned(c, &p.Offset)
	unsigned(c, &p.Length)
	if !c.reading {
		c.data = binary.LittleEndian.AppendUint64(c.data, p.Sum)
	} else if sum := c.take(8); c.require(p.File != 0) {
		p.Sum = binary.LittleEndian.Uint64(sum)
	}
}

// Size returns roughly how many bytes Append adds.
func (b Block) Size() int64 {
	if b.column != nil {
		return b.column.Bytes()
	}
	return b.dictionary.Bytes()
}

// Append appends the block's bytes.
func (b Block) Append(dst []byte) []byte {
	c := &coder{data: slices.Grow(dst, int(b.Size()))}
	if b.column != nil {
		c.values(new(b.column.Stored()), b.rows)
		return c.data
	}
	c.put(len(b.dictionary.Values))
	for _, entry := range b.dictionary.Values {
		c.put(len(entry))
	}
	for _, entry := range b.dictionary.Values {
		c.data = append(c.data, entry...)
	}
	return c.data
}

func readDictionary(data []byte) (*vector.Dictionary, error) {
	c := reading(data)
	lengths, total := make([]int, c.get(len(data))), 0
	for i := range lengths {
		lengths[i] = c.get(len(data))
		total += lengths[i]
	}
	text := string(c.take(total))
	c.require(len(lengths) > 0)
	if err := c.finish(); err != nil {
		return nil, err
	}
	entries := make([]string, len(lengths))
	for i, length := range lengths {
		entries[i], text = text[:length], text[length:]
	}
	return &vector.Dictionary{Values: entries}, nil
}

func readColumn(data []byte, rows int, dictionary *vector.Dictionary) (*segment.Column, error) {
	c, stored := reading(data), segment.Stored{Column: segment.Column{Dict: dictionary}}
	c.values(&stored, rows)
	c.require(!c.failed && stored.Valid())
	if err := c.finish(); err != nil {
		return nil, err
	}
	return stored.Restore(), nil
}

// The forms of a column.
const (
	form8       = 0
	form16      = 1
	form32      = 2
	form64      = 3
	formFloat   = 4
	formDecimal = 5
	formText    = 6
)

func formOf(c *segment.Column) int {
	switch {
	case c.U8 != nil:
		return form8
	case c.U16 != nil:
		return form16
	case c.U32 != nil:
		return form32
	case c.Ints != nil:
		return form64
	case c.Floats != nil:
		return formFloat
	case c.Decs != nil:
		return formDecimal
	default:
		return formText
	}
}

func (c *coder) values(s *segment.Stored, rows int) {
	form, sketched := formOf(&s.Column), s.Sketch != nil
	unsigned(c, &form)
	c.flags(&s.Sorted, &s.Strict, &s.PackedCodes, &sketched)
	signed(c, &s.Scale)
	signed(c, &s.Base)
	signed(c, &s.Min)
	signed(c, &s.Max)
	if c.reading {
		s.Nulls = c.getRows(rows)
	} else {
		c.putRows(s.Nulls, rows)
	}
	if sketched {
		array(c, &s.Sketch, sketchBytes)
	}
	switch form {
	case form8:
		array(c, &s.U8, rows)
	case form16:
		array(c, &s.U16, rows)
	case form32:
		array(c, &s.U32, rows)
	case form64:
		array(c, &s.Ints, rows)
	case formFloat:
		array(c, &s.Floats, rows)
	case formDecimal:
		list(c, &s.Decs, c.decimal)
		c.require(len(s.Decs) == rows)
	case formText:
		array(c, &s.Offsets, rows+1)
		c.text(&s.Slab)
	default:
		c.require(false)
	}
}

const sketchBytes = 4096

// decimal codes the scale plus one and the coefficient or, if that passes 64 bits, a zero and the text.
func (c *coder) decimal(d *types.Decimal) {
	if !c.reading {
		if coefficient, scale, ok := d.Scaled(); ok {
			c.put(scale + 1)
			signed(c, &coefficient)
		} else {
			c.put(0)
			c.text(new(d.String()))
		}
		return
	}
	if scale := c.get(math.MaxInt16) - 1; scale >= 0 {
		var coefficient int64
		signed(c, &coefficient)
		*d = types.NewDecimal(coefficient, scale)
		return
	}
	var text string
	var err error
	c.text(&text)
	*d, err = types.ParseDecimal(text)
	c.require(err == nil)
}
