package engine

import (
	"slices"
	"weak"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/engine/system"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// prepared is a statement from Parse or from PREPARE.
type prepared struct {
	// stmt is nil for an empty query.
	stmt   ast.Statement
	params []types.Type
	// result is, for a query or a change, what it returned when it was prepared.
	result Description
	// binding is weak, as it would otherwise keep old versions of all tables in memory.
	binding weak.Pointer[binding]
}

// binding is a bound statement with all that it was bound against.
type binding struct {
	bound    *bind.Bound
	database *catalog.Database
	settings *settings.Values
	rights   roles.Rights
}

// hasEffects reports whether a statement is a change, or a query that holds one or locks rows.
func hasEffects(stmt ast.Statement) bool {
	switch stmt := stmt.(type) {
	case *ast.Query:
		return stmt.Effects
	case *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
		return true
	default:
		return false
	}
}

func plannable(stmt ast.Statement) bool {
	_, isQuery := stmt.(*ast.Query)
	return isQuery || hasEffects(stmt)
}

// plannablePart returns the query or change in a statement that may have parameters, or nil.
func plannablePart(stmt ast.Statement) ast.Statement {
	switch outer := stmt.(type) {
	case *ast.Explain:
		return plannablePart(outer.Statement)
	case *ast.DeclareCursor:
		return outer.Query
	case *ast.CreateTableAs:
		return outer.Query
	}
	if plannable(stmt) {
		return stmt
	}
	return nil
}

// bindPrepared binds a statement, or its plannable part, in the present snapshot.
func (s *Session) bindPrepared(p *prepared, moreParams bool) (*bind.Bound, error) {
	scope, values := s.scope(), s.settings.Values()
	bound, err := bind.Statement(plannablePart(p.stmt), bind.Options{
		Resolver: &scope, Functions: s.engine.shared.Functions, Style: new(s.style()), Params: p.params, MoreParams: moreParams,
		Files: s.fileOpener(&scope, moreParams),
	})
	if err == nil && len(bound.Steps) == 0 && !bound.ReadsFiles && !system.Consulted(&scope) {
		p.binding = weak.Make(&binding{bound: bound, database: scope.Database, settings: values, rights: scope.Rights})
	}
	return bound, err
}

// fileOpener surveys files for a prepared statement. A first binding sends no notices, as another will follow.
func (s *Session) fileOpener(scope *names.Scope, first bool) func(bind.FileCall) (catalog.External, error) {
	return func(call bind.FileCall) (files catalog.External, err error) {
		notice := func(n *sqlerr.Error) {
			if !first {
				s.notice(n)
			}
		}
		err = s.timed(func() error {
			files, err = s.engine.shared.FileOpener(s.request, scope, notice)(call)
			return err
		})
		return files, err
	}
}

// style returns how to read literals and parameters now.
func (s *Session) style() types.Style {
	style := s.settings.Values().Style
	style.Now, style.StatementStart = s.block.started, types.TimestampOf(s.arrived)
	style.Names = system.Names(new(s.scope()))
	return style
}

// rebind returns the binding of a query or a change for the present snapshot and settings.
func (s *Session) rebind(p *prepared) (*bind.Bound, error) {
	if b := p.binding.Value(); b != nil && b.database == s.tx.Database() && b.settings == s.settings.Values() && b.rights == s.rights() {
		return b.bound, nil
	}
	bound, err := s.bindPrepared(p, false)
	if err == nil {
		err = checkResult(p.result.Columns, resultOf(bound).Columns)
	}
	if err != nil {
		p.binding = weak.Pointer[binding]{}
		return nil, err
	}
	return bound, nil
}

// prepare infers the types of the parameters that are of kind Unknown or not declared, and stores the statement.
func (s *Session) prepare(name string, stmt ast.Statement, params []types.Type) error {
	p := &prepared{stmt: stmt, params: params}
	if refused, ok := stmt.(*ast.Refused); ok {
		return refused.Err
	}
	if plannablePart(stmt) != nil {
		s.snapshot()
		bound, err := s.bindPrepared(p, true)
		if err != nil {
			return err
		}
		p.params, p.result = bound.Params, resultOf(bound)
	}
	if i := slices.IndexFunc(p.params, func(t types.Type) bool { return t.Is(types.Unknown) }); i >= 0 {
		return sqlerr.New(sqlerr.IndeterminateDatatype, "could not determine data type of parameter $%d", i+1)
	}
	if s.statements[name] != nil {
		return sqlerr.New(sqlerr.DuplicatePreparedStatement, `prepared statement "%s" already exists`, name)
	}
	s.statements[name] = p
	return nil
}

// Prepare parses and binds one statement under a name. A parameter's type is inferred where its OID is 0 or missing.
func (s *Session) Prepare(name, sql string, paramOIDs []uint32) error {
	return s.serveCancellable(func() error {
		s.begin()
		if name == "" {
			s.CloseStatement(name)
		}
		held, err := s.Hold(parsedBytes(sql))
		if err != nil {
			return err
		}
		defer held.Close()
		statements, err := s.parse(sql)
		if err != nil {
			return err
		}
		if len(statements) > 1 {
			return sqlerr.New(sqlerr.SyntaxError, "cannot insert multiple commands into a prepared statement")
		}
		var stmt ast.Statement
		if len(statements) == 1 {
			stmt = statements[0]
		}
		if err := s.runnable(stmt); err != nil {
			return err
		}
		params, err := declaredTypes(paramOIDs)
		if err != nil {
			return err
		}
		return s.prepare(name, stmt, params)
	})
}

func declaredTypes(oids []uint32) ([]types.Type, error) {
	params := make([]types.Type, len(oids))
	for i, oid := range oids {
		t, ok := types.FromOID(oid)
		if oid == 0 {
			t = types.Of(types.Unknown)
		} else if !ok {
			return nil, sqlerr.Unsupported("the type with OID %d, of parameter $%d,", oid, i+1)
		}
		params[i] = t
	}
	return params, nil
}

func (s *Session) statement(name string) (*prepared, error) {
	switch p := s.statements[name]; {
	case p != nil:
		return p, nil
	case name == "":
		return nil, sqlerr.New(sqlerr.InvalidSQLStatementName, "unnamed prepared statement does not exist")
	default:
		return nil, sqlerr.New(sqlerr.InvalidSQLStatementName, `prepared statement "%s" does not exist`, name)
	}
}

// describe returns what a prepared statement would return now, and the binding of a query.
func (s *Session) describe(p *prepared) (result Description, snapshot *bind.Bound, err error) {
	if hasEffects(p.stmt) {
		return p.result, nil, nil
	}
	switch stmt := p.stmt.(type) {
	case *ast.Query:
		s.snapshot()
		snapshot, err = s.rebind(p)
		return p.result, snapshot, err
	case *ast.Explain:
		result.Columns = explainColumns(stmt)
	case *ast.Show:
		result.Columns, err = s.showColumns(stmt)
	case *ast.Fetch:
		if cursor := s.portals[stmt.Cursor]; cursor != nil && !stmt.Move {
			return cursor.result, nil, nil
		}
	case *ast.Execute:
		if target := s.statements[stmt.Name]; target != nil && plannable(target.stmt) {
			return target.result, nil, nil
		}
	}
	result.ReturnsRows = result.Columns != nil
	return result, nil, err
}

// DescribeStatement describes a prepared statement.
func (s *Session) DescribeStatement(name string) (d Description, err error) {
	err = s.serveCancellable(func() error {
		s.begin()
		p, err := s.statement(name)
		if err != nil {
			return err
		}
		if d, _, err = s.describe(p); err == nil && d.ReturnsRows {
			err = s.runnable(p.stmt)
		}
		d.Params = make([]uint32, len(p.params))
		for i, t := range p.params {
			d.Params[i] = t.OID()
		}
		return err
	})
	return d, err
}

// CloseStatement forgets a prepared statement, if there is one of that name.
func (s *Session) CloseStatement(name string) { delete(s.statements, name) }

func (s *Session) prepareStatement(stmt *ast.Prepare) (err error) {
	params := make([]types.Type, len(stmt.Types))
	for i, name := range stmt.Types {
		if params[i], err = bind.Type(name); err != nil {
			return err
		}
		params[i] = params[i].Base()
	}
	return s.prepare(stmt.Name, stmt.Statement, params)
}

func (s *Session) deallocate(name string) error {
	if name == "" {
		for name := range s.statements {
			if name != "" {
				s.CloseStatement(name)
			}
		}
		return nil
	}
	_, err := s.statement(name)
	s.CloseStatement(name)
	return err
}

// resolveExecute returns the call of the prepared statement that EXECUTE names, with its arguments evaluated.
func (s *Session) resolveExecute(stmt *ast.Execute, outer *call) (*call, error) {
	p, err := s.statement(stmt.Name)
	if err != nil {
		return nil, err
	}
	if p.stmt != nil && !plannable(p.stmt) {
		return nil, sqlerr.Unsupported("EXECUTE of %s", commandOf(p.stmt))
	}
	inner := &call{stmt: p.stmt, prepared: p, params: query.Params{Types: p.params}, out: outer.out, trace: outer.trace}
	if len(p.params) == 0 {
		return inner, nil
	}
	if len(stmt.Args) != len(p.params) {
		return nil, sqlerr.New(sqlerr.SyntaxError, `wrong number of parameters for prepared statement "%s"`, stmt.Name).
			WithDetail("Expected %d parameters but got %d.", len(p.params), len(stmt.Args))
	}
	args := make([]bind.Scalar, len(stmt.Args))
	for i, arg := range stmt.Args {
		args[i] = bind.Scalar{Expr: arg, Usage: bind.AsArgument, Target: &catalog.Column{Name: paramName(i), Type: p.params[i]}}
	}
	s.snapshot()
	return inner, s.run(&call{params: outer.params}, func(r *query.Runner) error {
		bound, err := bind.Scalars(args, nil, r.BindOptions())
		if err == nil {
			inner.params.Values, err = r.Evaluate(bound)
		}
		return err
	})
}
