package vector

import (
	"math/bits"
	"reflect"
	"sync"
	"unsafe"
)

// freeLists has a list of blocks for each size class. The collector empties the lists that go unused.
type freeLists [64 * classSteps]sync.Pool

// block is memory that passes from account to account.
type block struct {
	start unsafe.Pointer
	bytes int
	home  *sync.Pool
	// wipe, if it is set, clears the block's pointers, which would keep what they point to alive.
	wipe func()
}

func (b *block) recycle() {
	if b.wipe != nil {
		b.wipe()
	}
	b.home.Put(b)
}

func listsFor[T any](p *Pool) *freeLists {
	if pointerFree[T]() {
		return &p.words
	}
	lists, ok := p.typed.Load(reflect.TypeFor[T]())
	if !ok {
		lists, _ = p.typed.LoadOrStore(reflect.TypeFor[T](), new(freeLists))
	}
	return lists.(*freeLists)
}

func newBlock[T any](bytes int, home *sync.Pool) *block {
	b := &block{bytes: bytes, home: home}
	if pointerFree[T]() {
		b.start = unsafe.Pointer(unsafe.SliceData(make([]uint64, bytes/8)))
	} else {
		elements := make([]T, bytes/sizeOf[T]())
		b.start, b.wipe = unsafe.Pointer(unsafe.SliceData(elements)), func() { clear(elements) }
	}
	adviseHugePages(unsafe.Slice((*byte)(b.start), bytes/sizeOf[T]()*sizeOf[T]()))
	return b
}

const (
	// pooledBytes is the size from which blocks are worth pooling.
	pooledBytes = 4 << 10
	// classSteps size classes divide each doubling, which bounds the waste at a quarter.
	classSteps = 4
)

// sizeClass rounds bytes, at least pooledBytes, up to the size of its class.
func sizeClass(bytes int) (class, size int) {
	shift := bits.Len(uint(bytes-1)) - 3
	steps := (bytes-1)>>shift + 1
	return shift*classSteps + steps - classSteps - 1, steps << shift
}

// Alloc returns n elements with undefined contents. Large slices come from the pool, and those of plain numbers
// start on a cache line.
func Alloc[T any](a *Account, n int) []T {
	bytes := n * sizeOf[T]()
	if a == nil || bytes < pooledBytes {
		a.Charge(int64(bytes))
		return make([]T, n)
	}
	class, size := sizeClass(bytes)
	home := &listsFor[T](a.pool)[class]
	b, _ := home.Get().(*block)
	if err := a.charge(int64(size), b != nil); err != nil {
		panic(err)
	}
	if b == nil {
		b = newBlock[T](size, home)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.blocks == nil {
		a.blocks = map[unsafe.Pointer]*block{}
	}
	a.blocks[b.start] = b
	return unsafe.Slice((*T)(b.start), size/sizeOf[T]())[:n]
}

// AllocZeroed is Alloc with the elements cleared.
func AllocZeroed[T any](a *Account, n int) []T {
	s := Alloc[T](a, n)
	clear(s)
	return s
}

// Grow returns s, which is nil or came from Alloc, extended with zeros to at least n elements.
func Grow[S ~[]T, T any](a *Account, s S, n int) S {
	had := len(s)
	if n <= had {
		return s
	}
	if n > cap(s) {
		grown := Alloc[T](a, max(n, 2*cap(s)))
		copy(grown, s)
		Free(a, s)
		s = grown
	}
	s = s[:n]
	clear(s[had:])
	return s
}

// Free gives back a slice from Alloc before the account closes. Its start and capacity must be unchanged.
func Free[S ~[]T, T any](a *Account, s S) {
	if a == nil || cap(s) == 0 {
		return
	}
	bytes := cap(s) * sizeOf[T]()
	start := unsafe.Pointer(unsafe.SliceData(s))
	a.mu.Lock()
	b := a.blocks[start]
	delete(a.blocks, start)
	a.mu.Unlock()
	if b != nil {
		bytes = b.bytes
		b.recycle()
	}
	a.Release(int64(bytes))
}
