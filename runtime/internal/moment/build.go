package moment

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Relaxation is a plan, built.
type Relaxation struct {
	*Plan
	// Moments has the monomial of each of the SDP's unknowns.
	Moments []poly.Monomial
	// Module has an entry for each block of the SDP, and Ideal for each generator's rows.
	Module, Ideal []Truncated

	sdp   sdp.Problem
	index map[poly.Monomial]int // into Moments; -1 where a symmetry makes the moment zero
	// isComplete says that every product of two linear inequalities is a row.
	isComplete bool
	// sure is the size of each variable up to which certificates are exact.
	sure []float64
}

// Truncated is a generator with the monomials that it is taken against.
type Truncated struct {
	Poly scaled.Poly
	// Source is the index of the problem's constraint, or -1 for a generator that has a Name instead.
	Source int
	Name   string
	Basis  []poly.Monomial
	// Factors make Poly as those of a Product do. The article's ball has none.
	Factors []Factor
}

// Factor is a constraint of the problem or, where that is -1, the distance of a variable from one end of its range.
type Factor struct {
	Constraint, Variable int
	Upper                bool
}

// Build assembles the SDP. If ctx ends first, some generators are left out.
func (plan *Plan) Build(ctx context.Context) *Relaxation {
	r := &Relaxation{Plan: plan, index: map[poly.Monomial]int{}}
	bases := r.bases()
	for _, basis := range bases {
		r.declare(basis)
		r.localize(generator{Constraint: scaled.Constraint{Poly: scaled.Poly{{Coefficient: 1}}}, source: -1, name: "moment"}, basis)
	}
	r.measureReach()
	for _, g := range plan.generators {
		if ctx.Err() != nil {
			return r
		}
		home := -1
		for i, clique := range plan.cliques {
			if contains(clique, g.variables) && (home < 0 || len(clique) > len(plan.cliques[home])) {
				home = i
			}
		}
		switch {
		case home < 0 && g.Equality:
			r.vanish(g, []poly.Monomial{{}})
		case home < 0:
			r.localize(g, r.fitting(g, []poly.Monomial{{}}))
		case g.Equality && plan.Shape == Lean:
			r.vanish(g, append([]poly.Monomial{{}}, r.Moments...))
		case g.Equality:
			r.vanish(g, Monomials(plan.cliques[home], 2*plan.Order-g.degree))
		default:
			r.localize(g, r.fitting(g, bases[home]))
		}
	}
	if plan.Shape != Article {
		r.addProducts()
	}
	return r
}

func (r *Relaxation) bases() [][]poly.Monomial {
	terms := slices.Clone(r.problem.Objective)
	for _, g := range r.generators {
		if g.Use == scaled.Required {
			terms = append(terms, g.Poly...)
		}
	}
	slices.SortStableFunc(terms, func(a, b scaled.Term) int { return b.Monomial.Degree() - a.Monomial.Degree() })
	bases := make([][]poly.Monomial, len(r.cliques))
	for i, clique := range r.cliques {
		if r.Shape == Lean {
			bases[i] = leanBasis(clique, terms)
		} else {
			bases[i] = Monomials(clique, r.Order)
		}
	}
	return bases
}

// declare makes an unknown of each product of two members of the basis.
func (r *Relaxation) declare(basis []poly.Monomial) {
	for i, a := range basis {
		for _, b := range basis[i:] {
			m := a.Mul(b)
			if _, known := r.index[m]; known || m.Degree() == 0 {
				continue
			}
			if r.symmetry.class(m) != 0 {
				r.index[m] = -1
				continue
			}
			r.index[m], r.Moments = len(r.Moments), append(r.Moments, m)
		}
	}
}

// covers reports whether every term of m·p has a moment.
func (r *Relaxation) covers(m poly.Monomial, p scaled.Poly) bool {
	for _, t := range p {
		product := m.Mul(t.Monomial)
		if _, known := r.index[product]; !known && product.Degree() > 0 {
			return false
		}
	}
	return true
}

// fitting returns the part of a basis on which g's localizing block has all its moments.
func (r *Relaxation) fitting(g generator, basis []poly.Monomial) []poly.Monomial {
	var fit []poly.Monomial
	for _, b := range basis {
		if 2*b.Degree()+g.degree > 2*r.Order {
			break
		}
		fit = append(fit, b)
		if (r.Shape == Lean || len(basis) == 1) && slices.ContainsFunc(fit, func(a poly.Monomial) bool { return !r.covers(a.Mul(b), g.Poly) }) {
			fit = fit[:len(fit)-1]
		}
	}
	return fit
}

// linearForm calls add with the unknown and coefficient of each term of m·p, and returns the constant.
func (r *Relaxation) linearForm(m poly.Monomial, p scaled.Poly, add func(unknown int, coefficient float64)) (constant float64) {
	for _, t := range p {
		if product := m.Mul(t.Monomial); product.Degree() == 0 {
			constant += t.Coefficient
		} else if unknown := r.index[product]; unknown >= 0 {
			add(unknown, t.Coefficient)
		}
	}
	return constant
}

// localize adds the localizing block of g ≥ 0 on a basis.
func (r *Relaxation) localize(g generator, basis []poly.Monomial) {
	for _, part := range r.symmetry.split(basis) {
		block := sdp.Block{Size: len(part), Diagonal: len(part) == 1}
		block.Entries = make([]sdp.Entry, 0, len(g.Poly)*len(part)*(len(part)+1)/2)
		for row, a := range part {
			for col := row; col < len(part); col++ {
				constant := r.linearForm(a.Mul(part[col]), g.Poly, func(unknown int, coefficient float64) {
					block.Entries = append(block.Entries, sdp.Entry{Matrix: unknown + 1, Row: row, Col: col, Value: coefficient})
				})
				if constant != 0 {
					block.Entries = append(block.Entries, sdp.Entry{Row: row, Col: col, Value: -constant})
				}
			}
		}
		r.sdp.Blocks = append(r.sdp.Blocks, block)
		r.Module = append(r.Module, Truncated{g.Poly, g.source, g.name, part, g.factors})
	}
}

// vanish adds the rows of g = 0 times each monomial that fits.
func (r *Relaxation) vanish(g generator, multipliers []poly.Monomial) {
	used := Truncated{Poly: g.Poly, Source: g.source}
	for _, m := range multipliers {
		if m.Degree()+g.degree > 2*r.Order || !r.covers(m, g.Poly) {
			continue
		}
		var row sdp.Equality
		row.Target = -r.linearForm(m, g.Poly, func(unknown int, coefficient float64) {
			row.Index, row.Value = append(row.Index, unknown), append(row.Value, coefficient)
		})
		if len(row.Index) > 0 || row.Target != 0 {
			r.sdp.Equalities, used.Basis = append(r.sdp.Equalities, row), append(used.Basis, m)
		}
	}
	r.Ideal = append(r.Ideal, used)
}

// SDP returns the program that minimizes the objective, which has no constant
// term, and whether the relaxation has all its moments.
func (r *Relaxation) SDP(objective scaled.Poly) (*sdp.Problem, bool) {
	if !r.covers(poly.Monomial{}, objective) {
		return nil, false
	}
	problem := r.sdp
	problem.Cost = make([]float64, len(r.Moments))
	r.linearForm(poly.Monomial{}, objective, func(unknown int, coefficient float64) { problem.Cost[unknown] += coefficient })
	return &problem, true
}
