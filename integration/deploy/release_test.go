//go:build release

package deploy

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

const (
	module = "github.com/simdsrv/simdsrv"
	// nobody is a user and a group that own nothing.
	nobody = 65534
)

func checkoutVersion(t *testing.T) string {
	t.Helper()
	return run(t, checkout+"/deploy/packages/version")
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from:\n%s", part, got)
		}
	}
}

// wantServes starts a server, has it answer a query and tell its version, and stops it.
func wantServes(t *testing.T, cmd *exec.Cmd, version string) {
	t.Helper()
	s := startServer(t, cmd)
	url := s.url("postgres", "postgres")
	want(t, url, `CREATE TABLE t AS SELECT i FROM generate_series(1, 1000) i;
		SELECT sum(i), timestamptz '2024-07-01 12:00+00' AT TIME ZONE 'Asia/Tokyo' FROM t WHERE i > 500`, "375250|2024-07-01 21:00:00")
	wantText(t, ask(t, url, "SELECT version()"), version)
	if code := s.stop(syscall.SIGTERM); code != 0 {
		t.Errorf("exit code %d", code)
	}
}

func TestPackages(t *testing.T) {
	version, dist := checkoutVersion(t), t.TempDir()
	run(t, checkout+"/deploy/packages/build", dist)
	sums := exec.Command("sha256sum", "--check", "SHA256SUMS")
	sums.Dir = dist
	output(t, sums)

	for _, target := range []struct{ os, arch, kind, emulator string }{
		{"linux", "amd64", "x86-64", "qemu-x86_64"},
		{"linux", "arm64", "ARM aarch64", "qemu-aarch64"},
		{"darwin", "amd64", "Mach-O 64-bit x86_64", ""},
		{"darwin", "arm64", "Mach-O 64-bit arm64", ""},
	} {
		name := "simdsrv_" + version[1:] + "_" + target.os + "_" + target.arch
		t.Run(target.os+"_"+target.arch, func(t *testing.T) {
			dir := t.TempDir()
			run(t, "tar", "-C", dir, "--strip-components=1", "-xf", filepath.Join(dist, name+".tar.gz"))
			wantText(t, read(t, dir+"/docs/operations.md"), "--listen")
			wantText(t, run(t, "file", dir+"/simdsrv"), target.kind)
			if target.os != "linux" {
				if !strings.Contains(read(t, dir+"/simdsrv"), version) {
					t.Errorf("the binary does not hold %s", version)
				}
				return
			}
			wantText(t, run(t, "file", dir+"/simdsrv"), "statically linked")
			b, args := binary(dir+"/simdsrv"), []string{}
			if target.arch != runtime.GOARCH {
				b, args = binary(target.emulator), []string{string(b)}
			}
			wantText(t, output(t, b.command(nil, append(args, "--version")...)), "simdsrv "+version+" ", "linux/"+target.arch)
			wantServes(t, b.command(nil, args...), version)
		})
	}
	t.Run("deb", func(t *testing.T) {
		debs, err := filepath.Glob(dist + "/*_" + runtime.GOARCH + ".deb")
		if len(debs) != 1 {
			t.Fatal(debs, err)
		}
		testDeb(t, debs[0], version)
	})
}

// testDeb installs into a root of its own, where no systemd runs: it starts the unit's command itself.
func testDeb(t *testing.T, deb, version string) {
	root := openDir(t)
	write(t, root+"/var/lib/dpkg/status", "")
	dpkg := func(args ...string) string {
		return run(t, "dpkg", append([]string{"--root", root, "--log", root + "/dpkg.log", "--force-script-chrootless"}, args...)...)
	}
	dpkg("--install", deb)
	wantText(t, dpkg("--status", "simdsrv"), "install ok installed", "Version: "+strings.ReplaceAll(version[1:], "-", "~"))

	unit := read(t, root+"/lib/systemd/system/simdsrv.service")
	setting := func(name string) string {
		_, rest, _ := strings.Cut(unit, "\n"+name+"=")
		value, _, _ := strings.Cut(rest, "\n")
		return value
	}
	moved := filepath.Join(t.TempDir(), "simdsrv.service")
	write(t, moved, strings.Replace(unit, "ExecStart=", "ExecStart="+root, 1))
	if said, err := exec.Command("systemd-analyze", "verify", "--man=no", moved).CombinedOutput(); err != nil || len(said) > 0 {
		t.Errorf("systemd-analyze verify: %v\n%s", err, said)
	}
	run(t, "systemd-analyze", "security", "--offline=true", "--threshold=15", moved) // an exposure of 1.5 out of 10

	state := root + "/var/lib/" + setting("StateDirectory")
	check(t, os.Mkdir(state, 0o700))
	check(t, os.Chown(state, nobody, nobody))
	b := binary(root + setting("ExecStart"))
	wantText(t, output(t, b.command(nil, "--version")), "simdsrv "+version+" ")
	service := func() *exec.Cmd {
		cmd := b.command([]string{strings.Replace(setting("Environment"), "=", "="+root, 1)})
		cmd.Dir, cmd.SysProcAttr = "/", &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
		return cmd
	}
	wantServes(t, service(), version)

	dpkg("--purge", "simdsrv")
	if _, err := os.Stat(string(b)); err == nil {
		t.Error("a purge left the binary")
	}
	dpkg("--install", deb)
	want(t, startServer(t, service()).url("postgres", "postgres"), "SELECT count(*) FROM t", "1000")
}

// openDir returns a temporary folder that other users can enter.
func openDir(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	check(t, os.Chmod(filepath.Dir(dir), 0o755))
	check(t, os.Chmod(dir, 0o755))
	return dir
}

// TestGoInstall installs the last commit. Git reads it from the checkout, and the modules come from Go's cache.
func TestGoInstall(t *testing.T) {
	dir, version := t.TempDir(), strings.TrimSuffix(checkoutVersion(t), "+dirty")
	install := exec.CommandContext(t.Context(), "go", "install", "-trimpath", "-modcacherw", module+"/cmd/simdsrv@"+run(t, "git", "rev-parse", "HEAD"))
	install.Dir = dir
	install.Env = append(os.Environ(), "GOBIN="+dir, "GOMODCACHE="+dir+"/modules", "GOPRIVATE="+filepath.Dir(module), "GOSUMDB=off",
		"GOPROXY=file://"+run(t, "go", "env", "GOMODCACHE")+"/cache/download", "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+run(t, "git", "rev-parse", "--show-toplevel")+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	output(t, install)
	b := binary(dir + "/simdsrv")
	wantText(t, output(t, b.command(nil, "--version")), "simdsrv "+version+" ")
	wantServes(t, b.command(nil), version)
}
