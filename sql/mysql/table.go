package mysql

import (
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"
	flags "github.com/pingcap/tidb/pkg/parser/mysql"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/deparse"
	"github.com/simdsrv/simdsrv/sql/postgres"
)

// tableParts gathers what CREATE TABLE, or one action of ALTER TABLE, defines.
type tableParts struct {
	*lowerer
	name        ast.Name
	columns     []*ast.ColumnDef
	constraints []*ast.Constraint
	// then holds the statements for indexes and comments.
	then []ast.Statement
	// next is where AUTO_INCREMENT starts, if that was written.
	next *int64
}

func (l *lowerer) createTable(n *my.CreateTableStmt) ast.Statement {
	l.refuseIf(n.TemporaryKeyword == my.TemporaryGlobal, "GLOBAL TEMPORARY")
	l.refuseIf(len(n.SplitIndex) > 0, "SPLIT")
	t := &tableParts{lowerer: l, name: l.tableName(n.Table)}
	table := ast.NewTable{Name: t.name, IfNotExists: n.IfNotExists}
	if n.TemporaryKeyword == my.TemporaryLocal {
		table.Persistence = ast.Temporary
	}
	if t.options(n.Options); n.Partition != nil {
		l.notef("partitioning has no effect")
	}
	switch {
	case n.ReferTable != nil:
		like := ast.Like{Table: l.tableName(n.ReferTable), Defaults: true, Constraints: true, Indexes: true, Identity: true, Generated: true, Comments: true}
		return &ast.CreateTable{NewTable: table, Like: []ast.Like{like}}
	case n.Select != nil:
		l.refuseIf(len(n.Cols)+len(n.Constraints)+len(t.then) > 0 || n.OnDuplicate != my.OnDuplicateKeyHandlingError,
			"CREATE TABLE ... SELECT with definitions of its own")
		return &ast.CreateTableAs{NewTable: table, Query: l.query(n.Select)}
	}
	t.define(n.Cols, n.Constraints)
	return &ast.CreateTable{NewTable: table, Columns: t.columns, Constraints: t.constraints, Then: t.then}
}

func (t *tableParts) options(options []*my.TableOption) {
	inert := false
	for _, o := range options {
		switch o.Tp {
		case my.TableOptionAutoIncrement:
			t.next = new(max(int64(o.UintValue), 1))
		case my.TableOptionComment:
			t.then = append(t.then, &ast.Comment{Kind: ast.ObjectTable, Object: t.name, Comment: checked(o.StrValue)})
		case my.TableOptionTTL, my.TableOptionUnion, my.TableOptionConnection:
			panic(t.refuse("a table whose rows expire or lie elsewhere"))
		default:
			inert = true
		}
	}
	if inert {
		t.notef(`the options of table "%s" for storage, character set and collation have no effect`, t.name.Name)
	}
}

func (t *tableParts) define(columns []*my.ColumnDef, constraints []*my.Constraint) {
	t.columns = each(columns, t.defineColumn)
	for _, c := range constraints {
		t.constraint(c)
	}
}

func (t *tableParts) defineColumn(def *my.ColumnDef) *ast.ColumnDef {
	c := &ast.ColumnDef{Name: fold(def.Name.Name.O), Type: t.columnType(def.Tp)}
	if def.Tp.GetType() == flags.TypeEnum {
		members := each(def.Tp.GetElems(), func(member string) ast.Expr { return str(checked(member)) })
		t.constraints = append(t.constraints, &ast.Constraint{
			Kind: ast.Check, Columns: []string{c.Name}, Check: stored(&ast.InList{Arg: &ast.ColumnRef{Parts: []string{c.Name}}, List: members}),
		})
	}
	if flags.HasZerofillFlag(def.Tp.GetFlag()) {
		t.notef(`ZEROFILL of column "%s" has no effect`, c.Name)
	}
	if strings.HasPrefix(c.Type.Name.Name, "float") && def.Tp.GetDecimal() >= 0 {
		t.notef(`the digits of column "%s" have no effect: its values are not rounded`, c.Name)
	}
	for _, o := range def.Options {
		t.columnOption(c, o)
	}
	return c
}

