package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Standard is the file name that stands for standard input or output.
const Standard = "-"

// DisplayName is what messages call an input.
func DisplayName(path string) string {
	if path == Standard {
		return "<stdin>"
	}
	return path
}

// Open opens a file or standard input.
func Open(path string) (*os.File, error) {
	if path == Standard {
		return os.Stdin, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fileError("read", path, err)
	}
	return file, nil
}

// Read returns all of an input. limit is shown its first bytes, and says how
// many MiB that kind of file may have, so that an endless one is refused quickly.
func Read(path string, limit func(head []byte) (mebibytes int64)) ([]byte, error) {
	const headSize = 1 << 16
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, headSize))
	most := limit(data)
	if err == nil && len(data) == headSize {
		var rest []byte
		rest, err = io.ReadAll(io.LimitReader(file, most<<20-headSize+1))
		data = append(data, rest...)
	}
	if err == nil && int64(len(data)) > most<<20 {
		err = fmt.Errorf("it is larger than the limit of %d MiB", most)
	}
	return data, fileError("read", DisplayName(path), err)
}

// fileError words a failure by the user's path, not by a system call or a temporary file.
func fileError(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}

// WithoutGz returns a path without a last .gz.
func WithoutGz(path string) string {
	if extension := filepath.Ext(path); strings.EqualFold(extension, ".gz") {
		return strings.TrimSuffix(path, extension)
	}
	return path
}

// Print writes text to standard output.
func Print(text string) error {
	_, err := os.Stdout.WriteString(text)
	return fileError("write", "the output", err)
}

// PrintJSON writes a value to standard output, indented.
func PrintJSON[T any](value T) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return fileError("write", "the output", encoder.Encode(value))
}
