package stdlib_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/blv-lang/blv/stdlib"
)

var (
	fence         = regexp.MustCompile("(?s)```blv\n(.*?)```")
	tableFence    = regexp.MustCompile("(?s)```csv (\\S+)\n(.*?)```")
	fileName      = regexp.MustCompile(`^# (\S+\.blv)\n`)
	upperBlock    = regexp.MustCompile(`(?m)^\s*upper\s*\{`)
	statedOptimum = regexp.MustCompile(`#.*[Tt]he optimum is (-?\d+(?:\.\d+)?)`)
)

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// A blv fence with an upper block must solve, to the optimum that its comment
// states. Any other must compile as declarations, and can be imported further
// down the page under the file name in its first line. A csv fence is the
// file that is named after its opening.
func TestExamplesInTheDocs(t *testing.T) {
	pages, _ := filepath.Glob("../docs/*.md")
	readme, _ := filepath.Glob("../README.md")
	fences := 0
	for _, path := range append(pages, readme...) {
		imports := map[string]string{}
		for _, match := range tableFence.FindAllStringSubmatch(readText(t, path), -1) {
			imports[match[1]] = match[2]
		}
		for i, match := range fence.FindAllStringSubmatch(readText(t, path), -1) {
			source := match[1]
			if name := fileName.FindStringSubmatch(source); name != nil {
				imports[name[1]] = source
			}
			t.Run(fmt.Sprint(filepath.Base(path), "/", i+1), func(t *testing.T) {
				if !upperBlock.MatchString(source) {
					compile(t, source+"upper { var placeholder; minimize placeholder^2 }", imports)
					return
				}
				result := solve(t, compile(t, source, imports), nil)
				if stated := statedOptimum.FindStringSubmatch(source); stated != nil {
					want, _ := strconv.ParseFloat(stated[1], 64)
					checkNear(t, "the objective", result.Objective, want, valueTolerance)
				}
			})
			fences++
		}
	}
	if fences == 0 {
		t.Error("found no example in the docs")
	}
}

func TestLibraryPageIsComplete(t *testing.T) {
	page := readText(t, "../docs/library.md")
	var entries []string
	for _, def := range regexp.MustCompile(`(?m)^def (.*?\))`).FindAllStringSubmatch(stdlib.Library(), -1) {
		entries = append(entries, def[1])
	}
	for _, example := range stdlib.Examples() {
		entries = append(entries, example.Name)
	}
	for _, entry := range entries {
		if !strings.Contains(page, "| `"+entry+"` |") {
			t.Errorf("docs/library.md has no row for %s", entry)
		}
	}
}
