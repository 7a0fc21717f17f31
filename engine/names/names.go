// Package names finds what a name means to a session: it follows the search path through one version of a
// database. It knows nothing of transactions or of statements.
package names

import (
	"slices"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The schemas that every database has without storing them, and the name by which a session knows its own
// schema of temporary relations.
const (
	Catalog           = "pg_catalog"
	InformationSchema = "information_schema"
	Temporary         = "pg_temp"
)

// TempSchema returns the real name of a session's schema of temporary relations.
func TempSchema(session uint32) string {
	return Temporary + "_" + strconv.FormatUint(uint64(session), 10)
}

// IsTemporary reports whether a real name is that of some session's temporary schema.
func IsTemporary(schema string) bool { return strings.HasPrefix(schema, Temporary+"_") }

// IsSystem reports whether a schema holds the relations that describe the others.
func IsSystem(schema string) bool { return schema == Catalog || schema == InformationSchema }

// Scope is what names are looked up in. It is immutable, and implements bind.Resolver.
type Scope struct {
	Database *catalog.Database
	// SearchPath is the setting: it may hold $user, pg_temp and schemas that do not exist.
	SearchPath []string
	User       roles.User
	Rights     roles.Rights
	// TempSchema exists from when the session first makes a temporary relation.
	TempSchema string
	// System is nil where there are no system relations.
	System System
}

// System builds the relations of the system schemas.
type System interface {
	// Table returns a relation with its present rows, or nil.
	Table(scope *Scope, schema, name string) (*catalog.Table, error)
	// Position returns a sequence with the one row that tells where it stands.
	Position(sequence *catalog.Table) (*catalog.Table, error)
}

// real returns the name under which a schema is stored.
func (s *Scope) real(schema string) string {
	if schema == Temporary {
		return s.TempSchema
	}
	return schema
}

// Path returns the schemas that exist, in the order in which they are searched. With implicit, it includes those
// that are searched first without being listed.
func (s *Scope) Path(implicit bool) []string {
	path := make([]string, 0, len(s.SearchPath)+2)
	add := func(schema string) {
		if (IsSystem(schema) || s.Database.Schema(schema) != nil) && !slices.Contains(path, schema) {
			path = append(path, schema)
		}
	}
	for _, schema := range [...]string{Temporary, Catalog} {
		if implicit && !slices.Contains(s.SearchPath, schema) {
			add(s.real(schema))
		}
	}
	for _, schema := range s.SearchPath {
		if schema == "$user" {
			schema = s.User.Name
		}
		add(s.real(schema))
	}
	return path
}

// Candidates returns the schemas in which a name is looked for.
func (s *Scope) Candidates(name ast.Name) ([]string, error) {
	schema := s.real(name.Schema)
	switch {
	case name.Database != "" && name.Database != s.Database.Name:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, `cross-database references are not implemented: "%s"`, name).At(name.Position())
	case schema == "":
		return s.Path(true), nil
	case IsTemporary(schema) && schema != s.TempSchema:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "cannot access temporary tables of other sessions").At(name.Position())
	default:
		return []string{schema}, nil
	}
}

// Table returns the relation of a name, ready to be read, or nil.
func (s *Scope) Table(name ast.Name) (*catalog.Table, error) {
	t, err := s.find(name)
	if err != nil {
		return nil, err
	}
	return s.readable(t)
}

func (s *Scope) readable(t *catalog.Table) (*catalog.Table, error) {
	if t == nil {
		return nil, nil
	}
	if err := s.Rights.MayRead(t); err != nil {
		return nil, err
	}
	if t.Kind == catalog.KindSequence && s.System != nil {
		return s.System.Position(t)
	}
	return t, nil
}

func (s *Scope) find(name ast.Name) (*catalog.Table, error) {
	schemas, err := s.Candidates(name)
	if err != nil {
		return nil, err
	}
	for _, schema := range schemas {
		t := s.Database.Table(schema, name.Name)
		if IsSystem(schema) && s.System != nil {
			t, err = s.System.Table(s, schema, name.Name)
		}
		if t != nil || err != nil {
			return t, err
		}
	}
	if IsSystem(name.Schema) || name.Schema == "" && strings.HasPrefix(name.Name, "pg_") {
		return nil, sqlerr.Unsupported("the system relation %s", name).At(name.Position())
	}
	return nil, nil
}

