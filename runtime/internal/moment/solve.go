package moment

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Solution is a solved relaxation.
type Solution struct {
	// Bound is safe: no feasible point is below it. Estimate is the relaxation's value as the solver sees it.
	Bound, Estimate float64
	// Witness is the sum of squares behind Bound, if the settings ask for it. Finished says that the solver reached its tolerance.
	Witness  *sdp.Witness
	Finished bool

	relaxation *Relaxation
	moments    []float64
}

// Minimize bounds a polynomial from below, stopping early once the bound reaches
// cutoff. The polynomial must respect the problem's symmetry, as its objective
// and the squares of its variables do; see Respects.
func (r *Relaxation) Minimize(ctx context.Context, p scaled.Poly, cutoff float64, settings sdp.Settings) Solution {
	constant, objective := p.SplitConstant()
	s := Solution{Bound: math.Inf(-1), Estimate: math.Inf(-1), relaxation: r, moments: make([]float64, len(r.Moments))}
	problem, covered := r.SDP(objective)
	if !covered || !r.Respects(p) || len(r.Moments) == 0 {
		return s
	}
	if cutoff -= constant; !math.IsInf(cutoff, 1) {
		settings.Cutoff = &cutoff
	}
	result, err := sdp.Solve(ctx, problem, settings)
	if err != nil || math.IsNaN(result.Bound) {
		return s
	}
	s.Bound, s.Estimate = constant+r.trusted(result, cutoff), constant+result.Objective
	s.Witness, s.Finished = result.Witness, result.Status == sdp.Optimal
	if result.Status == sdp.DualInfeasible {
		s.Estimate = math.Inf(-1)
	}
	if result.Status == sdp.PrimalInfeasible {
		s.Estimate = math.Inf(1)
	}
	if len(result.Y) == len(s.moments) && !slices.ContainsFunc(result.Y, func(y float64) bool { return !(math.Abs(y) < 1e100) }) {
		s.moments = result.Y
	}
	return s
}

// Respects reports whether the changes of sign that the relaxation exploits leave p as it is.
func (r *Relaxation) Respects(p scaled.Poly) bool {
	return !slices.ContainsFunc(p, func(t scaled.Term) bool { return r.symmetry.class(t.Monomial) != 0 })
}

// moment returns the pseudo-expectation of m, and whether the relaxation has it.
func (s Solution) moment(m poly.Monomial) (float64, bool) {
	if m.Degree() == 0 {
		return 1, true
	}
	unknown, known := s.relaxation.index[m]
	if !known || unknown < 0 {
		return 0, known
	}
	return s.moments[unknown], true
}

// Mean returns the first moments.
func (s Solution) Mean() []float64 {
	mean := make([]float64, len(s.relaxation.problem.Box))
	for v := range mean {
		mean[v], _ = s.moment(poly.Power(v, 1))
	}
	return mean
}

// Blame says how much each variable contributes to the relaxation's gap: the
// distance between its terms' moments and their values at the mean, over the
// objective and the constraints that the mean violates.
func (s Solution) Blame() []float64 {
	mean := s.Mean()
	blame := make([]float64, len(mean))
	add := func(p scaled.Poly) {
		for _, t := range p {
			moment, known := s.moment(t.Monomial)
			if !known {
				continue
			}
			for v := range t.Monomial.Factors() {
				square, _ := s.moment(poly.Power(v, 2))
				blame[v] += math.Abs(t.Coefficient*moment-t.At(mean)) * math.Sqrt(max(0, square-mean[v]*mean[v]))
			}
		}
	}
	add(s.relaxation.problem.Objective)
	for _, g := range s.relaxation.generators {
		if g.Use == scaled.Required && g.Violation(mean) > 0 {
			add(g.Poly)
		}
	}
	return blame
}
