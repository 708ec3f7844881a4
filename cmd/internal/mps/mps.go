// Package mps turns a linear bilevel problem, as MibS and BOBILib keep it, into
// the source of a model.
//
// The MPS file holds every column and row (read.go, sections.go). The auxiliary
// file marks the follower's part (auxiliary.go, follower.go). The result is
// text (write.go), so that what is solved is exactly what "blv import" shows,
// and the compiler has one way in. Numbers are exact throughout.
package mps

import (
	"fmt"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// File is an input's name, for messages, and its contents, which may be gzipped.
type File struct {
	Name string
	Data []byte
}

// Import is a translated problem.
type Import struct {
	Source []byte
	Notes  []string // what was left out or assumed
}

// Translate reads a problem. Without an auxiliary file it has one level.
func Translate(instance File, auxiliary *File) (Import, error) {
	p, err := read(instance)
	if err == nil && auxiliary != nil {
		err = p.markFollower(*auxiliary)
	}
	if err != nil {
		return Import{}, err
	}
	return Import{p.source(instance, auxiliary), p.notes}, nil
}

// problem has the columns and rows in file order. Rows of type N are not among them.
type problem struct {
	title     string
	columns   []column
	rows      []row
	objective objective
	reply     objective // the follower's
	notes     []string
}

type objective struct {
	maximize bool
	terms    []term
	constant poly.Rat
}

type term struct {
	column      int
	coefficient poly.Rat
}

// interval has nil for an end that is infinite.
type interval struct{ lo, hi *poly.Rat }

type column struct {
	name string
	interval
	integer  bool
	orZero   bool // semicontinuous: 0 is allowed besides the interval
	follower bool
}

type row struct {
	name  string
	terms []term
	interval
	follower bool
}

// lineError is a fault in a file. Line 0 is the file as a whole.
type lineError struct {
	file  string
	line  int
	cause error
}

func (e *lineError) Error() string {
	if e.line == 0 {
		return fmt.Sprintf("%s: %v", e.file, e.cause)
	}
	return fmt.Sprintf("%s:%d: %v", e.file, e.line, e.cause)
}

func (f File) errorAt(line int, format string, args ...any) error {
	return &lineError{f.Name, line, fmt.Errorf(format, args...)}
}
