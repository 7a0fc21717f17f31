package settings

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
)

// ServerVersion is the release of PostgreSQL whose behaviour the server has.
const ServerVersion = "15.18"

type assigner = func(v *Values, text string) (string, error)

func anyBool(_ *Values, text string) (string, error) {
	b, err := parseBool(text)
	return showBool(b), err
}

func anyCost(_ *Values, text string) (string, error) {
	cost, err := strconv.ParseFloat(text, 64)
	if err != nil || !(cost >= 0) {
		return "", invalid("It must be a number that is not negative.")
	}
	return strconv.FormatFloat(cost, 'g', 6, 64), nil
}

func onlyBool(supported bool) assigner {
	return func(_ *Values, text string) (string, error) {
		b, err := parseBool(text)
		if err == nil && b != supported {
			err = errLacking
		}
		return showBool(b), err
	}
}

func oneOf(choices []string, lacking ...string) assigner {
	return func(_ *Values, text string) (string, error) { return parseEnum(text, choices, lacking...) }
}

// only accepts the choices, and takes any other text for something that PostgreSQL might have.
func only(choices ...string) assigner {
	return func(_ *Values, text string) (string, error) { return parseEnum(text, choices, text) }
}

func integer(low, high int64, units []unit, store func(*Values, int64)) assigner {
	return func(v *Values, text string) (string, error) {
		n, err := parseInteger(text, low, high, units)
		if store != nil {
			store(v, n)
		}
		return showInteger(n, units), err
	}
}

func timeout(name, description string, field func(*Values) *time.Duration) *Definition {
	return &Definition{
		Name: name, Default: "0", Unit: "ms", Description: description + " 0 means no limit.",
		assign: integer(0, math.MaxInt32, milliseconds(), func(v *Values, n int64) { *field(v) = time.Duration(n) * time.Millisecond }),
	}
}

