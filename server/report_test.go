package server

import "testing"

func TestCharacterPosition(t *testing.T) {
	for offset, want := range map[int]int32{0: 0, 1: 1, 2: 2, 5: 3, 6: 4, 7: 0} {
		if got := characterPosition("a日b", offset); got != want {
			t.Errorf("byte %d is character %d, want %d", offset, got, want)
		}
	}
}
