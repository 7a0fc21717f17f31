package chart

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"
)

func TestRendering(t *testing.T) {
	c := &Chart{Title: "a < b", X: Axis{Label: "size", Log: true, Bytes: true}, Y: Throughput()}
	c.Add("scalar", "", 4096, 1.234)
	c.Add("vector", "avx2", 4096, 1234.5)
	c.Add("vector", "avx2", 1<<21, 60)
	var again Chart
	again.Add("vector", "avx2", 4096, 1000)
	again.Add("vector", "avx2", 1<<21, 70)
	c.Merge(&again)
	const want = "| size | 4 KiB | 2 MiB |\n|---|--:|--:|\n| scalar | 1.23 | |\n| vector, avx2 | 1234 | 70 |\n"
	if got := c.Table(); !strings.HasSuffix(got, want) {
		t.Errorf("the table is\n%s", got)
	}
	var drawn struct {
		Texts  []string   `xml:"text"`
		Points []struct{} `xml:"circle"`
	}
	if err := xml.Unmarshal(c.SVG("a CPU"), &drawn); err != nil {
		t.Fatal(err)
	}
	if len(drawn.Points) != 3 || !slices.Contains(drawn.Texts, "a < b") || !slices.Contains(drawn.Texts, "avx2") {
		t.Errorf("the plot has %d points and the texts %q", len(drawn.Points), drawn.Texts)
	}
}

func TestTicksCoverTheValues(t *testing.T) {
	for _, c := range []struct {
		log    bool
		lo, hi float64
		want   []float64
	}{
		{false, 3, 70, []float64{0, 10, 20, 30, 40, 50, 60, 70}},
		{false, 0, 810, []float64{0, 200, 400, 600, 800, 1000}},
		{false, 0, 0, []float64{0, 1}},
		{true, 3, 70, []float64{2, 5, 10, 20, 50, 100}},
		{true, 10, 10, []float64{10}},
	} {
		if got := roundTicks(c.log, c.lo, c.hi); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
