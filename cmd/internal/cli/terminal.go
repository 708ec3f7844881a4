package cli

import (
	"fmt"
	"os"
	goruntime "runtime"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// Colour is the code of a terminal's colour.
type Colour int

// The colours.
const (
	Green  Colour = 32
	Yellow Colour = 33
)

func isTerminal(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// Paint colours text for standard output, if that is a terminal and NO_COLOR is not set.
func (c Colour) Paint(text string) string {
	oldConsole := goruntime.GOOS == "windows" && os.Getenv("WT_SESSION") == ""
	if os.Getenv("NO_COLOR") != "" || oldConsole || !isTerminal(os.Stdout) {
		return text
	}
	return fmt.Sprintf("\x1b[1;%dm%s\x1b[0m", c, text)
}

const (
	// redrawInterval is also how long a run must last to show any progress.
	redrawInterval = 200 * time.Millisecond
	// logInterval is the time between lines where they cannot be redrawn.
	logInterval = 5 * time.Second
)

// LiveLine is a line of progress on standard error. Its zero value shows nothing.
type LiveLine struct {
	mutex sync.Mutex
	timer *time.Timer // nil if nothing is to be drawn
	drawn int
}

// ShowLive draws the state until Stop, unless quiet is set or standard error is not a terminal.
func ShowLive(quiet bool, state func() string) *LiveLine { return ShowProgress(quiet, false, state) }

// ShowProgress is ShowLive, but if logged is set, a standard error that is no terminal gets a plain line now and then.
func ShowProgress(quiet, logged bool, state func() string) *LiveLine {
	l := new(LiveLine)
	switch {
	case quiet:
	case isTerminal(os.Stderr):
		l.every(redrawInterval, func() { l.draw(state()) })
	case logged:
		l.every(logInterval, func() { fmt.Fprintln(os.Stderr, state()) })
	}
	return l
}

func (l *LiveLine) every(interval time.Duration, show func()) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.timer = time.AfterFunc(interval, func() {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		if l.timer != nil {
			show()
			l.timer.Reset(interval)
		}
	})
}

// draw overwrites the line with spaces, which every console understands. The text is ASCII.
func (l *LiveLine) draw(text string) {
	if columns, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && columns > 0 {
		text = text[:min(len(text), columns-1)]
	}
	if l.drawn > 0 || text != "" {
		fmt.Fprint(os.Stderr, "\r", strings.Repeat(" ", l.drawn), "\r", text)
	}
	l.drawn = len(text)
}

// Print writes text to standard output, clear of the line.
func (l *LiveLine) Print(text string) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.draw("")
	return Print(text)
}

// Stop erases the line for good.
func (l *LiveLine) Stop() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.draw("")
	if l.timer != nil {
		l.timer.Stop()
	}
	l.timer = nil
}
