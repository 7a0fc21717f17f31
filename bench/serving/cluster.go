package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
)

// nobody runs PostgreSQL in place of root, which it refuses.
const nobody = 65534

// cluster is a running PostgreSQL with its default settings, but room for all connections and all tables.
type cluster struct{ addr, bin, dir string }

func startCluster(ctx context.Context, bin, dir string) (*cluster, error) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	c := &cluster{addr: free.Addr().String(), bin: bin, dir: dir}
	if err = free.Close(); os.Getuid() == 0 {
		err = errors.Join(err, os.Chown(dir, nobody, nobody))
	}
	if err != nil {
		return nil, err
	}
	if err := c.run(ctx, "initdb", "--username=postgres", "--auth=trust", "--locale=C.UTF-8", "--no-sync"); err != nil {
		return nil, err
	}
	return c, c.run(ctx, "pg_ctl", "start", "--log=log", fmt.Sprintf(
		"--options=-h 127.0.0.1 -p %d -k '' -c max_connections=%d -c shared_buffers=512MB -c fsync=off",
		free.Addr().(*net.TCPAddr).Port, 2*crowd))
}

func (c *cluster) stop() error {
	return c.run(context.Background(), "pg_ctl", "stop", "--mode=immediate")
}

func (c *cluster) run(ctx context.Context, program string, args ...string) error {
	cmd := exec.CommandContext(ctx, filepath.Join(c.bin, program), append(args, "--pgdata=data")...)
	if cmd.Dir = c.dir; os.Getuid() == 0 {
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, output)
	}
	return nil
}
