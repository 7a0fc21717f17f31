// Package sessionfunc defines the SQL functions that read or change a session: its names, its settings and
// its sequences. It knows nothing of plans or of transactions.
package sessionfunc

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Server is what the functions know of the server.
type Server struct {
	Version string
	Started time.Time
	// KeepSequence is nil without a data folder.
	KeepSequence catalog.Keeper
}

// Session is what the functions keep from one statement of a session to the next.
type Session struct {
	Server *Server
	ID     uint32
	// Signal cancels the statement of a session, or terminates the session, and reports whether there is one.
	Signal func(id uint32, terminate bool) (bool, error)

	// mu guards the fields below, and the settings of the session's Statements.
	mu sync.Mutex
	// drawn holds the last value that the session took from each sequence, and lastDrawn names the latest.
	drawn     map[uint32]int64
	lastDrawn uint32
}

// Statement is a functions.Env's Session. The workers of a suspended portal may use it while the session goes
// on, so it holds its own copy of all that the session changes.
type Statement struct {
	Session  *Session
	Scope    names.Scope
	Settings settings.State

	assigned []func(*settings.State) error
}

// Writable fails in a read-only transaction, and for a user who may change nothing.
func (s *Statement) Writable(command string) error {
	return cmp.Or(s.Settings.Modes.Writable(command), s.Scope.Rights.MayChange(command))
}

func statementOf(c *functions.Call) *Statement { return c.Env.Session.(*Statement) }

// All returns the functions.
func All() []*functions.Function {
	return slices.Concat(information(), control(), settingFunctions(), sequenceFunctions())
}

// fact defines a function without arguments whose value is fixed within a statement.
func fact(name string, result types.Kind, value func(*Statement) types.Value) *functions.Function {
	return &functions.Function{
		Name: name, Result: types.Of(result), Volatility: functions.Stable, Infallible: true,
		Eval: func(c *functions.Call) error {
			c.Out.SetConst(c.Result, value(statementOf(c)), c.N)
			return nil
		},
	}
}

func information() []*functions.Function {
	user := func(s *Statement) types.Value { return types.Value{Str: s.Scope.User.Name} }
	return []*functions.Function{
		fact("version", types.Text, func(s *Statement) types.Value {
			return types.Value{Str: fmt.Sprintf("PostgreSQL %s (simdsrv %s) on %s-%s, compiled by %s, 64-bit",
				settings.ServerVersion, s.Session.Server.Version, runtime.GOARCH, runtime.GOOS, runtime.Version())}
		}),
		fact("current_database", types.Name, func(s *Statement) types.Value { return types.Value{Str: s.Scope.Database.Name} }),
		fact("current_user", types.Name, user),
		fact("session_user", types.Name, user),
		fact("current_schema", types.Name, func(s *Statement) types.Value {
			if path := s.Scope.Path(false); len(path) > 0 {
				return types.Value{Str: path[0]}
			}
			return types.Null()
		}),
		fact("pg_backend_pid", types.Int4, func(s *Statement) types.Value { return types.Value{Int: int64(s.Session.ID)} }),
		fact("pg_is_in_recovery", types.Bool, func(*Statement) types.Value { return types.BoolValue(false) }),
		fact("pg_postmaster_start_time", types.TimestampTZ, func(s *Statement) types.Value {
			return types.Value{Int: types.TimestampOf(s.Session.Server.Started)}
		}),
		// Pools call this to reset a connection. No function takes an advisory lock, so there is none to release.
		fact("pg_advisory_unlock_all", types.Void, func(*Statement) types.Value { return types.Value{} }),
		{
			Name: "current_schemas", Args: functions.Args(types.Bool), Result: types.ArrayOf(types.Of(types.Name)), Volatility: functions.Stable,
			Eval: functions.Map1(func(c *functions.Call, implicit int64) (string, error) {
				var array []byte
				for _, schema := range statementOf(c).Scope.Path(implicit != 0) {
					array = types.AppendElement(array, types.Of(types.Name), types.Value{Str: schema})
				}
				return string(array), nil
			}),
		},
		{
			Name: "pg_typeof", Args: functions.Args(types.Any), Result: types.Of(types.RegType), AcceptsNull: true, Infallible: true,
			Eval: func(c *functions.Call) error {
				c.Out.SetConst(c.Result, types.Value{Int: int64(c.Types[0].OID())}, c.N)
				return nil
			},
		},
	}
}

// volatile defines a strict function that has an effect.
func volatile(name string, result types.Kind, eval func(*functions.Call) error, args ...types.Kind) *functions.Function {
	return &functions.Function{Name: name, Args: functions.Args(args...), Result: types.Of(result), Volatility: functions.Volatile, Eval: eval}
}

func control() []*functions.Function {
	signal := func(terminate bool) func(*functions.Call) error {
		return functions.Map1(func(c *functions.Call, id int64) (int64, error) {
			found, err := statementOf(c).Session.Signal(uint32(id), terminate)
			return types.BoolValue(found).Int, cmp.Or(err, c.Env.Err())
		})
	}
	return []*functions.Function{
		volatile("pg_sleep", types.Void, functions.Map1(sleep), types.Float8),
		volatile("pg_cancel_backend", types.Bool, signal(false), types.Int4),
		volatile("pg_terminate_backend", types.Bool, signal(true), types.Int4),
	}
}

func sleep(c *functions.Call, seconds float64) (string, error) {
	if seconds <= 0 || math.IsNaN(seconds) {
		return "", nil
	}
	const longest = math.MaxInt32 // seconds, which a Duration still holds
	timer := time.NewTimer(time.Duration(min(seconds, longest) * float64(time.Second)))
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-c.Env.Context.Done():
	}
	return "", c.Env.Err()
}

// flagOf returns a boolean argument, or the given value if the call has no such argument or it is NULL.
func flagOf(c *functions.Call, arg int, absent bool) func(row int) bool {
	if arg >= len(c.Args) {
		return func(int) bool { return absent }
	}
	flags := vector.Values[int64](c.Args[arg])
	return func(row int) bool {
		if c.Args[arg].IsNull(row) {
			return absent
		}
		return flags[row] != 0
	}
}
