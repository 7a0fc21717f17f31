// Package system shows a server to its clients as PostgreSQL would: the relations of pg_catalog and
// information_schema, and the functions that go with them. Each relation is built on demand as an ordinary table.
// It knows nothing of plans or of transactions.
package system

import (
	"context"
	_ "embed" // for the definitions of the relations
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/engine/statements"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// definitions has a paragraph for each relation: its schema, name, OID and kind, then its columns as name:type.
// An exclamation mark means NOT NULL.
//
//go:embed relations.txt
var definitions string

// Catalog is what the system relations of all sessions have in common. It is immutable.
type Catalog struct {
	kernels   *kernels.Set
	settings  *settings.Table
	functions *functions.Table
	// relations holds the system relations without their rows.
	relations *catalog.Database
	// sources has an entry for each relation that can have rows.
	sources map[string]source
	// routines lists the functions in the order of their OIDs.
	routines []*functions.Function
}

// source yields the rows of a relation.
type source func(v view, emit func(row))

// New returns the catalog of a server with the given functions, which should include Functions.
func New(k *kernels.Set, table *functions.Table, all *settings.Table) *Catalog {
	c := &Catalog{kernels: k, settings: all, functions: table, sources: map[string]source{}, routines: listRoutines(table)}
	c.relations = new(catalog.Database).
		WithSchema(&catalog.Schema{OID: catalogSchemaOID, Name: names.Catalog}).
		WithSchema(&catalog.Schema{OID: informationSchemaOID, Name: names.InformationSchema})
	for paragraph := range strings.SplitSeq(definitions, "\n\n") {
		c.relations = c.relations.WithTable(define(strings.Fields(paragraph)))
	}
	for _, sources := range []map[string]source{
		relationSources(), constraintSources(), builtinSources(), serverSources(), informationSources(), usageSources(),
	} {
		maps.Copy(c.sources, sources)
	}
	return c
}

func define(words []string) *catalog.Table {
	t := &catalog.Table{Schema: words[0], Name: words[1], OID: uint32(must(strconv.Atoi(words[2])))}
	if words[3] == "view" {
		t.Kind = catalog.KindView
	}
	t.Columns = columnsOf(words[4:]...)
	return t
}

func columnsOf(words ...string) (columns []catalog.Column) {
	for _, word := range words {
		word, notNull := strings.CutSuffix(word, "!")
		name, typeName, _ := strings.Cut(word, ":")
		columns = append(columns, catalog.Column{Name: name, Type: must(types.Lookup(typeName, nil)), NotNull: notNull})
	}
	return columns
}

// must is for what only a mistake in this package can make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Snapshot is the server as one statement sees it, beyond its own database. It implements names.System.
type Snapshot struct {
	Catalog  *Catalog
	Cluster  *catalog.Cluster
	Settings settings.State
	// Sessions lists the open sessions.
	Sessions   func() []Activity
	Statements *statements.Table

	consulted atomic.Bool
	known     atomic.Pointer[lookups]
}

// Consulted reports whether a relation has been built for a scope. Its rows were true then, and may not be later.
func Consulted(scope *names.Scope) bool { return viewOf(scope).consulted.Load() }

// Table implements names.System.
func (s *Snapshot) Table(scope *names.Scope, schema, name string) (*catalog.Table, error) {
	definition := s.Catalog.relations.Table(schema, name)
	if definition == nil {
		return nil, nil
	}
	t := *definition
	t.Kind = catalog.KindTable
	return s.fill(&t, func(emit func(row)) {
		if source := s.Catalog.sources[name]; source != nil {
			source(view{s, scope}, emit)
		}
	})
}

// Position implements names.System.
func (s *Snapshot) Position(sequence *catalog.Table) (*catalog.Table, error) {
	t := *sequence
	t.Columns = columnsOf("last_value:int8!", "log_cnt:int8!", "is_called:bool!")
	last, called := t.Sequence.Counter.Position()
	return s.fill(&t, func(emit func(row)) { emit(row{"last_value": last, "is_called": called}) })
}

func (s *Snapshot) fill(t *catalog.Table, rows func(emit func(row))) (_ *catalog.Table, err error) {
	defer sqlerr.Recover(&err)
	s.consulted.Store(true)
	w := t.NewWriter(catalog.Storage{Kernels: s.Catalog.kernels, Style: &s.Settings.Values().Style})
	defer w.Close()
	batches := newRowWriter(t, w)
	rows(batches.add)
	batches.flush()
	return w.Finish(context.Background())
}

// Names returns what the values of regclass and its like are called in a scope.
func Names(scope *names.Scope) types.Names { return viewOf(scope) }

// view is all that a statement can see.
type view struct {
	*Snapshot
	*names.Scope
}

// viewOf takes a scope whose System is a Snapshot.
func viewOf(scope *names.Scope) view { return view{scope.System.(*Snapshot), scope} }

// The objects that exist from the start, with PostgreSQL's identifiers.
const (
	catalogSchemaOID     = 11
	informationSchemaOID = 13207
	publicSchemaOID      = 2200
	defaultTablespaceOID = 1663
)

func (v view) schemas() []*catalog.Schema {
	return slices.AppendSeq(slices.Collect(v.Catalog.relations.Schemas()), v.Database.Schemas())
}

// schema returns the schema of a name, or nil.
func (v view) schema(name string) *catalog.Schema {
	if names.IsSystem(name) {
		return v.Catalog.relations.Schema(name)
	}
	return v.Database.Schema(name)
}

// relations yields the system relations and then the database's own.
func (v view) relations() iter.Seq[*catalog.Table] {
	return slices.Values(slices.AppendSeq(slices.Collect(v.Catalog.relations.Tables()), v.Database.Tables()))
}

// relation returns the relation with an OID, or nil.
func (v view) relation(oid int64) *catalog.Table {
	if oid < catalog.FirstOID {
		return v.Catalog.relations.TableByOID(uint32(oid))
	}
	return v.Database.TableByOID(uint32(oid))
}

// classOID returns the OID of a relation of pg_catalog.
func (v view) classOID(name string) uint32 { return v.Catalog.relations.Table(names.Catalog, name).OID }

// lookups spares the functions a search through one version of a database for each row.
type lookups struct {
	database *catalog.Database
	// owners maps the OID of each index and constraint to its table.
	owners   map[uint32]*catalog.Table
	comments map[commentKey]string
}

func (v view) lookups() *lookups {
	if known := v.known.Load(); known != nil && known.database == v.Database {
		return known
	}
	l := &lookups{database: v.Database, owners: map[uint32]*catalog.Table{}, comments: v.comments()}
	for t := range v.Database.Tables() {
		for _, index := range t.Indexes {
			l.owners[index.OID] = t
		}
		for _, c := range constraintsOf(t) {
			l.owners[c.oid] = t
		}
	}
	v.known.Store(l)
	return l
}

// ownerOf returns the table that has an index or a constraint with that OID, or nil.
func (v view) ownerOf(oid int64) *catalog.Table { return v.lookups().owners[uint32(oid)] }

// index returns the index with an OID and its table, or nil.
func (v view) index(oid int64) (*catalog.Table, *catalog.Index) {
	if t := v.ownerOf(oid); t != nil {
		for i := range t.Indexes {
			if int64(t.Indexes[i].OID) == oid {
				return t, &t.Indexes[i]
			}
		}
	}
	return nil, nil
}
