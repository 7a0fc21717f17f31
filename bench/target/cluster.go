package target

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

// nobody runs PostgreSQL in place of root, which it refuses.
const nobody = 65534

// PostgresBin is where Debian has PostgreSQL's initdb and pg_ctl.
const PostgresBin = "/usr/lib/postgresql/15/bin"

// Cluster is a running PostgreSQL, to compare the server with.
type Cluster struct {
	// Addr is where it listens.
	Addr string

	bin, dir string
}

// StartCluster makes one in dir with the programs in bin. Each setting has the form name=value.
func StartCluster(ctx context.Context, bin, dir string, settings ...string) (*Cluster, error) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	c := &Cluster{Addr: free.Addr().String(), bin: bin, dir: dir}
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
		"--options=-h 127.0.0.1 -p %d -k '' -c %s",
		free.Addr().(*net.TCPAddr).Port, strings.Join(append(settings, "fsync=off"), " -c ")))
}

// Stop ends it at once.
func (c *Cluster) Stop() error {
	return c.run(context.Background(), "pg_ctl", "stop", "--mode=immediate")
}

func (c *Cluster) run(ctx context.Context, program string, args ...string) error {
	cmd := exec.CommandContext(ctx, filepath.Join(c.bin, program), append(args, "--pgdata=data")...)
	if cmd.Dir = c.dir; os.Getuid() == 0 {
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, output)
	}
	return nil
}
