package main

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/simdsrv/simdsrv/kernels"
)

func environment(pairs ...string) func(string) string {
	return func(name string) string {
		for _, pair := range pairs {
			if value, ok := strings.CutPrefix(pair, name+"="); ok {
				return value
			}
		}
		return ""
	}
}

func TestFlagsWinOverVariables(t *testing.T) {
	o, err := parseOptions([]string{"--threads", "3", "--isa=portable"},
		environment("SIMDSRV_THREADS=bad", "SIMDSRV_MEMORY_LIMIT=1GiB", "SIMDSRV_DEMO=true", "SIMDSRV_VERSION=v1.2"))
	if err != nil || o.threads != 3 || o.isa != kernels.Portable || o.memoryLimit != 1<<30 || !o.demo || o.version || o.listen != "127.0.0.1:5433" {
		t.Errorf("got %+v, %v", o, err)
	}
}

func TestBadOptions(t *testing.T) {
	for _, c := range []struct{ args, variable, want string }{
		{"--nope", "", "not defined: --nope"},
		{"--threads", "", "needs an argument: --threads"},
		{"--threads 0", "", `invalid value "0" for flag --threads: want a number from 1 to 1024`},
		{"--isa sse", "", "choose avx512, avx2 or portable"},
		{"--memory-limit lots", "", "want a size such as"},
		{"--log-format xml", "", "want text or json"},
		{"--slow-query-time 5", "", "want a time"},
		{"--listen=", "", "need a host:port"},
		{"serve", "", `unexpected argument "serve"`},
		{"", "SIMDSRV_MAX_CONNECTIONS=-1", `invalid value "-1" for SIMDSRV_MAX_CONNECTIONS`},
		{"--password-file f", "SIMDSRV_PASSWORD=secret", "not both"},
		{"--tls-cert f", "", "go together"},
		{"--require-tls", "", "needs --tls-cert"},
		{"--pprof --metrics-listen off", "", "needs the metrics listener"},
	} {
		if _, err := parseOptions(strings.Fields(c.args), environment(c.variable)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: got %v, want %s", c.variable, c.args, err, c.want)
		}
	}
}

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"1GiB": 1 << 30, "1.5 gib": 3 << 29, "200MB": 200e6, "1048576": 1 << 20,
		"": 0, "GiB": 0, "-1GiB": 0, "512": 0, "1GiBs": 0, "NaN": 0, "1e30": 0,
	} {
		if got, err := parseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v, want %d", text, got, err, want)
		}
	}
}

func TestCgroupLimit(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none":      {nil, math.MaxInt64},
		"unlimited": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"}, math.MaxInt64},
		"container": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "1000\n"}, 1000},
		"parent": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/memory.max": "2000\n", "sys/fs/cgroup/a/b/memory.max": "3000\n",
		}, 2000},
		"version 1": {map[string]string{
			"proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/x\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "4000\n",
		}, 4000},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
