package parquet

import (
	"strings"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Field is a column of a file.
type Field struct {
	Name string
	Type types.Type
	// Refusal is set, in place of Type, if the column cannot be read.
	Refusal *sqlerr.Error

	// elements is its part of the schema, and leaf the index of its first column chunk.
	elements []format.SchemaElement
	leaf     int
	// A value that is not NULL has the definition level present. In a list, one of at least listed is an
	// element, and the level below that an empty list.
	present, listed int32
	newValues       func() values
}

// leafElement returns the element that describes the values.
func (f *Field) leafElement() *format.SchemaElement { return &f.elements[len(f.elements)-1] }

// readSchema finds the fields, and returns how many column chunks they have.
func (f *File) readSchema() (leaves int) {
	if len(f.schema) == 0 {
		panic(damaged("it has no schema"))
	}
	rest := f.schema[1:]
	for range f.schema[0].NumChildren.V {
		field, size := Field{leaf: leaves}, 0
		for open := 1; open > 0; size++ {
			if size == len(rest) || rest[size].NumChildren.V < 0 {
				panic(damaged("its schema is incomplete"))
			}
			if open += int(rest[size].NumChildren.V) - 1; rest[size].NumChildren.V == 0 && rest[size].Type.Valid {
				leaves++
			}
		}
		field.Name, field.elements, rest = strings.ToValidUTF8(rest[0].Name, "?"), rest[:size], rest[size:]
		if what := field.resolve(); what != "" {
			field.Refusal = sqlerr.New(sqlerr.FeatureNotSupported, "column %q is %s, which is not supported", field.Name, what)
		}
		f.Fields = append(f.Fields, field)
	}
	return leaves
}

// resolve works out the type, or returns what is in the way.
func (f *Field) resolve() (obstacle string) {
	top, lists := &f.elements[0], 0
	for _, e := range f.elements {
		if e.RepetitionType.V != format.Required {
			f.present++
		}
		if e.RepetitionType.V == format.Repeated {
			f.listed, lists = f.present, lists+1
		}
	}
	_, isMap := annotation(top).(*format.MapType)
	_, isList := annotation(top).(*format.ListType)
	switch n := len(f.elements); {
	case isMap:
		return "a map"
	case !isList && top.NumChildren.V > 0 || !f.leafElement().Type.Valid:
		return "a struct"
	case isList && (n < 2 || n > 3 || lists != 1 || top.NumChildren.V != 1 || f.elements[1].RepetitionType.V != format.Repeated):
		return "a list of lists, maps or structs"
	}
	if f.Type, f.newValues = scalar(f.leafElement()); f.newValues == nil {
		return "of the type " + strings.TrimSpace(f.leafElement().Type.V.String()+" "+f.leafElement().LogicalType.String())
	}
	f.Type.Array = lists > 0
	return ""
}

// annotation returns the logical type of an element, which older files give as a converted type.
func annotation(e *format.SchemaElement) format.LogicalTypeValue {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	millis, micros := format.TimeUnit{Value: &format.MilliSeconds{}}, format.TimeUnit{Value: &format.MicroSeconds{}}
	switch t := e.ConvertedType.V; t {
	case deprecated.UTF8, deprecated.Enum:
		return &format.StringType{}
	case deprecated.Map, deprecated.MapKeyValue:
		return &format.MapType{}
	case deprecated.List:
		return &format.ListType{}
	case deprecated.Decimal:
		return &format.DecimalType{Scale: e.Scale.V, Precision: e.Precision.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.TimeMillis:
		return &format.TimeType{Unit: millis}
	case deprecated.TimeMicros:
		return &format.TimeType{Unit: micros}
	case deprecated.TimestampMillis:
		return &format.TimestampType{IsAdjustedToUTC: true, Unit: millis}
	case deprecated.TimestampMicros:
		return &format.TimestampType{IsAdjustedToUTC: true, Unit: micros}
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{BitWidth: 8 << (t - deprecated.Uint8)}
	case deprecated.Int8, deprecated.Int16, deprecated.Int32, deprecated.Int64:
		return &format.IntType{BitWidth: 8 << (t - deprecated.Int8), IsSigned: true}
	case deprecated.Json:
		return &format.JsonType{}
	default:
		return nil
	}
}

func groupElement(name string, repetition format.FieldRepetitionType, children int) format.SchemaElement {
	return format.SchemaElement{Name: name, RepetitionType: thrift.New(repetition), NumChildren: thrift.New(int32(children))}
}

// width returns the size of a value in the plain encoding, or 0 if each has its own. A boolean has been given a byte.
func width(e *format.SchemaElement) int {
	switch e.Type.V {
	case format.Boolean:
		return 1
	case format.Int32, format.Float:
		return 4
	case format.Int64, format.Double:
		return 8
	case format.Int96:
		return 12
	case format.FixedLenByteArray:
		return int(e.TypeLength.V)
	default:
		return 0
	}
}
