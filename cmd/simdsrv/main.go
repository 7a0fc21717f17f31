// Command simdsrv is an in-memory columnar analytics server that speaks PostgreSQL's protocol.
// This package reads the flags and wires the parts together. See docs/operations.md, or run it with --help.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/simdsrv/simdsrv/cmd/simdsrv/load"
	"github.com/simdsrv/simdsrv/engine/resident"
)

// The exit codes.
const (
	exitOK = iota
	exitFailure
	exitUsage
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills at once
	os.Exit(run(ctx, os.Args[1:], os.Getenv, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, getenv func(string) string, stdout, stderr io.Writer) int {
	if len(args) > 0 && args[0] == "load" {
		return runLoad(ctx, args[1:], getenv, load.Terminal{In: os.Stdin, Out: stdout, Err: stderr})
	}
	health := len(args) > 0 && args[0] == healthCommand
	if health {
		args = args[1:]
	}
	o, err := parseOptions(args, getenv)
	switch {
	case errors.Is(err, flag.ErrHelp):
		printUsage(stdout)
		return exitOK
	case err != nil:
		fmt.Fprintln(stderr, "simdsrv:", err)
		return exitUsage
	case o.version:
		fmt.Fprintf(stdout, "simdsrv %s (%s, %s/%s, %s)\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, o.isa)
		return exitOK
	case health:
		if err := checkHealth(ctx, o.metricsListen); err != nil {
			fmt.Fprintln(stderr, "simdsrv:", err)
			return exitFailure
		}
		return exitOK
	}
	if getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(resident.NewGuard(o.memoryLimit).SoftLimit())
	}
	if getenv("GOGC") == "" {
		resident.PaceCollector()
	}
	log := slog.New(slog.NewTextHandler(stderr, nil))
	if o.logFormat == jsonFormat {
		log = slog.New(slog.NewJSONHandler(stderr, nil))
	}
	if err := serve(ctx, o, log, stdout); err != nil {
		if o.logFormat == jsonFormat {
			log.Error("failed", "error", err)
		} else {
			fmt.Fprintln(stderr, "simdsrv:", err)
		}
		return exitFailure
	}
	return exitOK
}

// release is set by the linker, in packages and images.
var release string

// version falls back on what the Go toolchain recorded: a tag, a pseudo-version, or nothing under go run.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
