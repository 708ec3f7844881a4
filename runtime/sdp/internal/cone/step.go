package cone

import "github.com/blv-lang/blv/runtime/internal/dense"

const (
	// leastStep is the step below which the search gives up and returns zero.
	leastStep = 1e-6
	// The search stops when it knows the step to within a share of its
	// distance from 1, which is what decides the progress of an iteration, or
	// to within finestStep.
	stepShare  = 0.1
	finestStep = 0.004
)

// Reach returns a step, at most limit and close to the longest, for which
// x + step·d is in the cone.
//
// It searches by Cholesky trials. Most blocks pass at once the step that an
// earlier one set, and a few trials cost less than an eigenvalue.
func (c *Cone) Reach(x, d []float64, limit float64) float64 {
	for i, v := range d[:c.linear] {
		if x[i]+limit*v < 0 {
			limit = -x[i] / v
		}
	}
	c.x, c.d = x, d
	return c.each((*group).reach, limit)
}

func (g *group) reach(b *block, team *dense.Team) {
	inside := func(step float64) bool {
		trial := b.in(g.a)
		dense.Sum(trial.Data, 1, b.of(g.x).Data, step, b.of(g.d).Data)
		return team.Cholesky(trial)
	}
	low, high := g.step, g.step
	for cut := 0.85; !inside(low); cut *= cut {
		if low, high = low*cut, low; low < leastStep {
			g.step = 0
			return
		}
	}
	for high-low > low*max(finestStep, stepShare*(1-low)) {
		if middle := (low + high) / 2; inside(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	g.step = low
}
