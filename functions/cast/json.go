package cast

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func (m conversions) addJSON() {
	m.add(types.JSON, types.JSONB, fromText(types.Of(types.JSONB), functions.Assignment))
	m.add(types.JSONB, types.JSON, assignment(nil))
	m.add(types.JSONB, types.Bool, explicit(scalar.Unary(func(s string) (int64, error) {
		text, err := jsonScalar(s, types.JSONBool, types.Bool)
		return types.BoolValue(text == "true").Int, err
	})))
	for _, k := range []types.Kind{types.Int2, types.Int4, types.Int8, types.Float4, types.Float8, types.Numeric} {
		eval := scalar.Unary(func(s string) (types.Decimal, error) {
			text, err := jsonScalar(s, types.JSONNumber, k)
			if err != nil {
				return types.Decimal{}, err
			}
			return types.ParseDecimal(text)
		})
		if k != types.Numeric {
			eval = then(eval, types.Of(types.Numeric), m[[2]types.Kind{types.Numeric, k}].eval)
		}
		m.add(types.JSONB, k, conversion{eval: eval, context: functions.Explicit})
	}
}

func jsonScalar(s string, want types.JSONKind, target types.Kind) (string, error) {
	node, err := types.ParseJSON(s)
	if err == nil && node.Kind != want {
		name := [...]string{"null", "string", "numeric", "boolean", "array", "object"}[node.Kind]
		err = sqlerr.New(sqlerr.InvalidParameterValue, "cannot cast jsonb %s to type %s", name, types.Of(target))
	}
	return node.Text, err
}
