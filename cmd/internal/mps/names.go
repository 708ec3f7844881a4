package mps

import (
	"slices"
	"strconv"
	"strings"
)

// languageWords are those that a model reserves in any letter case, at least in some place.
var languageWords = strings.Fields(`import const param let def var multiplier for in minimize minimise maximize maximise
	upper lower min max subject integer binary if else and or not all where`)

// names hands out names that differ from all before. It maps each to the last suffix tried on it.
type names map[string]int

func newNames(taken []string) names {
	n := make(names, len(taken))
	for _, name := range taken {
		n[name] = 1
	}
	return n
}

func (n names) fresh(stem string) string {
	name := stem
	for n[name] > 0 {
		n[stem]++
		name = stem + "_" + strconv.Itoa(n[stem])
	}
	n[name] = 1
	return name
}

// identifiers returns distinct names that a model can use. A name that is one already stays.
func identifiers(originals []string, prefix string) []string {
	result, taken := make([]string, len(originals)), newNames(originals)
	for i, name := range originals {
		if result[i] = identifier(name, prefix); result[i] != name {
			result[i] = taken.fresh(result[i])
		}
	}
	return result
}

// identifier turns x[1,2] into x_1_2. It keeps to ASCII, since a model takes some other letters for the same.
func identifier(name, prefix string) string {
	name = strings.Join(strings.FieldsFunc(name, func(r rune) bool {
		return r != '_' && (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z')
	}), "_")
	switch {
	case name == "" || name[0] <= '9':
		return prefix + name
	case slices.Contains(languageWords, strings.ToLower(name)):
		return name + "_"
	}
	return name
}
