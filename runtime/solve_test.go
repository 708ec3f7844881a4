package runtime_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/sdp"
)

func TestStoppingEarlyKeepsThePointAndTheBound(t *testing.T) {
	const optimum = -24.6491106
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopAtFirstPoint := func(p runtime.Progress) {
		if !math.IsNaN(p.Objective) {
			cancel()
		}
	}
	result, err := runtime.Solve(ctx, compile(t, example(t, "slab_simplex"), runtime.Auto), runtime.Options{Threads: 1, Progress: stopAtFirstPoint})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != runtime.Feasible || !(result.Bound < optimum && optimum-1e-6 < result.Objective) || !strings.Contains(result.Reason, "interrupted") {
		t.Errorf("%s in [%v, %v]: %s", result.Status, result.Bound, result.Objective, result.Reason)
	}
}

func TestALimitIsNamedInTheReason(t *testing.T) {
	limits := map[string]runtime.Options{"--max-order": {MaxOrder: 1}, "--max-memory": {MaxMemory: 1000}}
	for flag, options := range limits {
		for _, options.Method = range []runtime.Method{runtime.Auto, runtime.Plain} {
			result := solve(t, example(t, "shell"), options)
			if (result.Status != runtime.Unknown && result.Status != runtime.Feasible) || !strings.Contains(result.Reason, flag) {
				t.Errorf("%s under %s: %s: %s", flag, options.Method, result.Status, result.Reason)
			}
		}
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	program := compile(t, example(t, "kkt_trap"), runtime.Auto)
	for cause, options := range map[string]runtime.Options{
		"unknown method": {Method: "fast"},
		"gap":            {Gap: math.NaN()},
		"negative":       {Threads: -1},
		"price":          {Parameters: map[string]string{"price": "1"}},
		"article":        {Method: runtime.Plain},
	} {
		if _, err := runtime.Solve(t.Context(), program, options); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %q", err, cause)
		}
	}
}

func TestAThreadCountGivesOneResult(t *testing.T) {
	run := func() string {
		result := solve(t, example(t, "slab_simplex"), runtime.Options{Threads: 3})
		return fmt.Sprint(result.Objective, result.Bound, result.Variables, result.Pieces)
	}
	if first, second := run(), run(); first != second {
		t.Errorf("two runs differ:\n%s\n%s", first, second)
	}
}

func TestConcurrentRunsOfOneProgram(t *testing.T) {
	program := compile(t, `param tie = 0
		upper { var x in [0, 1]; minimize x - 2*y }
		lower { var y in [-1, 1]; minimize (tie - x)*y - y^2 }`, runtime.Plain)
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			tie := float64(i) / 8
			options := runtime.Options{Threads: 2, Parameters: map[string]string{"tie": strconv.FormatFloat(tie, 'g', -1, 64)}}
			if i%2 == 1 {
				options.Method = runtime.Plain
			}
			if result, err := runtime.Solve(t.Context(), program, options); err != nil || !isNear(result.Objective, tie-2) {
				t.Errorf("tie %v: %+v, %v", tie, result, err)
			}
		})
	}
	group.Wait()
}

func TestConcurrentPieces(t *testing.T) {
	if result := solve(t, example(t, "convex_lower"), runtime.Options{Threads: 4}); result.Status != runtime.Optimal {
		t.Errorf("%s: %s", result.Status, result.Reason)
	}
}

func TestARelaxationHasItsLoopsBound(t *testing.T) {
	program := compile(t, example(t, "kkt_trap"), runtime.Plain)
	for loop, want := range []float64{-1.5, -0.5} {
		relaxation, err := runtime.Relax(t.Context(), program, plain, runtime.Selection{Loop: loop})
		if err != nil {
			t.Fatal(err)
		}
		solved, err := sdp.Solve(t.Context(), relaxation.SDP(), sdp.Settings{})
		if got := relaxation.Offset + relaxation.Scale*solved.Objective; err != nil || !isNear(got, want) {
			t.Errorf("loop %d has value %v, want %v; %v", loop, got, want, err)
		}
	}
	_, err := runtime.Relax(t.Context(), program, plain, runtime.Selection{Loop: 2})
	if past, ok := errors.AsType[*runtime.LoopError](err); !ok || past.Last != 1 {
		t.Errorf("got %v for a loop past the last", err)
	}
}

func TestSampleFindsTheDeeperWell(t *testing.T) {
	program := compile(t, `upper { var x in [-1, 1]; minimize x + y; y >= 0 }
		lower { var y in [-2, 2]; minimize x*y - y^2 }`, runtime.Auto)
	for x, y := range map[float64]float64{-0.5: 2, 0.25: -2} {
		replies, err := runtime.Sample(t.Context(), program, runtime.Options{}, []float64{x})
		if err != nil || len(replies) != 1 || replies[0].Objective != x+y || replies[0].Admissible != (y >= 0) {
			t.Errorf("at x = %v: %+v, %v", x, replies, err)
		}
	}
}

// With no room for any SDP, only the convex follower's own certificate can accept its reply.
func TestAConvexFollowerNeedsNoGlobalCheck(t *testing.T) {
	for set, want := range map[string]runtime.Status{"y^2 + z^2 + y*z <= 1 + x": runtime.Feasible, "y^2 + z^2 + y*z + y^3*z/9 <= 1 + x; y^2 + z^2 <= 9": runtime.Unknown} {
		source := "upper { var x in [0, 1]; minimize y }\nlower { var y; var z; minimize y + 2*z; " + set + " }"
		if result := solve(t, source, runtime.Options{MaxMemory: 1}); math.IsNaN(result.Objective) != (want == runtime.Unknown) {
			t.Errorf("%s: %s, want %s", set, result.Status, want)
		}
	}
}