func clientSettings() []*Definition {
	locale := only("C.UTF-8", "C", "POSIX", "C.utf8")
	return []*Definition{
		{Name: "application_name", Description: "Name that the client gives itself.", Reported: true, assign: assignApplicationName},
		{Name: "client_encoding", Default: "UTF8", Description: "UTF8, SQL_ASCII, LATIN1 or WIN1252.", Reported: true, assign: assignEncoding},
		{Name: "client_min_messages", Default: "notice", Description: "Lowest severity that is sent to the client.", assign: assignMinMessages},
		{Name: "DateStyle", Default: "ISO, MDY", Description: "ISO, SQL, Postgres or German, and MDY, DMY or YMD.", Reported: true, list: plainList, assign: assignDateStyle},
		{
			Name: "IntervalStyle", Default: "postgres", Description: "postgres, postgres_verbose, sql_standard or iso_8601.", Reported: true,
			assign: assignIntervalStyle,
		},
		{Name: "TimeZone", Default: "UTC", Description: "Zone in which times are read and shown.", Reported: true, assign: assignZone},
		{
			Name: "extra_float_digits", Default: "1", Description: "Above 0, floats print exactly; otherwise with fewer digits.",
			assign: integer(-15, 3, nil, func(v *Values, n int64) { v.Style.ExtraFloatDigits = int(n) }),
		},
		{
			Name: "search_path", Default: `"$user", public`, Description: "Schemas in which unqualified names are looked up.", list: identifierList,
			assign: func(v *Values, text string) (shown string, err error) {
				v.SearchPath, err = parseIdentifiers(text)
				return text, err
			},
		},
		timeout("statement_timeout", "Longest that a statement may run.", func(v *Values) *time.Duration { return &v.StatementTimeout }),
		timeout("lock_timeout", "Longest that a statement waits for a lock.", func(v *Values) *time.Duration { return &v.LockTimeout }),
		timeout("idle_in_transaction_session_timeout", "Longest that a session may be idle inside a transaction.",
			func(v *Values) *time.Duration { return &v.IdleInTransactionTimeout }),
		timeout("idle_session_timeout", "Longest that a session may be idle outside a transaction.",
			func(v *Values) *time.Duration { return &v.IdleSessionTimeout }),

		{Name: "array_nulls", Default: "on", Description: "Only on.", assign: onlyBool(true)},
		{Name: "backslash_quote", Default: "safe_encoding", Description: "Only safe_encoding or on.", assign: oneOf([]string{"safe_encoding", "on"}, "off")},
		{Name: "bytea_output", Default: "hex", Description: "hex or escape.", assign: assignByteaOutput},
		{Name: "default_table_access_method", Default: "heap", Description: "Only heap, which stands for column segments.", assign: only("heap")},
		{Name: "default_with_oids", Default: "off", Description: "Only off.", assign: onlyBool(false)},
		{Name: "default_tablespace", Description: "Only empty.", assign: only("", "pg_default")},
		{Name: "lc_messages", Default: "C.UTF-8", Description: "Only the C locale.", assign: locale},
		{Name: "lc_monetary", Default: "C.UTF-8", Description: "Only the C locale.", assign: locale},
		{Name: "lc_numeric", Default: "C.UTF-8", Description: "Only the C locale.", assign: locale},
		{Name: "lc_time", Default: "C.UTF-8", Description: "Only the C locale.", assign: locale},
		{Name: "password_encryption", Default: "scram-sha-256", Description: "Only scram-sha-256.", assign: oneOf([]string{"scram-sha-256"}, "md5")},
		{Name: "quote_all_identifiers", Default: "off", Description: "Only off.", assign: onlyBool(false)},
		{Name: "role", Default: "none", Description: "Only none, or the user who logged in.", assign: ownRole},
		{Name: "session_authorization", Description: "Only the user who logged in.", Reported: true, assign: loginUser},
		{Name: "session_replication_role", Default: "origin", Description: "Any; there are no triggers.", assign: oneOf([]string{"origin", "replica", "local"})},
		{Name: "transform_null_equals", Default: "off", Description: "Only off.", assign: onlyBool(false)},

		{Name: "check_function_bodies", Default: "on", Description: "Any; there are no user functions.", assign: anyBool},
		{Name: "escape_string_warning", Default: "on", Description: "Any; plain strings have no escapes.", assign: anyBool},
		{Name: "row_security", Default: "on", Description: "Any; there are no policies.", assign: anyBool},
		{Name: "synchronize_seqscans", Default: "on", Description: "Any; a scan always starts at the first row.", assign: anyBool},
		{Name: "xmloption", Default: "content", Description: "Any; there is no xml type.", assign: oneOf([]string{"content", "document"})},
	}
}

func loginUser(v *Values, text string) (string, error) {
	if text != v.user {
		return "", errLacking
	}
	return text, nil
}

func ownRole(v *Values, text string) (string, error) {
	if strings.EqualFold(text, "none") {
		return "none", nil
	}
	return loginUser(v, text)
}

func assignApplicationName(_ *Values, text string) (string, error) {
	name := []byte(text[:min(len(text), 63)])
	for i, c := range name {
		if c < ' ' || c > '~' {
			name[i] = '?'
		}
	}
	return string(name), nil
}

func assignEncoding(v *Values, text string) (string, error) {
	name, err := parseEncoding(text)
	v.Encoding = name
	return name, err
}

func parseEncoding(text string) (string, error) {
	bare := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(text))
	switch bare {
	case "utf8", "unicode":
		return "UTF8", nil
	case "sqlascii":
		return "SQL_ASCII", nil
	case "latin1", "iso88591":
		return "LATIN1", nil
	case "win1252", "windows1252":
		return "WIN1252", nil
	}
	for _, family := range []string{"latin", "iso8859", "win", "euc", "koi8", "sjis", "shiftjis", "big5", "gb", "uhc", "johab", "mule"} {
		if strings.HasPrefix(bare, family) {
			return "", errLacking
		}
	}
	return "", invalid("Available values: UTF8, SQL_ASCII, LATIN1, WIN1252.")
}

func assignMinMessages(v *Values, text string) (string, error) {
	if strings.EqualFold(text, "debug") {
		text = "debug2"
	}
	level, err := parseEnum(text, []string{"debug5", "debug4", "debug3", "debug2", "debug1", "log", "info", "notice", "warning", "error"})
	v.Warnings = level != "error"
	v.Notices = v.Warnings && level != "warning"
	return level, err
}

