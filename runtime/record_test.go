package runtime_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// recordChecker holds a result to what Loop and Piece promise. The program's parameters have their defaults.
type recordChecker struct {
	*testing.T
	program *bytecode.Program
	result  *runtime.Result
}

func (c recordChecker) at(p poly.Poly, point []float64) float64 {
	parameters, _ := c.program.Model.Bind(nil)
	return p.Eval(func(v int) poly.Rat {
		if v >= bytecode.FirstParameter {
			return parameters[v-bytecode.FirstParameter]
		}
		return poly.FromFloat(point[v])
	}).Float()
}

func (c recordChecker) problem(part int) bytecode.Problem {
	if m := c.program.Model; len(c.program.Parts) == 0 && part == 0 {
		return bytecode.Problem{Variables: m.Variables, Upper: m.Upper}
	}
	return c.program.Parts[part]
}

func (c recordChecker) checkPieces() {
	counts := make([]int, max(1, len(c.program.Parts)))
	for _, p := range c.result.Pieces {
		if p.ID != counts[p.Part] || p.Parent >= p.ID || (p.Parent < 0) != (p.ID == 0) {
			c.Errorf("%+v follows %d pieces of its part", p, counts[p.Part])
		}
		counts[p.Part]++
	}
	if slices.Contains(counts, 0) {
		c.Errorf("the parts have %v pieces", counts)
	}
}

// checkLoops returns how many have a cut.
func (c recordChecker) checkLoops() (cuts int) {
	for _, l := range c.result.Loops {
		p := c.problem(l.Part)
		if len(l.Point) != len(p.Variables) {
			c.Fatalf("%+v is not in the %d variables of its part", l, len(p.Variables))
		}
		if len(l.Rival) == 0 && l.Cut.IsZero() {
			continue
		}
		if cuts++; !(c.at(l.Cut, l.Point) < 1e-9) {
			c.Errorf("the cut of %+v keeps its point", l)
		}
		if len(l.Rival) > 0 {
			c.checkRival(p, l)
		}
	}
	return cuts
}

// checkAccepted compares the last loop of each part with that part's objective. The result must be optimal.
func (c recordChecker) checkAccepted() {
	sense, total, last := 1.0, 0.0, map[int]runtime.Loop{}
	if c.program.Model.Upper.Maximize && len(c.program.Parts) > 0 {
		sense = -1
	}
	for _, l := range c.result.Loops {
		last[l.Part] = l
	}
	for part, l := range last {
		share := sense * c.at(c.problem(part).Upper.Objective, l.Point)
		if total += share; !isNear(l.Bound, share) {
			c.Errorf("part %d ends with the bound %v, and the objective %v", part, l.Bound, share)
		}
	}
	if !isNear(total, c.result.Objective) {
		c.Errorf("the accepted points add up to %v, and the objective is %v", total, c.result.Objective)
	}
}

func (c recordChecker) checkRival(p bytecode.Problem, l runtime.Loop) {
	rival, extended, i := slices.Clone(l.Point), slices.Clone(l.Point), 0
	for v, variable := range p.Variables {
		if variable.Role == bytecode.Follower {
			rival[v], extended[v] = l.Rival[i], c.at(l.Extension[i], l.Point)
			i++
		}
	}
	if i != len(l.Rival) {
		c.Errorf("%+v has a rival for %d follower variables", l, i)
	}
	for _, reply := range [][]float64{rival, extended} {
		if f := p.Lower.Objective; !f.IsZero() && !(c.at(f, reply) < c.at(f, l.Point)+1e-9) {
			c.Errorf("the reply %v is no better than the point of %+v", reply, l)
		}
	}
}

func TestLoopsAndPiecesAreInTheProgramsParts(t *testing.T) {
	for name, source := range map[string]string{
		"finer than the compiler's": decoupled,
		"a variable solved for": `upper { var x in [-1, 1], t in [0, 1]; minimize (x - 1)*y + y^2/2 + (t - 1/2)^2 }
			lower { var w, y; minimize x*(y^4/2 - y^2); y^2 <= 1; w == 2*y + 1 }`,
		"a change of variables": `upper { var x in [-1, 1]; let y = u + v; minimize (x - 1)*y + y^2/2 + (u - v - 1/2)^2 }
			lower { var u, v; minimize x*((u + v)^4/2 - (u + v)^2) + (u - v)^2; (u + v)^2 <= 1; -1 <= u - v <= 1 }`,
		"a constant, and the follower first": `lower { var y; minimize x*(y^4/2 - y^2); y^2 <= 1 }
			upper { var t in [0, 1], x in [-1, 1]; maximize 7 - (x - 1)*y - y^2/2 - (t - 1/2)^2 }`,
		"a multiplier": `upper { var x in [-1, 1]; minimize (x - 1)*y + y^2/2 + dual(top)^2 }
			lower { var y; minimize x*(y^4/2 - y^2); top: y <= 1; y >= -1 }`,
		"two followers apart": `upper { var x[2] in [-1, 1]; minimize (x[1] - 1)*y + y^2/2 + (x[2] - 1)*z + z^2/2 }
			lower a { var y; minimize x[1]*(y^4/2 - y^2); y^2 <= 1 }
			lower b { var z; minimize x[2]*(z^4/2 - z^2); z^2 <= 1 }`,
		"for all": example(t, "best_line"),
	} {
		t.Run(name, func(t *testing.T) {
			c := recordChecker{t, compile(t, source, runtime.Auto), solve(t, source, runtime.Options{})}
			if c.checkPieces(); c.checkLoops() == 0 {
				t.Error("no loop has a cut")
			}
			c.checkAccepted()
		})
	}
}

// The presolve of format 1 could set apart what the search keeps together, as by dropping a redundant constraint.
func TestPartsThatAreSearchedTogetherAreRecordedUnderTheFirst(t *testing.T) {
	const apart = `upper { var x in [-1, 1], t in [0, 1]; minimize (x - 1)*y + y^2/2 + (t - 1/2)^2 %s }
		lower { var y; minimize x*(y^4/2 - y^2); y^2 <= 1 }`
	program := compile(t, fmt.Sprintf(apart, "; x + t <= 9"), runtime.Auto)
	program.Parts = compile(t, fmt.Sprintf(apart, ""), runtime.Auto).Parts
	result, err := runtime.Solve(t.Context(), program, runtime.Options{})
	if err != nil {
		t.Fatal(err)
	}
	c := recordChecker{t, program, result}
	if c.checkPieces(); c.checkLoops() == 0 || result.Pieces[len(result.Pieces)-1].Outcome != "searched together with part 1" {
		t.Errorf("loops: %+v; pieces: %+v", result.Loops, result.Pieces)
	}
	r, err := runtime.Relax(t.Context(), program, runtime.Options{}, runtime.Selection{Part: 1, Searched: true})
	if err != nil || len(r.Variables) > 0 || r.Offset != 0 {
		t.Errorf("the second part's relaxation is %+v, %v; the first has all its variables", r, err)
	}
}

func TestASecondSearchAddsToTheRecord(t *testing.T) {
	c := recordChecker{t, compile(t, cancelling, runtime.Auto), solve(t, cancelling, runtime.Options{})}
	c.checkPieces()
	c.checkAccepted()
	if !slices.ContainsFunc(c.result.Pieces, func(p runtime.Piece) bool { return p.Parent == 0 && strings.Contains(p.Decision, "again") }) {
		t.Errorf("pieces: %+v", c.result.Pieces)
	}
}
