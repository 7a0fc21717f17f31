// Package settings holds the run-time parameters that SET and SHOW deal with: their table, and the values that
// one session has given them, which follow its transactions. It knows nothing of statements or tables.
package settings

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Values is one immutable state of all settings. Its fields are those that change what the server does.
type Values struct {
	// Style lacks the time of the transaction.
	Style      types.Style
	SearchPath []string
	// Dialect is Postgres or MySQL.
	Dialect string
	// Timeouts are zero where there is none.
	StatementTimeout, LockTimeout, IdleInTransactionTimeout, IdleSessionTimeout time.Duration
	// Notices and Warnings say whether the client wants them.
	Notices, Warnings bool
	// Encoding is the client's, unless it is empty.
	Encoding string
	// Defaults are the modes with which a transaction starts.
	Defaults Modes

	Forced         tuning.Choices
	DisabledPasses []string
	SegmentRows    int
	CollideHashes  bool

	user string
	// text holds each definition's value as SHOW prints it, and custom those of names with a dot that none has.
	text   []string
	custom map[string]string
}

// Definition describes a setting.
type Definition struct {
	Name, Default, Description string
	// Unit is ms or kB for a time or a size, and otherwise empty.
	Unit string
	// Reported settings are sent to the client whenever they change.
	Reported bool
	// Inert settings tune machinery that this server does not have.
	Inert bool

	list listKind
	// assign checks a value, stores it in its typed field if there is one, and returns it as SHOW prints it.
	// It is nil for a setting that cannot be changed.
	assign func(v *Values, text string) (string, error)
	// follows, if set, gives the value, which other settings decide.
	follows func(*Values) string
	// mode is set instead for a mode of the current transaction.
	mode  *modeField
	index int
}

type listKind uint8

const (
	single listKind = iota
	plainList
	identifierList
)

func (d *Definition) show(v *Values) string {
	if d.follows != nil {
		return d.follows(v)
	}
	return v.text[d.index]
}

// InUnit turns a value as SHOW prints it into a number of the setting's Unit, if it has one.
func (d *Definition) InUnit(shown string) string {
	if d.Unit == "" {
		return shown
	}
	n, _ := parseInteger(shown, 0, math.MaxInt64, slices.Concat(milliseconds(), kilobytes())) // it was checked when it was set
	return strconv.FormatInt(n, 10)
}

// ReadOnly reports whether the setting cannot be changed.
func (d *Definition) ReadOnly() bool { return d.assign == nil && d.mode == nil }

// Facts is what the table has to be told about the rest of the server.
type Facts struct {
	Version, ISA, Dialect   string
	Threads, MaxConnections int
	MemoryLimit             int64
	Passes                  []string
	MaxSegmentRows          int
}

// Table is the immutable list of settings.
type Table struct {
	all      []*Definition
	byName   map[string]*Definition
	defaults *Values
}

// NewTable returns the settings of a server.
func NewTable(facts Facts) *Table {
	t := &Table{byName: map[string]*Definition{}}
	t.all = slices.Concat(clientSettings(), transactionSettings(), fixedSettings(facts), ownSettings(facts), dialectSettings(facts), strategySettings(), inertSettings())
	slices.SortFunc(t.all, func(a, b *Definition) int {
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	t.defaults = &Values{Style: *types.DefaultStyle(), text: make([]string, len(t.all))}
	for i, d := range t.all {
		d.index, t.byName[strings.ToLower(d.Name)], t.defaults.text[i] = i, d, d.Default
		if d.assign == nil || d.follows != nil {
			continue
		}
		if _, err := d.assign(t.defaults, d.Default); err != nil {
			panic("settings: bad default of " + d.Name)
		}
	}
	return t
}

// All returns the definitions in the order of their names. The caller does not change them.
func (t *Table) All() []*Definition { return t.all }

// Lookup returns the definition of a name in any letter case, or nil.
func (t *Table) Lookup(name string) *Definition { return t.byName[strings.ToLower(name)] }

// with returns v with one setting changed.
func (v *Values) with(d *Definition, text string) (*Values, error) {
	if d.assign == nil {
		return nil, sqlerr.New(sqlerr.CantChangeRuntimeParam, `parameter "%s" cannot be changed`, d.Name)
	}
	next := *v
	shown, err := d.assign(&next, text)
	if err != nil {
		return nil, explain(err, d.Name, text)
	}
	next.text = slices.Clone(v.text)
	next.text[d.index] = shown
	return &next, nil
}

// maxCustom bounds the settings that a session may invent, each change of which copies them all.
const maxCustom = 1000

func (v *Values) withCustom(name, text string) (*Values, error) {
	if _, known := v.custom[name]; !known && len(v.custom) >= maxCustom {
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "a session can have at most %d custom parameters", maxCustom)
	}
	next := *v
	next.custom = map[string]string{}
	maps.Copy(next.custom, v.custom)
	next.custom[name] = text
	return &next, nil
}

// isCustom reports whether users may invent a setting of that name.
func isCustom(name string) bool {
	return strings.Contains(name, ".") && !strings.HasPrefix(name, "simdsrv.") && !slices.Contains(strings.Split(name, "."), "")
}

func unrecognized(name string) error {
	return sqlerr.New(sqlerr.UndefinedObject, `unrecognized configuration parameter "%s"`, name)
}
