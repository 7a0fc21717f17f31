package main

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pbnjay/memory"
)

const (
	minMemoryLimit = 1 << 20
	maxMemoryLimit = 1 << 60
	// assumedMemory stands in on a system that does not tell its memory.
	assumedMemory = 4 << 30
)

// parseSize reads a number of bytes with an optional unit.
func parseSize(s string) (int64, error) {
	units := map[string]float64{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	}
	digits := strings.TrimRightFunc(s, unicode.IsLetter)
	unit, known := units[strings.ToLower(s[len(digits):])]
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if size := number * unit; known && err == nil && size >= minMemoryLimit && size <= maxMemoryLimit {
		return int64(size), nil
	}
	return 0, errors.New("want a size such as 512MiB or 4GB, of at least 1MiB")
}

func defaultMemoryLimit() int64 {
	total := int64(memory.TotalMemory())
	if total <= 0 {
		total = assumedMemory
	}
	return min(total, cgroupLimit(os.DirFS("/"))) / 5 * 4
}

// cgroupLimit returns the lowest memory limit of the process's control group and those above it, in version 1 or 2.
func cgroupLimit(root fs.FS) int64 {
	limit := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without the file there is no limit
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(fields[1], ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		for dir := path.Join("/", fields[2], file); dir != "/"; {
			dir = path.Dir(dir)
			text, _ := fs.ReadFile(root, path.Join(mount, dir, file)) // a container sees only some of the levels
			if bytes, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				limit = min(limit, bytes)
			}
		}
	}
	return limit
}
