package varlen

import (
	"context"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func TestWriterLimits(t *testing.T) {
	cancelled, cancel := context.WithCancelCause(t.Context())
	cancel(sqlerr.New(sqlerr.AdminShutdown, "shutting down"))
	for name, c := range map[string]struct {
		ctx        context.Context
		rows, size int
		want       sqlerr.Code
	}{
		"each batch gives back the last one's memory": {t.Context(), 4, 1 << 20, ""},
		"small values add up":                         {t.Context(), 1024, 16 << 10, sqlerr.OutOfMemory},
		"a value is too long":                         {t.Context(), 1, types.MaxValueSize + 1, sqlerr.ProgramLimitExceeded},
		"the statement is cancelled":                  {cancelled, 4, 1 << 20, sqlerr.AdminShutdown},
	} {
		env := &functions.Env{Context: c.ctx, Memory: vector.NewPool(8 << 20).NewAccount()}
		call := &functions.Call{Site: functions.Site{Env: env}, N: c.rows, Out: new(vector.Vector)}
		for range 3 {
			var got sqlerr.Code
			if err := Each(call, func(w *Writer, row int) error {
				w.AddRepeated(string(rune('a'+row%26)), int64(c.size))
				return nil
			}); err != nil {
				got = sqlerr.From(err).Code
			} else if first := call.Out.Strs[0]; len(first) != c.size || first[c.size-1] != 'a' {
				t.Errorf("%s: the first result was overwritten", name)
			}
			if got != c.want {
				t.Errorf("%s: got %q, want %q", name, got, c.want)
			}
		}
	}
}
