package vector_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func bestKernels(t *testing.T) *kernels.Set {
	k, err := kernels.New(kernels.Best())
	if err != nil {
		t.Fatal(err)
	}
	return k
}

func texts(t types.Type, v *vector.Vector) []string {
	out := make([]string, v.N)
	for i := range out {
		if value := v.Value(t, i); !value.Null {
			out[i] = "=" + string(types.AppendText(nil, t, value, types.DefaultStyle()))
		}
	}
	return out
}

// randomVector returns numerics or strings, in any of the forms that they can take.
func randomVector(random *rand.Rand, t types.Type, dicts []*vector.Dictionary) *vector.Vector {
	v, n := new(vector.Vector), 1+random.IntN(200)
	value := func(scale int) types.Value {
		return types.Value{Dec: types.NewDecimal(random.Int64N(999), scale), Str: string(rune('a' + random.IntN(26)))}
	}
	switch form := random.IntN(8); {
	case form == 0:
		v.SetConst(t, types.Null(), n)
		return v
	case form == 1:
		v.SetConst(t, value(2), n)
		return v
	case form > 2 && t.Is(types.Text):
		for i := range v.ResetCodes(n, dicts[form/7]) {
			v.Ints[i] = random.Int64N(2)
		}
	default:
		v.ResetFor(t, n)
		for i := range n {
			v.Set(i, value(2+form/7*random.IntN(2)))
		}
		v.Narrow()
	}
	for range random.IntN(3) {
		v.SetNull(random.IntN(n))
	}
	return v
}

func TestBuilderKeepsValuesAcrossForms(t *testing.T) {
	random, pool := rand.New(rand.NewPCG(1, 1)), vector.NewPool(1<<30)
	dicts := []*vector.Dictionary{{Values: []string{"a", "b"}}, {Values: []string{"b", "c"}}}
	for _, typ := range []types.Type{types.Of(types.Numeric), types.Of(types.Text)} {
		b := vector.NewBuilder(pool.NewAccount())
		for range 300 {
			var want []string
			b.Clear()
			for range 1 + random.IntN(30) {
				v := randomVector(random, typ, dicts)
				b.Append(v)
				want = append(want, texts(typ, v)...)
			}
			if got := texts(typ, &b.Vector); !slices.Equal(got, want) {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
		if b.Free(); pool.Used() != 0 {
			t.Errorf("%d bytes are still counted", pool.Used())
		}
	}
}

// pick names some of n rows in a random form, and returns them too.
func pick(random *rand.Rand, rows *vector.Rows, n int) (list []uint32) {
	from := random.IntN(n)
	span, share := 1+random.IntN(n-from), 1+random.IntN(8)
	mask := vector.Zeros(nil, span)
	for i := range span {
		if i == 0 || random.IntN(share) == 0 {
			mask.Set(i)
			list = append(list, uint32(from+i))
		}
	}
	if rows.SetMask(from, span, mask, len(list)); random.IntN(3) == 0 {
		slices.Reverse(list)
		rows.SetList(list)
	}
	return list
}

func TestSelectionsOfSelectionsReadTheRightRows(t *testing.T) {
	random, k, bigint := rand.New(rand.NewPCG(2, 2)), bestKernels(t), types.Of(types.Int8)
	var source vector.Vector
	for i := range source.ResetInts(vector.BatchRows) {
		if source.Ints[i] = int64(i); i%7 == 0 {
			source.SetNull(i)
		}
	}
	for range 2000 {
		batch, want := vector.NewBatch(1), texts(bigint, &source)
		batch.N = source.N
		batch.Own(0).Share(&source)
		for range 1 + random.IntN(4) {
			next, rows := vector.NewBatch(1), &vector.Rows{K: k}
			var picked []string
			for _, row := range pick(random, rows, batch.N) {
				picked = append(picked, want[row])
			}
			next.Select(batch, rows)
			if batch, want = next, picked; random.IntN(4) == 0 {
				batch.Col(0)
			}
		}
		if got := texts(bigint, batch.Col(0)); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
}

func TestAccountRefusesWhatPassesTheLimitAndGivesAllBack(t *testing.T) {
	pool := vector.NewPool(1 << 20)
	account := pool.NewAccount()
	err := func() (err error) {
		defer sqlerr.Recover(&err)
		for n := 1; ; n += n/3 + 1 {
			if s := vector.Grow(account, vector.Alloc[int64](account, n), n+1); len(s) != n+1 || s[n] != 0 {
				t.Fatalf("grew %d elements to %d", n, len(s))
			}
		}
	}()
	if sqlerr.From(err).Code != sqlerr.OutOfMemory || pool.Used() > pool.Limit() {
		t.Errorf("got %v with %d bytes in use", err, pool.Used())
	}
	if account.Close(); pool.Used() != 0 {
		t.Errorf("%d bytes are still counted", pool.Used())
	}
}

func TestBlocksWithPointersComeBackEmpty(t *testing.T) {
	pool := vector.NewPool(1 << 30)
	for range 10 {
		account := pool.NewAccount()
		freed, held := vector.Alloc[string](account, 5000), vector.Alloc[types.Value](account, 5000)
		for i := range freed {
			if freed[i] != "" || held[i].Str != "" {
				t.Fatalf("element %d still has a value", i)
			}
			freed[i], held[i].Str = "a", "b"
		}
		vector.Free(account, freed)
		if account.Close(); pool.Used() != 0 {
			t.Fatalf("%d bytes are still counted", pool.Used())
		}
	}
}

func TestInternedStringsOutliveTheBatch(t *testing.T) {
	var v vector.Vector
	var kept, want []string
	for i := range 20_000 {
		scratch := []byte{byte(i), byte(i >> 8), 'x'}
		v.ResetStrings(1)
		kept, want = append(kept, v.Intern(scratch)), append(want, string(scratch))
		clear(scratch)
	}
	if !slices.Equal(kept, want) {
		t.Error("an interned string changed")
	}
}
