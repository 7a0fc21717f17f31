package main

import (
	"cmp"
	"compress/gzip"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/storage/disk"
)

// unfinishedName is a file that lies in the data folder for as long as the first start runs.
const unfinishedName = "first-start-unfinished"

// firstStart is what --init-dir does to a server that holds nothing yet. It follows the official PostgreSQL image.
type firstStart struct {
	dir                    string
	user, database         string
	password, passwordFile string
}

func (o *options) readImageVariables(getenv func(string) string) error {
	f := &o.firstStart
	f.user = cmp.Or(getenv("POSTGRES_USER"), roles.Owner)
	f.database = cmp.Or(getenv("POSTGRES_DB"), f.user)
	f.password, f.passwordFile = getenv("POSTGRES_PASSWORD"), getenv("POSTGRES_PASSWORD_FILE")
	o.allowNoPassword = o.allowNoPassword || getenv("POSTGRES_HOST_AUTH_METHOD") == "trust"
	switch {
	case f.password != "" && f.passwordFile != "":
		return errors.New("give POSTGRES_PASSWORD or POSTGRES_PASSWORD_FILE, not both")
	case f.hasPassword() && f.user == roles.Owner && o.password+o.passwordFile != "":
		return errors.New("give the role postgres its password by POSTGRES_PASSWORD or by simdsrv's own settings, not both")
	}
	return nil
}

func (f firstStart) hasPassword() bool { return f.password+f.passwordFile != "" }

// due returns f if the server holds nothing yet, and otherwise a first start that does nothing.
func (f firstStart) due(e *engine.Engine, dataDir string, log *slog.Logger) (firstStart, error) {
	if _, err := os.Stat(filepath.Join(dataDir, unfinishedName)); dataDir != "" && err == nil {
		return f, fmt.Errorf("the first start in %s did not finish: empty the folder to start afresh, or remove %s from it to go on with what it holds",
			dataDir, unfinishedName)
	}
	if f.dir != "" && !e.Unused() {
		log.Info("this is not the first start: --init-dir and the POSTGRES_ variables are left unused")
		return firstStart{}, nil
	}
	return f, nil
}

// run changes nothing until it has found its password and its scripts.
func (f firstStart) run(ctx context.Context, e *engine.Engine, dataDir string, log *slog.Logger) (err error) {
	if f.dir == "" {
		return nil
	}
	if f.passwordFile != "" {
		if f.password, err = readPassword(f.passwordFile); err != nil {
			return fmt.Errorf("POSTGRES_PASSWORD_FILE: %w", err)
		}
	}
	scripts, err := listScripts(f.dir, log)
	if err != nil {
		return fmt.Errorf("--init-dir: %w", err)
	}
	return markedUnfinished(dataDir, func() error {
		if err := f.createUserAndDatabase(ctx, e); err != nil {
			return fmt.Errorf("POSTGRES_USER and POSTGRES_DB: %w", err)
		}
		for _, path := range scripts {
			log.Info("running a script", "path", path)
			if err := f.runScript(ctx, e, path); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
		}
		return nil
	})
}

// markedUnfinished keeps a later start from serving what work has left half done.
func markedUnfinished(dataDir string, work func() error) error {
	if dataDir == "" {
		return work()
	}
	dir, err := disk.OS(dataDir)
	if err != nil {
		return err
	}
	if err := errors.Join(disk.Write(dir, unfinishedName, nil), dir.Sync()); err != nil {
		return err
	}
	if err := work(); err != nil {
		return err
	}
	return errors.Join(dir.Remove(unfinishedName), dir.Sync())
}

func (f firstStart) createUserAndDatabase(ctx context.Context, e *engine.Engine) error {
	ownerPassword := f.password
	if f.user != roles.Owner {
		literal := "'" + strings.ReplaceAll(f.password, "'", "''") + "'"
		if err := e.Exec(ctx, "CREATE USER "+ast.QuoteIdent(f.user)+" SUPERUSER PASSWORD "+literal); err != nil {
			return err
		}
		ownerPassword = rand.Text() // while postgres has none, anybody gets in
	}
	if f.password != "" {
		if err := e.SetPassword(ownerPassword); err != nil {
			return err
		}
	}
	if f.database == engine.DefaultDatabase {
		return nil
	}
	return e.Exec(ctx, "CREATE DATABASE "+ast.QuoteIdent(f.database))
}

// listScripts returns the SQL files of a folder, by name.
func listScripts(dir string, log *slog.Logger) (paths []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		endsIn := func(suffixes ...string) bool {
			return slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(path, suffix) })
		}
		switch {
		case strings.HasPrefix(entry.Name(), "."): // such as the links of a Kubernetes volume
		case endsIn(".sql", ".sql.gz"):
			paths = append(paths, path)
		case endsIn(".sh", ".sql.xz", ".sql.zst"): // PostgreSQL's image would run these
			return nil, fmt.Errorf("cannot run %s: only .sql and .sql.gz files are supported", path)
		default:
			log.Warn("ignoring a file that is not .sql or .sql.gz", "path", path)
		}
	}
	return paths, err
}

func (f firstStart) runScript(ctx context.Context, e *engine.Engine, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	var text io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		if text, err = gzip.NewReader(file); err != nil {
			return err
		}
	}
	return e.RunScript(ctx, f.user, f.database, text)
}
