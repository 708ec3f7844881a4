package cli

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// CheckOutput refuses, before any work is done, an output that would destroy
// an input or a model that an input imports, or that has no folder to go in.
func CheckOutput(output string, inputs ...string) error {
	if output == Standard {
		return nil
	}
	if _, err := os.Stat(filepath.Dir(output)); err != nil {
		return fileError("write", output, err)
	}
	target, err := os.Stat(output)
	isTarget := func(input string) bool {
		source, _ := os.Stat(input) // a missing input is the reader's to report
		if input == Standard {
			source, _ = os.Stdin.Stat()
		}
		return os.SameFile(source, target)
	}
	switch {
	case err == nil && target.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", output)
	case err == nil && target.Mode().IsRegular() && slices.ContainsFunc(inputs, isTarget):
		return fmt.Errorf("cannot write %s: it is the input", output)
	case strings.EqualFold(filepath.Ext(output), ".blv"):
		return fmt.Errorf("cannot write %s: that is the name of a model", output)
	}
	return nil
}

// Write makes data the content of a file, whole or not at all, or prints it.
func Write(path string, data []byte) error {
	if path == Standard {
		return Print(string(data))
	}
	output, err := Create(path)
	if err != nil {
		return err
	}
	defer output.Discard()
	if _, err := output.Write(data); err != nil {
		return err
	}
	return output.Commit()
}

// Output is a file that is written as a draft, and renamed into place when it is
// whole. The renameio module would do so, but not on Windows.
type Output struct {
	file   *os.File
	path   string // as the user gave it
	target string // where the draft goes; empty if the file is written in place
}

// drafts has each Output with a draft on disk as a key.
var drafts sync.Map

// Create starts a file. It follows a link, keeps permissions, and writes straight to a device or pipe.
func Create(path string) (*Output, error) {
	o := &Output{path: path, target: path}
	old, err := os.Stat(path)
	switch {
	case err != nil:
		err = o.openDraft(nil)
	case !old.Mode().IsRegular():
		o.target = ""
		o.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	default:
		if o.target, err = filepath.EvalSymlinks(path); err == nil {
			err = o.openDraft(old)
		}
	}
	if err != nil {
		return nil, fileError("write", path, err)
	}
	return o, nil
}

func (o *Output) openDraft(old fs.FileInfo) (err error) {
	draft := filepath.Join(filepath.Dir(o.target), fmt.Sprintf(".blv-%x", rand.Uint64()))
	if o.file, err = os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return err
	}
	drafts.Store(o, nil)
	if old != nil {
		_ = o.file.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	return nil
}

func (o *Output) Write(data []byte) (int, error) {
	n, err := o.file.Write(data)
	return n, fileError("write", o.path, err)
}

// Commit finishes the file.
func (o *Output) Commit() error {
	defer o.Discard()
	if o.target == "" {
		return fileError("write", o.path, o.file.Close())
	}
	err := o.file.Sync()
	if err == nil {
		err = o.file.Close()
	}
	if err == nil {
		err = os.Rename(o.file.Name(), o.target)
	}
	return fileError("write", o.path, err)
}

// Discard leaves the path as it was, unless the file was committed.
func (o *Output) Discard() {
	_ = o.file.Close() // what it holds is not wanted, or is safe already
	if _, isDraft := drafts.LoadAndDelete(o); isDraft {
		_ = os.Remove(o.file.Name()) // gone if it was renamed
	}
}

// exit ends the process, and leaves no draft behind.
func exit(status ExitError) {
	for o := range drafts.Range {
		o.(*Output).Discard()
	}
	os.Exit(int(status))
}
