package catalogtest

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Describe returns, as lines of text, every exported field and every row of all that is not temporary. It leaves
// out how the rows are stored, and where the sequences stand.
func Describe(c *catalog.Cluster) string {
	var out strings.Builder
	line := func(object any) { fmt.Fprintln(&out, fields(reflect.ValueOf(object))) }
	for role := range c.Roles() {
		line(role)
	}
	for db := range c.Databases() {
		line(db)
		for s := range db.Schemas() {
			if !s.Temporary {
				line(s)
			}
		}
		for t := range db.Tables() {
			if !t.Temporary {
				line(t.WithSegments(nil))
				describeRows(&out, t)
			}
		}
	}
	return out.String()
}

func fields(v reflect.Value) string {
	var parts []string
	switch v = reflect.Indirect(v); v.Kind() {
	case reflect.Invalid:
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				parts = append(parts, field.Name+":"+fields(value))
			}
		}
	case reflect.Slice:
		for _, element := range v.Seq2() {
			parts = append(parts, fields(element))
		}
	default:
		return fmt.Sprint(v)
	}
	return "{" + strings.Join(parts, " ") + "}"
}

func describeRows(out *strings.Builder, t *catalog.Table) {
	style := types.DefaultStyle()
	for _, s := range t.Segments {
		for row := range s.Rows {
			if s.Deleted.Has(row) {
				continue
			}
			for i, c := range t.Columns {
				if v := s.Columns[i].Value(c.Type, row); !v.Null {
					out.Write(append(types.AppendText([]byte{'='}, c.Type, v, style), ' '))
				}
				out.WriteByte('|')
			}
			out.WriteByte('\n')
		}
	}
}
