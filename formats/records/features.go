package records

import (
	"encoding/json"

	"github.com/simdsrv/simdsrv/formats/geojson"
	"github.com/simdsrv/simdsrv/formats/infer"
)

// The headings of a feature's own members. They start with a byte that is in no text, and so are no property's.
const (
	idHeading       = "\xffid"
	geometryHeading = "\xffgeometry"
)

// FindFeatures reports whether a file is GeoJSON: a feature collection, or a run of features. If so, it makes
// j the syntax of those.
func (j *JSON) FindFeatures(head []byte) bool {
	kind, rest := findMember(view(head[j.Offset:]))
	if rest != "" && kind == "" { // sorted members have the features before the type
		if first, _ := findMember(rest); first == "Feature" {
			kind = "FeatureCollection"
		}
	}
	if kind == "FeatureCollection" && rest != "" && !j.Array {
		offset := len(head) - len(rest)
		*j = JSON{Array: true, Features: true, Offset: offset, Line: 1 + CountLines(head[:offset]), enclosed: true}
		return true
	}
	j.Features = kind == "Feature"
	return j.Features
}

// findMember goes through the object that text starts with, as far as a list of features. It returns the type if
// that came before, and what follows the list's bracket.
func findMember(text string) (kind, features string) {
	s := objectScanner{rest: text}
	for more := s.take('{'); more; more = s.take(',') {
		s.skipSpace()
		key, ok := s.quoted()
		if !ok || !s.take(':') {
			break
		}
		if key == "features" && s.take('[') {
			return kind, s.rest
		}
		value, ok := s.value()
		switch {
		case key == "type":
			kind = value.Text
		case !ok && key == "geometry": // it goes on beyond the text
			return "Feature", ""
		}
	}
	return kind, ""
}

// featureScanner makes a record of each point and each polygon, with the properties of its feature.
type featureScanner struct {
	features, properties objectScanner
}

func (s *featureScanner) Headings() []string { return s.properties.keys }

func (s *featureScanner) Regular() bool { return false }

func (s *featureScanner) Complete() bool { return s.features.Complete() }

func (s *featureScanner) member(cells []infer.Cell, key string) infer.Cell {
	if i, ok := s.features.index[key]; ok {
		return cells[i]
	}
	return infer.Cell{}
}

func (s *featureScanner) Scan(part []byte, line int64, visit func([]infer.Cell, int64) error) error {
	p := &s.properties
	p.reset(nil, line)
	return s.features.Scan(part, line, func(members []infer.Cell, line int64) error {
		if s.member(members, "type").Text != "Feature" {
			return malformed(line, "has an object that is no GeoJSON feature")
		}
		clear(p.cells)
		if properties := s.member(members, "properties"); properties.Kind != infer.Null {
			if p.rest, p.line = properties.Text, line; properties.Kind != infer.Nested {
				return p.expected("an object")
			}
			if err := p.object(); err != nil {
				return err
			}
		}
		if id := s.member(members, "id"); id.Kind != infer.Null {
			column := p.columnOf(idHeading, 0)
			p.cells[column] = id
		}
		shapes, err := geojson.Shapes(s.member(members, "geometry").Text)
		if err != nil {
			refusal := malformed(line, "%s", err.Message)
			refusal.Code = err.Code
			return refusal
		}
		column := p.columnOf(geometryHeading, 0)
		if len(shapes) == 0 {
			return visit(p.cells, line)
		}
		for _, shape := range shapes {
			p.cells[column] = infer.Cell{Text: shape, Kind: infer.Geometry}
			if err := visit(p.cells, line); err != nil {
				return err
			}
		}
		return nil
	})
}

// endsObject reports whether text is the last members of an object, if any, and its brace.
func endsObject(text string) bool { return json.Valid([]byte(`{"":0` + text)) }