// parseOffset reads a zone that is given as hours, or as an interval, east of UTC. It returns microseconds.
func parseOffset(text string) (int64, bool) {
	hours, err := strconv.ParseFloat(text, 64)
	if literal, ok := strings.CutPrefix(strings.ToUpper(text), "INTERVAL"); ok {
		var span types.Span
		if span, err = types.ParseSpan(strings.Trim(literal, " '"), types.NoMod, types.PostgresIntervals); span.Months != 0 || span.Days != 0 {
			return 0, false
		}
		hours = float64(span.Micros) / (3600 * types.MicrosPerSecond)
	}
	const week = 7 * 24
	return int64(math.Round(hours*3600)) * types.MicrosPerSecond, err == nil && math.Abs(hours) < week
}

func assignZone(v *Values, text string) (name string, err error) {
	if east, ok := parseOffset(text); ok {
		// A POSIX rule counts westward.
		west := string(types.AppendOffset(nil, -east))
		if east == 0 {
			west = "-00"
		}
		text = "<" + string(types.AppendOffset(nil, east)) + ">" + west
	}
	if v.Style.Zone, err = types.LoadZone(text); err != nil {
		return "", err
	}
	return v.Style.Zone.String(), nil
}

func assignByteaOutput(v *Values, text string) (string, error) {
	format, err := parseEnum(text, []string{"hex", "escape"})
	v.Style.ByteaEscape = format == "escape"
	return format, err
}

func fixedSettings(facts Facts) []*Definition {
	return []*Definition{
		{Name: "server_version", Default: ServerVersion, Description: "Release of PostgreSQL whose answers are given.", Reported: true},
		{Name: "server_version_num", Default: "150018", Description: "The same as a number."},
		{Name: "server_encoding", Default: "UTF8", Description: "Encoding of stored text.", Reported: true},
		{Name: "integer_datetimes", Default: "on", Description: "Times are whole microseconds.", Reported: true},
		{Name: "is_superuser", Default: "on", Description: "Whether the user was a superuser at log-in.", Reported: true},
		{Name: "in_hot_standby", Default: "off", Description: "The server is no replica.", Reported: true},
		{Name: "lc_collate", Default: "C.UTF-8", Description: "Text sorts by code point."},
		{Name: "lc_ctype", Default: "C.UTF-8", Description: "Letter case follows Unicode."},
		{Name: "block_size", Default: "8192", Description: "Bytes that pg_class.relpages counts as a page."},
		{Name: "max_connections", Default: strconv.Itoa(facts.MaxConnections), Description: "Sessions that may be open at a time, from --max-connections."},
		{Name: "max_identifier_length", Default: "63", Description: "Bytes of a name that count."},
		{Name: "max_index_keys", Default: "32", Description: "Most columns in a key."},
		{Name: "max_prepared_transactions", Default: "0", Description: "There is no two-phase commit."},
		{Name: "simdsrv.version", Default: facts.Version, Description: "Version of simdsrv."},
		{Name: "simdsrv.isa", Default: facts.ISA, Description: "Kernel tier in use, from --isa."},
		{Name: "simdsrv.threads", Default: strconv.Itoa(facts.Threads), Description: "Workers that run at a time, from --threads."},
		{Name: "simdsrv.memory_limit", Default: showInteger(facts.MemoryLimit>>10, kilobytes()), Unit: "kB", Description: "Memory for tables and queries, from --memory-limit."},
	}
}

func strategySettings() []*Definition {
	var all []*Definition
	for _, s := range tuning.Settings() {
		choices := append([]string{tuning.Auto}, s.Values...)
		all = append(all, &Definition{
			Name: "simdsrv." + s.Name, Default: tuning.Auto, Description: s.Description + " One of " + strings.Join(choices, ", ") + ".",
			assign: func(v *Values, text string) (string, error) {
				value, err := parseEnum(text, choices)
				s.Assign(&v.Forced, value)
				return value, err
			},
		})
	}
	return all
}

