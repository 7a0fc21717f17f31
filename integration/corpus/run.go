package corpus

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"
)

// Protocol is a way to send queries.
type Protocol uint8

// The protocols.
const (
	Simple Protocol = iota
	ExtendedText
	ExtendedBinary // rows hold binary values, which Diff decodes
)

// Runner sends queries on one connection.
type Runner struct {
	conn     *pgconn.PgConn
	protocol Protocol
	types    *pgtype.Map
}

// NewRunner returns a runner that uses conn.
func NewRunner(conn *pgconn.PgConn, protocol Protocol) *Runner {
	return &Runner{conn: conn, protocol: protocol, types: pgtype.NewMap()}
}

// Run returns the server's answer. An error means that the connection broke; a SQL error is part of the outcome.
func (r *Runner) Run(ctx context.Context, q Query) (Outcome, error) {
	r.send(q.SQL)
	outcome := Outcome{SQL: q.SQL}
	var result Result
	binary := false
	for {
		if err := r.conn.Frontend().Flush(); err != nil {
			return outcome, err
		}
		message, err := r.conn.ReceiveMessage(ctx)
		if err != nil {
			return outcome, err
		}
		switch m := message.(type) {
		case *pgproto3.RowDescription:
			for _, f := range m.Fields {
				result.Columns = append(result.Columns, Column{Name: string(f.Name), Type: r.typeName(f.DataTypeOID, f.TypeModifier)})
				binary = f.Format == pgtype.BinaryFormatCode
			}
		case *pgproto3.DataRow:
			result.Rows = append(result.Rows, cellsOf(m, binary))
		case *pgproto3.CopyData:
			result.Rows = append(result.Rows, []string{strings.TrimSuffix(string(m.Data), "\n")})
		case *pgproto3.CopyInResponse:
			r.sendCopyData(q.CopyData)
		case *pgproto3.CommandComplete:
			result.Tag = string(m.CommandTag)
			outcome.Results, result = append(outcome.Results, result), Result{}
		case *pgproto3.ErrorResponse:
			outcome.Code, outcome.Message = m.Code, m.Message
		case *pgproto3.ReadyForQuery:
			return outcome, nil
		}
	}
}

// send keeps the statements of a query in one implicit transaction, in either protocol.
func (r *Runner) send(sql string) {
	out := r.conn.Frontend()
	if r.protocol == Simple {
		out.Send(&pgproto3.Query{String: sql})
		return
	}
	format := int16(pgtype.TextFormatCode)
	if r.protocol == ExtendedBinary {
		format = pgtype.BinaryFormatCode
	}
	for _, s := range nonEmptyStatements(sql) {
		out.Send(&pgproto3.Parse{Query: s.sql})
		out.Send(&pgproto3.Bind{ResultFormatCodes: []int16{format}})
		out.Send(&pgproto3.Describe{ObjectType: 'P'})
		out.Send(&pgproto3.Execute{})
	}
	out.Send(&pgproto3.Sync{})
}

func (r *Runner) sendCopyData(data string) {
	out := r.conn.Frontend()
	out.Send(&pgproto3.CopyData{Data: []byte(data)})
	out.Send(&pgproto3.CopyDone{})
	if r.protocol != Simple {
		out.Send(&pgproto3.Sync{}) // the first one arrived during the COPY, which ignores it
	}
}

func cellsOf(row *pgproto3.DataRow, binary bool) []string {
	cells := make([]string, len(row.Values))
	for i, value := range row.Values {
		switch {
		case value == nil:
			cells[i] = Null
		case binary:
			cells[i] = binaryMark + string(value)
		default:
			cells[i] = string(value)
		}
	}
	return cells
}

func (r *Runner) typeName(oid uint32, mod int32) string {
	name := fmt.Sprintf("oid%d", oid)
	if t, ok := r.types.TypeForOID(oid); ok {
		name = t.Name
	}
	const header = 4 // PostgreSQL adds the size of a value's length word to these modifiers
	switch base := strings.TrimPrefix(name, "_"); {
	case mod < 0:
		return name
	case base == "numeric":
		return fmt.Sprintf("%s(%d,%d)", name, (mod-header)>>16, (mod-header)&0xffff)
	case base == "varchar" || base == "bpchar":
		return fmt.Sprintf("%s(%d)", name, mod-header)
	default:
		return fmt.Sprintf("%s(%d)", name, mod)
	}
}
