package main

import (
	"context"
	"io"
	"log/slog"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

// logHook is a log that holds the server up while a function looks at each line.
type logHook func(line string)

func (h logHook) Write(line []byte) (int, error) {
	h(string(line))
	return len(line), nil
}

func TestNotReadyDuringRecovery(t *testing.T) {
	o, err := parseOptions([]string{"--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0", "--data-dir", t.TempDir()}, environment())
	if err != nil {
		t.Fatal(err)
	}
	var address string
	var got []string
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	log := logHook(func(line string) {
		if match := regexp.MustCompile(`metrics=(\S+)`).FindStringSubmatch(line); match != nil {
			address = match[1]
		}
		if ctx.Err() != nil || address == "" {
			return
		}
		response, err := http.Get("http://" + address + "/readyz")
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		if got = append(got, response.Status[:3]); strings.Contains(line, "msg=ready") {
			stop()
		}
	})
	if err := serve(ctx, o, slog.New(slog.NewTextHandler(log, nil)), io.Discard); err != nil {
		t.Fatal(err)
	}
	if all := strings.Join(got, " "); !regexp.MustCompile(`^(503 ){2,}200$`).MatchString(all) {
		t.Errorf("/readyz answered %s", all)
	}
}
