package integration

import (
	"fmt"
	"strings"
	"testing"
)

func feature(properties, kind, coordinates string) string {
	return fmt.Sprintf(`{"type": "Feature", "properties": %s, "geometry": {"type": %q, "coordinates": %s}}`, properties, kind, coordinates)
}

func collection(features ...string) string {
	return "{\"type\": \"FeatureCollection\", \"features\": [\n" + strings.Join(features, ",\n") + "\n], \"crs\": {\"type\": \"name\"}}\n"
}

func TestLoadGeoJSON(t *testing.T) {
	f := newFolder(t)
	stop := feature(`{"Stop Name": "Main St", "zip": "01002", "riders": 1.50}`, "Point", "[-73.5, 40.25, 12]")
	const stops = "stop_name text, zip text, riders numeric(18,2), geometry point\nMain St|01002|1.50|(-73.5,40.25)"
	for name, content := range map[string]string{
		"collection.geojson": collection(stop), "lines.jsonl": stop + "\n", "sorted.txt": `{"features": [` + stop + `], "type": "FeatureCollection"}`,
	} {
		f.mustLoad(t, f.write(t, name, content))
		table, _, _ := strings.Cut(name, ".")
		f.want(t, table, stops)
	}
	f.mustLoad(t, f.write(t, "zones.json", collection(
		feature(`{"name": "islands"}`, "MultiPolygon", "[[[[0,0],[1,0],[1,1],[0,0]]], [[[5,5],[6,5],[6,6],[5,5]]]]"),
		feature(`{"name": "buoy", "geometry": true}`, "Point", "[9,9]"),
		`{"type": "Feature", "id": 7, "properties": null, "geometry": null}`,
	)))
	f.want(t, "zones", "name text, geometry polygon, geometry_2 boolean, id bigint\n"+
		"islands|((0,0),(1,0),(1,1))|∅|∅\nislands|((5,5),(6,5),(6,6))|∅|∅\nbuoy|((9,9))|t|∅\n∅|∅|∅|7")
	wantValue(t, f.conn, "SELECT name FROM zones WHERE geometry @> point(5.9, 5.5)", "islands")

	for content, want := range map[string]string{
		collection(stop, feature("{}", "LineString", "[[0,0],[1,1]]")):                              "line 3 has a LineString",
		collection(feature("{}", "Point", "[1]")):                                                   "line 2 has a geometry that is not valid",
		collection(feature("{}", "Polygon", "[[[0,0],[4,0],[4,4],[0,4]], [[-3,1],[-2,1],[-2,2]]]")): "hole that is not inside",
		`{"type": "FeatureCollection", "features": [` + stop:                                        "truncated",
	} {
		printed, _ := f.load(t, content, "--table", "bad", "-")
		wantParts(t, printed, want)
	}
}
