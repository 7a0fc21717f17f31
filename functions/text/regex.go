package text

import (
	"cmp"
	"strings"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/text/regex"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

func regexFunctions() []*functions.Function {
	matches := withDefaults(returningArray(scalar.Define("regexp_matches", nil, text, text, text, text)), "")
	splitToTable := withDefaults(scalar.Define("regexp_split_to_table", nil, text, text, text, text), "")
	matches.Expand, splitToTable.Expand = regexpMatches, regexpSplitToTable
	fns := []*functions.Function{
		matches, splitToTable,
		withDefaults(scalar.Define("regexp_like", regexpLike, boolean, text, text, text), ""),
		withDefaults(scalar.Define("regexp_count", regexpCount, integer, text, text, integer, text), 1, ""),
		withDefaults(scalar.Define("regexp_instr", regexpInstr, integer, text, text, integer, integer, integer, text, integer), 1, 1, 0, "", 0),
		withDefaults(scalar.Define("regexp_substr", regexpSubstr, text, text, text, integer, integer, text, integer), 1, 1, "", 0),
		withDefaults(returningArray(scalar.Define("regexp_match", regexpMatch, text, text, text, text)), ""),
		withDefaults(returningArray(scalar.Define("regexp_split_to_array", regexpSplitToArray, text, text, text, text)), ""),
		withDefaults(scalar.Define("regexp_replace", regexpReplace, text, text, text, text, text), ""),
		withDefaults(scalar.Define("regexp_replace", regexpReplace, text, text, text, text, integer, integer, text), 1, ""),
		scalar.Define("substring", substringMatching, text, text, text),
		scalar.Define("substring", substringMatching, text, text, text, text),
	}
	for name, op := range matchOperators("~") {
		for _, k := range []types.Kind{text, char} {
			f := scalar.Define(name, op.regex, boolean, k, text)
			f.Needle = op.regexNeedle
			fns = append(fns, f)
		}
	}
	return fns
}

// regexCache keeps a call's compiled expressions.
type regexCache struct {
	lastKey regexKey
	last    *regex.Regex
	all     map[regexKey]*regex.Regex
}

type regexKey struct {
	pattern string
	options regex.Options
}

// cachedRegexes bounds the cache for patterns that come from a column.
const cachedRegexes = 64

func (r *regexCache) compile(c *functions.Call, pattern string, options regex.Options) (*regex.Regex, error) {
	key := regexKey{pattern, options}
	if r.last != nil && key == r.lastKey {
		return r.last, nil
	}
	re := r.all[key]
	if re == nil {
		env := c.Env
		varlen.Poll(env)
		var err error
		if re, err = regex.Compile(pattern, options, func() { varlen.Poll(env) }); err != nil {
			return nil, err
		}
		if r.all == nil || len(r.all) == cachedRegexes {
			r.all = map[regexKey]*regex.Regex{}
		}
		r.all[key] = re
	}
	r.lastKey, r.last = key, re
	return re, nil
}

// single compiles a row's pattern, the second argument, for a function that does not take the flag g.
func (r *regexCache) single(c *functions.Call, row, flagsArg int, function string) (*regex.Regex, error) {
	options, err := regex.ParseFlags(varlen.Arg(c, flagsArg, row).Str)
	if err != nil {
		return nil, err
	}
	if options.Global {
		return nil, invalidParameter(`%s() does not support the "global" option`, function)
	}
	return r.compile(c, varlen.Arg(c, 1, row).Str, options)
}

func (op matchOperator) regex(c *functions.Call) error {
	cache, s, patterns := functions.StateOf[regexCache](c), strs(c, 0), strs(c, 1)
	return functions.Each(c, func(i int) (int64, error) {
		re, err := cache.compile(c, patterns[i], regex.Options{IgnoreCase: op.ignoreCase})
		return truth(err == nil && re.Match(s[i]) != op.negated), err
	})
}

func (op matchOperator) regexNeedle(constants []types.Value) (needle string, absent bool) {
	if re, err := regex.Compile(constants[0].Str, regex.Options{IgnoreCase: op.ignoreCase}, nil); err == nil {
		needle = re.Prefix()
	}
	return needle, op.negated
}

func regexpLike(c *functions.Call) error {
	cache, s := functions.StateOf[regexCache](c), strs(c, 0)
	return functions.Each(c, func(i int) (int64, error) {
		re, err := cache.single(c, i, 2, "regexp_like")
		return truth(err == nil && re.Match(s[i])), err
	})
}

// parameter checks an integer argument against its least value.
func parameter(name string, value, least int64) error {
	if value < least {
		return errParameter(name, value)
	}
	return nil
}

func errParameter(name string, value int64) error {
	return invalidParameter(`invalid value for parameter "%s": %d`, name, value)
}

// matchesFrom returns the successive matches from a 1-based position in characters.
func matchesFrom(re *regex.Regex, s string, start int64) func() []int {
	from := inCharacters.offset(s, start-1)
	if from == len(s) && start-1 > inCharacters.length(s) {
		from++
	}
	return re.Matches(s, from)
}

func regexpCount(c *functions.Call) error {
	cache, s, start := functions.StateOf[regexCache](c), strs(c, 0), ints(c, 2)
	return functions.Each(c, func(i int) (n int64, err error) {
		re, err := cache.single(c, i, 3, "regexp_count")
		if err = cmp.Or(parameter("start", start[i], 1), err); err != nil {
			return 0, err
		}
		for next := matchesFrom(re, s[i], start[i]); next() != nil; {
			n++
		}
		return n, nil
	})
}

// nthMatch serves the functions whose arguments are string, pattern, start, n, ..., flags, group.
// It returns the offsets of that group in that match, or -1.
func nthMatch(c *functions.Call, row int, function string) (from, to int, err error) {
	last := len(c.Args) - 1
	start, n, group := varlen.Arg(c, 2, row).Int, varlen.Arg(c, 3, row).Int, varlen.Arg(c, last, row).Int
	re, err := functions.StateOf[regexCache](c).single(c, row, last-1, function)
	if err = cmp.Or(parameter("start", start, 1), parameter("n", n, 1), parameter("subexpr", group, 0), err); err != nil {
		return -1, -1, err
	}
	if re.Groups() == 0 && group == 1 {
		group = 0
	}
	next := matchesFrom(re, varlen.Arg(c, 0, row).Str, start)
	for match := next(); match != nil && group <= int64(re.Groups()); match = next() {
		if n--; n == 0 {
			return match[2*group], match[2*group+1], nil
		}
	}
	return -1, -1, nil
}

func regexpInstr(c *functions.Call) error {
	s, wantEnd := strs(c, 0), ints(c, 4)
	return functions.Each(c, func(i int) (int64, error) {
		if wantEnd[i] != 0 && wantEnd[i] != 1 {
			return 0, errParameter("endoption", wantEnd[i])
		}
		from, to, err := nthMatch(c, i, "regexp_instr")
		if from < 0 {
			return 0, err
		}
		return inCharacters.length(s[i][:[]int{from, to}[wantEnd[i]]]) + 1, nil
	})
}

func regexpSubstr(c *functions.Call) error {
	s := strs(c, 0)
	return varlen.EachValue(c, func(i int) (types.Value, error) {
		from, to, err := nthMatch(c, i, "regexp_substr")
		return part(s[i], from, to), err
	})
}

// part returns the text between a group's offsets, or NULL if the group took no part in the match.
func part(s string, from, to int) types.Value {
	if from < 0 {
		return types.Null()
	}
	return types.Value{Str: s[from:to]}
}

// captured returns the offsets of a match's groups, or of the match itself if the pattern has none.
func captured(match []int) []int {
	if len(match) > 2 {
		return match[2:]
	}
	return match
}

// substringMatching takes a regular expression, or a pattern of SIMILAR TO and its escape character.
func substringMatching(c *functions.Call) error {
	cache, s, patterns := functions.StateOf[regexCache](c), strs(c, 0), strs(c, 1)
	return varlen.EachValue(c, func(i int) (v types.Value, err error) {
		pattern := patterns[i]
		if len(c.Args) > 2 {
			if pattern, err = similarToEscape(c, pattern, varlen.Arg(c, 2, i).Str); err != nil {
				return v, err
			}
		}
		re, err := cache.compile(c, pattern, regex.Options{})
		if err != nil {
			return v, err
		}
		if groups := captured(re.Find(s[i], 0)); groups != nil {
			return part(s[i], groups[0], groups[1]), nil
		}
		return types.Null(), nil
	})
}

func regexpMatch(c *functions.Call) error {
	s := strs(c, 0)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		re, err := varlen.StateOf[regexCache](w).single(c, i, 2, "regexp_match")
		if err != nil {
			return err
		}
		groups := captured(re.Find(s[i], 0))
		if groups == nil {
			w.SetNull()
		}
		for ; len(groups) > 0; groups = groups[2:] {
			w.AddElement(types.Of(text), part(s[i], groups[0], groups[1]))
		}
		return nil
	})
}

