package runtime

import (
	"fmt"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// problem is one of the program's parts, by which callers know a run. The search cuts
// the model by itself, more finely where a parameter is 0, and more coarsely
// where only the compiler's presolve sets two parts apart.
type problem struct {
	*bytecode.Problem
	// searched lists those of the run's Parts that are recorded under this one.
	searched []int
	// host is the problem that has its variables' search, if searched is empty.
	host int
	// first is the number of its first variable, counting through all the problems.
	first int
}

// atlas leads from the variables of the search to those of the problems.
type atlas struct {
	*run
	problems []problem
	binding  map[int]poly.Poly
	// sums has each of the model's variables in those of all the problems.
	sums func() map[int]poly.Poly
}

func (r *run) atlas() *atlas {
	a := &atlas{run: r, binding: statement.Binding(r.parameters)}
	compiled, count := r.program.Parts, 0
	if len(compiled) == 0 {
		compiled = []bytecode.Problem{unchanged(r.model)}
	}
	for i := range compiled {
		a.problems, count = append(a.problems, problem{Problem: &compiled[i], first: count}), count+len(compiled[i].Variables)
	}
	a.sums = sync.OnceValue(a.sumShares)
	a.deal()
	return a
}

func unchanged(model *bytecode.Model) bytecode.Problem {
	p := bytecode.Problem{Variables: model.Variables}
	for v := range model.Variables {
		p.Definitions, p.Shares = append(p.Definitions, poly.Var(v)), append(p.Shares, bytecode.Share{Variable: v, Value: poly.Var(v)})
	}
	return p
}

// deal gives each of the run's Parts to the first problem that has a variable of it.
func (a *atlas) deal() {
	partOf := make([]int, len(a.Whole.Variables))
	for part, p := range a.Parts {
		for _, v := range p.Origin.Variables {
			partOf[v] = part
		}
	}
	owner := slices.Repeat([]int{exact.None}, len(a.Parts))
	for i, p := range a.problems {
		for v := range p.Variables {
			for _, w := range a.definition(p, v).Variables() {
				if owner[partOf[w]] == exact.None {
					owner[partOf[w]] = i
				}
				a.problems[i].host = owner[partOf[w]]
			}
		}
	}
	for part, i := range owner {
		p := &a.problems[max(i, 0)] // presolve may have fixed all its variables
		p.searched = append(p.searched, part)
	}
}

// definition returns a problem's variable in those of Whole.
func (a *atlas) definition(p problem, v int) poly.Poly {
	return p.Definitions[v].Substitute(a.binding).Substitute(a.Change.Old)
}

func (a *atlas) sumShares() map[int]poly.Poly {
	sums := map[int]poly.Poly{}
	for v := range a.model.Variables {
		sums[v] = poly.Poly{}
	}
	for _, p := range a.problems {
		for _, share := range p.Shares {
			sums[share.Variable] = sums[share.Variable].Add(exact.Rename(share.Value.Substitute(a.binding), func(v int) int { return p.first + v }))
		}
	}
	return sums
}

// inWhole renumbers a polynomial of one of the run's Parts.
func (a *atlas) inWhole(part int, p poly.Poly) poly.Poly {
	return exact.Rename(p, func(v int) int { return a.Parts[part].Origin.Variables[v] })
}

// inProblem returns a polynomial of Whole in a problem's variables, or false if it needs others.
func (a *atlas) inProblem(p problem, whole poly.Poly) (poly.Poly, bool) {
	if whole.DegreeIn(func(v int) bool { return v >= len(a.model.Variables) }) > 0 {
		return poly.Poly{}, false
	}
	image := whole.Substitute(a.Change.New).Substitute(a.sums())
	if image.DegreeIn(func(v int) bool { return v < p.first || v >= p.first+len(p.Variables) }) > 0 {
		return poly.Poly{}, false
	}
	return exact.Rename(image, func(v int) int { return v - p.first }), true
}

// rootOutcome describes the root of a problem that is not one search.
func (p problem) rootOutcome() string {
	if len(p.searched) == 0 {
		return fmt.Sprintf("searched together with part %d", p.host+1)
	}
	return fmt.Sprintf("split into %d independent problems, whose bounds add up", len(p.searched))
}
