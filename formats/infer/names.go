package infer

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/simdsrv/simdsrv/sql/types"
)

// Identifier returns a heading as a lower-case name of letters, digits and underscores. It may be empty.
func Identifier(heading string) string {
	lower := strings.ToLower(norm.NFC.String(strings.TrimSpace(heading)))
	name := strings.Join(strings.FieldsFunc(lower, func(r rune) bool {
		return r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
	}), "_")
	if name != "" && isDigit(name[0]) {
		name = "_" + name
	}
	return types.ClipName(name)
}

// Names returns a different identifier for each heading. A repeated one is numbered, and an empty one is named
// after its position.
func Names(headings []string) []string {
	names, owner := make([]string, len(headings)), map[string]int{}
	for i, heading := range headings {
		if names[i] = Identifier(heading); names[i] != "" && owner[names[i]] == 0 {
			owner[names[i]] = i + 1
		}
	}
	for i, stem := range names {
		if stem == "" {
			stem = "column" + strconv.Itoa(i+1)
		}
		name := stem
		for n := 2; owner[name] != 0 && owner[name] != i+1; n++ {
			// Clipping with the suffix in front leaves room for it.
			suffix := "_" + strconv.Itoa(n)
			name = types.ClipName(suffix + stem)[len(suffix):] + suffix
		}
		names[i], owner[name] = name, i+1
	}
	return names
}
