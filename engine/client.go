package engine

import (
	"context"
	"io"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Client receives what a session produces. An error that it returns fails the running statement.
// Apart from Terminate, its methods are called one at a time, during a call of a Session's method.
type Client interface {
	// Describe announces the rows of a statement of a simple query. Execute never calls it.
	Describe(columns []Column) error
	// Rows delivers a batch, which holds only until it returns. Style gives the settings for its text form.
	Rows(columns []Column, batch *vector.Batch, style *types.Style) error
	// Complete ends a statement with its command tag. The tag of an empty query is empty.
	Complete(tag string) error
	// Notice delivers a message whose severity is "NOTICE" or "WARNING".
	Notice(severity string, notice *sqlerr.Error)

	// CopyIn starts COPY FROM STDIN. The reader ends with io.EOF, or with the error that fails the copy. That is
	// the context's cause if the context ends, even while the reader waits. Here and in CopyData, the session
	// converts the encoding.
	CopyIn(ctx context.Context, binary bool, columns int) (io.Reader, error)
	// CopyOut starts COPY TO STDOUT.
	CopyOut(binary bool, columns int) error
	// CopyData delivers one row of it, which holds only until it returns.
	CopyData(row []byte) error
	// CopyDone follows the last row of a copy that succeeded.
	CopyDone() error

	// Terminate asks, from any goroutine, that the connection be closed with a fatal error. It must not block.
	Terminate(cause *sqlerr.Error)
}

// Column describes a result column.
type Column struct {
	Name string
	Type types.Type
	// TableOID and Attribute identify a table's column that is shown as it is. Otherwise they are zero.
	TableOID  uint32
	Attribute int16
	// Binary says that the client asked for the binary format.
	Binary bool
}

// Description tells what a prepared statement takes and returns. The caller does not change its slices.
type Description struct {
	// Params holds the OIDs of the parameters' types.
	Params []uint32
	// ReturnsRows tells a statement with no columns from one with no result.
	ReturnsRows bool
	Columns     []Column
}

// Arguments are the values of a statement's parameters and the formats of its results, as the protocol has them.
type Arguments struct {
	// Values holds nil for NULL. Bind keeps none of the slices.
	Values [][]byte
	// Formats and ResultFormats hold 0 for text and 1 for binary: none for all text, one for all, or one each.
	Formats, ResultFormats []int16
}

// Status is the state of a session's transaction, as ReadyForQuery spells it.
type Status byte

// The states.
const (
	Idle          Status = 'I'
	InTransaction Status = 'T'
	Failed        Status = 'E'
)
