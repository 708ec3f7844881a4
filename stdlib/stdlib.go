// Package stdlib holds the source that ships with blv: the standard library,
// which is always in scope, and the example models.
//
// Both are plain .blv text, so the compiler treats them as it does a user's.
package stdlib

import (
	"embed"
	"strings"
)

//go:embed library.blv
var library string

//go:embed examples/*.blv
var examples embed.FS

// Library returns the source of the standard library.
func Library() string { return library }

// Example is a bundled model. It needs no file: any table that it reads is bundled too.
type Example struct {
	Name    string
	Summary string // the first line of its opening comment
	Source  string
}

// Examples returns the bundled models, by name.
func Examples() []Example {
	files, err := examples.ReadDir("examples")
	if err != nil {
		panic(err) // the folder is embedded
	}
	all := make([]Example, len(files))
	for i, file := range files {
		all[i], _ = Lookup(strings.TrimSuffix(file.Name(), ".blv"))
	}
	return all
}

// Lookup returns the bundled model of the given name.
func Lookup(name string) (Example, bool) {
	source, err := examples.ReadFile("examples/" + name + ".blv")
	if err != nil {
		return Example{}, false
	}
	firstLine, _, _ := strings.Cut(string(source), "\n")
	return Example{Name: name, Summary: strings.TrimSpace(strings.TrimPrefix(firstLine, "#")), Source: string(source)}, true
}
