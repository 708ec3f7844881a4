// Package moment truncates a scaled problem's ideal and quadratic module to an
// SDP, solves it for a safe bound, and reads points from its moments.
//
// A Plan chooses the truncation and predicts its cost without building it.
package moment

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Shape says which monomials a relaxation uses.
type Shape uint8

// The shapes.
const (
	// Lean has the fewest monomials whose products cover the problem's terms.
	Lean Shape = iota
	// Full has all monomials up to the order, within each clique of related variables.
	Full
	// Article has all monomials in all variables, and no product of constraints.
	Article
)

// Level is a rung of the hierarchy. An order too low for the problem means the lowest that fits.
type Level struct {
	Shape Shape
	Order int
}

// Plan is a truncation that is yet to be built.
type Plan struct {
	Level
	// Seconds predicts the time to solve it on one core, and Bytes the memory.
	Seconds float64
	Bytes   int64
	// Products may be set before Build.
	Products []Product

	problem    *scaled.Problem
	generators []generator
	cliques    [][]int
	symmetry   symmetry
}

// generator is a constraint that the relaxation uses. Source is its index in the problem, or -1 for a range.
type generator struct {
	scaled.Constraint
	source    int
	name      string
	degree    int
	variables []int
	factors   []Factor
}

// end returns the distance of a variable from one end of its range.
func (plan *Plan) end(v int, upper bool) generator {
	p := scaled.Affine(v, 1, -plan.problem.Box[v].Lo)
	if upper {
		p = scaled.Affine(v, -1, plan.problem.Box[v].Hi)
	}
	return generator{scaled.Constraint{Poly: p}, -1, "range", 1, []int{v}, []Factor{{-1, v, upper}}}
}

func (g generator) times(h generator, name string) generator {
	return generator{scaled.Constraint{Poly: g.Poly.Mul(h.Poly)}, -1, name, g.degree + h.degree, g.variables, slices.Concat(g.factors, h.factors)}
}

// NewPlan chooses the truncation of p at a level.
func NewPlan(p *scaled.Problem, level Level) *Plan {
	plan := &Plan{Level: level, problem: p}
	plan.Order = max(level.Order, 1, (p.Objective.Degree()+1)/2)
	for i, c := range p.Constraints {
		g := generator{Constraint: c, source: i, degree: c.Poly.Degree(), variables: c.Poly.Variables(), factors: []Factor{{Constraint: i}}}
		if level.Shape == Article {
			g.degree = max(g.degree, c.Degree)
		} else if holdsOnBox(c, p) {
			continue
		}
		if c.Use == scaled.Required {
			plan.Order = max(plan.Order, (g.degree+1)/2)
		}
		plan.generators = append(plan.generators, g)
	}
	plan.generators = slices.DeleteFunc(plan.generators, func(g generator) bool { return g.degree > 2*plan.Order })
	plan.chooseCliques()
	return plan
}

// Next returns the rung above the plan's.
func (plan *Plan) Next() Level {
	if plan.Shape == Lean {
		return Level{Full, max(plan.Order, 2)}
	}
	return Level{plan.Shape, plan.Order + 1}
}

// holdsOnBox finds inequalities that add nothing to the ranges. Dropping one is always safe.
func holdsOnBox(c scaled.Constraint, p *scaled.Problem) bool {
	const negligible = 1e-11
	return len(c.Poly) == 0 || (!c.Equality && c.Poly.Range(p.Box).Lo >= -negligible)
}

func (plan *Plan) chooseCliques() {
	// Below these, sparsity saves less than its weaker bound costs.
	const fewVariables, quick, worthwhile = 12, 5e-3, 4
	all := plan.problem.Objective.Variables()
	for _, g := range plan.generators {
		all = append(all, g.variables...)
	}
	slices.Sort(all)
	all = slices.Compact(all)
	plan.addRanges(all)
	if plan.Shape != Article {
		plan.symmetry = findSymmetry(plan.problem.Objective, plan.generators, len(plan.problem.Box))
	}
	plan.cliques = [][]int{all}
	plan.predict()
	if plan.Shape == Article || (plan.Shape == Lean && len(all) <= fewVariables) || (plan.Shape == Full && plan.Seconds < quick) {
		return
	}
	dense := *plan
	plan.cliques = chordalCliques(all, plan.couplings())
	if plan.predict(); plan.Seconds*worthwhile > dense.Seconds {
		*plan = dense
	}
}

