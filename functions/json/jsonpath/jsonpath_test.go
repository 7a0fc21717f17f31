package jsonpath

import (
	"errors"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

var errCancelled = sqlerr.New(sqlerr.QueryCanceled, "cancelled")

// run queries a document, and is cancelled at the first poll.
func run(text, document string) (err error) {
	defer sqlerr.Recover(&err)
	path, err := Compile(text, func() { panic(errCancelled) })
	if err != nil {
		return err
	}
	node, err := types.ParseJSON(document)
	if err == nil {
		_, err = path.Query(&node, &types.JSONNode{Kind: types.JSONObject})
	}
	return err
}

func TestExponentialPathIsCancelled(t *testing.T) {
	if err := run("$"+strings.Repeat("[0,0]", 60)+" ? (@ == 0)", "1"); !errors.Is(err, errCancelled) {
		t.Errorf("got %v", err)
	}
}

func TestNestingIsBounded(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("(", depth) + "$" + strings.Repeat(")", depth) }
	if err := run(nested(maxPathBytes/2-1), "1"); err != nil {
		t.Error(err)
	}
	if err := run(nested(maxPathBytes), "1"); err == nil || sqlerr.From(err).Code != sqlerr.StatementTooComplex {
		t.Errorf("got %v", err)
	}
}

func FuzzPaths(f *testing.F) {
	f.Add(`strict $.a[0 to last, 1].** {1 to 2} ? (!(@ > -1.5 * 2) || exists(@.*)).double()`)
	f.Add(`($."b" like_regex "\x41+" flag "i" && $.b starts with $v) is unknown`)
	f.Fuzz(func(t *testing.T, path string) {
		if types.CheckText(path) != nil {
			return
		}
		if err := run(path, `{"a": [1, [2.5, null], {"c": true}], "b": "12"}`); err != nil && sqlerr.From(err).Code == sqlerr.InternalError {
			t.Error(err)
		}
	})
}
