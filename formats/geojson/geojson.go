// Package geojson turns GeoJSON geometries into the text of PostgreSQL's points and polygons.
package geojson

import (
	"encoding/json"
	"strconv"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

type point struct{ x, y float64 }

// UnmarshalJSON reads a position, and drops its altitude.
func (p *point) UnmarshalJSON(text []byte) error {
	var numbers [2]*float64
	if err := json.Unmarshal(text, &numbers); err != nil || numbers[0] == nil || numbers[1] == nil {
		return errInvalid()
	}
	p.x, p.y = *numbers[0], *numbers[1]
	return nil
}

func errInvalid() *sqlerr.Error {
	return sqlerr.New(sqlerr.BadCopyFileFormat, "has a geometry that is not valid")
}

// Shapes returns each point of a geometry as (x,y), and each polygon as ((x,y),…). Empty text has none.
// The message of an error is to follow a place, such as a line.
func Shapes(text string) ([]string, *sqlerr.Error) {
	if text == "" {
		return nil, nil
	}
	var g geometry
	if json.Unmarshal([]byte(text), &g) != nil {
		return nil, errInvalid()
	}
	return g.appendShapes(nil)
}

type geometry struct {
	Type        string
	Coordinates json.RawMessage
	Geometries  []geometry
}

func (g *geometry) appendShapes(shapes []string) (_ []string, refusal *sqlerr.Error) {
	var points []point
	var polygons [][][]point
	var err error
	switch g.Type {
	case "Point":
		if string(g.Coordinates) != "[]" {
			points = make([]point, 1)
			err = json.Unmarshal(g.Coordinates, &points[0])
		}
	case "MultiPoint":
		err = json.Unmarshal(g.Coordinates, &points)
	case "Polygon":
		polygons = make([][][]point, 1)
		err = json.Unmarshal(g.Coordinates, &polygons[0])
	case "MultiPolygon":
		err = json.Unmarshal(g.Coordinates, &polygons)
	case "GeometryCollection":
		for i := 0; i < len(g.Geometries) && refusal == nil; i++ {
			shapes, refusal = g.Geometries[i].appendShapes(shapes)
		}
		return shapes, refusal
	case "LineString", "MultiLineString":
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "has a %s, but only points and polygons are supported", g.Type)
	default:
		return nil, errInvalid()
	}
	if err != nil {
		return nil, errInvalid()
	}
	for _, p := range points {
		shapes = append(shapes, string(p.append(nil)))
	}
	for _, rings := range polygons {
		ring, refusal := joinRings(rings)
		if refusal != nil {
			return nil, refusal
		}
		if len(ring) > 0 {
			shapes = append(shapes, spell(ring))
		}
	}
	return shapes, nil
}

func (p point) append(dst []byte) []byte {
	dst = strconv.AppendFloat(append(dst, '('), p.x, 'g', -1, 64)
	return append(strconv.AppendFloat(append(dst, ','), p.y, 'g', -1, 64), ')')
}

func spell(ring []point) string {
	text := []byte{'('}
	for _, p := range ring {
		text = append(p.append(text), ',')
	}
	text[len(text)-1] = ')'
	return string(text)
}
