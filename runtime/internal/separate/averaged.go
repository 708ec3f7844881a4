package separate

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Moments is a relaxation's pseudo-expectation of a monomial in (variable - centre)/unit, by the domain's centres and units.
type Moments func(m poly.Monomial) float64

// boxed is a follower's objective in the variables that only constant bounds hold, each of
// which can be kept, reflected or set to a constant whatever the others do.
type boxed struct {
	variables []int
	ends      [][2]poly.Rat
	// terms has, for each of them, the centred objective's terms that mention it.
	terms []scaled.Poly
	all   scaled.Poly
}

// move is what q does to one variable: 1 keeps it, -1 reflects it, and 0 sets it to value, between -1 and 1.
type move struct{ rate, value float64 }

func (s *source) boxed() *boxed {
	b := &boxed{}
	for _, g := range s.groups {
		if ends, is := g.ends(); is && s.Box[g.Variables[0]].Width() <= 4*s.Units[g.Variables[0]] {
			b.variables, b.ends = append(b.variables, g.Variables[0]), append(b.ends, ends)
		}
	}
	shifter, err := scaled.NewShifter(s.objective, nil)
	if err != nil || s.objective.DegreeIn(func(v int) bool { return slices.Contains(b.variables, v) }) < 2 {
		return &boxed{}
	}
	frame := make(scaled.Frame, len(s.Box))
	for v := range frame {
		frame[v] = scaled.Axis{Centre: s.Centre(v), Radius: s.Units[v]}
	}
	b.all = shifter.In(frame)
	for _, v := range b.variables {
		b.terms = append(b.terms, slices.DeleteFunc(slices.Clone(b.all), func(t scaled.Term) bool { return t.Monomial.Exponent(v) == 0 }))
	}
	return b
}

// ends returns the bounds of a group that is one continuous variable with nothing else.
func (g group) ends() (ends [2]poly.Rat, is bool) {
	if len(g.Variables) != 1 || len(g.integers) > 0 || len(g.Constraints) != 2 || g.dependsOnOthers() ||
		slices.ContainsFunc(g.Constraints, func(c statement.Constraint) bool { return c.Equality || c.Poly.Degree() > 1 }) {
		return ends, false
	}
	slopes := 0
	for _, c := range g.Constraints {
		slope := c.Poly.Terms()[0].Coefficient
		ends[(1-slope.Sign())/2], slopes = c.Poly.Constant().Quo(slope).Neg(), slopes+slope.Sign()
	}
	return ends, slopes == 0
}

// Averaged returns cuts that a relaxation fails on average. They need no rival, and hold everywhere.
func (s *Separator) Averaged(moments Moments, most int) (cuts []*Cut) {
	const deep = 2e-4
	type found struct {
		moves map[int]move
		gain  float64
	}
	for k, b := range s.boxes {
		box, src := b(), s.followers[k]()
		var all []found
		for first := -1; first < len(box.variables); first++ {
			for _, moves := range box.search(src, moments, first) {
				gain := box.expect(box.all, nil, exact.None, moments)[0] - box.expect(box.all, moves, exact.None, moments)[0]
				if gain > deep*src.size && !slices.ContainsFunc(all, func(f found) bool { return maps.Equal(f.moves, moves) }) {
					all = append(all, found{moves, gain / math.Sqrt(float64(len(moves)))})
				}
			}
		}
		slices.SortStableFunc(all, func(a, b found) int { return cmp.Compare(b.gain, a.gain) })
		for _, f := range all[:min(len(all), most)] {
			if cut := src.cutOf(box.extension(f.moves)); cut != nil {
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}

// search descends on the expected objective, one variable at a time. It begins with the best move of
// variable first, which it also returns alone, or with every variable set to a constant if that is -1.
func (b *boxed) search(s *source, moments Moments, first int) (found []map[int]move) {
	const mostSweeps = 3
	moves := map[int]move{}
	if first < 0 {
		for _, v := range b.variables {
			moves[v] = move{}
		}
	} else {
		moves[b.variables[first]] = b.best(s, first, moves, moments, false)
		found = append(found, maps.Clone(moves))
	}
	for sweep, changed := 0, true; changed && sweep < mostSweeps; sweep++ {
		changed = false
		for n := range b.variables {
			i := (first + 1 + n) % len(b.variables)
			v, best := b.variables[i], b.best(s, i, moves, moments, first >= 0 || sweep > 0)
			if old, isMoved := moves[v]; best.rate == 1 {
				changed = changed || isMoved
				delete(moves, v)
			} else {
				changed, moves[v] = changed || !isMoved || old != best, best
			}
		}
	}
	return append(found, moves)
}

// best returns the move of variable i that leaves the least expected objective.
func (b *boxed) best(s *source, i int, moves map[int]move, moments Moments, mayKeep bool) move {
	const steps = 32
	v := b.variables[i]
	// The first entries are for keeping and reflecting, and the rest are by the power of a constant.
	sums := b.expect(b.terms[i], moves, v, moments)
	best, least := move{rate: -1}, sums[1]
	if mayKeep && sums[0] <= least+1e-9*s.size {
		best, least = move{rate: 1}, sums[0]-1e-9*s.size
	}
	reach := b.ends[i][1].Sub(b.ends[i][0]).Float() / 2 / s.Units[v]
	for step := -steps; step <= steps; step++ {
		value := 0.0
		for _, c := range slices.Backward(sums[2:]) {
			value = (value + c) * reach * float64(step) / steps
		}
		if value < least {
			best, least = move{0, float64(step) / steps}, value
		}
	}
	return best
}

// expect sums terms after the moves. If a variable is singled out, the sums are those that best reads.
func (b *boxed) expect(terms scaled.Poly, moves map[int]move, single int, moments Moments) []float64 {
	sums := make([]float64, 2, 8)
	for _, t := range terms {
		c, rest, power := t.Coefficient, t.Monomial, 0
		for v, e := range t.Monomial.Factors() {
			switch m, isMoved := moves[v]; {
			case v == single:
				power = e
			case isMoved && m.rate == 0:
				c *= interval.Pow(m.value, e)
				rest, _ = rest.Quo(poly.Power(v, e))
			case isMoved:
				c *= interval.Pow(m.rate, e)
			}
		}
		kept := c * moments(rest)
		if sums[0] += kept; power > 0 {
			sums = append(sums, make([]float64, max(0, power+2-len(sums)))...)
			rest, _ = rest.Quo(poly.Power(single, power))
			sums[1], sums[power+1] = sums[1]+kept*interval.Pow(-1, power), sums[power+1]+c*moments(rest)
		}
	}
	return sums
}

func (b *boxed) extension(moves map[int]move) extension {
	e := extension{kind: "averaged", q: infer.Reply{}}
	for i, v := range b.variables {
		if m, isMoved := moves[v]; isMoved {
			half := poly.Frac(1, 2)
			middle, radius := b.ends[i][0].Add(b.ends[i][1]).Mul(half), b.ends[i][1].Sub(b.ends[i][0]).Mul(half)
			e.q[v] = poly.Const(middle.Add(radius.Mul(poly.FromFloat(m.value)))).Add(poly.Var(v).Sub(poly.Const(middle)).Scale(poly.FromFloat(m.rate)))
		}
	}
	return e
}
