package runtime_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/sdp"
)

// valueOf solves a relaxation's SDP afresh.
func valueOf(t *testing.T, r *runtime.Relaxation) (float64, sdp.Status) {
	t.Helper()
	solved, err := sdp.Solve(t.Context(), r.SDP(), sdp.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return r.Offset + r.Scale*solved.Objective, solved.Status
}

func relax(t *testing.T, source string, selection runtime.Selection) *runtime.Relaxation {
	t.Helper()
	r, err := runtime.Relax(t.Context(), compile(t, source, runtime.Auto), runtime.Options{}, selection)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// decoupled is one part to the compiler, and two problems to the search while link is 0.
const decoupled = `param link = 0
	upper { var x[2] in [-1, 1]; minimize (x[1] - 1)*y[1] + y[1]^2/2 + (2*x[2] - 1)*y[2] + y[2]^2/2 + link*x[1]*x[2] }
	lower { var y[2]; minimize sum(x[i]*(y[i]^4/2 - y[i]^2) for i in 1..2); y^2 <= 1 }`

// cancelling has parts whose values all but cancel, so they are searched twice.
const cancelling = "upper { var x[2] in [0, 2]; minimize 1000*(x[1]^3 - 2*x[1]) + 1000*(x[2]^4 - x[2]^3 + x[2]); x[2]^2 >= 1.08 }"

func TestAPieceGivesTheRelaxationThatWasSolvedThere(t *testing.T) {
	kinds := map[runtime.Kind]int{}
	for name, source := range map[string]string{
		"polynomial": example(t, "shell"), "linear": example(t, "toll_network"), "prices": example(t, "generator_bidding"),
		"integers": example(t, "cargo_interdiction"), "followers": example(t, "two_rivals"), "for all": example(t, "best_line"),
		"roots": example(t, "monopoly_price"), "decoupled": decoupled,
		"quadratic":          `upper { var x in [0, 2], z in [0, 3], t; maximize -(z - 1/3)^2 - t*(x - 1)^2 - x*z/4; t == 2; x + z >= 2 }`,
		"values that cancel": cancelling,
	} {
		t.Run(name, func(t *testing.T) {
			pieces := solve(t, source, runtime.Options{Threads: 3}).Pieces
			pieces = slices.DeleteFunc(pieces, func(p runtime.Piece) bool { return math.IsNaN(p.Relaxed) })
			relaxer, err := runtime.NewRelaxer(compile(t, source, runtime.Auto), runtime.Options{Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			for i := len(pieces) - 1; i >= 0; i -= 1 + len(pieces)/4 {
				p := pieces[i]
				r, err := relaxer.Relax(t.Context(), runtime.Selection{Part: p.Part, Piece: p.ID, Searched: true})
				if err != nil {
					t.Fatal(err)
				}
				value, _ := valueOf(t, r)
				if kinds[r.Kind]++; !r.Solved || r.Order != p.Order || !(math.Abs(value-p.Relaxed) <= 1e-5*max(1, math.Abs(value))) {
					t.Errorf("%+v gives a %s relaxation of order %d with the value %v: %s", p, r.Kind, r.Order, value, r.Notes)
				}
				if len(r.Moments) != len(r.SDP().Cost) || len(r.Module) != len(r.SDP().Blocks) {
					t.Errorf("%+v: the listing does not match the SDP", p)
				}
			}
		})
	}
	if len(kinds) < 3 {
		t.Errorf("only these kinds were compared: %v", kinds)
	}
}

// The root's relaxation is of all the root, so with the best point it bounds the optimum.
func TestTheRootsRelaxationAndBoundHoldForTheWholeModel(t *testing.T) {
	for _, name := range []string{"cargo_interdiction", "best_line", "toll_setting", "two_rivals", "stackelberg"} {
		result, r := solve(t, example(t, name), runtime.Options{}), relax(t, example(t, name), runtime.Selection{Searched: true})
		sense, root := math.Copysign(1, r.Scale), result.Pieces[0]
		if sense*(root.Bound-result.Objective) > 1e-6 || (root.Outcome == "open") != (result.Status != runtime.Optimal) {
			t.Errorf("%s: the root is %+v, and the optimum %v", name, root, result.Objective)
		}
		if value, status := valueOf(t, r); len(result.Pieces) > 1 && status == sdp.Optimal && sense*(value-result.Objective) > 1e-5 {
			t.Errorf("%s: the root's relaxation gives %v, past the optimum %v", name, value, result.Objective)
		}
	}
}

func TestTheRootHasARelaxationThoughTheSolveNeedsNone(t *testing.T) {
	r := relax(t, "upper { var x in [0, 1], z; minimize x^3*z; x^2 + z^2 <= 1; x*z >= 2 }", runtime.Selection{Searched: true})
	if _, status := valueOf(t, r); r.Solved || status != sdp.PrimalInfeasible || !strings.Contains(r.Notes[0], "runs no relaxation") {
		t.Errorf("it is %v: %s", status, r.Notes)
	}
}

func TestTheRootIsBuiltIfItsSearchOutlastsTheTime(t *testing.T) {
	ctx := expiring{t.Context()}
	r, err := runtime.Relax(ctx, compile(t, example(t, "kkt_trap"), runtime.Auto), runtime.Options{}, runtime.Selection{Searched: true})
	if err != nil {
		t.Fatal(err)
	}
	if value, _ := valueOf(t, r); r.Solved || value > -0.5 || !strings.Contains(r.Notes[0], "--time-limit") {
		t.Errorf("its value is %v: %s", value, r.Notes)
	}
}

// expiring has no time left, and yet does not end.
type expiring struct{ context.Context }

func (expiring) Deadline() (time.Time, bool) { return time.Now(), true }

func TestTheRootBeforeTheSearchTakesCutsLoopByLoop(t *testing.T) {
	for loop, want := range []float64{-1.5, -0.5} {
		r := relax(t, example(t, "kkt_trap"), runtime.Selection{Loop: loop})
		if value, _ := valueOf(t, r); r.Solved || r.Kind != runtime.MomentRelaxation || !isNear(value, want) {
			t.Errorf("loop %d has the value %v, want %v: %s", loop, value, want, r.Notes)
		}
	}
}

func TestOnePartsSeparateSearchesAreJoinedAtItsRoot(t *testing.T) {
	// Before any cut, the KKT points x = -1, y = 1 give -1.5 and -2.5.
	if value, _ := valueOf(t, relax(t, decoupled, runtime.Selection{})); !isNear(value, -4) {
		t.Errorf("the value is %v, want -4", value)
	}
}

func TestASelectionThatNamesNothingIsAnError(t *testing.T) {
	program := compile(t, example(t, "kkt_trap"), runtime.Plain)
	for cause, c := range map[string]struct {
		runtime.Options
		runtime.Selection
	}{
		"no piece 9999":    {Selection: runtime.Selection{Piece: 9999}},
		"no loop 99":       {Selection: runtime.Selection{Loop: 99}},
		"of part 2":        {Selection: runtime.Selection{Part: 1}},
		"piece -1":         {Selection: runtime.Selection{Piece: -1}},
		"too low":          {Selection: runtime.Selection{Order: 1}},
		"leave out --loop": {Selection: runtime.Selection{Piece: 1, Loop: 1}},
		"has no pieces":    {plain, runtime.Selection{Searched: true}},
	} {
		if _, err := runtime.Relax(t.Context(), program, c.Options, c.Selection); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}

func TestTheRootHasTheCompiledMultiplierExpressions(t *testing.T) {
	r := relax(t, `upper { var x in [-1, 1]; minimize (x - 1/3)^2 + y }
		lower { var y in [-1, 2]; minimize y^4 - x*y^3 - y^2 + x*y }`, runtime.Selection{})
	var names []string
	for _, g := range r.Module {
		names = append(names, g.Name)
	}
	if !strings.Contains(strings.Join(names, "\n"), "multiplier expression of") {
		t.Errorf("no generator is a multiplier expression: %q", names)
	}
}