func (t *tableParts) columnOption(c *ast.ColumnDef, o *my.ColumnOption) {
	key := []*my.IndexPartSpecification{{Column: &my.ColumnName{Name: my.NewCIStr(c.Name)}}}
	switch o.Tp {
	case my.ColumnOptionNotNull, my.ColumnOptionNull:
		c.NotNull = o.Tp == my.ColumnOptionNotNull
	case my.ColumnOptionDefaultValue:
		c.Default = t.defaultValue(o.Expr)
	case my.ColumnOptionAutoIncrement:
		if c.Type.Name.Name == "numeric" { // BIGINT UNSIGNED, which no counter fills
			c.Type = typeName("int8")
		}
		c.Identity = &ast.Identity{Sequence: ast.SequenceOptions{Start: t.next}}
	case my.ColumnOptionPrimaryKey:
		t.constraint(&my.Constraint{Tp: my.ConstraintPrimaryKey, Keys: key})
	case my.ColumnOptionUniqKey:
		t.constraint(&my.Constraint{Tp: my.ConstraintUniq, Keys: key})
	case my.ColumnOptionCheck:
		t.constraint(&my.Constraint{Tp: my.ConstraintCheck, Name: o.ConstraintName, Expr: o.Expr, Enforced: o.Enforced})
	case my.ColumnOptionReference:
		t.constraint(&my.Constraint{Tp: my.ConstraintForeignKey, Refer: o.Refer})
	case my.ColumnOptionComment:
		t.then = append(t.then, &ast.Comment{Kind: ast.ObjectColumn, Object: t.name, Member: c.Name, Comment: t.word(o.Expr)})
	case my.ColumnOptionOnUpdate:
		t.notef(`ON UPDATE of column "%s" has no effect`, c.Name)
	case my.ColumnOptionCollate, my.ColumnOptionColumnFormat, my.ColumnOptionStorage:
		if !strings.HasSuffix(o.StrValue, "_bin") {
			t.notef(`the collation or storage of column "%s" has no effect`, c.Name)
		}
	case my.ColumnOptionGenerated:
		c.Generated = stored(t.exact(o.Expr)) // a virtual one has the same values
	default:
		panic(t.refuse(`an option of column "%s"`, c.Name))
	}
}

func (l *lowerer) defaultValue(e my.ExprNode) *ast.StoredExpr {
	value := l.compared(e)
	if _, isNull := literalOf(value, ast.NullLiteral); isNull {
		return nil
	}
	return stored(value)
}

// stored gives an expression the text in which the catalog keeps it, and makes sure that this can be read again.
func stored(e ast.Expr) *ast.StoredExpr {
	sql := must(deparse.Expr(e))
	must(postgres.ParseExpr(sql))
	return &ast.StoredExpr{Expr: e, SQL: sql}
}

func (t *tableParts) constraint(c *my.Constraint) {
	switch c.Tp {
	case my.ConstraintPrimaryKey:
		t.constraints = append(t.constraints, &ast.Constraint{Kind: ast.PrimaryKey, Columns: each(t.keys(c.Keys, true), func(k ast.IndexKey) string {
			t.refuseIf(k.Expr != nil, "an expression in a primary key")
			return k.Column
		})})
	case my.ConstraintKey, my.ConstraintIndex, my.ConstraintUniq, my.ConstraintUniqKey, my.ConstraintUniqIndex:
		unique := c.Tp != my.ConstraintKey && c.Tp != my.ConstraintIndex
		t.then = append(t.then, t.index(t.name, c.Name, unique, c.IfNotExists, c.Keys, c.Option))
	case my.ConstraintCheck:
		t.refuseIf(!c.Enforced, "CHECK ... NOT ENFORCED")
		t.constraints = append(t.constraints, &ast.Constraint{Kind: ast.Check, Name: fold(c.Name), Check: stored(t.condition(c.Expr))})
	case my.ConstraintForeignKey: // a dump names tables that it has yet to create
		t.notef(`the foreign key to "%s" is neither enforced nor recorded`, fold(c.Refer.Table.Name.O))
	case my.ConstraintFulltext:
		t.notef(`the full-text index "%s" is not recorded`, fold(c.Name))
	default:
		panic(t.refuse("this kind of index"))
	}
}

// indexName is the name of an index in its schema. In MySQL each table has names of its own.
func indexName(table ast.Name, index string) string {
	if index == "" {
		return ""
	}
	return fold(table.Name + "_" + index)
}

func (l *lowerer) index(table ast.Name, name string, unique, ifNotExists bool, keys []*my.IndexPartSpecification, o *my.IndexOption) ast.Statement {
	l.refuseIf(o != nil && o.Condition != nil, "an index with WHERE")
	if o != nil && !o.IsEmpty() {
		l.notef("the options of an index have no effect")
	}
	return &ast.CreateIndex{
		Name: indexName(table, name), Table: table, Method: "btree", Unique: unique, IfNotExists: ifNotExists, Keys: l.keys(keys, unique),
	}
}

