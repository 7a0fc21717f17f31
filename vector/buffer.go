package vector

// Buffer holds rows in memory, a Builder a column. Once it is filled, many workers may read it.
type Buffer struct {
	N       int
	Columns []*Builder
}

// NewBuffer returns an empty buffer of the given width.
func NewBuffer(account *Account, width int) *Buffer {
	b := &Buffer{Columns: make([]*Builder, width)}
	for i := range b.Columns {
		b.Columns[i] = NewBuilder(account)
	}
	return b
}

// Append copies a batch, which is at least as wide as the buffer.
func (b *Buffer) Append(batch *Batch) {
	for i, c := range b.Columns {
		c.Append(batch.Col(i))
	}
	b.N += batch.N
}

// View makes the first columns of batch the named rows of the buffer.
func (b *Buffer) View(batch *Batch, rows *Rows) {
	batch.N = rows.N
	for i, c := range b.Columns {
		batch.Defer(i, &c.Vector, rows)
	}
}

// Clear empties the buffer but keeps its memory.
func (b *Buffer) Clear() {
	b.N = 0
	for _, c := range b.Columns {
		c.Clear()
	}
}

// Free empties the buffer and gives its memory back.
func (b *Buffer) Free() {
	b.N = 0
	for _, c := range b.Columns {
		c.Free()
	}
}
