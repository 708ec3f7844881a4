// Package relax bounds a polynomial on a piece: by a linear program, by an exact
// linear or convex quadratic program, or by a moment relaxation. Each solves in
// its own way, and hands the dual solution to package infer for a fact.
package relax

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Moment is a moment relaxation of a view.
type Moment struct {
	*moment.Relaxation
	View     *piece.View
	Settings sdp.Settings
	// Solves counts the SDPs so far.
	Solves int
}

// Solved is a relaxation solved for one target.
type Solved struct {
	moment.Solution
	of     *Moment
	target *infer.Shape
	// The target is offset + scale times what was minimized.
	offset, scale float64
}

// NewMoment builds a plan that was made for the view's problem.
func NewMoment(ctx context.Context, view *piece.View, plan *moment.Plan) *Moment {
	return &Moment{Relaxation: plan.Build(ctx), View: view, Settings: sdp.Settings{Threads: 1, Witness: true}}
}

// Minimize bounds a polynomial of the free variables from below, and stops early once the bound passes enough.
func (m *Moment) Minimize(ctx context.Context, target *infer.Shape, enough float64) Solved {
	const margin = 1e-9 // for the rounding of the proof
	s := Solved{of: m, target: target}
	var p scaled.Poly
	s.offset, p = m.View.Kept(m.View.Scaled(target)).SplitConstant()
	p, s.scale = p.Normalised()
	m.Solves++
	s.Solution = m.Relaxation.Minimize(ctx, p, (enough-s.offset)/s.scale+margin, m.Settings)
	return s
}

// Value returns the target's least value on the relaxation, as the solver sees it.
func (s Solved) Value() float64 { return s.offset + s.scale*s.Estimate }

// Promise returns the bound that Proof is likely to give.
func (s Solved) Promise() float64 { return s.offset + s.scale*s.Bound }

// Proof returns target - b ≥ 0, or a contradiction, or nil.
func (s Solved) Proof() *infer.Fact {
	if s.Witness == nil {
		return nil
	}
	view := s.of.View
	target, scale := s.target, s.scale
	if s.Witness.Ray {
		target, scale = infer.NewShape(poly.Poly{}), 1
	}
	if !view.IsRanged() {
		return s.of.proveUnranged(target, s.Witness, scale)
	}
	return view.Frame.Rounded(target, view.System.Box, s.of.terms(s.Witness, scale, negligible)...)
}

// negligible is the size of a multiplier that is left to the residual.
const negligible = 1e-12

// terms turns a witness into products of the view's rows, times scale.
func (m *Moment) terms(w *sdp.Witness, scale, least float64) (terms []infer.Term) {
	for i, block := range m.Module {
		facts, norm := m.factsOf(block.Factors)
		if term, matters := squares(m.View, block.Basis, w.Blocks[i], least); matters && isFinite(scale/norm) {
			if term.Facts = facts; term.Gram == nil {
				term.Weight = weightOf(w.Blocks[i][0], scale/norm)
			} else {
				term.Weight = term.Weight.Mul(poly.FromFloat(scale / norm))
			}
			if terms = append(terms, term); len(facts) == 3 {
				term.Facts, norm = m.factsOf(moment.Product(block.Factors).Opposite())
				term.Weight = weightOf(w.Blocks[i][0], scale/norm)
				terms = append(terms, term)
			}
		}
	}
	multipliers := w.Multipliers
	for _, rows := range m.Ideal {
		var times []poly.Term
		for k, monomial := range rows.Basis {
			if c := multipliers[k] * scale / m.View.Norms[rows.Source]; math.Abs(multipliers[k]) > least && isFinite(c) {
				times = append(times, poly.Term{Coefficient: weightOf(multipliers[k], scale/m.View.Norms[rows.Source]), Monomial: m.View.Unscaled(monomial)})
			}
		}
		if multipliers = multipliers[len(rows.Basis):]; len(times) > 0 {
			terms = append(terms, infer.Multiple(poly.FromTerms(times), m.View.Rows[rows.Source].Fact))
		}
	}
	return terms
}

// weightOf returns multiplier·scale to the digits that matter, which mostly fit a machine word.
func weightOf(multiplier, scale float64) poly.Rat {
	const bits = 44
	_, exponent := math.Frexp(scale)
	weight := math.Ldexp(math.Round(math.Ldexp(multiplier*scale, bits-exponent)), exponent-bits)
	if !isFinite(weight) {
		return poly.Rat{}
	}
	return poly.FromFloat(weight)
}

func isFinite(v float64) bool { return v-v == 0 }

// factsOf returns the facts of a generator, whose product is norm times its polynomial.
func (m *Moment) factsOf(factors []moment.Factor) (facts []*infer.Fact, norm float64) {
	norm = 1
	for _, f := range factors {
		if f.Constraint >= 0 {
			facts, norm = append(facts, m.View.Rows[f.Constraint].Fact), norm*m.View.Norms[f.Constraint]
			continue
		}
		ends := m.View.System.Box[m.View.Variables[f.Variable]]
		end := ends.Lo
		if f.Upper {
			end = ends.Hi
		}
		facts, norm = append(facts, end), norm*m.View.Axes[f.Variable].Radius*math.Abs(end.Poly().Terms()[0].Coefficient.Float())
	}
	return facts, norm
}

// squares factors a semidefinite matrix into rows of whole numbers. It overwrites the matrix.
func squares(view *piece.View, basis []poly.Monomial, z []float64, least float64) (term infer.Term, matters bool) {
	const bits, lostToRounding = 42, 1e-15
	n, largest := len(basis), 0.0
	for i := range n {
		largest = max(largest, z[i*n+i])
	}
	if !(largest > least) || !isFinite(largest) {
		return term, false
	}
	if n == 1 && basis[0].Degree() == 0 {
		return infer.Scaled(weightOf(largest, 1)), true
	}
	_, exponent := math.Frexp(math.Sqrt(largest))
	unit, gram := math.Ldexp(1, exponent-bits), &infer.Gram{}
	for i, monomial := range basis {
		gram.Basis = append(gram.Basis, view.Unscaled(monomial))
		pivot := z[i*n+i]
		if !(pivot > lostToRounding*largest) {
			continue
		}
		row, root := make([]int64, n-i), math.Sqrt(pivot)
		for j := i; j < n; j++ {
			row[j-i] = int64(math.Round(min(max(z[i*n+j]/root/unit, -1<<(bits+1)), 1<<(bits+1))))
			if share := z[i*n+j] / pivot; j > i && share != 0 {
				for k := j; k < n; k++ {
					z[j*n+k] -= share * z[i*n+k]
				}
			}
		}
		gram.Rows = append(gram.Rows, row)
	}
	return infer.Term{Weight: poly.FromFloat(unit * unit), Gram: gram}, true
}
