package settings

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// errLacking rejects a value that PostgreSQL has and whose behaviour this server lacks.
var errLacking = errors.New("not supported")

// invalid rejects a value, with a hint that may be empty.
type invalid string

func (hint invalid) Error() string { return string(hint) }

// explain gives a parser's error the name and the value that it is about.
func explain(err error, name, text string) error {
	if errors.Is(err, errLacking) {
		return sqlerr.Unsupported("%s = '%s'", name, text)
	}
	e := sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for parameter "%s": "%s"`, name, text)
	if hint, ok := errors.AsType[invalid](err); ok {
		e.Hint = string(hint)
	}
	return e
}

func parseBool(text string) (bool, error) {
	b, err := types.ParseBool(text)
	if err != nil {
		return false, invalid("The parameter requires a Boolean value.")
	}
	return b, nil
}

func showBool(b bool) string {
	if b {
		return "on"
	}
	return "off"
}

// parseEnum returns the one of choices that text spells in any letter case.
func parseEnum(text string, choices []string, lacking ...string) (string, error) {
	spells := func(choice string) bool { return strings.EqualFold(choice, text) }
	if i := slices.IndexFunc(choices, spells); i >= 0 {
		return choices[i], nil
	}
	if slices.ContainsFunc(lacking, spells) {
		return "", errLacking
	}
	return "", invalid("Available values: " + strings.Join(choices, ", ") + ".")
}

// unit is a suffix of a number, and how many of the setting's own unit it stands for.
type unit struct {
	suffix string
	size   float64
}

// milliseconds and kilobytes list their units from the largest down.
func milliseconds() []unit {
	return []unit{{"d", 86400e3}, {"h", 3600e3}, {"min", 60e3}, {"s", 1e3}, {"ms", 1}, {"us", 1e-3}}
}

func kilobytes() []unit {
	return []unit{{"TB", 1 << 30}, {"GB", 1 << 20}, {"MB", 1 << 10}, {"kB", 1}, {"B", 1.0 / 1024}}
}

func parseInteger(text string, low, high int64, units []unit) (int64, error) {
	number, size := strings.TrimSpace(text), 1.0
	digits := strings.TrimRight(number, "abcdefghijklmnopqrstuvwxyzBGMT")
	if i := slices.IndexFunc(units, func(u unit) bool { return u.suffix == number[len(digits):] }); i >= 0 {
		number, size = strings.TrimSpace(digits), units[i].size
	}
	x, err := strconv.ParseFloat(number, 64)
	if err != nil || math.IsNaN(x) {
		return 0, invalid("")
	}
	if x = math.RoundToEven(x * size); x < float64(low) || x > float64(high) {
		return 0, invalid("The valid range is " + strconv.FormatInt(low, 10) + " .. " + strconv.FormatInt(high, 10) + ".")
	}
	return int64(x), nil
}

func parseDistance(text string) (float64, error) {
	if f, err := types.ParseFloat(types.Float8, text); err == nil && f >= 0 && f <= math.MaxFloat64 {
		return f, nil
	}
	return 0, invalid("The value must be a finite number that is not negative.")
}

// showInteger prints n in the largest unit that divides it.
func showInteger(n int64, units []unit) string {
	for _, u := range units {
		if n > 0 && u.size >= 1 && n%int64(u.size) == 0 {
			return strconv.FormatInt(n/int64(u.size), 10) + u.suffix
		}
	}
	return strconv.FormatInt(n, 10)
}

func parseIdentifiers(text string) ([]string, error) {
	items, ok := names.Split(text, ',')
	if !ok {
		return nil, invalid("List syntax is invalid.")
	}
	return items, nil
}

// ParseOptions reads the options start-up parameter: words of the forms -c name=value and --name=value, in which
// a backslash escapes the next character. It calls set for each.
func ParseOptions(options string, set func(name, text string) error) error {
	words := splitWords(options)
	for i := 0; i < len(words); i++ {
		word := words[i]
		if word == "-c" && i+1 < len(words) {
			i++
			word += words[i]
		}
		if !strings.HasPrefix(word, "-c") && !strings.HasPrefix(word, "--") {
			return sqlerr.New(sqlerr.SyntaxError, "invalid command-line argument for server process: %s", word).
				WithHint("Write each setting as -c name=value.")
		}
		name, text, ok := strings.Cut(word[2:], "=")
		if !ok {
			return sqlerr.New(sqlerr.SyntaxError, "-c %s requires a value", name)
		}
		if err := set(strings.ReplaceAll(name, "-", "_"), text); err != nil {
			return err
		}
	}
	return nil
}

func splitWords(s string) []string {
	var words []string
	var word []byte
	for i := 0; i <= len(s); i++ {
		switch {
		case i == len(s) || strings.IndexByte(" \t\r\n", s[i]) >= 0:
			if len(word) > 0 {
				words, word = append(words, string(word)), word[:0]
			}
		case s[i] == '\\' && i+1 < len(s):
			i++
			word = append(word, s[i])
		default:
			word = append(word, s[i])
		}
	}
	return words
}
