package main

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"
)

// A small model is solved in milliseconds, so it would notice a table or a
// pattern that is built at start-up. Memory stands in for time, which varies.
func TestNoPackageDoesMuchAtStartUp(t *testing.T) {
	const mostBytes = 32 << 10
	command := exec.Command("blv", "--version")
	command.Env = append(os.Environ(), "GODEBUG=inittrace=1")
	trace, err := command.CombinedOutput()
	packages := regexp.MustCompile(`init (github.com/blv-lang/\S+) .* (\d+) bytes`).FindAllSubmatch(trace, -1)
	if err != nil || len(packages) == 0 {
		t.Fatalf("%v: %s", err, trace)
	}
	for _, p := range packages {
		if size, _ := strconv.Atoi(string(p[2])); size > mostBytes {
			t.Errorf("%s allocates %d bytes at start-up; build them at first use", p[1], size)
		}
	}
}
