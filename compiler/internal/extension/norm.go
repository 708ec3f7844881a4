package extension

import (
	"maps"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/linear"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// sphere is a constraint that compares norm(y - centre) with size·radius^degree.
type sphere struct {
	index           int
	inner, equality bool      // inner keeps y outside
	norm            poly.Poly // monic, and homogeneous in y of an even degree
	degree          int
	centre          map[int]poly.Poly
	// size does not move, and is constant if radius moves. Unless the sphere is
	// exact, the bound has no such form, and radius is 1.
	size, radius poly.Poly
	exact        bool
}

// followNorms makes q move with each ball or annulus, as far as they share no variable.
func (t *template) followNorms() {
	var spheres []sphere
	for _, j := range t.group.Constraints {
		if t.meter.Spent() {
			return
		}
		if s, ok := t.sphereOf(j); ok {
			spheres = append(spheres, s)
		}
	}
	claimed := map[int]bool{}
	for i, s := range spheres {
		variables := algebra.VariablesOf(s.norm, t.roles.IsFollower)
		if !t.meter.Spend(len(spheres)) || slices.ContainsFunc(variables, func(y int) bool { return claimed[y] }) {
			continue
		}
		shell := []sphere{s}
		if k := slices.IndexFunc(spheres[i:], s.isOtherSide); k >= 0 {
			shell = append(shell, spheres[i+k])
		}
		if !slices.ContainsFunc(shell, t.sphereMoves) {
			continue
		}
		if shell[len(shell)-1].inner {
			slices.Reverse(shell)
		}
		t.followShell(variables, shell)
		for _, y := range variables {
			claimed[y] = true
		}
	}
}

func (t *template) sphereMoves(s sphere) bool {
	return t.moves(s.radius) || slices.ContainsFunc(slices.Collect(maps.Values(s.centre)), t.moves)
}

func (s sphere) isOtherSide(o sphere) bool {
	return s.inner != o.inner && !s.equality && !o.equality && s.norm.Equal(o.norm) && maps.EqualFunc(s.centre, o.centre, poly.Poly.Equal)
}

func (t *template) sphereOf(j int) (sphere, bool) {
	g := t.constraints[j].Poly
	s := sphere{index: j, equality: t.constraints[j].Equality, degree: t.roles.Degree(g)}
	if s.degree == 0 || s.degree%2 == 1 {
		return s, false
	}
	lead := t.homogeneous(g, s.degree).Terms()[0].Coefficient
	g = g.Scale(lead.Inv())
	s.inner, s.norm = lead.Sign() > 0 || s.equality, t.homogeneous(g, s.degree)
	if t.moves(s.norm) {
		return s, false
	}
	s.centre = t.centreOf(s.norm, t.homogeneous(g, s.degree-1))
	bound := t.meter.Substitute(s.norm, s.offsets()).Sub(g)
	if t.roles.Degree(bound) > 0 {
		return s, false
	}
	s.size, s.radius, s.exact = bound, algebra.Int(1), !t.moves(bound)
	if !s.exact {
		if radius, found := root(t.meter, algebra.Monic(bound), s.degree); found {
			s.size, s.radius, s.exact = poly.Const(bound.Terms()[0].Coefficient), radius, true
		}
	}
	return s, true
}

// offsets returns y - centre.
func (s sphere) offsets() map[int]poly.Poly {
	offsets := map[int]poly.Poly{}
	for y, c := range s.centre {
		offsets[y] = poly.Var(y).Sub(c)
	}
	return offsets
}

// homogeneous returns the terms of p that have the given degree in y.
func (t *template) homogeneous(p poly.Poly, degree int) poly.Poly {
	return p.Filter(func(m poly.Monomial) bool { return t.roles.Degree(algebra.Monomial(m)) == degree })
}

// centreOf solves next = -centre·∇norm, which holds for the two highest parts of norm(y - centre).
// If there is no solution it returns some other point, which the caller's check refuses.
func (t *template) centreOf(norm, next poly.Poly) map[int]poly.Poly {
	monomials, slopes := linear.Numbering{}, exact.NewEchelon(t.meter)
	centre := map[int]poly.Poly{}
	gradient := exact.Gradient(norm, t.roles.IsFollower)
	for _, y := range slices.Sorted(maps.Keys(gradient)) {
		slopes.Insert(monomials.Vector(gradient[y]).Tagged(y))
		centre[y] = poly.Poly{}
	}
	for _, part := range algebra.Collect(next, func(v int) bool { return !t.roles.IsFollower(v) }) {
		tags, _ := slopes.Reduce(monomials.Vector(part.Coefficient)).Split()
		for _, tag := range tags {
			y := exact.Tag(tag.Column)
			centre[y] = centre[y].Add(algebra.Monomial(part.Monomial).Scale(tag.Value))
		}
	}
	return centre
}

// root returns the monic polynomial whose n-th power is the monic p, term by term.
func root(meter *work.Meter, p poly.Poly, n int) (r poly.Poly, found bool) {
	var lead, rest poly.Monomial // lead·rest is p's leading monomial
	for v, e := range p.Terms()[0].Monomial.Factors() {
		if e%n != 0 {
			return r, false
		}
		lead, rest = lead.Mul(poly.Power(v, e/n)), rest.Mul(poly.Power(v, e-e/n))
	}
	r = algebra.Monomial(lead)
	power := algebra.Monomial(poly.Power(0, n))
	for range p.Terms() {
		miss := p.Sub(meter.Substitute(power, map[int]poly.Poly{0: r}))
		if miss.IsZero() || meter.Spent() {
			return r, miss.IsZero()
		}
		m, divides := miss.Terms()[0].Monomial.Quo(rest)
		if !divides {
			break
		}
		r = r.Add(algebra.Monomial(m).Scale(miss.Terms()[0].Coefficient.Quo(poly.Int(int64(n)))))
	}
	return r, false
}

// followShell sets q = centre + s·radius, for one sphere or for an inner and an outer one.
func (t *template) followShell(variables []int, shell []sphere) {
	first, last := shell[0], shell[len(shell)-1]
	if first.inner {
		t.uses("annulus")
	} else {
		t.uses("ball")
	}
	if !first.radius.Equal(last.radius) {
		t.followAnnulus(variables, first, last)
		return
	}
	// With s fixed, each constraint is radius^degree times a number.
	scale, unit := algebra.Int(1), poly.Int(1)
	hollow := first.inner && t.moves(first.radius) && first.size.Constant().Sign() > 0
	if hollow {
		scale, unit = t.rootOf(first.size, first.degree), first.size.Constant()
	}
	norm := t.place(variables, first, first.radius.Mul(scale), hollow).Scale(unit)
	for _, s := range shell {
		t.proved[s.index] = s.exact
		switch slack := s.size.Sub(norm); {
		case !t.moves(s.radius) || t.meter.Spent():
		case s.equality:
			t.requireZero(normalized(slack))
		case s.inner:
			t.require(normalized(slack).Neg())
		default:
			t.require(normalized(slack))
		}
	}
}

// followAnnulus takes s of norm 1, and a radius between the two. That needs both to be nonnegative.
func (t *template) followAnnulus(variables []int, inner, outer sphere) {
	var radii [2]poly.Poly
	proved := inner.exact && outer.exact
	for i, s := range []sphere{inner, outer} {
		if !t.proves(s.radius, bytecode.Nonnegative) {
			if t.proves(s.radius.Neg(), bytecode.Nonnegative) {
				s.radius = s.radius.Neg()
			} else {
				proved = false
			}
		}
		radii[i] = s.radius.Mul(t.rootOf(s.size, s.degree))
	}
	distance := t.rootOf(t.atRival(t.meter.Substitute(inner.norm, inner.offsets())), inner.degree)
	width := radii[1].Sub(radii[0])
	radius := radii[0].Add(width.Mul(t.fraction(distance.Sub(radii[0]), width)))
	norm := t.place(variables, inner, radius, true)
	if proved {
		t.requireZero(norm.Sub(algebra.Int(1)))
	}
	t.proved[inner.index], t.proved[outer.index] = proved, proved
}

// place sets q = centre + s·radius and returns norm(s). Where the radius
// vanishes, s is zero, or the first unit vector if the shell is hollow.
func (t *template) place(variables []int, s sphere, radius poly.Poly, hollow bool) poly.Poly {
	direction := map[int]poly.Poly{}
	for i, y := range variables {
		slot := bytecode.Slot{Name: "s", Numerator: t.atRival(poly.Var(y)).Sub(s.centre[y]), Denominator: radius}
		if hollow && i == 0 {
			slot.Default = poly.Int(1)
		}
		direction[y] = t.add(slot)
		t.q[y] = s.centre[y].Add(direction[y].Mul(radius))
	}
	return t.meter.Substitute(s.norm, direction)
}

// rootOf returns a number that is the n-th root of p at the candidate, or zero where p is negative.
func (t *template) rootOf(p poly.Poly, n int) poly.Poly {
	if p.Degree() > 0 {
		return t.add(bytecode.Slot{Name: "r", Numerator: t.nonnegative("c", p), Root: n})
	}
	if p.Constant().Sign() <= 0 {
		return poly.Poly{}
	}
	if r, exact := algebra.Root(p.Constant(), n); exact {
		return poly.Const(r)
	}
	return t.add(bytecode.Slot{Name: "r", Numerator: p, Root: n})
}