func (l *lowerer) keys(parts []*my.IndexPartSpecification, unique bool) []ast.IndexKey {
	return each(parts, func(part *my.IndexPartSpecification) ast.IndexKey {
		if part.Expr != nil {
			return ast.IndexKey{Expr: stored(l.shown(part.Expr)), Desc: part.Desc}
		}
		if part.Length > 0 && unique {
			l.notef(`the key holds all of column "%s", not a prefix`, fold(part.Column.Name.O))
		}
		return ast.IndexKey{Column: fold(part.Column.Name.O), Desc: part.Desc}
	})
}

func (l *lowerer) alterTable(n *my.AlterTableStmt) ast.Statement {
	script := &ast.Script{Tag: "ALTER TABLE"}
	name := l.tableName(n.Table)
	for _, spec := range n.Specs {
		t := &tableParts{lowerer: l, name: name}
		actions := t.alteration(spec)
		for _, c := range t.columns {
			actions = append(actions, &ast.AddColumn{Column: c, IfNotExists: spec.IfNotExists})
		}
		for _, c := range t.constraints {
			actions = append(actions, &ast.AddConstraint{Constraint: c})
		}
		if actions != nil {
			script.Steps = append(script.Steps, &ast.Alter{Kind: ast.ObjectTable, Name: name, Actions: actions})
		}
		script.Steps = append(script.Steps, t.then...)
	}
	return script
}

// alteration returns the actions of one item of ALTER TABLE, beside those that it leaves in t.
func (t *tableParts) alteration(spec *my.AlterTableSpec) []ast.AlterAction {
	t.refuseIf(spec.Position != nil && spec.Position.Tp != my.ColumnPositionNone, "FIRST or AFTER")
	switch spec.Tp {
	case my.AlterTableAddColumns:
		t.define(spec.NewColumns, spec.NewConstraints)
	case my.AlterTableAddConstraint:
		t.constraint(spec.Constraint)
	case my.AlterTableOption:
		t.options(spec.Options)
		t.refuseIf(t.next != nil, "a change of AUTO_INCREMENT")
	case my.AlterTableDisableKeys, my.AlterTableEnableKeys:
		t.notef("disabling and enabling keys has no effect")
	case my.AlterTableDropIndex:
		t.then = append(t.then, dropIndex(t.name, spec.Name, spec.IfExists))
	case my.AlterTableRenameTable:
		t.then = append(t.then, t.rename(t.name, spec.NewTable))
	case my.AlterTableDropColumn:
		return []ast.AlterAction{&ast.DropColumn{Column: fold(spec.OldColumnName.Name.O), IfExists: spec.IfExists}}
	case my.AlterTableDropCheck:
		return []ast.AlterAction{&ast.DropConstraint{Name: fold(spec.Constraint.Name)}}
	case my.AlterTableRenameColumn:
		return []ast.AlterAction{&ast.RenameColumn{From: fold(spec.OldColumnName.Name.O), To: fold(spec.NewColumnName.Name.O)}}
	case my.AlterTableAlterColumn:
		action := &ast.SetDefault{Column: fold(spec.NewColumns[0].Name.Name.O)}
		for _, o := range spec.NewColumns[0].Options {
			action.Default = t.defaultValue(o.Expr)
		}
		return []ast.AlterAction{action}
	case my.AlterTableModifyColumn, my.AlterTableChangeColumn:
		panic(t.refuse("ALTER TABLE ... MODIFY or CHANGE"))
	default:
		panic(t.refuse("this form of ALTER TABLE"))
	}
	return nil
}

func dropIndex(table ast.Name, index string, ifExists bool) ast.Statement {
	return &ast.Drop{Kind: ast.ObjectIndex, Names: []ast.Name{{Schema: table.Schema, Name: indexName(table, index)}}, IfExists: ifExists}
}

func (l *lowerer) rename(from ast.Name, to *my.TableName) ast.Statement {
	name := l.tableName(to)
	l.refuseIf(name.Schema != from.Schema, "renaming a table into another database")
	return &ast.Alter{Kind: ast.ObjectTable, Name: from, Actions: []ast.AlterAction{&ast.Rename{To: name.Name}}}
}
