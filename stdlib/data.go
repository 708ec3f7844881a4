package stdlib

import (
	"embed"
	"regexp"
	"strings"
)

//go:embed data/*.csv
var data embed.FS

// dataPrefix marks the path of a bundled table, so that an example runs from a pipe, with no file beside it.
const dataPrefix = "example:"

var dataPath = regexp.MustCompile(`"` + dataPrefix + `([^"]+)"`)

// Data returns the bundled table at a path such as "example:roads.csv".
func Data(path string) ([]byte, bool) {
	name, bundled := strings.CutPrefix(path, dataPrefix)
	content, err := data.ReadFile("data/" + name)
	if !bundled || err != nil {
		return nil, false
	}
	return content, true
}

// Files returns the example as a user would keep it, by file name: its tables, and a model that reads them from its own folder.
func (e Example) Files() map[string][]byte {
	files := map[string][]byte{e.Name + ".blv": []byte(dataPath.ReplaceAllString(e.Source, `"$1"`))}
	for _, match := range dataPath.FindAllStringSubmatch(e.Source, -1) {
		files[match[1]], _ = Data(dataPrefix + match[1])
	}
	return files
}
