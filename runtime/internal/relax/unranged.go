package relax

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/sdp"
)

// proveUnranged makes a proof where no box can take the residual. The moment
// blocks give up a little of their diagonal, and each term of the exact residual
// that has a variable with no range becomes a square that this pays for. That
// works if the sum of squares has room to spare on the monomials that it uses.
func (m *Moment) proveUnranged(target *infer.Shape, w *sdp.Witness, scale float64) *infer.Fact {
	const mostEntries = 4000 // beyond which exact expansion takes too long
	entries := 0
	for _, block := range w.Blocks {
		entries += len(block)
	}
	if entries > mostEntries {
		return nil
	}
	view := m.View
	for _, least := range []float64{1e-6, 1e-9} {
		trimmed, diagonal := m.trim(w, least)
		terms := m.terms(trimmed, scale, least)
		absorbing := m.absorb(view.Frame.Residual(target, terms), diagonal)
		if f := view.Frame.Exact(target, view.System.Box, slices.Concat(terms, absorbing)...); f != nil {
			return f
		}
	}
	return nil
}

// spared is a monomial whose square the residual has to spare, with the amount.
type spared struct {
	monomial poly.Monomial
	amount   float64
}

// trim zeroes the rows of a witness that are under least, and takes what the moment blocks can spare off their diagonals.
func (m *Moment) trim(w *sdp.Witness, least float64) (*sdp.Witness, []spared) {
	trimmed := &sdp.Witness{Multipliers: w.Multipliers}
	var diagonal []spared
	for b, block := range m.Module {
		z, n := slices.Clone(w.Blocks[b]), len(block.Basis)
		var kept []int
		for i := range n {
			if z[i*n+i] > least || (block.Basis[i].Degree() == 0 && len(block.Factors) == 0) {
				kept = append(kept, i)
				continue
			}
			for j := range n {
				z[i*n+j], z[j*n+i] = 0, 0
			}
		}
		if trimmed.Blocks = append(trimmed.Blocks, z); len(block.Factors) > 0 {
			continue
		}
		// Some of the bound is given up for room, as an optimal matrix is singular.
		const concession = 1e-9
		if block.Basis[0].Degree() == 0 {
			z[0] *= 1 + concession
		}
		share := spareShare(z, n, kept)
		for _, i := range kept {
			diagonal = append(diagonal, spared{m.View.Unscaled(block.Basis[i]), z[i*n+i]})
			z[i*n+i] *= 1 - share
		}
	}
	return trimmed, diagonal
}

// spareShare returns about the largest share of its diagonal without which a submatrix stays definite.
func spareShare(z []float64, n int, kept []int) float64 {
	correlation := make([]float64, 0, len(kept)*len(kept))
	for _, i := range kept {
		for _, j := range kept {
			correlation = append(correlation, z[i*n+j]/math.Sqrt(z[i*n+i]*z[j*n+j]))
		}
	}
	for share := 0.25; share > 1e-14; share /= 4 {
		if _, definite := qp.Cholesky(correlation, len(kept), -share); definite {
			return share * 0.9
		}
	}
	return 0
}

// absorb returns squares that cancel each term of the residual which has no lower bound by itself.
func (m *Moment) absorb(residual poly.Poly, diagonal []spared) (terms []infer.Term) {
	box := m.View.System.Box
	isUnranged := func(v int) bool { return !box.Interval(v).Bounded() }
	amounts := make(map[poly.Monomial]float64, len(diagonal))
	for _, d := range diagonal {
		amounts[d.monomial] = max(amounts[d.monomial], d.amount)
	}
	for _, t := range residual.Terms() {
		if !exact.Mentions(t.Monomial, isUnranged) || m.isNonnegative(t) {
			continue
		}
		var left, right poly.Monomial
		best := 0.0
		for _, d := range diagonal {
			if other, divides := t.Monomial.Quo(d.monomial); divides && other != d.monomial && d.amount*amounts[other] > best {
				left, right, best = d.monomial, other, d.amount*amounts[other]
			}
		}
		if best == 0 {
			continue // a term of higher degree may yet outweigh it
		}
		_, exponent := math.Frexp(math.Sqrt(amounts[left] / amounts[right]))
		balance := poly.FromFloat(math.Ldexp(1, exponent))
		base := poly.FromTerms([]poly.Term{{Coefficient: balance, Monomial: left}, {Coefficient: poly.Int(int64(t.Coefficient.Sign())), Monomial: right}})
		terms = append(terms, derive.Squared(t.Coefficient.Abs().Quo(balance.Add(balance)), base))
	}
	return terms
}

// isNonnegative reports whether a term in the frame's coordinates is, by the signs of its variables.
func (m *Moment) isNonnegative(t poly.Term) bool {
	sign := t.Coefficient.Sign()
	for v, e := range t.Monomial.Factors() {
		switch r := m.View.Frame.Axis(v).Coordinates(m.View.System.Box.Interval(v)); {
		case e%2 == 0 || r.Lo >= 0:
		case r.Hi <= 0:
			sign = -sign
		default:
			return false
		}
	}
	return sign > 0
}
