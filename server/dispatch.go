package server

import (
	"io"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/server/wire"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// handler serves one message. It stores in *sql the text that the position of its error refers to.
type handler func(c *conn, sql *string) error

// dispatch serves the message whose type was just read.
func (c *conn) dispatch(kind byte) {
	switch kind {
	case 'P':
		c.extended((*conn).parse)
	case 'B':
		c.extended((*conn).bind)
	case 'D':
		c.extended((*conn).describe)
	case 'E':
		c.extended((*conn).execute)
	case 'C':
		c.extended((*conn).close)
	case 'H':
		c.out.Flush()
	case 'S':
		c.skipping = false
		c.simple((*conn).sync)
	case 'Q':
		c.simple((*conn).query)
	case 'F':
		c.simple(func(*conn, *string) error { return sqlerr.Unsupported("the function call protocol") })
	case 'd', 'c', 'f': // the rest of a COPY that failed
	case 'X':
		c.end(io.EOF)
	default:
		c.end(sqlerr.New(sqlerr.ProtocolViolation, "invalid frontend message type %d", kind))
	}
}

// simple serves a message that is answered with ReadyForQuery.
func (c *conn) simple(h handler) {
	if c.skipping {
		return
	}
	c.handle(h)
	if c.ctx.Err() == nil {
		c.ready()
	}
}

// extended serves a message whose error makes the others be skipped until Sync.
func (c *conn) extended(h handler) {
	if !c.skipping && !c.handle(h) {
		c.skipping = true
		c.out.Flush()
	}
}

// handle reports whether the handler succeeded. If not, the transaction has failed and the client is told.
func (c *conn) handle(h handler) bool {
	var sql string
	err := func() (err error) {
		defer sqlerr.Recover(&err)
		// A body is read into a buffer that doubles, and is then copied. One that is refused is skipped.
		held, err := c.session.Hold(3 * int64(c.in.Holds()))
		if err != nil {
			return err
		}
		defer held.Close()
		return h(c, &sql)
	}()
	c.endCopy()
	c.stopWatch()
	if err != nil && c.ctx.Err() == nil && c.out.Err() == nil {
		c.session.Fail()
		c.sendError("ERROR", err, sql)
	}
	return err == nil
}

func (c *conn) ready() {
	c.rows.shrink()
	c.session.ReportSettings(c.reportSetting)
	c.out.Send(&pgproto3.ReadyForQuery{TxStatus: byte(c.session.Status())})
	c.out.Flush()
}

func (c *conn) reportSetting(name, value string) {
	if name == "client_encoding" {
		c.charset = charsetNamed(value)
	}
	c.out.Send(&pgproto3.ParameterStatus{Name: name, Value: c.charset.label(value)})
}

func (c *conn) query(sql *string) (err error) {
	var m pgproto3.Query
	if err := c.decode(&m); err != nil {
		return err
	}
	if *sql, err = c.charset.decode(m.String); err != nil {
		return err
	}
	c.startWatch()
	return c.session.Query(*sql)
}

func (c *conn) sync(*string) error { return c.session.Sync() }

func (c *conn) parse(sql *string) (err error) {
	var m pgproto3.Parse
	if err := c.decode(&m); err != nil {
		return err
	}
	if *sql, err = c.charset.decode(m.Query); err != nil {
		return err
	}
	return c.reply(&pgproto3.ParseComplete{}, c.session.Prepare(m.Name, *sql, m.ParameterOIDs))
}

func (c *conn) bind(*string) error {
	var m pgproto3.Bind
	if err := c.decode(&m); err != nil {
		return err
	}
	args := engine.Arguments{Values: m.Parameters, Formats: m.ParameterFormatCodes, ResultFormats: m.ResultFormatCodes}
	if !c.charset.IsUTF8() {
		statement, err := c.session.DescribeStatement(m.PreparedStatement)
		if err != nil {
			return err
		}
		if err := c.charset.decodeArguments(args, statement.Params); err != nil {
			return err
		}
	}
	return c.reply(&pgproto3.BindComplete{}, c.session.Bind(m.DestinationPortal, m.PreparedStatement, args))
}

func (c *conn) describe(*string) error {
	var m pgproto3.Describe
	if err := c.decode(&m); err != nil {
		return err
	}
	var d engine.Description
	var err error
	switch m.ObjectType {
	case 'S':
		d, err = c.session.DescribeStatement(m.Name)
		err = c.reply(&pgproto3.ParameterDescription{ParameterOIDs: d.Params}, err)
	case 'P':
		d, err = c.session.DescribePortal(m.Name)
	default:
		err = wire.ErrMalformed
	}
	if err != nil || !d.ReturnsRows {
		return c.reply(&pgproto3.NoData{}, err)
	}
	return c.Describe(d.Columns)
}

func (c *conn) execute(*string) error {
	var m pgproto3.Execute
	if err := c.decode(&m); err != nil {
		return err
	}
	c.startWatch()
	suspended, err := c.session.Execute(m.Portal, int64(max(int32(m.MaxRows), 0)))
	if !suspended {
		return err
	}
	return c.reply(&pgproto3.PortalSuspended{}, err)
}

func (c *conn) close(*string) error {
	var m pgproto3.Close
	if err := c.decode(&m); err != nil {
		return err
	}
	switch m.ObjectType {
	case 'S':
		c.session.CloseStatement(m.Name)
	case 'P':
		c.session.ClosePortal(m.Name)
	default:
		return wire.ErrMalformed
	}
	return c.reply(&pgproto3.CloseComplete{}, nil)
}

// reply sends m, unless the work that it confirms failed with err.
func (c *conn) reply(m pgproto3.BackendMessage, err error) error {
	if err != nil {
		return err
	}
	c.out.Send(m)
	return c.out.Err()
}
