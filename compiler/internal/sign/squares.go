package sign

import (
	"math"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const (
	// mostEntries bounds the unknowns of a certificate, so that its SDPs take milliseconds.
	mostEntries = 400
	// negligible is the diagonal entry, of Gram matrices whose traces add up to 1,
	// below which the entry is taken to be forced to zero.
	negligible = 1e-6
	// towardsBest is how far to go from the centre of the certificates towards the
	// one with the greatest γ. That one is singular, and rounding would spoil it.
	towardsBest = 0.8
	// mostDigits is the finest rounding that an SDP's accuracy supports.
	mostDigits = 7
)

// block is the term σ·weight of a certificate, where σ = basisᵀ·Q·basis with Q
// positive semidefinite. For an equality, σ is any combination of the basis.
type block struct {
	weight poly.Poly
	basis  []poly.Poly
	free   bool
}

// entry is one unknown of a certificate, with the polynomial that it multiplies.
type entry struct {
	block, row, column int
	poly               poly.Poly
}

// gamma is the index of the first block and of its only entry: the constant γ.
const gamma = 0

// FindSquares is Find over the quadratic module, by the article's program (4.2):
// it maximizes γ such that d is in the space and d - γ = Σ σ·constraint. The
// traces of the σ add up to 1, in place of d = 1 at a point that must first be found.
func (c *Cone) FindSquares(s Space, want bytecode.Sign) (Member, bool) {
	blocks := c.blocks(s)
	for len(blocks) > 0 && (want != bytecode.Positive || len(blocks[gamma].basis) > 0) {
		p := c.newProgram(blocks, s)
		centre, solved := p.solve(false)
		if !solved {
			break
		}
		if smaller, reduced := p.face(centre); reduced {
			blocks = smaller
			continue
		}
		if len(blocks[gamma].basis) > 0 {
			if best, solved := p.solve(true); solved {
				for i := range centre {
					centre[i] += towardsBest * (best[i] - centre[i])
				}
			}
		}
		return c.round(p, centre, s, want)
	}
	return Member{}, false
}

// blocks returns the shape of a certificate of the space's degree, or none if that is large.
func (c *Cone) blocks(s Space) []block {
	degree := s.Degree + s.Degree%2
	unit := []poly.Poly{algebra.Int(1)}
	blocks := []block{{weight: unit[0], basis: unit}}
	entries := 0.0
	add := func(weight poly.Poly, free bool) {
		room := degree - weight.Degree()
		if room < 0 || weight.Degree() > 0 && s.Useless(weight) {
			return
		}
		size := algebra.Count(len(c.variables), room)
		if !free {
			room /= 2
			size = algebra.Count(len(c.variables), room)
			size *= (size + 1) / 2
		}
		if entries += size; entries <= mostEntries {
			blocks = append(blocks, block{c.scaled(weight), c.basis(room), free})
		}
	}
	add(unit[0], false)
	for _, a := range c.atoms {
		if a.kind != square && (a.kind != equality || a.poly.Terms()[0].Coefficient.Sign() > 0) {
			add(a.poly, a.kind == equality)
		}
	}
	if entries > mostEntries {
		return nil
	}
	return blocks
}

func (c *Cone) basis(degree int) (basis []poly.Poly) {
	for k := range degree + 1 {
		for _, m := range algebra.Monomials(c.meter, c.variables, k) {
			basis = append(basis, c.scaled(algebra.Monomial(m)))
		}
	}
	return basis
}

// scaled returns p over the power of ten nearest to its size on the region, so
// that the SDP does not depend on the author's units.
func (c *Cone) scaled(p poly.Poly) poly.Poly {
	const widestExponent = 100
	size := 0.0
	for _, t := range p.Terms() {
		term := t.Coefficient.Abs().Float()
		for v, e := range t.Monomial.Factors() {
			if lo, hi := c.region.box.Bounds(v); lo != nil && hi != nil {
				term *= math.Pow(max(lo.Abs().Float(), hi.Abs().Float()), float64(e))
			}
		}
		size = max(size, term)
	}
	exponent := math.Round(math.Log10(size))
	if !(math.Abs(exponent) <= widestExponent) {
		return p
	}
	power := poly.Int(10).Pow(int(math.Abs(exponent)))
	if exponent > 0 {
		power = power.Inv()
	}
	return p.Scale(power)
}

// round makes a solution rational, as short as leaves every Gram matrix positive
// semidefinite. It rounds the free unknowns only, so the sum stays in the space.
func (c *Cone) round(p *program, solution []float64, s Space, want bytecode.Sign) (Member, bool) {
	for digits := 1; digits <= mostDigits; digits++ {
		var values exact.Vector
		for i, y := range solution {
			if n := int64(math.Round(y * math.Pow10(digits))); n != 0 {
				values = values.AddScaled(c.meter, poly.Int(n), p.kernel[i])
			}
		}
		sign := bytecode.Nonnegative
		if len(p.blocks[gamma].basis) > 0 && values.At(gamma).Sign() > 0 {
			sign = bytecode.Positive
		}
		if sign < want || !p.isCertificate(values) {
			continue
		}
		terms := make([]poly.Poly, len(values))
		for i, v := range values {
			terms[i] = p.entries[v.Column].poly.Scale(v.Value)
		}
		if d := poly.Sum(terms...); !d.IsZero() && !s.Useless(d) && !c.meter.Spent() {
			why := "it has a sum-of-squares certificate of degree " + strconv.Itoa(s.Degree+s.Degree%2) + ", checked exactly"
			return Member{c.scaled(d), sign, why}, true
		}
	}
	return Member{}, false
}

// isCertificate checks exactly that each Gram matrix is positive semidefinite.
func (p *program) isCertificate(values exact.Vector) bool {
	forms := make([][]poly.Term, len(p.blocks))
	for _, v := range values {
		e := p.entries[v.Column]
		if e.row != e.column {
			v.Value = v.Value.Add(v.Value)
		}
		if !p.blocks[e.block].free {
			term := poly.Term{Coefficient: v.Value, Monomial: poly.Power(e.row, 1).Mul(poly.Power(e.column, 1))}
			forms[e.block] = append(forms[e.block], term)
		}
	}
	return !slices.ContainsFunc(forms, func(form []poly.Term) bool {
		squares, rest := algebra.CompleteSquares(p.meter, poly.FromTerms(form), algebra.IsUnknown)
		return !rest.IsZero() || slices.ContainsFunc(squares, func(s algebra.Square) bool { return s.Weight.Sign() < 0 })
	})
}
