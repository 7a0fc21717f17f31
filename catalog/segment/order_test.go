package segment

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/types"
)

func TestEntriesComeInTheOrderOfTheirType(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pieces := []string{"", "\x00", " ", "\t", "a", "\xff", "https://example.com/", strings.Repeat("long", 500)}
	for _, kind := range []types.Kind{types.Text, types.Char} {
		for _, n := range []int{0, 1, 9, 256, 5000} {
			texts := make([]string, n)
			for i := range texts {
				for range random.IntN(6) {
					texts[i] += pieces[random.IntN(len(pieces))]
				}
			}
			order, compare := entriesInOrder(types.Of(kind), n, func(i int) string { return texts[i] }), entryOrder(types.Of(kind))
			if !slices.IsSortedFunc(order, func(a, b uint64) int { return compare(texts[a], texts[b]) }) {
				t.Errorf("%d strings of %v are out of order", n, types.Of(kind))
			}
			if slices.Sort(order); len(slices.Compact(order)) != n {
				t.Errorf("some of %d strings are lost", n)
			}
		}
	}
}
