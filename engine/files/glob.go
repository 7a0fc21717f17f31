package files

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const (
	wildcards = "*?["
	// maxVisits bounds the names that one pattern may look at.
	maxVisits = 1 << 20
)

// glob returns the files that a pattern matches, in the order of their names. ** stands for any number of folders.
// As in a shell, a wildcard matches no name that starts with a point.
func (r *Root) glob(ctx context.Context, pattern string) ([]string, error) {
	relative := filepath.ToSlash(r.relative(pattern))
	if _, err := r.root.Stat(relative); err == nil || !strings.ContainsAny(relative, wildcards) {
		return []string{pattern}, failure("open", pattern, err)
	}
	if _, err := path.Match(relative, ""); err != nil {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, `"%s" is not a valid pattern`, pattern)
	}
	fixed, _ := path.Split(relative[:strings.IndexAny(relative, wildcards)])
	g := globber{Root: r}
	if err := g.match(ctx, fixed, strings.Split(relative[len(fixed):], "/")); err != nil {
		return nil, err
	}
	if len(g.found) == 0 {
		return nil, sqlerr.New(sqlerr.UndefinedFile, `no file matches "%s"`, pattern)
	}
	slices.Sort(g.found)
	return slices.Compact(g.found), nil
}

type globber struct {
	*Root
	found  []string
	visits int
}

// match goes on from a path, which is empty or ends in a slash.
func (g *globber) match(ctx context.Context, at string, steps []string) error {
	name := cmp.Or(strings.TrimSuffix(at, "/"), at, ".")
	info, err := g.root.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR):
		return nil
	case err != nil:
		return failure("open", name, err)
	case len(steps) == 0 && info.Mode().IsRegular():
		g.found = append(g.found, name)
	}
	if len(steps) == 0 || !info.IsDir() {
		return context.Cause(ctx)
	}
	entries, err := g.list(at + ".")
	if g.visits += 1 + len(entries); g.visits > maxVisits {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "the pattern looks at more than %d names", maxVisits)
	}
	if steps[0] == "**" && len(steps) == 1 {
		steps = []string{"**", "*"}
	}
	if steps[0] == "**" && err == nil {
		err = g.match(ctx, at, steps[1:])
	}
	for i := 0; i < len(entries) && err == nil; i++ {
		name := entries[i].Name()
		switch matches, _ := path.Match(steps[0], name); {
		case !matches || name[0] == '.' && steps[0][0] != '.':
		case steps[0] != "**":
			err = g.match(ctx, at+name+"/", steps[1:])
		case entries[i].IsDir(): // not a link, which could lead in a circle
			err = g.match(ctx, at+name+"/", steps)
		}
	}
	return err
}

func (g *globber) list(dir string) ([]fs.DirEntry, error) {
	file, err := g.root.Open(dir)
	if err != nil {
		return nil, failure("open", dir, err)
	}
	defer file.Close() //nolint:errcheck // Nothing was written.
	entries, err := file.ReadDir(0)
	return entries, failure("open", dir, err)
}
