//go:build release

package deploy

import (
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const maxImageBytes = 80 << 20

// buildah is the folder of a store of images, which needs neither an engine nor a registry.
type buildah string

func (b buildah) command(args ...string) *exec.Cmd {
	store := []string{"--root", string(b) + "/root", "--runroot", string(b) + "/run", "--storage-driver", "vfs"}
	cmd := exec.Command("buildah", append(store, args...)...)
	cmd.Env = append(os.Environ(), "BUILDAH_ISOLATION=chroot", "BUILDAH_FORMAT=docker") // the OCI format has no health check
	return cmd
}

func (b buildah) do(t *testing.T, args ...string) string {
	t.Helper()
	return output(t, b.command(args...))
}

// standIn makes an image in place of golang's. It is only a frame: the arguments that it returns lend the build this
// machine's tools and caches.
func (b buildah) standIn(t *testing.T, name string) (mounts []string) {
	t.Helper()
	frame := t.TempDir()
	for _, dir := range []string{"bin", "lib", "lib64"} {
		check(t, os.Symlink("usr/"+dir, frame+"/"+dir))
	}
	check(t, os.Mkdir(frame+"/tmp", 0o777))
	goEnv := func(name string) string { return run(t, "go", "env", name) }
	container := b.do(t, "from", "scratch")
	b.do(t, "copy", container, frame, "/")
	b.do(t, "config", "--env", "PATH=/goroot/bin:/usr/bin", "--env", "GOROOT=/goroot", "--env", "GOMODCACHE=/modules", "--env", "GOCACHE=/cache",
		"--env", "GOPROXY=off", container)
	b.do(t, "commit", container, name)
	return []string{"-v", "/usr:/usr:ro", "-v", goEnv("GOROOT") + ":/goroot:ro", "-v", goEnv("GOMODCACHE") + ":/modules", "-v", goEnv("GOCACHE") + ":/cache"}
}

type imageConfig struct {
	User        string
	Entrypoint  []string
	Volumes     map[string]struct{}
	Healthcheck struct{ Test []string }
}

func TestImage(t *testing.T) {
	b, version := buildah(openDir(t)), checkoutVersion(t)
	b.do(t, slices.Concat([]string{"build", "--pull-never", "--build-arg", "BUILD_IMAGE=localhost/tools", "--build-arg", "VERSION=" + version,
		"-t", "localhost/simdsrv"}, b.standIn(t, "localhost/tools"), []string{checkout})...)
	var image struct{ Docker struct{ Config imageConfig } }
	check(t, json.Unmarshal([]byte(b.do(t, "inspect", "--type", "image", "localhost/simdsrv")), &image))
	config := image.Docker.Config
	if _, ok := config.Volumes["/var/lib/simdsrv"]; !ok || config.User != "65532:65532" || len(config.Healthcheck.Test) < 2 {
		t.Fatalf("the image is configured as %+v", config)
	}

	// The container shares this machine's network, so it is told to use loopback. Its volume lasts from run to run.
	container := b.do(t, "from", "--pull-never", "localhost/simdsrv")
	inContainer := func(command []string, options ...string) *exec.Cmd {
		args := []string{"run"}
		for _, setting := range testSettings() {
			if !strings.Contains(setting, "MEMORY") {
				args = append(args, "--env", setting)
			}
		}
		return b.command(slices.Concat(args, options, []string{container, "--"}, command)...)
	}
	wantText(t, output(t, inContainer(append(config.Entrypoint, "--version"))), "simdsrv "+version+" ")

	options := []string{"-v", initFiles(t) + ":/docker-entrypoint-initdb.d:ro",
		"--env", "POSTGRES_USER=app", "--env", "POSTGRES_PASSWORD=secret", "--env", "POSTGRES_DB=shop"}
	for _, sum := range []string{"10", "14"} {
		s := startServer(t, limited(t, inContainer(config.Entrypoint, options...)))
		wantText(t, s.said(), `"threads":1,`, `"memory_limit_mib":819,`)
		want(t, s.url("app:secret", "shop"), "INSERT INTO t VALUES (4); SELECT sum(a) FROM t", sum)
		want(t, s.url("app:wrong", "shop"), "SELECT 1", "28P01")
		healthCheck := func() *exec.Cmd {
			return inContainer(config.Healthcheck.Test[1:], "--env", "SIMDSRV_METRICS_LISTEN="+s.metricsAddr)
		}
		output(t, healthCheck())

		// An engine signals the container's own process.
		pid := strconv.Itoa(s.cmd.Process.Pid)
		for run(t, "ps", "-o", "comm=", pid) != "simdsrv" {
			pid = run(t, "pgrep", "--parent", pid)
		}
		wantText(t, run(t, "ps", "-o", "uid=", pid), "65532")
		run(t, "kill", "-TERM", pid)
		if <-s.ended; !s.cmd.ProcessState.Success() {
			t.Errorf("after SIGTERM: %v", s.cmd.ProcessState)
		}
		wantText(t, s.said(), `"msg":"stopped"`)
		if healthCheck().Run() == nil {
			t.Error("a server that has stopped passes the health check")
		}
	}

	root := b.do(t, "mount", container)
	if _, err := os.Stat(root + "/var/lib/simdsrv/data"); err == nil {
		t.Error("the data is outside the volume")
	}
	program, err := os.Stat(root + "/usr/local/bin/simdsrv")
	check(t, err)
	if t.Logf("the server takes %d MiB", program.Size()>>20); program.Size() > maxImageBytes {
		t.Error("that is too much")
	}
}

// limited gives a command one CPU, and a private view of files that stand in for a control group of 1 GiB, in either version.
func limited(t *testing.T, cmd *exec.Cmd) *exec.Cmd {
	t.Helper()
	group := openDir(t)
	write(t, group+"/memory.max", "1073741824\n")
	write(t, group+"/memory/memory.limit_in_bytes", "1073741824\n")
	const script = `mount --bind "$0" /sys/fs/cgroup && exec taskset --cpu-list 0 "$@"`
	wrapped := exec.Command("unshare", append([]string{"--mount", "sh", "-c", script, group}, cmd.Args...)...)
	wrapped.Env = cmd.Env
	return wrapped
}
