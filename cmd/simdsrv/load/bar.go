package load

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	barCells    = 30
	barInterval = 100 * time.Millisecond
)

// bar shows on a terminal how much of the files has been read. Without one it does nothing.
type bar struct {
	terminal io.Writer

	mu          sync.Mutex
	label       string
	done, total int64
	// drawn is when it was last drawn, and width how much of the line it has taken.
	drawn time.Time
	width int
}

func newBar(w io.Writer) *bar {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &bar{terminal: w}
	}
	return &bar{}
}

func (b *bar) start(label string, total int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.label, b.done, b.total, b.drawn = label, 0, max(total, 1), time.Time{}
}

func (b *bar) advance(bytes int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.done = min(b.done+int64(bytes), b.total); b.terminal == nil || time.Since(b.drawn) < barInterval {
		return
	}
	line := fmt.Sprintf("[%-*s] %3d%% %.36s", barCells, strings.Repeat("#", int(barCells*b.done/b.total)), 100*b.done/b.total, b.label)
	b.drawn, b.width = time.Now(), max(b.width, len(line))
	fmt.Fprintf(b.terminal, "\r%-*s", b.width, line)
}

func (b *bar) clear() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.width > 0 {
		fmt.Fprintf(b.terminal, "\r%*s\r", b.width, "")
	}
	b.width = 0
}
