package expr

import (
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// wordBytes is the longest string that fits in a word together with its length.
const wordBytes = 7

// wordsOf returns the words of a short list of short constant strings, and nil for any other list.
func wordsOf(t types.Type, list []Node) (words []int64) {
	if t.Rep() != types.RepString || !t.Bytewise() || len(list) > shortList {
		return nil
	}
	for _, item := range list {
		c, ok := item.(*constNode)
		if !ok || c.value.Null || len(c.value.Str) > wordBytes {
			return nil
		}
		words = append(words, wordOf(c.value.Str))
	}
	return words
}

// wordOf returns a word of its own for each short string, and -1 for the others.
func wordOf(s string) int64 {
	if len(s) > wordBytes {
		return -1
	}
	word := int64(1)
	for i := range len(s) {
		word = word<<8 | int64(s[i])
	}
	return word
}

// wordSearch is one worker's state for finding short strings with the kernels that compare integers.
type wordSearch struct {
	k             *kernels.Set
	wanted, words []int64
	rest, equal   vector.Bitmap
}

// keep clears the bits of the rows that are not wanted.
func (s *wordSearch) keep(bits vector.Bitmap, rows []string) {
	s.words = vector.Resize(s.words, len(rows))
	for i := range bits.All() {
		s.words[i] = wordOf(rows[i])
	}
	s.rest = append(s.rest[:0], bits...)
	for _, word := range s.wanted {
		s.equal = append(s.equal[:0], s.rest...)
		s.k.RangeInts(s.equal, s.words, word, word)
		s.rest.AndNot(s.equal)
	}
	bits.AndNot(s.rest)
}