func regexpMatches(c *functions.Call, row int) (functions.Generator, error) {
	s := varlen.Arg(c, 0, row).Str
	options, err := regex.ParseFlags(varlen.Arg(c, 2, row).Str)
	if err != nil {
		return nil, err
	}
	re, err := functions.StateOf[regexCache](c).compile(c, varlen.Arg(c, 1, row).Str, options)
	if err != nil {
		return nil, err
	}
	next, more := re.Matches(s, 0), true
	return varlen.Column(types.ArrayOf(types.Of(text)), func() (types.Value, bool) {
		if !more {
			return types.Value{}, false
		}
		more = options.Global
		var array []byte
		for groups := captured(next()); len(groups) > 0; groups = groups[2:] {
			array = types.AppendElement(array, types.Of(text), part(s, groups[0], groups[1]))
			varlen.CheckSize(len(array))
		}
		return types.Value{Str: varlen.View(array)}, array != nil
	}), nil
}

// splitAt returns the parts of s between matches, one at each call. An empty match parts nothing at the end of
// s or at the start of a part.
func splitAt(re *regex.Regex, s string) func() (types.Value, bool) {
	next, start := re.Matches(s, 0), 0
	return func() (types.Value, bool) {
		from := start
		if from > len(s) {
			return types.Value{}, false
		}
		for match := next(); match != nil; match = next() {
			if match[0] < len(s) && match[1] > from {
				start = match[1]
				return types.Value{Str: s[from:match[0]]}, true
			}
		}
		start = len(s) + 1
		return types.Value{Str: s[from:]}, true
	}
}

