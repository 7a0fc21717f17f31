package main

import (
	"strings"
	"testing"
	"time"
)

func TestMedian(t *testing.T) {
	for want, times := range map[time.Duration][]time.Duration{7: {7}, 4: {9, 1, 4}, 5: {100, 6, 2, 4}} {
		if got := median(times); got != want {
			t.Errorf("median(%v) = %v, want %v", times, got, want)
		}
	}
}

func TestReport(t *testing.T) {
	const ms = time.Millisecond
	var out strings.Builder
	report{timings: []timing{{1, 2 * ms, 8 * ms}, {6, 8 * ms, 8 * ms}}}.write(&out, options{})
	want := "| Q1 | 2.0 | 8.0 | 4.00× |\n| Q6 | 8.0 | 8.0 | 1.00× |\n| **Geometric mean** | 4.0 | 8.0 | 2.00× |\n"
	if !strings.HasSuffix(out.String(), want) {
		t.Errorf("the report is\n%s\nand should end in\n%s", out.String(), want)
	}
}
