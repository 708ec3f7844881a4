package expand

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// This file finds which homes need each term, and whether exactly.

func (l *lifter) noteUses() {
	var homes []*home
	for _, level := range l.levels() {
		h := &home{role: level.role, variables: &level.player.Variables, rows: &level.out.Constraints, level: level, lifts: map[int]*lifted{}}
		for _, v := range level.player.Variables {
			l.owner[v] = h
		}
		for _, j := range level.player.Constraints {
			if v, ok := boundedFromZero(level.out.Constraints[j]); ok && l.owner[v] == h {
				l.nonnegative[v] = true
			}
		}
		homes = append(homes, h)
	}
	l.leader = homes[0]
	for _, h := range homes {
		gain := -1
		if h.level.player.Maximize {
			gain = 1
		}
		l.use(h, &h.level.player.Objective, gain)
		for _, j := range h.level.player.Constraints {
			l.useRow(h, &h.level.out.Constraints[j])
		}
	}
	l.noteForAlls()
}

// boundedFromZero recognises v ≥ c with c ≥ 0.
func boundedFromZero(c bytecode.Constraint) (v int, ok bool) {
	variables := c.Poly.Variables()
	if len(variables) != 1 || c.Poly.Degree() != 1 {
		return 0, false
	}
	return variables[0], c.Poly.Terms()[0].Coefficient.Sign() > 0 && c.Poly.Constant().Sign() <= 0
}

func (l *lifter) useRow(h *home, r *row) {
	if r.Equality {
		l.use(h, &r.Poly, 0)
	} else {
		l.use(h, &r.Poly, 1)
	}
}

// use notes the terms of p, which stands in h. It is the better for being larger if gain is 1, or smaller if -1.
func (l *lifter) use(h *home, p *poly.Poly, gain int) {
	l.uses = append(l.uses, polynomialUse{h, p})
	for _, product := range p.Terms() {
		for v := range product.Monomial.Factors() {
			t := l.termOf(v)
			if t == nil || h.lifts[v] != nil && h.lifts[v].rows != nil { // its own rows are no use of it
				continue
			}
			in := l.homeOf(t, h)
			leans := gain*product.Coefficient.Sign()*t.slack() < 0 && l.isScaled(product.Monomial, v)
			// A follower cannot rely on the leader's pushing a variable, nor a for-all's adversary on its own.
			needed := l.need(in, v)
			needed.exact = needed.exact || !leans || in.role == bytecode.Local || in != h && h.role == bytecode.Follower
		}
	}
}

// isScaled reports whether m is term v times a factor that is never negative.
func (l *lifter) isScaled(m poly.Monomial, v int) bool {
	for w, exponent := range m.Factors() {
		if w == v && exponent > 1 || w != v && (l.termOf(w) != nil || exponent%2 == 1 && !l.nonnegative[w]) {
			return false
		}
	}
	return true
}

func (l *lifter) homeOf(t *term, standsIn *home) *home {
	for _, v := range t.variables {
		_, renamed := standsIn.renamed[v]
		if _, own := slices.BinarySearch(*standsIn.variables, v); own || renamed {
			return standsIn
		}
	}
	return l.leader
}

func (l *lifter) need(h *home, v int) *lifted {
	if h.lifts[v] == nil {
		h.lifts[v] = &lifted{home: h}
		if h != l.leader {
			l.byTerm[v-firstTerm] = append(l.byTerm[v-firstTerm], h.lifts[v])
		}
	}
	return h.lifts[v]
}