func regexpSplitToArray(c *functions.Call) error {
	s := strs(c, 0)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		re, err := varlen.StateOf[regexCache](w).single(c, i, 2, "regexp_split_to_array")
		if err == nil {
			addElements(w, splitAt(re, s[i]))
		}
		return err
	})
}

func regexpSplitToTable(c *functions.Call, row int) (functions.Generator, error) {
	re, err := functions.StateOf[regexCache](c).single(c, row, 2, "regexp_split_to_table")
	if err != nil {
		return nil, err
	}
	return varlen.Column(types.Of(text), splitAt(re, varlen.Arg(c, 0, row).Str)), nil
}

// regexpReplace takes string, pattern, replacement, perhaps start and n, and flags.
func regexpReplace(c *functions.Call) error {
	s, patterns, replacements, flags := strs(c, 0), strs(c, 1), strs(c, 2), strs(c, len(c.Args)-1)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		options, err := regex.ParseFlags(flags[i])
		start, n := int64(1), truth(!options.Global)
		if len(c.Args) > 4 {
			start, n = varlen.Arg(c, 3, i).Int, varlen.Arg(c, 4, i).Int
		}
		if err = cmp.Or(parameter("start", start, 1), parameter("n", n, 0), err); err != nil {
			return err
		}
		re, err := varlen.StateOf[regexCache](w).compile(c, patterns[i], options)
		if err == nil {
			addReplaced(w, s[i], replacements[i], matchesFrom(re, s[i], start), n)
		}
		return err
	})
}

// addReplaced appends s with its nth match replaced, or all of them if n is 0.
func addReplaced(w *varlen.Writer, s, replacement string, next func() []int, n int64) {
	done := 0
	for count := int64(1); n == 0 || count <= n; count++ {
		match := next()
		if match == nil {
			break
		}
		if count >= n {
			w.Add(s[done:match[0]])
			addReplacement(w, s, replacement, match)
			done = match[1]
		}
	}
	w.Add(s[done:])
}

// addReplacement expands \1 to \9, \& and \\. Any other backslash stands for itself.
func addReplacement(w *varlen.Writer, s, replacement string, match []int) {
	for {
		plain, rest, found := strings.Cut(replacement, `\`)
		if w.Add(plain); !found {
			return
		}
		group := strings.IndexAny("&123456789", rest[:min(1, len(rest))])
		if group < 0 {
			w.Add(`\`)
			replacement = strings.TrimPrefix(rest, `\`)
			continue
		}
		if 2*group < len(match) {
			w.Add(part(s, match[2*group], match[2*group+1]).Str)
		}
		replacement = rest[1:]
	}
}