// couplings returns the sets of variables that must share a clique.
func (plan *Plan) couplings() [][]int {
	var sets [][]int
	addTerms := func(p scaled.Poly) {
		for i := range p {
			sets = append(sets, p[i:i+1].Variables())
		}
	}
	addTerms(plan.problem.Objective)
	for _, g := range plan.generators {
		switch {
		case g.Use != scaled.Required:
		case plan.Shape == Lean:
			addTerms(g.Poly)
		default:
			sets = append(sets, g.variables)
		}
	}
	return sets
}

// addRanges adds the product of the distances from both ends for each ranged variable, or the ball
// that holds them all in the article's shape, and that distance alone for one with a single end.
func (plan *Plan) addRanges(variables []int) {
	var ball scaled.Poly
	for _, v := range variables {
		t := scaled.Affine(v, 1, 0)
		switch r := plan.problem.Box[v]; {
		case r.Bounded() && plan.Shape == Article:
			ball = append(ball, t.Mul(t).Times(-1/float64(len(variables)))...).Plus(1 / float64(len(variables)))
		case r.Bounded():
			both := plan.end(v, false).times(plan.end(v, true), "range")
			if both.Poly = t.Mul(t).Times(-1).Plus(-r.Lo * r.Hi); r.Lo != -r.Hi {
				both.Poly = append(both.Poly, scaled.Affine(v, r.Lo+r.Hi, 0)...)
			}
			plan.generators = append(plan.generators, both)
		case plan.Shape == Article:
		case !math.IsInf(r.Lo, 0) || !math.IsInf(r.Hi, 0):
			plan.generators = append(plan.generators, plan.end(v, math.IsInf(r.Lo, 0)))
		}
	}
	if ball != nil {
		plan.generators = append(plan.generators, generator{scaled.Constraint{Poly: ball}, -1, "range", 2, ball.Variables(), nil})
	}
}

// predict counts the unknowns and blocks, and prices an interior-point solve.
func (plan *Plan) predict() {
	const (
		iterations = 16
		// Measured rates, in seconds: per solve, per block, and per unit of each kind of work.
		setUp, perBlock, perFlop, perSchurEntry = 2e-4, 2e-6, 1 / 25e9, 4e-10
		hopeless                                = 1e6
	)
	var moments, free, work float64
	var blocks []int
	classes := float64(plan.symmetry.classes())
	for _, clique := range plan.cliques {
		n, order := len(clique), plan.Order
		size, count := monomialCount(n, order), monomialCount(n, 2*order)
		if plan.Shape == Lean && order > 1 {
			size = min(size, float64(1+n+plan.highTerms()))
			count = min(count, size*(size+1)/2)
		}
		remaining := 1.0
		addBlock := func(size float64, terms int) {
			blocks = append(blocks, int(min(size, hopeless)))
			work += perBlock + (perSchurEntry*size*size*(size*size+float64(terms)*count/8)/2+30*perFlop*size*size*size)/classes
		}
		addBlock(size, 1)
		for _, g := range plan.generators {
			switch {
			case !contains(clique, g.variables):
			case g.Equality:
				remaining *= 1 - monomialCount(n, 2*order-g.degree)/monomialCount(n, 2*order)
			case plan.Shape == Lean:
				addBlock(1, len(g.Poly))
			default:
				addBlock(monomialCount(n, order-(g.degree+1)/2), len(g.Poly))
			}
		}
		moments, free = moments+count/classes, free+remaining*count/classes
	}
	work += perFlop * (free*free*free/3 + 2*free*(moments-free)*(moments+free/2))
	plan.Seconds = setUp + iterations*work
	plan.Bytes = sdp.Memory(int(min(moments, hopeless)), int(min(moments-free, hopeless)), blocks)
}

// highTerms estimates how many monomials beyond the variables a lean basis needs.
func (plan *Plan) highTerms() int {
	count := 0
	add := func(p scaled.Poly) {
		degree := p.Degree()
		for _, t := range p {
			if degree > 2 && t.Monomial.Degree() == degree {
				count += degree - 2
			}
		}
	}
	add(plan.problem.Objective)
	for _, g := range plan.generators {
		if g.Use == scaled.Required {
			add(g.Poly)
		}
	}
	return min(count, 40+count/8)
}

func monomialCount(variables, degree int) float64 {
	count := 1.0
	for k := 1; k <= degree; k++ {
		count = count * float64(variables+k) / float64(k)
	}
	return min(count, 1e30)
}

// contains reports whether the sorted set holds every element of subset.
func contains(set, subset []int) bool {
	return !slices.ContainsFunc(subset, func(v int) bool {
		_, found := slices.BinarySearch(set, v)
		return !found
	})
}
