package catalog

import "iter"

// The methods here yield each object that differs between an earlier version and this one, as it was and as it is.
// It is nil where it does not exist. They take time in proportion to the differences.

// RolesSince yields the roles that have changed.
func (c *Cluster) RolesSince(before *Cluster) iter.Seq2[*Role, *Role] {
	return differences(before.roles, c.roles)
}

// DatabasesSince yields the databases in which anything has changed, matched by name.
func (c *Cluster) DatabasesSince(before *Cluster) iter.Seq2[*Database, *Database] {
	return differences(before.databases, c.databases)
}

// SchemasSince yields the schemas in which anything has changed, matched by name. A nil database has none.
func (d *Database) SchemasSince(before *Database) iter.Seq2[*Schema, *Schema] {
	if before == nil {
		before = &Database{}
	}
	return differences(before.schemas, d.schemas)
}

// TablesSince yields the relations that have changed, matched by identifier. A nil database has none.
func (d *Database) TablesSince(before *Database) iter.Seq2[*Table, *Table] {
	if before == nil {
		before = &Database{}
	}
	return differences(before.byOID, d.byOID)
}
