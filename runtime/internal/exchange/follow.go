package exchange

import (
	"maps"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// localExtensions lets the rival follow its active constraints as the leader
// moves. At a degenerate vertex, each choice of independent constraints is
// feasible for different moves, so several are returned.
func (b *Bilevel) localExtensions(group int, rival system.Point) []extension {
	const mostChoices, shortening = 6, 1e-10
	active := slices.DeleteFunc(b.contacts(group, rival.Floats()), func(c contact) bool { return !c.touches() })
	rounded := slices.Clone(rival)
	for _, v := range b.Groups[group].Variables {
		rounded[v] = poly.Simplest(rival[v].Float(), shortening*b.units()[v])
	}
	var found []extension
	for first := range min(max(len(active), 1), mostChoices) {
		order := slices.Concat(active[first:], active[:first])
		slices.SortStableFunc(order, func(c, d contact) int { return rank(d.equality) - rank(c.equality) })
		e, ok := b.follow(group, order, rounded)
		if !ok {
			e, ok = b.follow(group, order, rival)
		}
		if ok && !slices.ContainsFunc(found, func(other extension) bool { return maps.EqualFunc(e.q, other.q, poly.Poly.Equal) }) {
			found = append(found, e)
		}
	}
	return found
}

func rank(first bool) int {
	if first {
		return 1
	}
	return 0
}

// drift is a constraint with a direction that changes it at rate 1, and the other followed ones not at all.
type drift struct {
	constraint int
	direction  map[int]poly.Rat
}

// follow builds q = z - Σ direction·g(x, z): a Newton step back onto the
// constraints. It is exact for those of constant gradient.
func (b *Bilevel) follow(group int, active []contact, z system.Point) (extension, bool) {
	g := b.Groups[group]
	at := map[int]poly.Poly{}
	for _, v := range g.Variables {
		at[v] = poly.Const(z[v])
	}
	e := extension{kinds: []string{"constant"}, q: maps.Clone(at), unproved: slices.Clone(g.Constraints)}
	var curved []drift
	for _, d := range b.directions(g.Variables, active, z) {
		constraint := b.Lower.Constraints[d.constraint].Poly
		residual := constraint.Substitute(at)
		if machine.Constants(machine.Gradient(constraint, g.Variables)) == nil {
			residual, curved = b.tangent(residual, z), append(curved, d)
		}
		for v, rate := range d.direction {
			e.q[v] = e.q[v].Sub(residual.Scale(rate))
		}
	}
	isCurved := func(j int) bool { return slices.ContainsFunc(curved, func(d drift) bool { return d.constraint == j }) }
	left, possible := b.conditions(e.q, slices.DeleteFunc(slices.Clone(g.Constraints), func(j int) bool { return !isCurved(j) }))
	if !possible || len(left) > 0 {
		e.drifts, e.unproved = curved, slices.DeleteFunc(e.unproved, isCurved)
	}
	for _, image := range e.q {
		if image.Degree() > 0 {
			e.kinds[0] = "local"
		}
	}
	_, possible = b.conditions(e.q, e.unproved)
	return e, possible
}

// tangent returns p's first-order model at the point, with short coefficients; for a constant, 0.
func (b *Bilevel) tangent(p poly.Poly, point system.Point) poly.Poly {
	var terms []poly.Poly
	for _, v := range p.Variables() {
		at := poly.Simplest(point[v].Float(), 1e-10*b.units()[v])
		terms = append(terms, poly.Var(v).Sub(poly.Const(at)).Scale(shorten(point.Value(p.Derivative(v)))))
	}
	return poly.Sum(terms...)
}

func shorten(r poly.Rat) poly.Rat {
	f := r.Float()
	if math.IsInf(f, 0) {
		return r
	}
	return poly.Simplest(f, 1e-8*math.Abs(f))
}

// directions inverts the Jacobian of as many of the contacts, in order, as are independent.
func (b *Bilevel) directions(variables []int, active []contact, z system.Point) []drift {
	const independent = 1e-6
	// Each row is a combination of the gradients, and then its weights.
	var rows [][]poly.Rat
	var pivots, kept []int
	n := len(variables)
	for k, c := range active {
		row := make([]poly.Rat, n+len(active))
		row[n+k] = poly.Int(1)
		for i, derivative := range machine.Gradient(b.Lower.Constraints[c.index].Poly, variables) {
			if row[i] = z.Value(derivative); derivative.Degree() > 0 {
				row[i] = shorten(row[i])
			}
		}
		for r, earlier := range rows {
			subtract(row, earlier, row[pivots[r]])
		}
		pivot, size := -1, max(independent*c.length, independent*b.sizes[c.index]/100)
		for i, v := range variables {
			if own := math.Abs(row[i].Float()) * b.units()[v]; own > size {
				pivot, size = i, own
			}
		}
		if pivot < 0 {
			continue
		}
		subtract(row, slices.Clone(row), poly.Int(1).Sub(row[pivot].Inv()))
		for _, earlier := range rows {
			subtract(earlier, row, earlier[pivot])
		}
		rows, pivots, kept = append(rows, row), append(pivots, pivot), append(kept, k)
	}
	drifts := make([]drift, len(kept))
	for i, k := range kept {
		drifts[i] = drift{active[k].index, map[int]poly.Rat{}}
		for r, row := range rows {
			drifts[i].direction[variables[pivots[r]]] = row[n+k]
		}
	}
	return drifts
}

func subtract(row, other []poly.Rat, times poly.Rat) {
	for i := range row {
		row[i] = row[i].Sub(other[i].Mul(times))
	}
}
