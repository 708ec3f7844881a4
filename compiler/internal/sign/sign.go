// Package sign proves that a polynomial is nonnegative or positive on a region,
// and finds such polynomials in a given linear space.
//
// A proof is exact, and is one of: interval arithmetic; a product of factors of
// known sign; a nonnegative combination of products of constraints and squares,
// found by linear programming; or a sum-of-squares certificate, found in floating
// point, rounded and checked. Failing to find one proves nothing.
//
// Its text names the upper constraints h1, h2, … and the lower ones g1, g2, ….
package sign

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/linear"
	"github.com/blv-lang/blv/compiler/internal/ranges"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Region is a set on which signs are proved.
type Region struct {
	box    ranges.Box
	facts  []fact
	occurs map[int][]int // from a variable to the first facts that have it
	name   func(v int) string
	isU    bool
}

// IsU reports whether r is known to be U.
func (r *Region) IsU() bool { return r.isU }

const upperLetter, lowerLetter = "h", "g"

// fact is a constraint that holds on a region.
type fact struct {
	bytecode.Constraint
	variables []int
	letter    string
	index     int
}

// Regions are the two sets on which signs matter.
type Regions struct {
	// U is the points that satisfy both levels' constraints.
	U *Region
	// Replies is the points (x, z) with x as in U and any z in Z(x). A rival reply
	// need not satisfy the upper constraints, so whatever is claimed of all the
	// follower's minimizers must be proved here. It is U itself if the two are equal.
	Replies *Region
}

// NewRegions returns p's regions, given a box around U and the names of the variables.
func NewRegions(ctx context.Context, p *bytecode.Problem, box ranges.Box, name func(v int) string) Regions {
	roles := algebra.Roles(p.Variables)
	bindsReply := func(c bytecode.Constraint) bool {
		return c.Poly.DegreeIn(func(v int) bool { return roles.IsFollower(v) || roles.IsDual(v) }) > 0
	}
	region := func(box ranges.Box, wholeU bool) *Region {
		r := &Region{box: box, occurs: map[int][]int{}, name: name, isU: wholeU}
		for j, c := range p.Lower.Constraints {
			r.add(fact{c, c.Poly.Variables(), lowerLetter, j})
		}
		for i, c := range p.Upper.Constraints {
			if wholeU || !bindsReply(c) {
				r.add(fact{c, c.Poly.Variables(), upperLetter, i})
			}
		}
		return r
	}
	u := region(box, true)
	if !slices.ContainsFunc(p.Upper.Constraints, bindsReply) {
		return Regions{u, u}
	}
	return Regions{u, region(box.Replies(ctx, p), false)}
}

func (r *Region) add(f fact) {
	for _, v := range f.variables {
		if len(r.occurs[v]) < mostFacts {
			r.occurs[v] = append(r.occurs[v], len(r.facts))
		}
	}
	r.facts = append(r.facts, f)
}

// Proves tries to prove that p has the wanted sign, Nonnegative or Positive, and says how.
func (r *Region) Proves(meter *work.Meter, p poly.Poly, want bytecode.Sign) (why string, proved bool) {
	strict := want == bytecode.Positive
	if p.Degree() == 0 {
		return "it is constant", p.Constant().Sign() > 0 || !strict && p.IsZero()
	}
	if !meter.Spend(len(p.Terms()) * p.Degree()) {
		return "", false
	}
	if why, proved := r.byRanges(p, want); proved {
		return why, true
	}
	if why, proved := r.byFactors(meter, p, want); proved {
		return why, true
	}
	return r.Cone(meter, p.Variables()).contains(p, strict)
}

func (r *Region) byRanges(p poly.Poly, want bytecode.Sign) (why string, proved bool) {
	least := r.box.Least(p)
	if least == nil || least.Sign() < 0 || least.Sign() == 0 && want == bytecode.Positive {
		return "", false
	}
	return "it is at least " + least.String() + " on the variables' ranges", true
}

func (r *Region) byFactors(meter *work.Meter, p poly.Poly, want bytecode.Sign) (why string, proved bool) {
	if p.Degree() == 1 {
		return "", false
	}
	unit, factors := meter.Factors(p)
	if len(factors) == 1 && factors[0].Power == 1 {
		return "", false
	}
	sign, reasons := unit.Sign(), make([]string, len(factors))
	for i, f := range factors {
		if f.Power%2 == 0 && want == bytecode.Nonnegative {
			reasons[i] = r.bracket(f.Base) + "^" + strconv.Itoa(f.Power) + ": it is a square"
			continue
		}
		if why, proved = r.Proves(meter, f.Base, want); !proved {
			if f.Base = f.Base.Neg(); f.Power%2 == 1 {
				sign = -sign
			}
			if why, proved = r.Proves(meter, f.Base, want); !proved {
				return "", false
			}
		}
		reasons[i] = f.Base.Format(r.name) + ": " + why
	}
	return "so is each factor (" + strings.Join(reasons, "; ") + ")", sign > 0
}

// contains looks for p, or if strict for t·p - 1 with t > 0, among the cone's members.
func (c *Cone) contains(p poly.Poly, strict bool) (why string, proved bool) {
	generators := c.upTo(p.Degree())
	monomials := linear.Numbering{}
	columns := make([]exact.Vector, len(generators), len(generators)+1)
	for k, g := range generators {
		columns[k] = monomials.Vector(g.poly)
	}
	if !strict {
		weights, found := linear.Nonnegative(c.meter, columns, monomials.Vector(p))
		return "it equals " + c.describe(weights), found
	}
	weights, found := linear.Nonnegative(c.meter, append(columns, monomials.Vector(p.Neg())), monomials.Vector(algebra.Int(-1)))
	t := weights.At(len(generators))
	if !found || t.Sign() == 0 {
		return "", false
	}
	weights = weights[:len(weights)-1].AddScaled(c.meter, poly.Int(1), exact.Unit(one))
	return "it equals " + c.describe(weights.Scale(t.Inv())), true
}

func (r *Region) bracket(p poly.Poly) string {
	if len(p.Terms()) == 1 && p.Equal(poly.Var(max(0, exact.First(p.Terms()[0].Monomial)))) {
		return p.Format(r.name)
	}
	return "(" + p.Format(r.name) + ")"
}

// Bounds returns the range of variable v, with nil for an end that is not known.
func (r *Region) Bounds(v int) (lo, hi *poly.Rat) { return r.box.Bounds(v) }

// UpperWithin returns upper constraints that have only the given variables, which rise.
func (r *Region) UpperWithin(meter *work.Meter, variables []int) (constraints []bytecode.Constraint) {
	isOutside := func(v int) bool {
		_, inside := slices.BinarySearch(variables, v)
		return !inside
	}
	for _, f := range r.near(meter, variables) {
		if f.letter == upperLetter && !slices.ContainsFunc(f.variables, isOutside) {
			constraints = append(constraints, f.Constraint)
		}
	}
	return constraints
}

// Format writes p with the names of the problem's variables.
func (r *Region) Format(p poly.Poly) string { return p.Format(r.name) }
