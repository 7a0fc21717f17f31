package settings

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/sql/types"
)

// assignDateStyle changes only the parts that are named, except that German suggests its order.
func assignDateStyle(v *Values, text string) (string, error) {
	formats, orders := []string{"ISO", "SQL", "Postgres", "German"}, []string{"MDY", "DMY", "YMD"}
	synonyms := map[string]string{"us": "MDY", "noneuro": "MDY", "noneuropean": "MDY", "euro": "DMY", "european": "DMY"}
	words, err := parseIdentifiers(text)
	if err != nil {
		return "", err
	}
	var format, order string
	for _, word := range words {
		if strings.EqualFold(word, "default") {
			v.Style.Dates, v.Style.Order = types.ISODates, types.MDY
			continue
		}
		if synonym, ok := synonyms[strings.ToLower(word)]; ok {
			word = synonym
		}
		if word, err = parseEnum(word, slices.Concat(formats, orders)); err != nil {
			return "", err
		}
		part := &order
		if slices.Contains(formats, word) {
			part = &format
		}
		if *part != "" && *part != word {
			return "", invalid("It names two formats, or two orders.")
		}
		*part = word
	}
	if format != "" {
		v.Style.Dates = types.DateFormat(slices.Index(formats, format))
	}
	if order != "" {
		v.Style.Order = types.DateOrder(slices.Index(orders, order))
	} else if format == "German" {
		v.Style.Order = types.DMY
	}
	return formats[v.Style.Dates] + ", " + orders[v.Style.Order], nil
}

func assignIntervalStyle(v *Values, text string) (string, error) {
	styles := []string{"postgres", "postgres_verbose", "sql_standard", "iso_8601"}
	style, err := parseEnum(text, styles)
	v.Style.Intervals = types.IntervalStyle(max(slices.Index(styles, style), 0))
	return style, err
}
