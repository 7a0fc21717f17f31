package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnExperimentPrintsAndDraws(t *testing.T) {
	var out strings.Builder
	dir := t.TempDir()
	if err := run([]string{"ranges"}, dir, 0, 2, &out); err != nil {
		t.Fatal(err)
	}
	svg, err := os.ReadFile(filepath.Join(dir, "partition-range.svg"))
	for _, text := range []string{out.String(), string(svg)} {
		if !strings.Contains(text, "scalar branchless") {
			t.Errorf("the baseline is missing (%v) from:\n%s", err, text)
		}
	}
}

func TestUnknownExperiment(t *testing.T) {
	if err := run([]string{"nothing"}, t.TempDir(), 0, 1, io.Discard); err == nil {
		t.Error("got no error")
	}
}
