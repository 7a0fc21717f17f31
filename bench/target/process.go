package target

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// Build compiles the server, whose module is the parent of this one, into dir and returns the binary's path.
func Build(ctx context.Context, dir string) (string, error) {
	goMod, err := exec.CommandContext(ctx, "go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("finding the source: %w", err)
	}
	slog.Info("building the server")
	binary := filepath.Join(dir, "simdsrv")
	build := exec.CommandContext(ctx, "go", "build", "-o", binary, "./cmd/simdsrv")
	build.Dir = filepath.Dir(filepath.Dir(strings.TrimSpace(string(goMod))))
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the server: %w\n%s", err, output)
	}
	return binary, nil
}

// Process is a running server.
type Process struct {
	// Addr and MetricsAddr are where it listens.
	Addr, MetricsAddr string

	cmd       *exec.Cmd
	logClosed chan struct{}
}

var readyLine = regexp.MustCompile(`msg=ready listen=(\S+) metrics=(\S+)`)

// Start runs a server on free loopback ports and waits until it is ready. Its log goes to standard error.
func Start(binary string, flags ...string) (*Process, error) {
	cmd := exec.Command(binary, append([]string{"--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0"}, flags...)...)
	pipe, err := cmd.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	log := bufio.NewScanner(io.TeeReader(pipe, os.Stderr))
	for log.Scan() {
		if match := readyLine.FindStringSubmatch(log.Text()); match != nil {
			p := &Process{Addr: match[1], MetricsAddr: match[2], cmd: cmd, logClosed: make(chan struct{})}
			go func() {
				defer close(p.logClosed)
				_, _ = io.Copy(os.Stderr, pipe) // a lost log changes no result
			}()
			return p, nil
		}
	}
	return nil, errors.Join(errors.New("the server ended before it was ready"), cmd.Wait())
}

// Kill ends the server as a crash would, and waits for it.
func (p *Process) Kill() error {
	err := p.cmd.Process.Kill()
	<-p.logClosed
	_ = p.cmd.Wait() // it says that the server was killed
	return err
}

// Close shuts the server down and waits for it.
func (p *Process) Close() error {
	err := p.cmd.Process.Signal(os.Interrupt)
	<-p.logClosed
	return errors.Join(err, p.cmd.Wait())
}
