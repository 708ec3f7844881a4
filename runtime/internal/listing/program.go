package listing

import (
	"maps"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Program lists a linear or convex quadratic objective under linear rows, in the variables that occur.
// The moment block has the variables of the quadratic terms: by convexity, it leaves the value as it is.
func Program(objective poly.Poly, rows []Row, variable func(v int) Variable) *Relaxation {
	place := map[int]int{}
	for _, row := range append(slices.Clip(rows), Row{Poly: objective}) {
		for _, v := range row.Poly.Variables() {
			place[v] = 0
		}
	}
	p := program{&Relaxation{Offset: objective.Constant().Float(), Scale: 1, SDP: &sdp.Problem{}}, map[poly.Monomial]int{}, map[int]poly.Poly{}}
	for i, v := range slices.Sorted(maps.Keys(place)) {
		place[v], p.Variables = i, append(p.Variables, variable(v))
		p.Variables[i].Radius = 1
		p.unknown(poly.Power(i, 1))
	}
	renamed := func(q poly.Poly) poly.Poly { return exact.Rename(q, func(v int) int { return place[v] }) }
	p.Objective = renamed(objective.Sub(poly.Const(objective.Constant())))

	basis := []poly.Monomial{{}}
	for _, v := range p.Objective.Filter(func(m poly.Monomial) bool { return m.Degree() > 1 }).Variables() {
		p.Kind, basis = Quadratic, append(basis, poly.Power(v, 1))
		p.Variables[v].Radius = unitOf(p.Objective.Coefficient(poly.Power(v, 2)))
		p.scaled[v] = poly.Var(v).Scale(poly.FromFloat(p.Variables[v].Radius))
	}
	p.Objective = p.Objective.Substitute(p.scaled)
	p.localize(Generator{"moment", poly.Const(poly.Int(1)), basis})
	for _, row := range rows {
		if g := (Generator{row.Name, renamed(row.Poly), basis[:1]}); row.Equality {
			p.vanish(g)
		} else {
			p.localize(g)
		}
	}
	p.SDP.Cost = make([]float64, len(p.Moments))
	for _, t := range p.Objective.Terms() {
		p.SDP.Cost[p.unknown(t.Monomial)] = t.Coefficient.Float()
	}
	return p.Relaxation
}

// unitOf returns a power of two at which a square with this coefficient is about 1. Other solvers lose digits to a badly scaled block.
func unitOf(coefficient poly.Rat) float64 {
	_, exponent := math.Frexp(coefficient.Float())
	return math.Ldexp(1, -(exponent / 2))
}

// Empty lists a problem that is known to have no point, as the one row -1 ≥ 0.
func Empty() *Relaxation {
	return Program(poly.Poly{}, []Row{{Name: "contradiction", Poly: poly.Const(poly.Int(-1))}}, nil)
}

type program struct {
	*Relaxation
	index  map[poly.Monomial]int // into Moments
	scaled map[int]poly.Poly     // each variable in terms of the SDP's, where they differ
}

func (p program) unknown(m poly.Monomial) int {
	if _, known := p.index[m]; !known {
		p.index[m], p.Moments = len(p.Moments), append(p.Moments, m)
	}
	return p.index[m]
}

func (p program) localize(g Generator) {
	block := sdp.Block{Size: len(g.Basis), Diagonal: len(g.Basis) == 1}
	for row, a := range g.Basis {
		for col := row; col < len(g.Basis); col++ {
			for _, t := range normalised(g.Poly.Substitute(p.scaled)).Terms() {
				entry := sdp.Entry{Row: row, Col: col, Value: -t.Coefficient.Float()}
				if m := t.Monomial.Mul(a).Mul(g.Basis[col]); m.Degree() > 0 {
					entry.Matrix, entry.Value = p.unknown(m)+1, -entry.Value
				}
				block.Entries = append(block.Entries, entry)
			}
		}
	}
	p.Module, p.SDP.Blocks = append(p.Module, g), append(p.SDP.Blocks, block)
}

func (p program) vanish(g Generator) {
	var row sdp.Equality
	for _, t := range normalised(g.Poly.Substitute(p.scaled)).Terms() {
		if t.Monomial.Degree() == 0 {
			row.Target = -t.Coefficient.Float()
		} else {
			row.Index, row.Value = append(row.Index, p.unknown(t.Monomial)), append(row.Value, t.Coefficient.Float())
		}
	}
	p.Ideal, p.SDP.Equalities = append(p.Ideal, g), append(p.SDP.Equalities, row)
}

// normalised makes 1 the largest size of a variable's coefficient. Exact rows can have any scale.
func normalised(p poly.Poly) poly.Poly {
	var largest poly.Rat
	for _, t := range p.Terms() {
		if size := t.Coefficient.Abs(); t.Monomial.Degree() > 0 && size.Cmp(largest) > 0 {
			largest = size
		}
	}
	if largest.Sign() == 0 {
		return p
	}
	return p.Scale(largest.Inv())
}
