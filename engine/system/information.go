package system

import (
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/sql/types"
)

func informationSources() map[string]source {
	return map[string]source{
		"tables": informationTables, "columns": informationColumns, "sequences": informationSequences,
		"table_privileges": tablePrivileges, "role_table_grants": tablePrivileges, "view_table_usage": viewTableUsage,
		"character_sets": func(v view, emit func(row)) {
			emit(row{"character_set_name": "UTF8", "character_repertoire": "UCS", "form_of_use": "UTF8", "default_collate_catalog": v.Database.Name})
		},
		"schemata": func(v view, emit func(row)) {
			for _, s := range v.schemas() {
				emit(row{"catalog_name": v.Database.Name, "schema_name": s.Name, "schema_owner": v.roleName(schemaOwner(s))})
			}
		},
		"views": each(catalog.KindView, func(v view, t *catalog.Table) row {
			return v.named(row{
				"view_definition": v.viewDefinition(t), "check_option": "NONE", "is_updatable": false, "is_insertable_into": false,
				"is_trigger_updatable": false, "is_trigger_deletable": false, "is_trigger_insertable_into": false,
			}, "table", t.Schema, t.Name)
		}),
	}
}

// named adds to r the three columns by which information_schema names an object.
func (v view) named(r row, prefix, schema, name string) row {
	r[prefix+"_catalog"], r[prefix+"_schema"], r[prefix+"_name"] = v.Database.Name, schema, name
	return r
}

// standard reports whether information_schema lists a relation among its tables.
func (v view) standard(t *catalog.Table) bool {
	return (t.Kind == catalog.KindTable || t.Kind == catalog.KindView) && (!t.Temporary || t.Schema == v.TempSchema) &&
		v.Rights.MayRead(t) == nil
}

func informationTables(v view, emit func(row)) {
	for t := range v.relations() {
		if v.standard(t) {
			kind := choose(t.Temporary, "LOCAL TEMPORARY", choose(stored(t), "BASE TABLE", "VIEW"))
			emit(v.named(row{"table_type": kind, "is_insertable_into": writable(t), "is_typed": false}, "table", t.Schema, t.Name))
		}
	}
}

// tablePrivileges lists the owners' own, as nothing is granted on objects.
func tablePrivileges(v view, emit func(row)) {
	for t := range v.Database.Tables() {
		if !v.standard(t) {
			continue
		}
		role := v.roleName(owner(t.Owner))
		for privilege := range strings.FieldsSeq(strings.ToUpper(onTables)) {
			r := row{"grantor": role, "grantee": role, "privilege_type": privilege, "is_grantable": true, "with_hierarchy": privilege == "SELECT"}
			emit(v.named(r, "table", t.Schema, t.Name))
		}
	}
}

func viewTableUsage(v view, emit func(row)) {
	for t := range v.Database.Tables() {
		if t.Kind != catalog.KindView || !v.standard(t) {
			continue
		}
		for _, d := range t.View.Depends {
			if used := v.relation(int64(d.Table)); v.standard(used) {
				emit(v.named(v.named(row{}, "view", t.Schema, t.Name), "table", used.Schema, used.Name))
			}
		}
	}
}

func writable(t *catalog.Table) bool { return t.Kind == catalog.KindTable && t.OID >= catalog.FirstOID }

func informationColumns(v view, emit func(row)) {
	for t := range v.relations() {
		if !v.standard(t) {
			continue
		}
		for i, c := range t.Columns {
			r := row{
				"column_name": c.Name, "ordinal_position": i + 1, "dtd_identifier": i + 1, "column_default": nonZero(v.defaultOf(c)),
				"is_nullable": !c.NotNull, "is_self_referencing": false, "is_generated": "NEVER", "is_updatable": writable(t),
				"is_identity": c.Identity != catalog.NoIdentity, "identity_cycle": false,
			}
			if c.Generated != "" {
				r["is_generated"], r["generation_expression"], r["column_default"] = "ALWAYS", c.Generated, nil
			}
			if c.Identity != catalog.NoIdentity {
				s := v.Database.TableByOID(c.Sequence).Sequence
				r["identity_generation"] = choose(c.Identity == catalog.IdentityAlways, "ALWAYS", "BY DEFAULT")
				r["identity_start"], r["identity_increment"], r["identity_cycle"] = s.Start, s.Increment, s.Cycle
				r["identity_minimum"], r["identity_maximum"] = s.Min, s.Max
			}
			describeType(r, c.Type)
			emit(v.named(v.named(r, "table", t.Schema, t.Name), "udt", names.Catalog, c.Type.Name()))
		}
	}
}

// describeType adds the columns that spell out a type and its modifier.
func describeType(r row, t types.Type) {
	if t.Array {
		r["data_type"] = "ARRAY"
		return
	}
	r["data_type"] = t.Base().String()
	switch t.Kind {
	case types.Int2, types.Int4, types.Int8:
		r["numeric_precision"], r["numeric_precision_radix"], r["numeric_scale"] = 8*t.Size(), 2, 0
	case types.Float4, types.Float8:
		r["numeric_precision"], r["numeric_precision_radix"] = choose(t.Kind == types.Float4, 24, 53), 2
	case types.Numeric:
		precision, scale, ok := t.NumericScale()
		r["numeric_precision"], r["numeric_precision_radix"], r["numeric_scale"] = when(ok, precision), 10, when(ok, scale)
	case types.Text, types.Varchar, types.Char:
		length, ok := t.Length()
		r["character_maximum_length"], r["character_octet_length"] = when(ok, length), choose(ok, 4*length, 1<<30)
	case types.Date:
		r["datetime_precision"] = 0
	case types.Time, types.Timestamp, types.TimestampTZ, types.Interval:
		// An interval's precision is the low half of its modifier, and all ones if there is none.
		r["datetime_precision"] = min(uint16(t.Mod), 6)
		if fields, ok := strings.CutPrefix(t.String(), "interval "); ok {
			r["interval_type"] = strings.ToUpper(fields)
		}
	}
}

func informationSequences(v view, emit func(row)) {
	for t := range v.Database.Tables() {
		table, ordinal := v.sequenceOwner(t)
		if s := t.Sequence; s != nil && (table == nil || table.Columns[ordinal].Identity == catalog.NoIdentity) {
			r := row{"start_value": s.Start, "minimum_value": s.Min, "maximum_value": s.Max, "increment": s.Increment, "cycle_option": s.Cycle}
			describeType(r, s.Type)
			emit(v.named(r, "sequence", t.Schema, t.Name))
		}
	}
}
