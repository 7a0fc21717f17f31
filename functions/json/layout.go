package json

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

// layoutFunctions rewrite a document token by token.
func layoutFunctions(k types.Kind) []*functions.Function {
	fns := []*functions.Function{scalar.Define(prefixed(k, "strip_nulls"), building(stripNulls), k, k)}
	if k == jsonb {
		fns = append(fns, scalar.Define("jsonb_pretty", building(pretty), text, jsonb))
	}
	return fns
}

func stripNulls(w *varlen.Writer, c *functions.Call, row int) error {
	for token, rest := cutToken(varlen.Arg(c, 0, row).Str); token != ""; token, rest = cutToken(rest) {
		if token == "," { // written before the next item that is kept
			continue
		}
		if colon, after := cutToken(rest); colon == ":" {
			if member, after := cutToken(after); member == "null" {
				rest = after
				continue
			}
		}
		if n := len(w.Bytes); n > 0 && token != ":" && nesting(token[0]) >= 0 && w.Bytes[n-1] != ':' && nesting(w.Bytes[n-1]) <= 0 {
			w.Add(",")
		}
		if w.Reserve(len(token)); token.isString() {
			w.Bytes = types.AppendJSONString(w.Bytes, token.unquoted())
		} else {
			w.Add(string(token))
		}
	}
	return nil
}

func pretty(w *varlen.Writer, c *functions.Call, row int) error {
	var depth int64
	var previous value
	for token, rest := cutToken(varlen.Arg(c, 0, row).Str); token != ""; token, rest = cutToken(rest) {
		change := int64(nesting(token[0]))
		switch {
		case previous == ":":
			w.Add(" ")
		case change < 0 || previous == "," || !previous.isScalar():
			w.Add("\n")
			w.AddRepeated("    ", depth+min(change, 0))
		}
		w.Add(string(token))
		depth, previous = depth+change, token
	}
	return nil
}
