package exchange

import (
	"maps"
	"slices"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// extension is a polynomial reply q for some of the follower's variables; the others stay as they are.
type extension struct {
	kinds []string
	q     map[int]poly.Poly
	// unproved lists the lower constraints that q is not known to meet.
	unproved []int
	// inexact says that q meets the others only up to the rounding of its numbers.
	inexact bool
	// drifts are the curved constraints that q follows only to first order.
	drifts []drift
}

func join(parts []extension) extension {
	whole := extension{q: map[int]poly.Poly{}}
	for _, e := range parts {
		maps.Copy(whole.q, e.q)
		whole.kinds, whole.unproved = append(whole.kinds, e.kinds...), append(whole.unproved, e.unproved...)
		whole.drifts, whole.inexact = append(whole.drifts, e.drifts...), whole.inexact || e.inexact
	}
	return whole
}

// cuts turns a rival into cuts. A group whose move gains by itself gets cuts of
// its own, which hold whatever the others do; one cut for every combination
// of moves would take exponentially many loops.
func (b *Bilevel) cuts(point, rival system.Point, scale float64) []*search.Cut {
	var cuts []*search.Cut
	var widest, safest []extension
	slots := b.fillSlots(point, rival)
	own := point.Value(b.Lower.Objective)
	total, alone := own.Sub(rival.Value(b.Lower.Objective)).Float(), 0.0
	for group, g := range b.Groups {
		mixed := slices.Clone(point)
		for _, v := range g.Variables {
			mixed[v] = rival[v]
		}
		if slices.EqualFunc(mixed, point, poly.Rat.Equal) {
			continue
		}
		options := b.extensions(group, slots, point, rival)
		if len(options) == 0 {
			continue
		}
		widest, safest = append(widest, options[0]), append(safest, options[len(options)-1])
		if mirror, found := b.mirrorExtension(group, point, mixed); found {
			cuts = append(cuts, b.cutOf(mirror, scale))
		}
		if gain := own.Sub(mixed.Value(b.Lower.Objective)).Float(); gain > total/float64(4*len(b.Groups)) {
			alone += gain
			for _, e := range options {
				cuts = append(cuts, b.cutOf(e, scale))
			}
		}
	}
	if alone < 0.9*total && len(widest) > 1 {
		cuts = append(cuts, b.cutOf(join(widest), scale), b.cutOf(join(safest), scale))
	}
	delicate := b.isNearSingular(rival.Floats())
	for _, cut := range cuts {
		cut.Delicate = delicate
	}
	return cuts
}

// extensions returns the ways to extend the rival in one group, the most widely valid first.
func (b *Bilevel) extensions(group int, slots map[int]poly.Rat, point, rival system.Point) []extension {
	var options []extension
	if closed, found := b.closedForm(group, slots, point, rival); found {
		if options = append(options, closed); len(closed.unproved) == 0 {
			return options
		}
	}
	options = append(options, b.localExtensions(group, rival)...)
	if interior, found := b.interiorExtension(group, point, rival); found {
		options = append(options, interior)
	}
	return options
}

// conditions returns what must be nonnegative for q to meet the listed lower
// constraints, and false if one fails everywhere.
func (b *Bilevel) conditions(q map[int]poly.Poly, constraints []int) (conditions []poly.Poly, possible bool) {
	for _, j := range constraints {
		sides := []poly.Poly{b.Lower.Constraints[j].Poly.Substitute(q)}
		if b.Lower.Constraints[j].Equality {
			sides = append(sides, sides[0].Neg())
		}
		for _, side := range sides {
			if side.Degree() > 0 {
				conditions = append(conditions, side)
			} else if side.Constant().Sign() < 0 {
				return nil, false
			}
		}
	}
	return conditions, true
}

func (b *Bilevel) cutOf(e extension, scale float64) *search.Cut {
	// This covers the rounding of a closed form's slots many times over.
	const roundingSlack = 1e-10
	f := b.Lower.Objective
	cut := &search.Cut{Kind: strings.Join(e.kinds, ", "), Gain: f.Substitute(e.q).Sub(f), Scale: scale}
	for _, v := range b.Followers {
		image, moves := e.q[v]
		if !moves {
			image = poly.Var(v)
		}
		cut.Extension = append(cut.Extension, image)
	}
	if e.inexact {
		cut.Gain = cut.Gain.Add(poly.Const(above(roundingSlack * scale)))
	}
	cut.Conditions, _ = b.conditions(e.q, e.unproved)
	if len(e.drifts) > 0 {
		cut.Within = b.enclosure(e, cut.Gain)
	}
	return cut
}

// above returns a short fraction a little greater than a finite v.
func above(v float64) poly.Rat {
	const share = 1e-3
	margin := share * max(v, -v)
	return poly.Simplest(v+2*margin, margin)
}
