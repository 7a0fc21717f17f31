// Package records cuts the text files that people save into records of cells: delimited text of any dialect, and
// JSON. It undoes their compression and their encoding. It knows nothing of types or of tables.
package records

import (
	"bytes"

	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The limits of a file.
const (
	MaxColumns     = 1600
	MaxRecordBytes = 256 << 20
)

// Syntax is how one file is written.
type Syntax interface {
	// Cut returns the length of the whole records that data starts with. More data follows it.
	Cut(k *kernels.Set, data []byte) int
	// NewScanner returns a scanner for one goroutine.
	NewScanner(k *kernels.Set) Scanner
}

// Scanner reads parts of a file, each a run of whole records, in any order.
type Scanner interface {
	// Scan gives each record of a part to visit, with its line. The part starts on the given line. The cells are in
	// the order of Headings, and may be fewer. Their text may be the part's own, and the slice is reused.
	Scan(part []byte, line int64, visit func(cells []infer.Cell, line int64) error) error
	// Headings names the cells of the last part.
	Headings() []string
	// Regular reports whether COPY's CSV form reads the last part in just the same way.
	Regular() bool
	// Complete reports whether the file may end with the last part.
	Complete() bool
}

// CountLines returns the number of line ends, which are \n, \r\n or \r.
func CountLines(data []byte) int64 {
	n := bytes.Count(data, []byte("\n"))
	if returns := bytes.Count(data, []byte("\r")); returns > 0 {
		n += returns - bytes.Count(data, []byte("\r\n"))
	}
	return int64(n)
}

// afterLastBreak returns where the last line of data starts. A \r at the very end may be half a line end.
func afterLastBreak(data []byte) int {
	data = bytes.TrimSuffix(data, []byte("\r"))
	after := bytes.LastIndexByte(data, '\n') + 1
	return after + bytes.LastIndexByte(data[after:], '\r') + 1
}

func malformed(line int64, format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.BadCopyFileFormat, "line %d "+format, append([]any{line}, args...)...)
}

// ErrTooWide refuses a table of more than MaxColumns.
func ErrTooWide() error {
	return sqlerr.New(sqlerr.TooManyColumns, "there are more than %d columns", MaxColumns)
}
