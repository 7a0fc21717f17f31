package builtin

import (
	"fmt"
	"testing"
)

func TestDeclarationsAreSound(t *testing.T) {
	table, seen := New(), map[string]bool{}
	for _, name := range table.Names() {
		for _, f := range table.Overloads(name) {
			signature := fmt.Sprint(name, f.Args, f.Variadic)
			bodies := 0
			for _, has := range []bool{f.Eval != nil, f.Expand != nil, f.Aggregate != nil, f.Window != 0} {
				if has {
					bodies++
				}
			}
			switch {
			case seen[signature]:
				t.Errorf("%s is declared twice", signature)
			case bodies != 1:
				t.Errorf("%s has %d bodies", signature, bodies)
			case len(f.Defaults) > len(f.Args) || f.ArgNames != nil && len(f.ArgNames) != len(f.Args):
				t.Errorf("%s has names or defaults for arguments that it lacks", signature)
			}
			seen[signature] = true
		}
	}
}
