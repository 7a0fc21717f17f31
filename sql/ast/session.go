package ast

// TransactionKind is a transaction command.
type TransactionKind uint8

// The transaction commands. END is Commit and ABORT is Rollback.
const (
	Begin TransactionKind = iota
	StartTransaction
	Commit
	Rollback
	Savepoint
	Release
	RollbackTo
)

// Transaction begins or ends a transaction or a savepoint.
type Transaction struct {
	Source
	Kind      TransactionKind
	Modes     TransactionModes
	Savepoint string
	Chain     bool // AND CHAIN
}

// TransactionModes holds the modes that were written; the others are empty or nil.
type TransactionModes struct {
	// Isolation is "read uncommitted", "read committed", "repeatable read" or "serializable".
	Isolation            string
	ReadOnly, Deferrable *bool
}

// SetTransaction is SET TRANSACTION, or SET SESSION CHARACTERISTICS AS TRANSACTION if Session is set.
type SetTransaction struct {
	Source
	Session bool
	Modes   TransactionModes
}

// Set is SET. Keyword forms arrive under their setting's name: timezone, client_encoding, search_path, role,
// session_authorization. Name is in lower case.
type Set struct {
	Source
	Name string
	// Values holds each item of the list, unquoted. It is empty for DEFAULT.
	Values []string
	Local  bool
}

// Reset is RESET Name, or RESET ALL if Name is empty.
type Reset struct {
	Source
	Name string
}

// Show is SHOW Name, in lower case, or SHOW ALL if Name is empty.
type Show struct {
	Source
	Name string
}

// Discard is DISCARD. What is "ALL", "PLANS", "SEQUENCES" or "TEMP".
type Discard struct {
	Source
	What string
}

// Prepare is PREPARE.
type Prepare struct {
	Source
	Name      string
	Types     []TypeName
	Statement Statement
}

// Execute is EXECUTE.
type Execute struct {
	Source
	Name string
	Args []Expr
}

// Deallocate is DEALLOCATE Name, or DEALLOCATE ALL if Name is empty.
type Deallocate struct {
	Source
	Name string
}

// DeclareCursor is DECLARE.
type DeclareCursor struct {
	Source
	Name                           string
	Binary, Scroll, NoScroll, Hold bool
	Query                          *Query
}

// FetchDirection tells how Fetch counts.
type FetchDirection uint8

// The directions. NEXT is forward 1, PRIOR backward 1, FIRST absolute 1 and LAST absolute -1.
const (
	FetchForward FetchDirection = iota
	FetchBackward
	FetchAbsolute
	FetchRelative
)

// Fetch is FETCH or MOVE.
type Fetch struct {
	Source
	Cursor    string
	Move      bool
	Direction FetchDirection
	Count     int64 // may be negative; math.MaxInt64 for ALL
}

// CloseCursor is CLOSE Name, or CLOSE ALL if Name is empty.
type CloseCursor struct {
	Source
	Name string
}

// Explain is EXPLAIN.
type Explain struct {
	Source
	Options   []Option
	Statement Statement
}

// Lock is LOCK TABLE.
type Lock struct {
	Source
	Tables []Name
	Mode   string // as SQL spells it: "ACCESS SHARE" to "ACCESS EXCLUSIVE"
	NoWait bool
}

// Vacuum is VACUUM, or ANALYZE if AnalyzeOnly is set.
type Vacuum struct {
	Source
	AnalyzeOnly bool
	Options     []Option
	Tables      []VacuumTable
}

// VacuumTable is a table that Vacuum names, with its columns if any are listed.
type VacuumTable struct {
	Name    Name
	Columns []string
}

// Unlisten is UNLISTEN Channel, or UNLISTEN * if Channel is empty.
type Unlisten struct {
	Source
	Channel string
}

// Checkpoint is CHECKPOINT.
type Checkpoint struct{ Source }
