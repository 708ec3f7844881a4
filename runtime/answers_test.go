package runtime_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/txtar"

	"github.com/blv-lang/blv/runtime"
)

func TestAnswers(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/answers.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		t.Run(file.Name, func(t *testing.T) {
			t.Parallel()
			source := string(file.Data)
			var status runtime.Status
			var objective float64
			if n, _ := fmt.Sscanf(source, "# %s %g", &status, &objective); n == 0 {
				t.Fatal("the first line has no answer")
			}
			if status == "unproved" {
				checkClaimsNoBound(t, source)
				return
			}
			result := solve(t, source, runtime.Options{})
			if result.Status != status || !hasCaveats(result, source) {
				t.Fatalf("%s at %v, bound %v: %s %v", result.Status, result.Objective, result.Bound, result.Reason, result.Caveats)
			}
			wrongPoint := len(result.Variables) > 0 && status != runtime.Unbounded && !isNear(result.Objective, objective)
			if wrongPoint || (status == runtime.Optimal && !isNear(result.Bound, objective)) {
				t.Errorf("objective %v and bound %v, want %v", result.Objective, result.Bound, objective)
			}
		})
	}
}

// hasCaveats reports whether a result has just the caveat that its model's comment demands, or none.
func hasCaveats(result *runtime.Result, source string) bool {
	_, rest, demanded := strings.Cut(source, "# caveat: ")
	if !demanded {
		return len(result.Caveats) == 0
	}
	words, _, _ := strings.Cut(rest, "\n")
	return len(result.Caveats) == 1 && strings.Contains(result.Caveats[0], words)
}

func checkClaimsNoBound(t *testing.T, source string) {
	t.Helper()
	for _, method := range []runtime.Method{runtime.Auto, runtime.Plain} {
		program := compile(t, source, method)
		ctx, cancel := context.WithTimeout(t.Context(), 3*time.Second)
		result, err := runtime.Solve(ctx, program, runtime.Options{Method: method, Threads: 1})
		cancel()
		if err != nil {
			t.Fatal(err)
		}
		if result.Status == runtime.Infeasible || !math.IsNaN(result.Bound) {
			t.Errorf("%s: an unbounded model is %s with bound %v", method, result.Status, result.Bound)
		}
	}
}
