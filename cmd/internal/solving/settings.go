package solving

import (
	"fmt"
	"maps"
	"os"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/table"
)

// Setting is a flag of the form NAME=VALUE. NAME may be an element, and VALUE may be @FILE or @FILE:COLUMN.
type Setting struct {
	Name, Value string
	File        string // that the value is, or was, read from
}

// UnmarshalText reads the flag.
func (s *Setting) UnmarshalText(text []byte) error {
	name, value, _ := strings.Cut(string(text), "=")
	s.Name, s.Value = ParameterName(name), strings.TrimSpace(value)
	if s.Name == "" || s.Value == "" || s.Value == "@" {
		return fmt.Errorf("%q is not of the form NAME=VALUE or NAME=@FILE.csv", text)
	}
	s.File, _ = s.source()
	return nil
}

// ParameterName gives one spelling to A[1, 2] and A[1][2].
func ParameterName(name string) string {
	return strings.ReplaceAll(strings.Join(strings.Fields(name), ""), "][", ",")
}

// source returns the file that has yet to be read, if any. A path may have a colon of its own.
func (s *Setting) source() (path, column string) {
	path, named := strings.CutPrefix(s.Value, "@")
	if !named {
		return "", ""
	}
	const afterDrive = len("C:")
	if _, err := os.Stat(path); err != nil {
		if i := strings.LastIndexByte(path, ':'); i >= afterDrive || strings.HasPrefix(path, cli.Standard+":") {
			return path[:i], path[i+1:]
		}
	}
	return path, ""
}

// Settings are the --set flags, in order.
type Settings []Setting

// Parameters are the settings as the runtime takes them, after ReadFiles. Of two values for an element, the later holds.
func (settings Settings) Parameters() map[string]string {
	parameters := make(map[string]string, len(settings))
	for _, s := range settings {
		maps.DeleteFunc(parameters, func(name, _ string) bool { return strings.HasPrefix(name, s.Name+"[") })
		parameters[s.Name] = s.Value
	}
	return parameters
}

// ReadFiles replaces each @FILE by its numbers, so that a file is read once and may be a pipe.
func (settings Settings) ReadFiles(model *bytecode.Model) error {
	for i, s := range settings {
		path, column := s.source()
		if path == "" {
			continue
		}
		data, err := cli.Read(path, func([]byte) int64 { return table.MaxBytes >> 20 })
		if err == nil {
			settings[i].Value, err = model.ValueFromCSV(s.Name, cli.DisplayName(path), data, column)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Files returns the paths that the settings read.
func (settings Settings) Files() (paths []string) {
	for _, s := range settings {
		if s.File != "" {
			paths = append(paths, s.File)
		}
	}
	return paths
}
