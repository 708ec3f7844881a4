package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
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

// CheckOutput refuses, before any work is done, an output that would destroy
// its input or a model that the input imports, or that has no folder to go in.
func CheckOutput(output, input string) error {
	if output == Standard {
		return nil
	}
	if _, err := os.Stat(filepath.Dir(output)); err != nil {
		return fileError("write", output, err)
	}
	target, err := os.Stat(output)
	source, _ := os.Stat(input) // a missing input is the reader's to report
	if input == Standard {
		source, _ = os.Stdin.Stat()
	}
	switch {
	case err == nil && target.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", output)
	case err == nil && target.Mode().IsRegular() && os.SameFile(source, target):
		return fmt.Errorf("cannot write %s: it is the input", output)
	case strings.EqualFold(filepath.Ext(output), ".blv"):
		return fmt.Errorf("cannot write %s: that is the name of a model", output)
	}
	return nil
}

// Write makes data the content of a file, whole or not at all, or prints it.
// It follows a link, keeps permissions, and writes straight to a device or pipe.
func Write(path string, data []byte) error {
	if path == Standard {
		return Print(string(data))
	}
	old, err := os.Stat(path)
	if err != nil {
		return fileError("write", path, replace(path, data, nil))
	}
	if !old.Mode().IsRegular() {
		return fileError("write", path, os.WriteFile(path, data, old.Mode()))
	}
	target, err := filepath.EvalSymlinks(path)
	if err == nil {
		err = replace(target, data, old)
	}
	return fileError("write", path, err)
}

// replace renames a finished copy into place. The renameio module would do so, but not on Windows.
func replace(path string, data []byte, old fs.FileInfo) error {
	draft := filepath.Join(filepath.Dir(path), fmt.Sprintf(".blv-%x", rand.Uint64()))
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(draft)
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	if closing := file.Close(); err == nil {
		err = closing
	}
	if err != nil {
		return err
	}
	return os.Rename(draft, path)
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
