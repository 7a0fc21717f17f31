// Package ddl runs the statements that define and maintain schemas and relations. It knows nothing of sessions.
//
// Its functions are for txn.Tx.Attempt to call. Each locks an object before it relies on what it has read of it.
package ddl

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// definer runs one statement.
type definer struct{ *query.Runner }

// Run runs a statement whose tag is command. It refuses those that it does not know.
func Run(r *query.Runner, stmt ast.Statement, command string) error {
	d := definer{r}
	if vacuum, ok := stmt.(*ast.Vacuum); ok {
		return d.vacuum(vacuum)
	}
	if err := r.Writable(command); err != nil {
		return err
	}
	switch stmt := stmt.(type) {
	case *ast.CreateSchema:
		return d.createSchema(stmt)
	case *ast.CreateTable:
		return d.createTable(stmt)
	case *ast.CreateView:
		return d.createView(stmt)
	case *ast.CreateSequence:
		return d.createSequence(stmt)
	case *ast.CreateIndex:
		return d.createIndex(stmt)
	case *ast.Refresh:
		return d.refresh(stmt)
	case *ast.Alter:
		return d.alter(stmt)
	case *ast.AlterSequence:
		return d.alterSequence(stmt)
	case *ast.Drop:
		return d.drop(stmt)
	case *ast.Truncate:
		return d.truncate(stmt)
	case *ast.Comment:
		return d.comment(stmt)
	default:
		return sqlerr.Unsupported("%s", command)
	}
}

func (d definer) db() *catalog.Database { return d.Tx.Database() }

func (d definer) notef(format string, args ...any) {
	d.Notice(sqlerr.New(sqlerr.SuccessfulCompletion, format, args...))
}

// skip turns an error into the notice that IF EXISTS and IF NOT EXISTS give in its place.
func (d definer) skip(lenient bool, err error) error {
	if err == nil || !lenient {
		return err
	}
	e := sqlerr.From(err)
	switch e.Code {
	case sqlerr.DuplicateTable, sqlerr.DuplicateSchema, sqlerr.DuplicateColumn:
		d.Notice(sqlerr.New(e.Code, "%s, skipping", e.Message))
	case sqlerr.UndefinedTable, sqlerr.UndefinedObject, sqlerr.UndefinedColumn, sqlerr.InvalidSchemaName:
		d.notef("%s, skipping", e.Message)
	default:
		return err
	}
	return nil
}

// own gets the right to redefine or drop a relation.
func (d definer) own(t *catalog.Table) error {
	if err := d.Lock(txn.Definition(t.OID), txn.Exclusive); err != nil {
		return err
	}
	return d.Lock(txn.Rows(t.OID), txn.Exclusive)
}

// depend keeps others from redefining or dropping a relation.
func (d definer) depend(oid uint32) error { return d.Lock(txn.Definition(oid), txn.Shared) }

// edit owns a relation and replaces it by a copy that change has changed.
func (d definer) edit(t *catalog.Table, change func(*catalog.Table)) error {
	if err := d.own(t); err != nil {
		return err
	}
	next := d.db().TableByOID(t.OID).Clone()
	change(next)
	d.Tx.PutTable(next)
	return nil
}

// home returns the schema for a new relation, and makes it if it is the session's temporary one.
func (d definer) home(name ast.Name, temporary bool) (string, error) {
	schema, err := d.Scope().Home(name, temporary)
	if err == nil && d.db().Schema(schema) == nil {
		d.Tx.PutSchema(&catalog.Schema{OID: d.Tx.NewOID(), Name: schema, Temporary: schema == d.Scope().TempSchema})
	}
	return schema, err
}

// claim gets the right to give a relation or an index a name, which must be free.
func (d definer) claim(schema, name string) error {
	if d.db().Schema(schema).Taken(name) {
		return sqlerr.New(sqlerr.DuplicateTable, `relation "%s" already exists`, name)
	}
	if err := d.Lock(txn.Schema(schema), txn.Shared); err != nil {
		return err
	}
	return d.Lock(txn.Name(schema, name), txn.Exclusive)
}

