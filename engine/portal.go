package engine

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// portal is a statement with its arguments, from Bind or from DECLARE.
type portal struct {
	call   call
	result Description
	// serial tells in which order portals and savepoints were made.
	serial int
	// hold lets it outlive the commit of its transaction.
	hold bool

	// started is set once the statement has run, or has begun to. If its rows were not all wanted at once, source
	// has them. tag is the statement's own, whatever part of its rows is taken.
	started bool
	source  rowSource
	tag     string
	// spent is nil unless the statement is suspended.
	spent *effort
}

func (s *Session) openPortal(name string, p *portal) error {
	if name == "" {
		s.ClosePortal(name)
	}
	if s.portals[name] != nil {
		return sqlerr.New(sqlerr.DuplicateCursor, `cursor "%s" already exists`, name)
	}
	s.opened++
	p.serial, s.portals[name] = s.opened, p
	return nil
}

// portal finds a portal, which messages call by the given word.
func (s *Session) portal(word, name string) (*portal, error) {
	p := s.portals[name]
	switch {
	case p != nil:
		return p, nil
	case s.block.state == failed:
		return nil, errAborted() // the failure may have closed it
	default:
		return nil, sqlerr.New(sqlerr.InvalidCursorName, `%s "%s" does not exist`, word, name)
	}
}

// ClosePortal closes a portal, if there is one of that name.
func (s *Session) ClosePortal(name string) {
	p := s.portals[name]
	delete(s.portals, name)
	if p != nil && p.source != nil {
		p.source.close()
	}
	if p != nil && p.spent != nil {
		s.record(p.call.stmt, *p.spent, nil)
	}
}

func (s *Session) closePortals(match func(*portal) bool) {
	for name, p := range s.portals {
		if match(p) {
			s.ClosePortal(name)
		}
	}
}

// Bind makes a portal from a prepared statement.
func (s *Session) Bind(portalName, statement string, args Arguments) error {
	return s.serveCancellable(func() error {
		s.begin()
		p, err := s.statement(statement)
		if err != nil {
			return err
		}
		if len(args.Values) != len(p.params) {
			return sqlerr.New(sqlerr.ProtocolViolation, `bind message supplies %d parameters, but prepared statement "%s" requires %d`,
				len(args.Values), statement, len(p.params))
		}
		if err := s.runnable(p.stmt); err != nil {
			return err
		}
		if p.stmt != nil {
			s.noteStatement(p.stmt, s.arrived) // the statement may read pg_stat_activity as it is now
		}
		made := &portal{call: call{stmt: p.stmt, prepared: p, params: query.Params{Types: p.params}}}
		if made.call.params.Values, err = s.decode(p.params, args); err != nil {
			return err
		}
		if made.result, made.call.bound, err = s.describe(p); err != nil {
			return err
		}
		if made.result.Columns, err = withFormats(made.result, args.ResultFormats); err != nil {
			return err
		}
		return s.openPortal(portalName, made)
	})
}

func paramName(index int) string { return "$" + strconv.Itoa(index+1) }

// isBinary reads the format of an item from codes that are none, one for all, or one each.
func isBinary(codes []int16, item int) (bool, error) {
	if len(codes) == 0 {
		return false, nil
	}
	code := codes[min(item, len(codes)-1)]
	if code != 0 && code != 1 {
		return false, sqlerr.New(sqlerr.InvalidParameterValue, "unsupported format code: %d", code)
	}
	return code == 1, nil
}

func (s *Session) decode(params []types.Type, args Arguments) ([]types.Value, error) {
	if len(args.Formats) > 1 && len(args.Formats) != len(params) {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "bind message has %d parameter formats but %d parameters", len(args.Formats), len(params))
	}
	if len(params) == 0 {
		return nil, nil
	}
	values, style := make([]types.Value, len(params)), s.style()
	for i, data := range args.Values {
		binary, err := isBinary(args.Formats, i)
		if err == nil {
			values[i], err = s.decodeValue(params[i], data, binary, &style)
		}
		if err != nil {
			located := *sqlerr.From(err)
			located.Where = "parameter " + paramName(i)
			return nil, &located
		}
	}
	return values, nil
}

