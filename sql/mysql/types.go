package mysql

import (
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/charset"
	flags "github.com/pingcap/tidb/pkg/parser/mysql"
	mytypes "github.com/pingcap/tidb/pkg/parser/types"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// modifier returns a length, precision or scale, or its default if it was not written.
func modifier(written int, otherwise int32) int32 {
	const tooLarge = 1 << 30
	if written < 0 {
		return otherwise
	}
	return int32(min(written, tooLarge))
}

// columnType returns the narrowest type that holds all the values of one of MySQL's.
func (l *lowerer) columnType(t *mytypes.FieldType) ast.TypeName {
	const defaultDigits, unsignedDigits = 10, 20
	bySign := func(signed, unsigned ast.TypeName) ast.TypeName {
		if flags.HasUnsignedFlag(t.GetFlag()) {
			return unsigned
		}
		return signed
	}
	switch t.GetType() {
	case flags.TypeTiny, flags.TypeYear:
		return typeName("int2")
	case flags.TypeShort:
		return bySign(typeName("int2"), typeName("int4"))
	case flags.TypeInt24:
		return typeName("int4")
	case flags.TypeLong:
		return bySign(typeName("int4"), typeName("int8"))
	case flags.TypeLonglong:
		return bySign(typeName("int8"), typeName("numeric", unsignedDigits, 0))
	case flags.TypeBit:
		l.refuseIf(t.GetFlen() > 1, "BIT of more than one bit")
		return typeName("int2")
	case flags.TypeNewDecimal:
		return typeName("numeric", modifier(t.GetFlen(), defaultDigits), modifier(t.GetDecimal(), 0))
	case flags.TypeFloat:
		return typeName("float4")
	case flags.TypeDouble:
		return typeName("float8")
	case flags.TypeDate:
		return typeName("date")
	case flags.TypeDuration:
		return typeName("time", modifier(t.GetDecimal(), 0))
	case flags.TypeDatetime:
		return typeName("timestamp", modifier(t.GetDecimal(), 0))
	case flags.TypeTimestamp:
		return typeName("timestamptz", modifier(t.GetDecimal(), 0))
	case flags.TypeJSON:
		return typeName("jsonb")
	}
	return l.stringType(t)
}

func (l *lowerer) stringType(t *mytypes.FieldType) ast.TypeName {
	sized := mytypes.IsTypeChar(t.GetType())
	switch {
	case t.GetType() == flags.TypeEnum || t.GetType() == flags.TypeSet:
	case !sized && !mytypes.IsTypeBlob(t.GetType()):
		panic(l.refuse("the type %s", strings.ToUpper(mytypes.TypeStr(t.GetType()))))
	case t.GetCharset() == charset.CharsetBin:
		return typeName("bytea")
	case sized: // MySQL's CHAR shows no padding
		return typeName("varchar", max(modifier(t.GetFlen(), 1), 1))
	}
	return typeName("text")
}

func (l *lowerer) castExpr(e *my.FuncCastExpr) ast.Expr {
	t := e.Tp
	l.refuseIf(t.IsArray(), "a cast to an array")
	switch t.GetType() {
	case flags.TypeLonglong:
		if flags.HasUnsignedFlag(t.GetFlag()) {
			return own("bitwise", own("signed", l.exact(e.Expr)), str("|"), num(0))
		}
		return own("signed", l.exact(e.Expr))
	case flags.TypeString, flags.TypeVarString:
		l.refuseIf(e.ExplicitCharSet && !isUnicode(t.GetCharset()), "a cast to another character set than UTF-8")
		if t.GetFlen() < 0 { // BINARY asks for an exact comparison, which that of text is
			return cast(l.shown(e.Expr), "text")
		}
		l.refuseIf(t.GetCharset() == charset.CharsetBin, "a cast to BINARY with a length")
		return own("substring", l.text(e.Expr), num(1), num(int64(t.GetFlen())))
	case flags.TypeYear:
		panic(l.refuse("a cast to YEAR"))
	case flags.TypeNewDecimal, flags.TypeFloat, flags.TypeDouble:
		value := l.exact(e.Expr)
		if t.GetType() == flags.TypeNewDecimal { // a string must not lose digits on the way
			return &ast.Cast{Arg: own("decimal", value), Type: l.columnType(t)}
		}
		return &ast.Cast{Arg: number(value), Type: l.columnType(t)}
	}
	return &ast.Cast{Arg: l.exact(e.Expr), Type: l.columnType(t)}
}