// Relation returns a relation that has to exist, as it is stored.
func (s *Scope) Relation(name ast.Name) (*catalog.Table, error) {
	t, err := s.find(name)
	if t != nil || err != nil {
		return t, err
	}
	if err := s.CheckSchema(name); err != nil {
		return nil, err
	}
	return nil, sqlerr.New(sqlerr.UndefinedTable, `relation "%s" does not exist`, name)
}

// CheckSchema fails if a name is qualified by a schema that does not exist.
func (s *Scope) CheckSchema(name ast.Name) error {
	if name.Schema == "" || IsSystem(name.Schema) || s.Database.Schema(s.real(name.Schema)) != nil {
		return nil
	}
	return sqlerr.New(sqlerr.InvalidSchemaName, `schema "%s" does not exist`, name.Schema)
}

// Index returns the table that has an index of that name, and the index's place in its list; or nil.
func (s *Scope) Index(name ast.Name) (*catalog.Table, int, error) {
	schemas, err := s.Candidates(name)
	for _, schema := range schemas {
		if t := s.Database.Schema(schema).IndexedBy(name.Name); t != nil {
			return t, slices.IndexFunc(t.Indexes, func(i catalog.Index) bool { return i.Name == name.Name }), nil
		}
	}
	return nil, 0, err
}

// Home returns the schema in which a new relation of that name belongs. The temporary one may not exist yet.
func (s *Scope) Home(name ast.Name, temporary bool) (string, error) {
	if _, err := s.Candidates(name); err != nil {
		return "", err
	}
	schema := s.real(name.Schema)
	switch {
	case schema == s.TempSchema, schema == "" && (temporary || slices.Index(s.SearchPath, Temporary) == 0):
		return s.TempSchema, nil
	case schema == "":
		path := s.Path(false)
		if len(path) == 0 {
			return "", sqlerr.New(sqlerr.InvalidSchemaName, "no schema has been selected to create in").At(name.Position())
		}
		schema = path[0]
	}
	if err := s.CheckSchema(name); err != nil {
		return "", sqlerr.From(err).At(name.Position())
	}
	switch {
	case temporary:
		return "", sqlerr.New(sqlerr.InvalidTableDefinition, "cannot create temporary relation in non-temporary schema").At(name.Position())
	case IsSystem(schema):
		return "", sqlerr.New(sqlerr.InsufficientPrivilege, `permission denied to create "%s.%s"`, schema, name.Name)
	}
	return schema, nil
}

// Within implements bind.Resolver.
func (s *Scope) Within(view *catalog.Table) bind.Resolver { return viewScope{s, view.View} }

// viewScope gives the names in a view the meaning that they had when it was defined.
type viewScope struct {
	*Scope
	view *catalog.View
}

func (s viewScope) Table(name ast.Name) (*catalog.Table, error) {
	oid, ok := s.view.Names[[2]string{name.Schema, name.Name}]
	switch {
	case !ok:
		return nil, nil
	case oid >= catalog.FirstOID:
		return s.readable(s.Database.TableByOID(oid))
	}
	// No name is in both system schemas.
	if t, err := s.System.Table(s.Scope, Catalog, name.Name); t != nil || err != nil {
		return t, err
	}
	return s.System.Table(s.Scope, InformationSchema, name.Name)
}

// Recorder is a Scope that notes what each name meant, for the definition of a view.
type Recorder struct {
	*Scope
	Names map[[2]string]uint32
}

// Record returns a recorder that has seen no name yet.
func (s *Scope) Record() Recorder { return Recorder{Scope: s, Names: map[[2]string]uint32{}} }

// Table implements bind.Resolver.
func (r Recorder) Table(name ast.Name) (*catalog.Table, error) {
	t, err := r.Scope.Table(name)
	if t != nil {
		r.Names[[2]string{name.Schema, name.Name}] = t.OID
	}
	return t, err
}

// Column returns the ordinal of a column that has to exist.
func Column(t *catalog.Table, name string) (int, error) {
	ordinal := t.Ordinal(name)
	if ordinal < 0 {
		return 0, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, name, t.Name)
	}
	return ordinal, nil
}
