// Package local finds a local minimizer of a scaled problem.
//
// The pieces of a bilevel problem break every constraint qualification, so the
// method is an augmented Lagrangian, which needs none, with Newton steps inside.
// Projections then bring the point to feasibility at machine precision.
package local

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

const (
	// margin widens the box, so that a bound derived from a constraint is not active beside it.
	margin = 1e-3
	// reach confines a variable with no range, so that an unbounded problem ends.
	reach = 1e3
	// leeway is how far a step may leave the box. Further out, a high power can outgrow any penalty.
	leeway = 0.5

	firstPenalty, lastPenalty = 1e2, 1e10
	outerSteps, innerSteps    = 14, 40
	// converged is the violation, and the step, at which iterating gains nothing more.
	converged = 1e-12
	// hopeless is a violation that no projection will mend.
	hopeless = 1e-3
)

type solver struct {
	objective   function
	functions   []function // of the constraints
	constraints []scaled.Constraint
	multipliers []float64
	penalty     float64
	box         interval.Box
	x           []float64

	gradient, normal, hessian []float64
}

// Minimize descends from start, and reports whether it ended on a feasible point.
func Minimize(ctx context.Context, p *scaled.Problem, start []float64) (point []float64, feasible bool) {
	n := len(start)
	s := &solver{
		objective: functionOf(p.Objective), penalty: firstPenalty, x: slices.Clone(start),
		gradient: make([]float64, n), normal: make([]float64, n), hessian: make([]float64, n*n),
	}
	box := make(interval.Box, n)
	for v, r := range p.Box {
		box[v] = r.Widen(margin).Meet(interval.Point(0).Widen(max(reach, 2*math.Abs(start[v]))))
		s.x[v] = box[v].Clamp(s.x[v])
	}
	s.box = box
	s.constraints = slices.DeleteFunc(slices.Concat(p.Constraints, scaled.Bounds(box)),
		func(c scaled.Constraint) bool { return c.Use == scaled.Implied })
	s.multipliers = make([]float64, len(s.constraints))
	if program, convex := qp.Convex(&scaled.Problem{Objective: p.Objective, Constraints: p.Constraints, Box: box}); convex {
		solution := program.Solve()
		return solution.X, solution.Status == qp.Solved && Project(ctx, s.constraints, solution.X, 1)
	}

	for _, c := range s.constraints {
		s.functions = append(s.functions, functionOf(c.Poly))
	}
	violation := math.Inf(1)
	for range outerSteps {
		s.descend(ctx)
		previous := violation
		violation = s.updateMultipliers()
		stalled := violation > hopeless && violation > 0.9*previous && s.penalty >= 1e6
		if violation <= converged || stalled || ctx.Err() != nil {
			break
		}
		if violation > previous/100 {
			s.penalty = min(s.penalty*30, lastPenalty)
		}
	}
	return s.x, violation <= hopeless && Project(ctx, s.constraints, s.x, 1)
}

// force returns the multiplier that constraint i would get at this value of its own.
func (s *solver) force(i int, value float64) float64 {
	force := s.multipliers[i] - s.penalty*value
	if s.constraints[i].Equality {
		return force
	}
	return max(force, 0)
}

// updateMultipliers returns the distance from feasibility and complementarity.
func (s *solver) updateMultipliers() (violation float64) {
	for i := range s.constraints {
		force := s.force(i, s.functions[i].at(s.x))
		violation = max(violation, math.Abs(force-s.multipliers[i])/s.penalty)
		s.multipliers[i] = force
	}
	return violation
}

func (s *solver) merit(x []float64) float64 {
	for v, r := range s.box {
		if math.Abs(x[v]-r.Clamp(x[v])) > leeway*max(1, r.Magnitude()) {
			return math.Inf(1)
		}
	}
	merit := s.objective.at(x)
	for i := range s.constraints {
		force, multiplier := s.force(i, s.functions[i].at(x)), s.multipliers[i]
		merit += (force - multiplier) * (force + multiplier) / (2 * s.penalty)
	}
	return merit
}

func (s *solver) differentiate() {
	clear(s.gradient)
	clear(s.hessian)
	s.objective.differentiate(s.x, s.gradient, s.hessian, 1)
	for i, c := range s.constraints {
		force := s.force(i, s.functions[i].at(s.x))
		if force == 0 && !c.Equality {
			continue
		}
		clear(s.normal)
		s.functions[i].differentiate(s.x, s.normal, s.hessian, -force)
		floats.AddScaled(s.gradient, -force, s.normal)
		for v, entry := range s.normal {
			if entry != 0 {
				floats.AddScaled(s.hessian[v*len(s.x):(v+1)*len(s.x)], s.penalty*entry, s.normal)
			}
		}
	}
}

// descend minimizes the merit function by damped Newton steps.
func (s *solver) descend(ctx context.Context) {
	const leastDamping, mostDamping = 1e-14, 1e20
	n := len(s.x)
	step, trial := make([]float64, n), make([]float64, n)
	merit := s.merit(s.x)
	for range innerSteps {
		s.differentiate()
		damping := max(leastDamping, 1e-4*min(1, floats.Norm(s.gradient, 2)))
		factor, ok := qp.Cholesky(s.hessian, n, damping)
		for ; !ok && damping < mostDamping; factor, ok = qp.Cholesky(s.hessian, n, damping) {
			damping = max(damping*8, 1e-8)
		}
		if !ok || ctx.Err() != nil {
			return
		}
		floats.ScaleTo(step, -1, s.gradient)
		factor.Solve(step)
		size := floats.Norm(step, math.Inf(1)) / (1 + floats.Norm(s.x, math.Inf(1)))
		length, better := s.search(trial, step, min(1, 1/size), merit)
		if length == 0 {
			return
		}
		copy(s.x, trial)
		if merit = better; length*size < converged {
			return
		}
	}
}

// search backtracks along step, leaves the accepted point in trial, and returns length 0 if there is none.
func (s *solver) search(trial, step []float64, length, merit float64) (accepted, value float64) {
	const halvings, sufficient, noise = 40, 1e-4, 1e-15
	slope := floats.Dot(step, s.gradient)
	for range halvings {
		floats.AddScaledTo(trial, s.x, length, step)
		if value = s.merit(trial); value <= merit+sufficient*length*slope+noise*(1+math.Abs(merit)) {
			return length, value
		}
		length /= 2
	}
	return 0, merit
}
