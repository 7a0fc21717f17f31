package format

import (
	"maps"
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/types"
)

func (c *coder) role(r *catalog.Role) {
	c.oid(&r.OID)
	c.text(&r.Name)
	c.flags(&r.Login, &r.Superuser, &r.CreateDB, &r.CreateRole)
	c.text(&r.Verifier)
	list(c, &r.MemberOf, c.text)
}

func (c *coder) database(d *catalog.Database) {
	c.oid(&d.OID)
	c.text(&d.Name)
	c.oid(&d.Owner)
	c.text(&d.Comment)
}

func (c *coder) schema(s *catalog.Schema) {
	c.oid(&s.OID)
	c.text(&s.Name)
	c.oid(&s.Owner)
	c.text(&s.Comment)
}

// relation codes all but the rows.
func (c *coder) relation(t *catalog.Table) {
	c.oid(&t.OID)
	c.text(&t.Schema)
	c.text(&t.Name)
	choice(c, &t.Kind, catalog.KindTable, catalog.KindView, catalog.KindMaterializedView, catalog.KindSequence)
	c.oid(&t.Owner)
	c.flags(&t.Unlogged)
	c.text(&t.Comment)
	list(c, &t.Columns, c.column)
	list(c, &t.Indexes, c.index)
	list(c, &t.Checks, c.check)
	list(c, &t.ForeignKeys, c.foreignKey)
	optional(c, &t.View, c.view)
	optional(c, &t.Sequence, c.sequence)
}

func (c *coder) column(column *catalog.Column) {
	c.text(&column.Name)
	c.sqlType(&column.Type)
	c.flags(&column.NotNull)
	c.text(&column.Default)
	c.text(&column.Generated)
	choice(c, &column.Identity, catalog.NoIdentity, catalog.IdentityByDefault, catalog.IdentityAlways)
	c.oid(&column.Sequence)
	c.text(&column.Comment)
}

func (c *coder) sqlType(t *types.Type) {
	oid := types.Of(t.Kind).OID()
	if c.oid(&oid); c.reading {
		element, known := types.FromOID(oid)
		c.require(known)
		t.Kind = element.Kind
	}
	c.flags(&t.Array)
	signed(c, &t.Mod)
}

func (c *coder) ordinal(p *int) { signed(c, p) }

func (c *coder) index(x *catalog.Index) {
	c.oid(&x.OID)
	c.text(&x.Name)
	list(c, &x.Columns, c.ordinal)
	c.flags(&x.Unique, &x.NullsNotDistinct, &x.Constraint, &x.Primary)
	c.text(&x.Definition)
	c.text(&x.Comment)
}

func (c *coder) check(k *catalog.Check) {
	c.oid(&k.OID)
	c.text(&k.Name)
	c.text(&k.SQL)
	list(c, &k.Columns, c.ordinal)
	c.flags(&k.NotValid)
	c.text(&k.Comment)
}

func (c *coder) foreignKey(k *catalog.ForeignKey) {
	c.oid(&k.OID)
	c.text(&k.Name)
	list(c, &k.Columns, c.ordinal)
	c.oid(&k.Target)
	list(c, &k.TargetColumns, c.text)
	c.text(&k.OnUpdate)
	c.text(&k.OnDelete)
	c.flags(&k.MatchFull, &k.Deferrable, &k.InitiallyDeferred)
	c.text(&k.Comment)
}

func (c *coder) view(v *catalog.View) {
	c.text(&v.SQL)
	if c.reading {
		v.Names = map[[2]string]uint32{}
	}
	names := slices.SortedFunc(maps.Keys(v.Names), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
	list(c, &names, func(name *[2]string) {
		oid := v.Names[*name]
		c.text(&name[0])
		c.text(&name[1])
		if c.oid(&oid); c.reading {
			v.Names[*name] = oid
		}
	})
	list(c, &v.Depends, func(d *catalog.Dependency) {
		c.oid(&d.Table)
		list(c, &d.Columns, c.text)
	})
	c.flags(&v.Unpopulated)
}

func (c *coder) sequence(s *catalog.Sequence) {
	c.sqlType(&s.Type)
	for _, p := range [...]*int64{&s.Start, &s.Increment, &s.Min, &s.Max, &s.Cache} {
		signed(c, p)
	}
	c.flags(&s.Cycle)
	c.oid(&s.OwnerTable)
	c.text(&s.OwnerColumn)
	if c.reading {
		c.counter(s)
	} else {
		c.position(new(s.Counter.Kept()))
	}
}

func (c *coder) position(p *catalog.Position) {
	signed(c, &p.Last)
	c.flags(&p.Called)
}

// counter reads a position, and gives a sequence a counter that stands there.
func (c *coder) counter(s *catalog.Sequence) {
	var p catalog.Position
	c.position(&p)
	s.Counter = catalog.CounterAt(p)
}
