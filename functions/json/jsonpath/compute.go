package jsonpath

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func number(d types.Decimal) Item { return &types.JSONNode{Kind: types.JSONNumber, Text: d.String()} }

func integer(n int) Item { return number(types.NewDecimal(int64(n), 0)) }

func decimalOf(it Item) types.Decimal {
	d, _ := types.ParseDecimal(it.Text) // a number in jsonb is a numeric
	return d
}

func (p *Path) arithmetic(op string, left, right expression) expression {
	apply := map[string]func(a, b types.Decimal) (types.Decimal, error){
		"+": types.Decimal.Add, "-": types.Decimal.Sub, "*": types.Decimal.Mul, "/": types.Decimal.Div, "%": types.Decimal.Mod,
	}[op]
	operands := [2]expression{p.unwrapped(left), p.unwrapped(right)}
	return func(current Item, yield func(Item) error) (err error) {
		var sides [2][]Item
		for i, operand := range operands {
			if sides[i], err = p.collect(operand, current); err != nil {
				return err
			}
		}
		for i, side := range sides {
			if len(side) != 1 || side[0].Kind != types.JSONNumber {
				return sqlerr.New(singletonRequired, "%s operand of jsonpath operator %s is not a single numeric value", [2]string{"left", "right"}[i], op)
			}
		}
		result, err := apply(decimalOf(sides[0][0]), decimalOf(sides[1][0]))
		if err != nil {
			return err
		}
		return yield(number(result))
	}
}

func withSign(sign string) step {
	return func(it, _ Item, yield func(Item) error) error {
		switch {
		case it.Kind != types.JSONNumber:
			return sqlerr.New(numberNotFound, "operand of unary jsonpath operator %s is not a numeric value", sign)
		case sign == "-":
			return yield(number(decimalOf(it).Neg()))
		}
		return yield(it)
	}
}

// method returns the step that .name() stands for, or nil.
func (p *Path) method(name string) step {
	switch name {
	case "type":
		return typeName
	case "size":
		return p.size
	case "double":
		return p.unwrapping(double)
	case "datetime", "keyvalue":
		panic(sqlerr.Unsupported("the JSON path method .%s()", name))
	}
	apply := map[string]func(types.Decimal) types.Decimal{"abs": types.Decimal.Abs, "floor": types.Decimal.Floor, "ceiling": types.Decimal.Ceil}[name]
	if apply == nil {
		return nil
	}
	return p.unwrapping(func(it, _ Item, yield func(Item) error) error {
		if it.Kind != types.JSONNumber {
			return sqlerr.New(nonNumericItem, "jsonpath item method .%s() can only be applied to a numeric value", name)
		}
		return yield(number(apply(decimalOf(it))))
	})
}

func typeName(it, _ Item, yield func(Item) error) error {
	names := [...]string{
		types.JSONNull: "null", types.JSONString: "string", types.JSONNumber: "number",
		types.JSONBool: "boolean", types.JSONArray: "array", types.JSONObject: "object",
	}
	return yield(&types.JSONNode{Kind: types.JSONString, Text: names[it.Kind]})
}

func (p *Path) size(it, _ Item, yield func(Item) error) error {
	elements, ok := p.asArray(it)
	if !ok {
		return p.misfit(arrayNotFound, "jsonpath item method .size() can only be applied to an array")
	}
	return yield(integer(len(elements)))
}

func double(it, _ Item, yield func(Item) error) error {
	if it.Kind != types.JSONNumber && it.Kind != types.JSONString {
		return sqlerr.New(nonNumericItem, "jsonpath item method .double() can only be applied to a string or numeric value")
	}
	f, err := types.ParseFloat(types.Float8, it.Text)
	switch {
	case err != nil || math.IsNaN(f) || math.IsInf(f, 0):
		return sqlerr.New(nonNumericItem, "argument of jsonpath item method .double() is not a valid double precision number")
	case it.Kind == types.JSONNumber:
		return yield(it)
	}
	return yield(number(types.DecimalFromFloat(f, 64)))
}
