// Command gen writes the assembly of package kernels. Each algorithm appears once, over a tier and a
// lane width. It knows the fields of kernels.Set by name, and nothing else of the server.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	out := flag.String("dir", "..", "directory of package kernels")
	flag.Parse()
	if err := generate(*out); err != nil {
		log.Fatal(err)
	}
}

// generate writes a file of assembly for each family, and one of Go that declares and installs it all.
func generate(dir string) error {
	families := []struct {
		name string
		emit func(*emitter)
	}{
		{"group", (*emitter).grouping}, {"partition", (*emitter).partitioning},
		{"open", (*emitter).openTables}, {"direct", (*emitter).directProbes},
		{"cells", (*emitter).cells},
		{"scan", (*emitter).scanning},
		{"decode", (*emitter).decode}, {"predicate", (*emitter).predicates}, {"member", (*emitter).members},
		{"compact", (*emitter).compaction}, {"arithmetic", (*emitter).arithmetic}, {"hash", (*emitter).hashing},
		{"aggregate", (*emitter).aggregation}, {"bytes", (*emitter).bytes},
	}
	config := printer.Config{Name: "kernels/gen", Pkg: "kernels"}
	declared, installs := ir.NewFile(), map[tier][]string{}
	for _, family := range families {
		e := &emitter{Context: build.NewContext(), installs: installs, tables: map[string]memory{}}
		for _, e.tier = range tiers() {
			family.emit(e)
		}
		file, err := compile(e.Context)
		if err != nil {
			return fmt.Errorf("%s: %w", family.name, err)
		}
		text, err := printer.NewGoAsm(config).Print(file)
		if err != nil {
			return err
		}
		if err := write(dir, family.name+"_amd64.s", text); err != nil {
			return err
		}
		declared.Sections = append(declared.Sections, file.Sections...)
	}
	text, err := declarations(config, declared, installs)
	if err != nil {
		return err
	}
	return write(dir, "loops_amd64.go", text)
}

func write(dir, name string, text []byte) error {
	return os.WriteFile(filepath.Join(dir, name), text, 0o644) //nolint:gosec // Source files are not secret.
}

// compile allocates registers. It refuses vector registers past 15, which AVX2 lacks and VZEROUPPER skips.
func compile(c *build.Context) (*ir.File, error) {
	file, err := c.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	for _, fn := range file.Functions() {
		for _, instruction := range fn.Instructions() {
			for _, r := range instruction.Registers() {
				if r.Kind() == reg.KindVector && r.ID().Index() > 15 {
					return nil, fmt.Errorf("%s needs more than 16 vector registers", fn.Name)
				}
			}
		}
	}
	return file, nil
}

func declarations(config printer.Config, file *ir.File, installs map[tier][]string) ([]byte, error) {
	stubs, err := printer.NewStubs(config).Print(file)
	if err != nil {
		return nil, err
	}
	text := bytes.NewBuffer(stubs)
	for _, t := range tiers() {
		fmt.Fprintf(text, "\nfunc (s *Set) install%s() {\n", t.name)
		for _, line := range installs[t] {
			fmt.Fprintln(text, line)
		}
		fmt.Fprintln(text, "}")
	}
	return format.Source(text.Bytes())
}
