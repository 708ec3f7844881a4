package exchange

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
	"github.com/blv-lang/blv/runtime/sdp"
)

// certified is how far below zero, relative to its size, a polynomial's bound on U may be for it to count as nonnegative.
const certified = 1e-7

const sosKind = "sum of squares"

// admissibleView returns U, as written.
func (b *Bilevel) admissibleView() *system.View {
	verbatim := &system.Reducer{Units: b.units(), Verbatim: true}
	reduced, err := verbatim.Reduce(b.Admissible(), b.domain.Box)
	if err != nil {
		return nil
	}
	return reduced.View(b.domain.Box)
}

// provedOnU returns the extension without its conditions, if each is a sum of squares modulo U.
func (b *Bilevel) provedOnU(ctx context.Context, e extension) (extension, bool) {
	conditions, possible := b.conditions(e.q, e.unproved)
	view := b.admissibleView()
	if !possible || view == nil {
		return e, false
	}
	for _, condition := range conditions {
		p, err := view.Scaled(condition)
		if err != nil || !b.isNonnegative(ctx, view.Problem, p) {
			return e, false
		}
		e.inexact = true
	}
	e.unproved = nil
	return e, true
}

func (b *Bilevel) isNonnegative(ctx context.Context, over scaled.Problem, p scaled.Poly) bool {
	const rungs, quick = 3, 1.0
	over.Objective, _ = p.Normalised()
	if over.Objective.Range(over.Box).Lo >= -certified {
		return true
	}
	var level moment.Level
	for range rungs {
		plan := moment.NewPlan(&over, level)
		if plan.Seconds > quick {
			break
		}
		if plan.Build(ctx).Minimize(ctx, over.Objective, 0, sdp.Settings{Threads: 1}).Bound >= -certified {
			return true
		}
		level = plan.Next()
	}
	return false
}

// sosExtension solves the article's program (4.4) for a group whose constraints
// are affine in y: find q with q(x̂, ŷ) = ẑ and each g(x, q) in U's truncated
// quadratic module. The solver's answer is rounded, and then proved afresh.
func (b *Bilevel) sosExtension(ctx context.Context, group int, point, rival system.Point, seconds float64) (extension, bool) {
	const highestDegree = 2
	g, view := b.Groups[group], b.admissibleView()
	affine := func(j int) bool { return b.Lower.Constraints[j].Poly.DegreeIn(b.IsFollower) <= 1 }
	if view == nil || !all(g.Constraints, affine) {
		return extension{}, false
	}
	for degree := 1; degree <= highestDegree; degree++ {
		for _, usable := range []func(v int) bool{func(v int) bool { return !b.IsFollower(v) }, func(int) bool { return true }} {
			shapes := b.shapes(slices.DeleteFunc(slices.Clone(view.Reduced.Variables), func(v int) bool { return !usable(v) }), degree, point)
			weights, found := b.fitExtension(ctx, view, group, shapes, rival, seconds)
			if !found {
				continue
			}
			for _, rounding := range []float64{1e-5, 1e-10} {
				e := extension{kinds: []string{sosKind}, q: map[int]poly.Poly{}, unproved: g.Constraints}
				for i, v := range g.Variables {
					e.q[v] = poly.Const(poly.Simplest(rival[v].Float(), rounding*rounding*b.units()[v]))
					for k, shape := range shapes {
						e.q[v] = e.q[v].Add(shape.Scale(poly.Simplest(weights[i*len(shapes)+k], rounding).Mul(b.roundUnit(v))))
					}
				}
				if proved, ok := b.provedOnU(ctx, e); ok {
					return proved, true
				}
			}
		}
	}
	return extension{}, false
}

// sosCuts extends the rival by the SOS program once several cuts that hold only in
// part have not been enough, and goes on doing so while it succeeds.
func (b *Bilevel) sosCuts(ctx context.Context, point, rival system.Point, scale float64, known []*search.Cut) []*search.Cut {
	const patience, seconds = 6, 0.05
	isPartial := func(c *search.Cut) bool { return len(c.Conditions) > 0 }
	partial := len(slices.DeleteFunc(slices.Clone(known), func(c *search.Cut) bool { return !isPartial(c) }))
	succeeds := slices.ContainsFunc(known[max(0, len(known)-patience):], func(c *search.Cut) bool { return c.Kind == sosKind })
	if partial < patience || (partial >= 2*patience && !succeeds) {
		return nil
	}
	var cuts []*search.Cut
	for group, g := range b.Groups {
		isProved := !slices.ContainsFunc(g.Constraints, func(j int) bool { return slices.Contains(b.Extension.Unproved, j) })
		if isProved || all(g.Variables, func(v int) bool { return rival[v].Equal(point[v]) }) {
			continue
		}
		if e, found := b.sosExtension(ctx, group, point, rival, seconds); found {
			// The search proves the conditions again on each piece, more tightly.
			e.unproved, e.inexact = g.Constraints, false
			cuts = append(cuts, b.cutOf(e, scale))
		}
	}
	return cuts
}

// roundUnit returns the power of two nearest to a variable's unit, which keeps short fractions short.
func (b *Bilevel) roundUnit(v int) poly.Rat {
	return poly.FromFloat(math.Exp2(math.Round(math.Log2(b.units()[v]))))
}

// shapes returns the scaled monomials, up to a degree, that vanish at the point.
func (b *Bilevel) shapes(variables []int, degree int, point system.Point) []poly.Poly {
	offsets := map[int]poly.Poly{}
	for _, v := range variables {
		at := poly.Simplest(point[v].Float(), 1e-10*b.units()[v])
		offsets[v] = poly.Var(v).Sub(poly.Const(at)).Scale(b.roundUnit(v).Inv())
	}
	var shapes []poly.Poly
	for _, m := range moment.Monomials(variables, degree)[1:] {
		shapes = append(shapes, poly.FromTerms([]poly.Term{{Coefficient: poly.Int(1), Monomial: m}}).Substitute(offsets))
	}
	return shapes
}

// fitExtension returns the weights of the shapes in each of the group's variables.
func (b *Bilevel) fitExtension(ctx context.Context, view *system.View, group int, shapes []poly.Poly, rival system.Point, seconds float64) ([]float64, bool) {
	g := b.Groups[group]
	at := map[int]poly.Poly{}
	for _, v := range g.Variables {
		at[v] = poly.Const(rival[v])
	}
	var families []moment.Family
	for _, j := range g.Constraints {
		c := b.Lower.Constraints[j]
		members := []poly.Poly{c.Poly.Substitute(at)}
		for i, slope := range machine.Gradient(c.Poly, g.Variables) {
			for _, shape := range shapes {
				members = append(members, slope.Mul(shape).Scale(b.roundUnit(g.Variables[i])))
			}
		}
		family := moment.Family{Equality: c.Equality}
		for _, member := range members {
			p, err := view.Scaled(member)
			if err != nil {
				return nil, false
			}
			family.Members = append(family.Members, p.Times(1/max(b.sizes[j], math.SmallestNonzeroFloat32)))
		}
		families = append(families, family)
	}
	return moment.MakeNonnegative(ctx, view.Problem, families, seconds)
}
