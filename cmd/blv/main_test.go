package main

import (
	"encoding/json"
	"errors"
	"flag"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the expected listings in the scripts")

// TestMain lets the tests run this package as the command blv.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"blv": main}) }

func TestScripts(t *testing.T) {
	tools := t.TempDir()
	if output, err := exec.Command("go", "build", "-o", tools, "../blvrun").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", env.Getenv("PATH")+string(filepath.ListSeparator)+tools)
			released, err := filepath.Abs("../../testdata")
			env.Setenv("RELEASED", released)
			return errors.Join(err, os.CopyFS(env.WorkDir, os.DirFS("testdata/models")))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "near": near, "same": same, "cut": cut},
	})
}

// exits STATUS COMMAND... runs a command that must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := "0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = strings.TrimPrefix(err.Error(), "exit status ")
	}
	if got != args[0] {
		ts.Fatalf("the exit status is %s, want %s", got, args[0])
	}
}

// near PATH VALUE checks a number in the JSON on standard output. A path reads as loops.0.bound.
func near(ts *testscript.TestScript, _ bool, args []string) {
	value := json.RawMessage(ts.ReadFile("stdout"))
	for key := range strings.SplitSeq(args[0], ".") {
		var members map[string]json.RawMessage
		var items []json.RawMessage
		if i, err := strconv.Atoi(key); err == nil && json.Unmarshal(value, &items) == nil && i < len(items) {
			value = items[i]
		} else {
			ts.Check(json.Unmarshal(value, &members))
			value = members[key]
		}
	}
	got, err := strconv.ParseFloat(string(value), 64)
	ts.Check(err)
	want, err := strconv.ParseFloat(args[1], 64)
	ts.Check(err)
	if !agree(got, want) {
		ts.Fatalf("%s is %g, want %g", args[0], got, want)
	}
}

func agree(got, want float64) bool { return math.Abs(got-want) <= 1e-4*max(1, math.Abs(want)) }

// same FILE checks that standard output is that JSON result, but for the time taken.
func same(ts *testscript.TestScript, _ bool, args []string) {
	timeless := func(file string) []string {
		return slices.DeleteFunc(strings.Split(ts.ReadFile(file), "\n"), func(line string) bool { return strings.Contains(line, `"seconds"`) })
	}
	if got, want := timeless("stdout"), timeless(args[0]); !slices.Equal(got, want) {
		ts.Fatalf("the result differs from:\n%s", strings.Join(want, "\n"))
	}
}

// cut FILE drops the second half of a file.
func cut(ts *testscript.TestScript, _ bool, args []string) {
	data := ts.ReadFile(args[0])
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(data[:len(data)/2]), 0o666))
}

// blv runs a command that must succeed, and returns its output.
func blv(t *testing.T, input string, args ...string) string {
	t.Helper()
	var diagnostics strings.Builder
	command := exec.CommandContext(t.Context(), "blv", args...)
	command.Stdin, command.Stderr = strings.NewReader(input), &diagnostics
	output, err := command.Output()
	if err != nil {
		t.Fatalf("blv %s: %v\n%s%s", strings.Join(args, " "), err, output, &diagnostics)
	}
	return string(output)
}
