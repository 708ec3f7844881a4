package sdp

import (
	"math"

	"github.com/blv-lang/blv/runtime/sdp/internal/presolve"
)

const (
	// roundoff is the largest relative error of one floating-point operation.
	roundoff = 0x1p-53
	// roundingLevel is the residual, relative to the data and its own terms,
	// that is charged only up to Reach for an unknown with no range.
	roundingLevel = 1e-13
)

// certifier proves bounds from dual points, by weak duality on the problem as
// it was given. For any Z ⪰ 0, any multipliers λ and any τ ≥ 0, let
//
//	r_i = τ·Cost_i − F_i·Z + Σ_k λ_k·Value_ki,    r_0 = F_0·Z − Σ_k λ_k·Target_k.
//
// Then every feasible y has τ·Cost·y ≥ r_0 + Σ r_i·y_i ≥ r_0 − Σ |r_i|·Radius_i.
// Presolve only suggests λ and says where Z's entries are.
//
// Z is known to have a Cholesky factor in floating point. So a truly
// semidefinite matrix differs from it, in a block of size n, by at most (n+1)
// roundoffs of √(Z_ii·Z_jj) in each entry, and that is allowed for along with
// the rounding of the sums.
type certifier struct {
	*Problem
	reduction *presolve.Reduction
	entries   []placedEntry
	// slack is, for each residual, the bound on its error over the size of its terms.
	slack    []float64
	costSize float64

	// Residuals come in the order of y, with r_0 last.
	residual, terms, spare []float64
	lambda, weights        []float64
}

// placedEntry is an entry's share of a residual: value·Z[at].
type placedEntry struct {
	residual, at     int32
	rowDiag, colDiag int32 // where Z_ii and Z_jj are
	value            float64
}

func newCertifier(p *Problem, reduction *presolve.Reduction) *certifier {
	n := len(p.Cost) + 1
	c := &certifier{
		Problem: p, reduction: reduction, slack: make([]float64, n),
		residual: make([]float64, n), terms: make([]float64, n), spare: make([]float64, n),
		lambda: make([]float64, len(p.Equalities)), weights: make([]float64, len(p.Equalities)),
	}
	entries, largest := 0, 0
	for _, b := range p.Blocks {
		entries += len(b.Entries)
	}
	c.entries = make([]placedEntry, 0, entries)
	for i, b := range p.Blocks {
		c.place(b.Entries, reduction.Places[i])
	}
	for _, b := range reduction.Blocks {
		largest = max(largest, b.Size)
	}
	for _, e := range p.Equalities {
		c.slack[n-1]++
		for _, i := range e.Index {
			c.slack[i]++
		}
	}
	const otherOperations = 4 // the cost's term, the products, and the final sums
	for i, summands := range c.slack {
		c.slack[i] = (summands + float64(largest+otherOperations)) * roundoff
	}
	for _, cost := range p.Cost {
		c.costSize = max(c.costSize, math.Abs(cost))
	}
	return c
}

func (c *certifier) place(entries []Entry, place presolve.Place) {
	for _, e := range entries {
		at := place.Position(e.Row, e.Col)
		if at < 0 {
			continue
		}
		residual, value := e.term(int32(len(c.Cost)))
		if e.Row != e.Col {
			value *= 2
		}
		c.slack[residual]++
		c.entries = append(c.entries, placedEntry{
			residual, int32(at), int32(place.Position(e.Row, e.Row)), int32(place.Position(e.Col, e.Col)), -value,
		})
	}
}

// bound returns the lower bound on the objective that z/tau proves.
func (c *certifier) bound(z []float64, tau float64) float64 {
	bound := c.evaluate(z, tau) / tau
	if !finite(bound) {
		return math.Inf(-1)
	}
	return bound - 2*roundoff*math.Abs(bound)
}

// refutes reports whether the ray z proves the problem infeasible.
func (c *certifier) refutes(z []float64) bool { return positive(c.evaluate(z, 0)) }

// refutesEqualities reports whether the multipliers prove the equalities inconsistent.
func (c *certifier) refutesEqualities(lambda []float64) bool {
	clear(c.residual)
	clear(c.terms)
	c.addEqualities(lambda)
	return positive(c.worstCase(0))
}

func positive(x float64) bool { return x > 0 && finite(x) }

// evaluate returns a lower bound on tau·Cost·y.
func (c *certifier) evaluate(z []float64, tau float64) float64 {
	residual, terms := c.residual, c.terms
	residual[len(c.Cost)], terms[len(c.Cost)] = 0, 0
	for i, cost := range c.Cost {
		residual[i], terms[i] = tau*cost, math.Abs(tau*cost)
	}
	for _, e := range c.entries {
		residual[e.residual] += e.value * z[e.at]
		terms[e.residual] += math.Abs(e.value) * math.Sqrt(z[e.rowDiag]*z[e.colDiag])
	}
	copy(c.spare, residual)
	c.reduction.Space.Multipliers(c.lambda, c.spare, c.weights)
	c.addEqualities(c.lambda)
	return c.worstCase(tau)
}

func (c *certifier) addEqualities(lambda []float64) {
	add := func(i int, term float64) {
		c.residual[i] += term
		c.terms[i] += math.Abs(term)
	}
	for k, multiplier := range lambda {
		if multiplier == 0 {
			continue
		}
		e := &c.Equalities[k]
		for n, i := range e.Index {
			add(i, multiplier*e.Value[n])
		}
		add(len(c.Cost), -multiplier*e.Target)
	}
}

// worstCase returns r_0 less all that the other residuals and rounding can amount to.
func (c *certifier) worstCase(tau float64) float64 {
	last := len(c.Cost)
	data := tau * c.costSize
	if tau == 0 {
		data = math.Abs(c.residual[last])
	}
	charge := c.slack[last] * c.terms[last]
	for i, radius := range c.Radius {
		residual, rounding := math.Abs(c.residual[i]), c.slack[i]*c.terms[i]
		if ranged(radius) {
			charge += (residual + rounding) * radius
			continue
		}
		reach := 1.0
		if c.Reach != nil {
			reach = min(c.Reach[i], radius)
		}
		if worst := residual + rounding; worst != 0 {
			charge += worst * reach
		}
		if excess := residual - roundingLevel*(data+c.terms[i]); excess > 0 {
			charge += excess * radius
		}
	}
	return c.residual[last] - charge*(1+float64(2*last+2)*roundoff)
}
