package runtime

import (
	"errors"
	"io"
	"time"
)

// ErrMemoryLimit is the cause with which to cancel a run's context when the
// process nears its limit on memory. The result's reason then says so.
var ErrMemoryLimit = errors.New("the memory limit was reached")

// Method chooses the algorithm.
type Method string

// The methods.
const (
	Auto  Method = "auto"  // the search, whose statuses assume nothing of the follower
	Plain Method = "plain" // Algorithm 3.3 of the article
)

// Options control a run. The zero value of each field is its default. The time
// limit is the context's deadline.
type Options struct {
	Method    Method  // Auto
	Gap       float64 // 1e-6; see docs/guarantees.md for what it is relative to
	MaxOrder  int     // no limit
	MaxMemory int64   // 8 GiB, in bytes
	Threads   int     // all cores
	// Parameters replace the model's defaults. Each value is written as in a
	// model, and read exactly: "6", "0.1", "1/3", "[1, 2, 4]", "[[1, 0], [0, 1]]".
	Parameters map[string]string
	// Progress is called as bounds move, never by two goroutines at once.
	Progress func(Progress)
	// Start is a point to try first, such as the Variables of an earlier result.
	Start []Value
	// Certificate, if not nil, receives the proof of the result, which package proof checks.
	Certificate io.Writer
}

// Progress is the state of a run. Values are in the model's own sense, and NaN while unknown.
type Progress struct {
	Elapsed          time.Duration
	Objective, Bound float64
	Relaxations      int // solved so far: the measure of work
	OpenPieces       int
	Loops            int
	Nodes            int // pieces visited so far
}
