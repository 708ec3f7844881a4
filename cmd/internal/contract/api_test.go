package contract

import (
	"bytes"
	"flag"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

var update = flag.Bool("update", false, "renew the baseline of the exported API")

// The baseline has a file of export data for each public package, named for its path.
const (
	baseline  = "testdata/api"
	extension = ".export"
)

func TestAPIKeepsItsBaseline(t *testing.T) {
	current := &apidiff.Module{Path: module}
	for _, p := range load(t, packages.NeedTypes) {
		if p.Name != "main" && !strings.Contains(p.PkgPath+"/", "/internal/") {
			current.Packages = append(current.Packages, p.Types)
		}
	}
	if *update {
		writeBaseline(t, current)
	}
	for _, change := range apidiff.ModuleChanges(readBaseline(t), current).Changes {
		if !change.Compatible {
			t.Errorf("the exported API must keep working: %s", change.Message)
		}
	}
}

func writeBaseline(t *testing.T, m *apidiff.Module) {
	check(t, os.RemoveAll(baseline))
	check(t, os.MkdirAll(baseline, 0o777))
	for _, p := range m.Packages {
		var data bytes.Buffer
		check(t, gcexportdata.Write(&data, nil, p)) // no file set, so no paths of this machine
		name := strings.ReplaceAll(strings.TrimPrefix(p.Path(), module), "/", ".")
		check(t, os.WriteFile(filepath.Join(baseline, name+extension), data.Bytes(), 0o666))
	}
}

func readBaseline(t *testing.T) *apidiff.Module {
	entries, err := os.ReadDir(baseline)
	check(t, err)
	m, imported := &apidiff.Module{Path: module}, map[string]*types.Package{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(baseline, entry.Name()))
		check(t, err)
		path := module + strings.ReplaceAll(strings.TrimSuffix(entry.Name(), extension), ".", "/")
		p, err := gcexportdata.Read(bytes.NewReader(data), token.NewFileSet(), imported, path)
		check(t, err)
		m.Packages = append(m.Packages, p)
	}
	return m
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
