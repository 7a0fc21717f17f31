package regex

import (
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Options are what flag letters select. The zero value is PostgreSQL's default.
type Options struct {
	// Global is the flag g. It has no effect on compiling.
	Global     bool
	IgnoreCase bool

	literal      bool // the pattern is plain text
	expanded     bool // white space and comments are ignored
	newlineStops bool // . and [^...] do not match a newline
	lineAnchors  bool // ^ and $ match at newlines
}

// ParseFlags reads the flags argument of a function.
func ParseFlags(flags string) (Options, error) {
	var o Options
	for _, flag := range flags {
		if flag == 'g' {
			o.Global = true
		} else if known, err := o.set(flag); err != nil {
			return o, err
		} else if !known {
			return o, sqlerr.New(sqlerr.InvalidParameterValue, `invalid regular expression option: "%c"`, flag)
		}
	}
	return o, nil
}

func (o *Options) set(flag rune) (known bool, err error) {
	switch flag {
	case 'b', 'e':
		return true, sqlerr.Unsupported("the regular expression option %c (POSIX basic and extended syntax)", flag)
	case 'c', 'i':
		o.IgnoreCase = flag == 'i'
	case 'm', 'n', 'p', 's', 'w':
		o.newlineStops, o.lineAnchors = flag != 's' && flag != 'w', flag != 's' && flag != 'p'
	case 'q':
		o.literal = true
	case 't', 'x':
		o.expanded = flag == 'x'
	default:
		return false, nil
	}
	return true, nil
}

// readPrefix applies the ***= or ***: and the (?flags) that a pattern may begin with, and returns the rest.
func (o *Options) readPrefix(pattern string) (string, error) {
	if o.literal {
		return pattern, nil
	}
	if rest, ok := strings.CutPrefix(pattern, "***="); ok {
		o.literal = true
		return rest, nil
	}
	pattern = strings.TrimPrefix(pattern, "***:")
	if len(pattern) < 3 || !strings.HasPrefix(pattern, "(?") || !isLetter(rune(pattern[2])) {
		return pattern, nil
	}
	flags, rest, closed := strings.Cut(pattern[2:], ")")
	for _, flag := range flags {
		if known, err := o.set(flag); err != nil {
			return "", err
		} else if !known || !closed {
			return "", invalid("invalid embedded option")
		}
	}
	return rest, nil
}

func invalid(reason string) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidRegularExpression, "invalid regular expression: %s", reason)
}

func tooComplex() *sqlerr.Error { return invalid("regular expression is too complex") }