func (s *Session) decodeValue(t types.Type, data []byte, binary bool, style *types.Style) (types.Value, error) {
	held, err := s.Hold(varlen.ParseBytes(t, varlen.View(data)))
	if err != nil {
		return types.Value{}, err
	}
	defer held.Close()
	switch {
	case data == nil:
		return types.Null(), nil
	case binary:
		return types.ParseBinary(t, data)
	}
	text := string(data)
	if err := types.CheckText(text); err != nil {
		return types.Value{}, err
	}
	return types.Parse(t, text, style)
}

func withFormats(result Description, codes []int16) (columns []Column, err error) {
	if len(codes) > 1 && result.ReturnsRows && len(codes) != len(result.Columns) {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "bind message has %d result formats but query has %d columns", len(codes), len(result.Columns))
	}
	columns = slices.Clone(result.Columns)
	for i := range columns {
		if columns[i].Binary, err = isBinary(codes, i); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// DescribePortal describes the results of a portal, with their formats.
func (s *Session) DescribePortal(name string) (d Description, err error) {
	err = s.serve(func() error {
		p, err := s.portal("portal", name)
		if err == nil {
			d = p.result
		}
		return err
	})
	return d, err
}

// Execute runs a portal for at most maxRows rows, or to its end if that is 0. Unless it reports the portal as
// suspended, it has called the client's Complete.
func (s *Session) Execute(portalName string, maxRows int64) (suspended bool, err error) {
	err = s.serveCancellable(func() error {
		s.begin()
		p, err := s.portal("portal", portalName)
		if err != nil {
			return err
		}
		var tag string
		if p.call.stmt != nil {
			tag, suspended, err = s.stepPortal(p, maxRows)
		}
		if err != nil || suspended {
			return err
		}
		return s.client.Complete(tag)
	})
	return suspended, err
}

// stepPortal records a statement once, however many steps it takes.
func (s *Session) stepPortal(p *portal, maxRows int64) (tag string, suspended bool, err error) {
	start, spent := time.Now(), effort{}
	if p.spent != nil {
		spent, p.spent = *p.spent, nil
	}
	err = s.step(p.call.stmt, func() error {
		tag, suspended, err = s.advance(p, maxRows)
		return err
	})
	if spent.add(time.Since(start), tag); suspended {
		p.spent = new(spent)
	} else {
		s.record(p.call.stmt, spent, err)
	}
	return tag, suspended, err
}

func (s *Session) advance(p *portal, maxRows int64) (tag string, suspended bool, err error) {
	send := func(b *vector.Batch) error { return s.sendRows(p.result.Columns, b) }
	if !p.started && (maxRows <= 0 || !p.result.ReturnsRows) {
		p.started, p.call.out = true, promisedOutput{columns: p.result.Columns, emit: send}
		if tag, err = s.dispatch(&p.call); err == nil && p.result.ReturnsRows {
			p.tag, p.source = tag, exhausted{}
		}
		return tag, false, err
	}
	if maxRows <= 0 {
		maxRows = math.MaxInt64
	}
	source, err := s.sourceOf(p)
	if err != nil {
		return "", false, err
	}
	n, err := source.forward(s.request, maxRows, send)
	return recounted(p.tag, n), err == nil && n == maxRows, err
}

func withoutCount(tag string) string { return strings.TrimRight(tag, "0123456789") }

// recounted replaces the row count of a tag, if it has one.
func recounted(tag string, rows int64) string {
	if command := withoutCount(tag); command != tag {
		return command + strconv.FormatInt(rows, 10)
	}
	return tag
}

// sourceOf returns a portal's rows, for taking them a few at a time. A query makes them as they are taken; any
// other statement runs to its end first.
func (s *Session) sourceOf(p *portal) (_ rowSource, err error) {
	if !p.started && p.result.ReturnsRows {
		p.started = true
		if p.call.bound != nil {
			p.tag, err = counted("SELECT", 0), s.openStream(p)
		} else {
			err = s.openStore(p)
		}
	}
	if err == nil && p.source == nil {
		err = errCannotRun()
	}
	return p.source, err
}

func errCannotRun() error {
	return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "portal cannot be run").
		WithDetail("It has failed, or has no rows to return.")
}