// newRelation claims a name and returns an empty relation of that name, which is not yet in the database.
func (d definer) newRelation(kind catalog.Kind, name ast.Name, persistence ast.Persistence) (*catalog.Table, error) {
	schema, err := d.home(name, persistence == ast.Temporary)
	if err == nil {
		err = d.claim(schema, name.Name)
	}
	if err != nil {
		return nil, err
	}
	return &catalog.Table{
		OID: d.Tx.NewOID(), Schema: schema, Name: name.Name, Kind: kind,
		Temporary: schema == d.Scope().TempSchema, Unlogged: persistence == ast.Unlogged,
	}, nil
}

// relation finds a relation that has to exist, and to be of one of the given kinds.
func (d definer) relation(name ast.Name, kinds ...catalog.Kind) (*catalog.Table, error) {
	t, err := d.Scope().Relation(name)
	if err != nil {
		if owner, _, _ := d.Scope().Index(name); owner != nil {
			return nil, errWrongKind(name.Name, kinds[0].String())
		}
		return nil, err
	}
	if !slices.Contains(kinds, t.Kind) {
		return nil, errWrongKind(t.Name, kinds[0].String())
	}
	return t, nil
}

func errWrongKind(name, kind string) error {
	article := "a"
	if kind == "index" {
		article = "an"
	}
	return sqlerr.New(sqlerr.WrongObjectType, `"%s" is not %s %s`, name, article, kind)
}

// kindOf returns the kind of relation that a statement names, if it names one.
func kindOf(object ast.ObjectKind) (catalog.Kind, bool) {
	for _, kind := range allKinds() {
		if strings.EqualFold(kind.String(), string(object)) {
			return kind, true
		}
	}
	return 0, false
}

func allKinds() []catalog.Kind {
	return []catalog.Kind{catalog.KindTable, catalog.KindView, catalog.KindMaterializedView, catalog.KindSequence}
}

const maxNameBytes = 63

// chooseName makes a name such as orders_id_key that is not taken. If need be it shortens the longer of the
// first two parts, and numbers the label.
func chooseName(table string, columns []string, label string, taken func(string) bool) string {
	for n := 0; ; n++ {
		first, second, last := table, strings.Join(columns, "_"), "_"+label
		if n > 0 {
			last += strconv.Itoa(n)
		}
		if second != "" {
			second = "_" + second
		}
		for len(first)+len(second)+len(last) > maxNameBytes {
			longer := &second
			if len(first) > len(second)-1 {
				longer = &first
			}
			_, size := utf8.DecodeLastRuneInString(*longer)
			*longer = (*longer)[:len(*longer)-size]
		}
		if name := first + second + last; !taken(name) {
			return name
		}
	}
}

func columnNames(t *catalog.Table, ordinals []int) []string {
	names := make([]string, len(ordinals))
	for i, ordinal := range ordinals {
		if names[i] = "expr"; ordinal >= 0 {
			names[i] = t.Columns[ordinal].Name
		}
	}
	return names
}

// storageOptions accepts those that tune PostgreSQL's pages and its vacuum, neither of which exists here.
func (d definer) storageOptions(options []ast.Option) error {
	for _, option := range options {
		name := strings.TrimPrefix(option.Name, "toast.")
		switch {
		case name == "oids" && (option.Value == "false" || option.Value == "off"):
		case strings.HasPrefix(name, "autovacuum_"), strings.HasPrefix(name, "vacuum_"),
			slices.Contains([]string{"fillfactor", "parallel_workers", "toast_tuple_target", "deduplicate_items", "pages_per_range"}, name):
			d.notef(`storage parameter "%s" has no effect`, option.Name)
		default:
			return sqlerr.New(sqlerr.InvalidParameterValue, `unrecognized parameter "%s"`, option.Name)
		}
	}
	return nil
}

// setOwner stands for OWNER TO and AUTHORIZATION, which would give rights to a role that is no superuser.
func (d definer) setOwner(owner ast.Role) error {
	name := cmp.Or(owner.Name, d.Scope().User.Name)
	if r := d.Tx.Cluster().Role(name); r != nil && !r.Superuser && name != roles.DatabaseOwner {
		return sqlerr.Unsupported("an owner that is not a superuser")
	}
	if name != roles.Owner {
		d.notef(`owner "%s" is not recorded, as %s owns everything`, name, roles.Owner)
	}
	return nil
}
