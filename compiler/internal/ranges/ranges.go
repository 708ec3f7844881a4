// Package ranges finds a box around the solutions of a set of constraints, by
// interval propagation in rationals that are rounded outward.
//
// Each term of a constraint is bounded by the others, and each variable of the
// term by the rest of it. A quadratic is also taken with its squares completed,
// each square's form being one more variable, which gives a shifted or tilted
// ball its bounds. A parameter is a variable like any other, so the box holds
// for every value.
package ranges

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const (
	// sweeps is enough to find which bounds are finite; the runtime tightens them.
	sweeps = 8
	// worthwhile is the least share of a range that a new bound must cut off.
	worthwhile = 1e-3
	// firstForm numbers the forms of completed squares, past all of a program's ranges.
	firstForm = 6 << 20

	baseWork, workPerTerm = 100_000, 100
)

// Box is a range for each variable and parameter.
type Box struct{ known map[int]interval }

// Set gives p's variables their ranges on U, and returns the box.
func Set(ctx context.Context, p *bytecode.Problem) Box {
	box := Box{map[int]interval{}}
	for v, variable := range p.Variables {
		if variable.Role == bytecode.Dual && !p.Lower.Constraints[variable.Prices].Equality {
			box.known[v] = interval{end{}, everything.hi}
		}
	}
	box.propagate(ctx, algebra.Constraints(p))
	for v := range p.Variables {
		p.Variables[v].Lo, p.Variables[v].Hi = box.Bounds(v)
	}
	return box
}

// Replies returns a box around the points (x, z) with z in Z(x), for x in b.
// The upper constraints do not bind such a z.
func (b Box) Replies(ctx context.Context, p *bytecode.Problem) Box {
	box := Box{map[int]interval{}}
	for v, variable := range p.Variables {
		if variable.Role == bytecode.Leader {
			box.known[v] = b.at(v)
		}
	}
	box.propagate(ctx, p.Lower.Constraints)
	return box
}

// Bounds returns the range of variable v, with nil for an end that is not known.
func (b Box) Bounds(v int) (lo, hi *poly.Rat) { return b.at(v).bounds() }

// Least returns a lower bound of p on the box, or nil.
func (b Box) Least(p poly.Poly) *poly.Rat {
	lo, _ := b.enclose(p).bounds()
	return lo
}

func (b Box) enclose(p poly.Poly) (sum interval) {
	for _, t := range p.Terms() {
		sum = sum.add(b.term(t, -1))
	}
	return sum
}

func (a interval) bounds() (lo, hi *poly.Rat) {
	if a.lo.infinite == 0 {
		lo = &a.lo.value
	}
	if a.hi.infinite == 0 {
		hi = &a.hi.value
	}
	return lo, hi
}

func (b Box) at(v int) interval {
	if known, found := b.known[v]; found {
		return known
	}
	return everything
}

// term encloses t without its power of the variable left out.
func (b Box) term(t poly.Term, leftOut int) interval {
	product, first := point(poly.Int(1)), true
	for v, e := range t.Monomial.Factors() {
		switch {
		case v == leftOut:
		case first:
			product, first = b.at(v).pow(e), false
		default:
			product = product.mul(b.at(v).pow(e))
		}
	}
	return product.scale(t.Coefficient)
}

func (b Box) propagate(ctx context.Context, constraints []bytecode.Constraint) {
	size := 0
	for _, c := range constraints {
		size += len(c.Poly.Terms())
	}
	rows := withSquares(work.Sized(ctx, baseWork, workPerTerm, size), constraints)
	slices.SortStableFunc(rows, func(a, b bytecode.Constraint) int { return len(a.Poly.Terms()) - len(b.Poly.Terms()) })
	meter := work.Sized(ctx, baseWork, workPerTerm, size)
	for range sweeps {
		changed := false
		for _, c := range rows {
			changed = b.narrow(meter, c) || changed
		}
		if !changed {
			return
		}
		slices.Reverse(rows) // a chain of constraints may run either way
	}
}

// withSquares adds each quadratic again, as a sum of squares of new variables.
func withSquares(meter *work.Meter, constraints []bytecode.Constraint) []bytecode.Constraint {
	rows := slices.Clone(constraints)
	form := firstForm
	for _, c := range constraints {
		if c.Poly.Degree() < 2 {
			continue
		}
		squares, rest := algebra.CompleteSquares(meter, c.Poly, algebra.IsUnknown)
		shifted := slices.ContainsFunc(squares, func(s algebra.Square) bool { return len(s.Form.Terms()) > 1 })
		if !shifted || form+len(squares) > poly.MaxVariable {
			continue
		}
		sum := []poly.Poly{rest}
		for _, s := range squares {
			rows = append(rows, bytecode.Constraint{Poly: s.Form.Sub(poly.Var(form)), Equality: true})
			sum = append(sum, poly.Var(form).Pow(2).Scale(s.Weight))
			form++
		}
		rows = append(rows, bytecode.Constraint{Poly: poly.Sum(sum...), Equality: c.Equality})
	}
	return rows
}

// narrow shrinks the box by one constraint, and reports whether it did.
func (b Box) narrow(meter *work.Meter, c bytecode.Constraint) (changed bool) {
	terms := c.Poly.Terms()
	after := make([]interval, len(terms)+1) // after[i] encloses the sum of terms[i:]
	for i, t := range slices.Backward(terms) {
		if !meter.Spend(work.Weight(t.Coefficient.BitLen()+exactBits) + t.Monomial.Degree()*t.Monomial.Degree()) {
			return false
		}
		after[i] = after[i+1].add(b.term(t, -1))
	}
	allowed := interval{end{}, everything.hi} // for the sum of the terms not yet passed
	if c.Equality {
		allowed = interval{}
	}
	for i, t := range terms {
		own := allowed.add(after[i+1].neg())
		if !meter.Spend(1) {
			break
		}
		if own != everything {
			for v, e := range t.Monomial.Factors() {
				changed = b.meet(v, own.quo(b.term(t, v)).root(e, b.at(v))) || changed
			}
		}
		allowed = allowed.add(b.term(t, -1).neg())
	}
	return changed
}

// meet cuts v's range down to limit. It never empties a range: the runtime is to prove that U is empty.
func (b Box) meet(v int, limit interval) (changed bool) {
	old := b.at(v)
	next := interval{greater(old.lo, limit.lo), lesser(old.hi, limit.hi)}
	if next == old || next.hi.less(next.lo) {
		return false
	}
	b.known[v] = next
	if next.lo.infinite != old.lo.infinite || next.hi.infinite != old.hi.infinite {
		return true
	}
	lo, hi := old.lo.value.Float(), old.hi.value.Float() // zero where infinite
	return next.lo.value.Float()-lo+hi-next.hi.value.Float() > worthwhile*math.Abs(hi-lo)
}