func ownSettings(facts Facts) []*Definition {
	return []*Definition{
		{
			Name: "simdsrv.disabled_passes", Description: "Optimizer passes to skip: all, or any of " + strings.Join(facts.Passes, ", ") + ".",
			list: plainList, assign: disablePasses(facts.Passes),
		},
		{
			Name: "simdsrv.polygon_tolerance", Default: "0",
			Description: "Distance from a polygon or box within which a join may match a point outside it; 0 is exact.",
			assign: func(v *Values, text string) (shown string, err error) {
				v.Forced.PolygonTolerance, err = parseDistance(text)
				return strconv.FormatFloat(v.Forced.PolygonTolerance, 'g', -1, 64), err
			},
		},
		{
			Name: "simdsrv.segment_rows", Default: strconv.Itoa(facts.MaxSegmentRows), Description: "Most rows in a segment that the session writes.",
			assign: integer(1, int64(facts.MaxSegmentRows), nil, func(v *Values, n int64) { v.SegmentRows = int(n) }),
		},
		{
			Name: "simdsrv.collide_hashes", Default: "off", Description: "Leaves hashes only a few bits, to test collisions.",
			assign: func(v *Values, text string) (shown string, err error) {
				v.CollideHashes, err = parseBool(text)
				return showBool(v.CollideHashes), err
			},
		},
	}
}

func disablePasses(passes []string) assigner {
	return func(v *Values, text string) (string, error) {
		names, err := parseIdentifiers(text)
		if err != nil {
			return "", err
		}
		for i, name := range names {
			if names[i], err = parseEnum(name, append([]string{"all"}, passes...)); err != nil {
				return "", err
			}
		}
		if v.DisabledPasses = names; slices.Contains(names, "all") {
			v.DisabledPasses = passes
		}
		return strings.Join(names, ", "), nil
	}
}

// inertSettings are those that scripts often set to tune PostgreSQL, and on which no answer depends.
func inertSettings() []*Definition {
	var all []*Definition
	add := func(initial string, assign assigner, names ...string) {
		for _, name := range names {
			all = append(all, &Definition{Name: name, Default: initial, Description: "Has no effect.", Inert: true, assign: assign})
		}
	}
	memory, count := integer(64, math.MaxInt32, kilobytes(), nil), integer(0, 1024, nil, nil)
	add("on", anyBool, "enable_bitmapscan", "enable_hashagg", "enable_hashjoin", "enable_indexonlyscan", "enable_indexscan",
		"enable_material", "enable_mergejoin", "enable_nestloop", "enable_seqscan", "enable_sort", "enable_gathermerge",
		"enable_incremental_sort", "enable_memoize", "enable_parallel_append", "enable_parallel_hash", "enable_partition_pruning", "geqo")
	add("off", anyBool, "jit", "enable_partitionwise_aggregate", "enable_partitionwise_join")
	for name, initial := range map[string]string{"effective_cache_size": "4GB", "temp_buffers": "8MB", "work_mem": "4MB", "maintenance_work_mem": "64MB"} {
		add(initial, memory, name)
		all[len(all)-1].Unit = "kB"
	}
	add("8", integer(1, math.MaxInt32, nil, nil), "from_collapse_limit", "join_collapse_limit")
	add("100", integer(1, 10000, nil, nil), "default_statistics_target")
	add("pglz", oneOf([]string{"pglz", "lz4"}), "default_toast_compression")
	for name, initial := range map[string]string{
		"cpu_tuple_cost": "0.01", "hash_mem_multiplier": "2", "parallel_setup_cost": "1000", "parallel_tuple_cost": "0.1",
		"random_page_cost": "4", "seq_page_cost": "1",
	} {
		add(initial, anyCost, name)
	}
	add("2", count, "max_parallel_workers_per_gather", "max_parallel_maintenance_workers")
	add("auto", oneOf([]string{"auto", "force_generic_plan", "force_custom_plan"}), "plan_cache_mode")
	add("on", oneOf([]string{"on", "off", "local", "remote_write", "remote_apply"}), "synchronous_commit")
	return all
}
