package multiplier

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

var unity = sign.Member{Poly: algebra.Int(1), Sign: bytecode.Positive, Why: "it is constant"}

// finder looks for a polynomial of at least the wanted sign in a space.
type finder func(*sign.Cone, sign.Space, bytecode.Sign) (sign.Member, bool)

// with returns the multiplier of constraint j that has denominator d, if a field of the degree gives it.
func (s *system) with(j, degree int, d sign.Member) (bytecode.Multiplier, bool) {
	field, found := s.fields.solve(j, degree, d.Poly)
	if !found {
		return bytecode.Multiplier{}, false
	}
	m, ok := s.verified(j, s.complete(j, field, d.Poly))
	m.Sign, m.Why = d.Sign, d.Why
	return m, ok && m.D.Equal(d.Poly)
}

// space returns the denominators that all the given constraints have at a degree.
func (s *system) space(degree int, constraints ...int) sign.Space {
	space := sign.Space{Useless: func(d poly.Poly) bool {
		return !slices.ContainsFunc(constraints, func(j int) bool { return !s.fields.isTrivial(j, d) })
	}}
	var residues []func(poly.Poly) exact.Vector
	for _, j := range constraints {
		residues = append(residues, s.fields.residue(j, degree))
		space.Degree = max(space.Degree, degree+s.constraints[j].Degree()-1)
	}
	space.Residue = func(d poly.Poly) exact.Vector { return stack(residues, d) }
	return space
}

func stack(maps []func(poly.Poly) exact.Vector, p poly.Poly) exact.Vector {
	if len(maps) == 1 {
		return maps[0](p)
	}
	var entries []exact.Entry
	for i, image := range maps {
		for _, e := range image(p) {
			entries = append(entries, exact.Entry{Column: e.Column*len(maps) + i, Value: e.Value})
		}
	}
	return exact.Sum(entries)
}

// freeOfY returns the part of a space that is free of y. Such a d vanishes only
// where Z(x) itself degenerates, and tends to serve the other rows too.
func (s *system) freeOfY(space sign.Space) sign.Space {
	maps := []func(poly.Poly) exact.Vector{space.Residue, func(d poly.Poly) exact.Vector {
		return s.fields.monomials.Vector(d.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, s.roles.IsFollower) }))
	}}
	space.Residue = func(d poly.Poly) exact.Vector { return stack(maps, d) }
	return space
}

// cofactors returns the polynomials whose product with factor lies in a space.
func (s *system) cofactors(space sign.Space, factor poly.Poly) sign.Space {
	return sign.Space{
		Degree:  space.Degree - factor.Degree(),
		Residue: func(p poly.Poly) exact.Vector { return space.Residue(s.meter.Mul(factor, p)) },
		Useless: func(p poly.Poly) bool { return space.Useless(s.meter.Mul(factor, p)) },
	}
}

// signed returns the multiplier of least degree for constraint j whose d has the
// wanted sign. It builds on the denominators of the others where it can, as
// that keeps the equations of K low in degree.
func (s *system) signed(j, highest int, want bytecode.Sign, others []bytecode.Multiplier) (bytecode.Multiplier, bool) {
	for degree := 0; degree <= highest && !s.meter.Spent(); degree++ {
		if len(s.fields.basis(j, degree)) == 0 {
			continue
		}
		known := []sign.Member{unity}
		for _, m := range others {
			if m.Sign >= want && !slices.ContainsFunc(known, func(d sign.Member) bool { return d.Poly.Equal(m.D) }) {
				known = append(known, sign.Member{Poly: m.D, Sign: m.Sign, Why: m.Why})
			}
		}
		for _, d := range known {
			if m, found := s.with(j, degree, d); found && !s.fields.isTrivial(j, d.Poly) {
				return m, true
			}
		}
		if d, found := s.denominator(s.space(degree, j), want, known[1:]); found {
			return s.with(j, degree, d)
		}
	}
	return bytecode.Multiplier{}, false
}

// denominator returns a member of space with the wanted sign: one free of y, or
// else a multiple of a known one, or else any, or else one from the program (4.2).
func (s *system) denominator(space sign.Space, want bytecode.Sign, known []sign.Member) (sign.Member, bool) {
	if d, found := s.signs().Find(s.freeOfY(space), want); found {
		return d, true
	}
	for _, factor := range known {
		if factor.Poly.Degree() >= space.Degree {
			continue
		}
		cofactors := s.cofactors(space, factor.Poly)
		for _, within := range []sign.Space{s.freeOfY(cofactors), cofactors} {
			if c, found := s.signs().Find(within, want); found {
				why := "so is each factor (" + s.region.Format(factor.Poly) + ": " + factor.Why + "; " + s.region.Format(c.Poly) + ": " + c.Why + ")"
				return sign.Member{Poly: s.meter.Mul(factor.Poly, c.Poly), Sign: min(factor.Sign, c.Sign), Why: why}, true
			}
		}
	}
	d, found := s.signs().Find(space, want)
	if !found && s.squares {
		if d, found = s.signs().FindSquares(space, want); found {
			s.method = bySquares
		}
	}
	return d, found
}

// lowest returns the multiplier of least degree for constraint j, whatever the sign of its d.
func (s *system) lowest(j, highest int) (bytecode.Multiplier, bool) {
	for degree := 0; degree <= highest && !s.meter.Spent(); degree++ {
		if basis := s.fields.basis(j, degree); len(basis) > 0 {
			field := s.fields.field(slices.MinFunc(basis, func(a, b exact.Vector) int { return len(a) - len(b) }))
			_, d := s.meter.Divide(s.dot(field, s.gradients[j]), s.constraints[j])
			_, d = d.Primitive()
			m, found := s.with(j, degree, sign.Member{Poly: d, Why: unproved})
			return s.withSign(m), found
		}
	}
	return bytecode.Multiplier{}, false
}

// easiestFirst returns the constraints by the least degree at which they have a
// row, or false if one has none within the highest.
func (s *system) easiestFirst(highest int) (order []int, ok bool) {
	least := make([]int, len(s.constraints))
	for j := range s.constraints {
		for len(s.fields.basis(j, least[j])) == 0 {
			if least[j]++; least[j] > highest || s.meter.Spent() {
				return nil, false
			}
		}
		order = append(order, j)
	}
	slices.SortStableFunc(order, func(a, b int) int { return least[a] - least[b] })
	return order, true
}

// shared returns multipliers of at most the degree that all have one denominator.
func (s *system) shared(degree int, want bytecode.Sign, find finder) ([]bytecode.Multiplier, bool) {
	if all, found := s.allWith(degree, unity); found {
		return all, true
	}
	constraints := make([]int, len(s.constraints))
	for j := range constraints {
		constraints[j] = j
	}
	if d, found := find(s.signs(), s.space(degree, constraints...), want); found {
		return s.allWith(degree, d)
	}
	return nil, false
}

func (s *system) allWith(degree int, d sign.Member) (all []bytecode.Multiplier, found bool) {
	for j := range s.constraints {
		m, found := s.with(j, degree, d)
		if !found {
			return nil, false
		}
		all = append(all, m)
	}
	return all, true
}
