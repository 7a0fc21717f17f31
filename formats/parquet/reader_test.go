package parquet

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// samples are files of other writers, whose values the integration tests check.
func samples(t testing.TB) (all [][]byte) {
	for _, name := range []string{"nested", "arrow_v1", "arrow_v2", "arrow_delta", "duckdb_lz4"} {
		sample, err := os.ReadFile("../../integration/testdata/parquet/" + name + ".parquet")
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, sample)
	}
	return all
}

// readOrRefuse requires that a file is read, or refused with a SQLSTATE, and reports which.
func readOrRefuse(t *testing.T, data []byte) (read bool) {
	st := catalog.Storage{Account: vector.NewPool(64 << 20).NewAccount(), Style: types.DefaultStyle()}
	defer st.Account.Close()
	f, err := Open(bytes.NewReader(data), int64(len(data)))
	if err == nil {
		var picks []Pick
		for i, field := range f.Fields {
			if field.Refusal == nil {
				picks = append(picks, Pick{i, field.Type})
			}
		}
		r := f.NewReader(bytes.NewReader(data), picks, st)
		defer r.Close()
		for part := 0; part < f.Parts() && f.Rows < 1<<20 && err == nil; part++ {
			err = r.Read(part, func(*vector.Batch) error { return nil })
		}
	}
	if bug, ok := errors.AsType[*sqlerr.Panic](err); ok {
		t.Fatalf("%v\n%s", bug, bug.Stack)
	} else if err != nil && sqlerr.From(err).Code == sqlerr.InternalError {
		t.Fatal(err)
	}
	return err == nil
}

func TestDamagedFiles(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, sample := range samples(t) {
		if !readOrRefuse(t, sample) {
			t.Fatal("a whole file was refused")
		}
		for range 100 {
			if size := r.IntN(len(sample)); readOrRefuse(t, sample[:size]) {
				t.Fatalf("the first %d of %d bytes were read", size, len(sample))
			}
			damaged := slices.Clone(sample)
			damaged[r.IntN(len(damaged))] = byte(r.Uint32())
			readOrRefuse(t, damaged)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, sample := range samples(f) {
		f.Add(sample)
	}
	f.Fuzz(func(t *testing.T, data []byte) { readOrRefuse(t, data) })
}
