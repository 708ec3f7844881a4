package infer

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// bound is what an inequality a·v + c ≥ 0 says of v, rounded outward.
type bound struct {
	variable int // exact.None for any other fact
	limits   interval.Interval
}

func boundOn(p poly.Poly) (int, interval.Interval) {
	terms, limits := p.Terms(), interval.All()
	if p.Degree() != 1 || len(terms) > 2 || (len(terms) == 2 && terms[1].Monomial.Degree() > 0) {
		return exact.None, limits
	}
	if end := interval.Of(rootOf(p)); terms[0].Coefficient.Sign() > 0 {
		limits.Lo = end.Lo
	} else {
		limits.Hi = end.Hi
	}
	return exact.First(terms[0].Monomial), limits
}

func rootOf(p poly.Poly) poly.Rat {
	if terms := p.Terms(); len(terms) == 2 {
		return terms[1].Coefficient.Quo(terms[0].Coefficient).Neg()
	}
	return poly.Rat{}
}

// Bound returns the variable that an inequality in one variable bounds, and
// whether from below. For any other fact, and for nil, the variable is exact.None.
func (f *Fact) Bound() (v int, lower bool) {
	if f == nil || f.bound.variable == exact.None {
		return exact.None, false
	}
	return f.bound.variable, f.Poly().Terms()[0].Coefficient.Sign() > 0
}

// End returns the value at which a Bound is tight.
func (f *Fact) End() poly.Rat { return rootOf(f.Poly()) }

// Range has the facts that bound a variable. Either may be nil.
type Range struct{ Lo, Hi *Fact }

// Box has a range for each variable. One beyond its end has none.
type Box []Range

// ends returns v's range, less any fact that is not what its place says, or is beyond floating point.
func (b Box) ends(v int) (r Range, limits interval.Interval) {
	limits = interval.All()
	if v >= len(b) {
		return r, limits
	}
	if lo := b[v].Lo; lo != nil && lo.bound.variable == v && !math.IsInf(lo.bound.limits.Lo, 0) {
		r.Lo, limits.Lo = lo, lo.bound.limits.Lo
	}
	if hi := b[v].Hi; hi != nil && hi.bound.variable == v && !math.IsInf(hi.bound.limits.Hi, 0) {
		r.Hi, limits.Hi = hi, hi.bound.limits.Hi
	}
	return r, limits
}

// Interval returns v's range, rounded outward.
func (b Box) Interval(v int) interval.Interval {
	_, limits := b.ends(v)
	return limits
}

// Tighten puts a bound in its place if it is tighter than the one there, and reports whether it was.
func (b Box) Tighten(f *Fact) bool {
	v, lower := f.Bound()
	if v == exact.None || v >= len(b) {
		return false
	}
	place, inward := &b[v].Hi, -1
	if lower {
		place, inward = &b[v].Lo, 1
	}
	if old := *place; old != nil {
		if order := f.End().Cmp(old.End()); order == -inward || (order == 0 && (f.relation != Positive || old.relation == Positive)) {
			return false
		}
	}
	*place = f
	return true
}

func (r Range) cite(ranges []*Fact) []*Fact {
	for _, f := range [...]*Fact{r.Lo, r.Hi} {
		if f != nil {
			ranges = append(ranges, f)
		}
	}
	return ranges
}
