package server

import (
	"errors"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Notice implements engine.Client.
func (c *conn) Notice(severity string, notice *sqlerr.Error) {
	c.out.Send((*pgproto3.NoticeResponse)(c.report(severity, notice, "")))
}

// sendError tells the client of an error, whose position, if any, is in sql.
func (c *conn) sendError(severity string, err error, sql string) {
	config := &c.server.config
	if bug, ok := errors.AsType[*sqlerr.Panic](err); ok {
		config.Logger.Error("a statement failed on a bug", "panic", bug.Value, "stack", string(bug.Stack))
	}
	e := sqlerr.From(err)
	config.Metrics.ObserveError(e.Code.Class())
	c.out.Send(c.report(severity, e, sql))
}

func (c *conn) report(severity string, e *sqlerr.Error, sql string) *pgproto3.ErrorResponse {
	label := c.charset.label
	return &pgproto3.ErrorResponse{
		Severity:            severity,
		SeverityUnlocalized: severity,
		Code:                string(e.Code),
		Message:             label(e.Message),
		Detail:              label(e.Detail),
		Hint:                label(e.Hint),
		Position:            characterPosition(sql, e.Position),
		Where:               label(e.Where),
		SchemaName:          label(e.Schema),
		TableName:           label(e.Table),
		ColumnName:          label(e.Column),
		ConstraintName:      label(e.Constraint),
		Routine:             e.Routine,
	}
}

// characterPosition turns a 1-based byte offset, which may be just past the end, into a 1-based count of characters.
func characterPosition(sql string, offset int) int32 {
	if sql == "" || offset < 1 || offset > len(sql)+1 {
		return 0
	}
	return int32(utf8.RuneCountInString(sql[:offset-1])) + 1
}
