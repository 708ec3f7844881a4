package contract

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const (
	module = "github.com/blv-lang/blv/"
	root   = "../../.."
)

// layers says what the packages under each folder may import from the module,
// directly or not, besides each other. The first folder that matches holds.
var layers = []struct {
	folder  string
	imports []string
}{
	{"lang", nil},
	{"stdlib", nil},
	{"runtime/bytecode", nil},
	{"runtime/internal/dense", nil},
	{"runtime/sdp", []string{"runtime/internal/dense"}},
	{"runtime/internal/infertest", []string{"lang", "stdlib", "compiler", "runtime"}}, // so only tests may import it
	{"runtime", nil},
	{"compiler", []string{"lang", "stdlib", "runtime/bytecode", "runtime/sdp", "runtime/internal/dense"}},
	{"cmd/blvrun", []string{"cmd/internal", "runtime"}},
	{"cmd", []string{"lang", "stdlib", "compiler", "runtime"}},
}

func under(path string) func(folder string) bool {
	return func(folder string) bool { return strings.HasPrefix(path+"/", module+folder+"/") }
}

func mayImport(importer, imported string) bool {
	for _, layer := range layers {
		if under(importer)(layer.folder) {
			return under(imported)(layer.folder) || slices.ContainsFunc(layer.imports, under(imported))
		}
	}
	return false
}

// load returns the module's packages.
func load(t *testing.T, mode packages.LoadMode) []*packages.Package {
	t.Helper()
	// go test reuses a result unless a file that the test itself looked at has changed.
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return filepath.SkipDir
		}
		if err == nil && filepath.Ext(path) == ".go" {
			_, err = os.Stat(path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | mode, Dir: root}, "./...")
	if err != nil || len(loaded) == 0 || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load the module's packages: %v", err)
	}
	return loaded
}

func TestImportsKeepToTheLayers(t *testing.T) {
	for _, importer := range load(t, packages.NeedImports|packages.NeedDeps) {
		for imported := range packages.Postorder([]*packages.Package{importer}) {
			if strings.HasPrefix(imported.PkgPath, module) && !mayImport(importer.PkgPath, imported.PkgPath) {
				t.Errorf("%s depends on %s", importer.PkgPath, imported.PkgPath)
			}
		}
	}
}

func TestLayersRefuseWhatTheyShould(t *testing.T) {
	for _, pair := range [][2]string{
		{"cmd/blvrun", "lang"}, {"cmd/blvrun", "compiler"}, {"runtime", "compiler"}, {"compiler", "runtime"},
		{"runtime/bytecode/poly", "runtime/sdp"}, {"runtime/sdp", "runtime/bytecode"}, {"lang", "stdlib"}, {"extra", "extra"},
	} {
		if mayImport(module+pair[0], module+pair[1]) {
			t.Errorf("%s may import %s", pair[0], pair[1])
		}
	}
}
