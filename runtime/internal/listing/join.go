package listing

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Join sets relaxations of independent problems side by side. Its value is the sum of theirs.
func Join(all []*Relaxation) *Relaxation {
	switch len(all) {
	case 0:
		return Program(poly.Poly{}, nil, nil)
	case 1:
		return all[0]
	}
	joined := &Relaxation{Scale: math.SmallestNonzeroFloat32, SDP: &sdp.Problem{}}
	for _, r := range all {
		joined.Kind, joined.Order, joined.Scale = max(joined.Kind, r.Kind), max(joined.Order, r.Order), max(joined.Scale, r.Scale)
	}
	var objectives []poly.Poly
	var blocks [2][]sdp.Block // the moment blocks, which come first, and the others
	var module [2][]Generator
	for _, r := range all {
		shift, weight := shifter(len(joined.Variables)), r.Scale/joined.Scale
		own := r.SDP
		for j, g := range r.Module {
			group := 1
			if g.Poly.Equal(poly.Const(poly.Int(1))) {
				group = 0
			}
			module[group], blocks[group] = append(module[group], shift.generator(g)), append(blocks[group], shiftedBlock(own.Blocks[j], len(joined.Moments)))
		}
		for _, g := range r.Ideal {
			joined.Ideal = append(joined.Ideal, shift.generator(g))
		}
		for _, row := range own.Equalities {
			row.Index = slices.Clone(row.Index)
			for k := range row.Index {
				row.Index[k] += len(joined.Moments)
			}
			joined.SDP.Equalities = append(joined.SDP.Equalities, row)
		}
		appendUnknowns(joined.SDP, own, weight)
		objectives, joined.Offset = append(objectives, shift.poly(r.Objective).Scale(Short(weight))), joined.Offset+r.Offset
		joined.Variables, joined.Moments = append(joined.Variables, r.Variables...), append(joined.Moments, shift.monomials(r.Moments)...)
	}
	joined.Objective, joined.Module, joined.SDP.Blocks = poly.Sum(objectives...), slices.Concat(module[:]...), slices.Concat(blocks[:]...)
	return joined
}

func appendUnknowns(joined, p *sdp.Problem, weight float64) {
	for i, cost := range p.Cost {
		radius, reach := math.Inf(1), 1.0
		if p.Radius != nil {
			radius, reach = p.Radius[i], p.Reach[i]
		}
		joined.Cost, joined.Radius, joined.Reach = append(joined.Cost, weight*cost), append(joined.Radius, radius), append(joined.Reach, reach)
	}
}

func shiftedBlock(b sdp.Block, unknowns int) sdp.Block {
	b.Entries = slices.Clone(b.Entries)
	for i, entry := range b.Entries {
		if entry.Matrix > 0 {
			b.Entries[i].Matrix += unknowns
		}
	}
	return b
}

// shifter raises the number of each variable.
type shifter int

func (s shifter) poly(p poly.Poly) poly.Poly {
	return exact.Rename(p, func(v int) int { return v + int(s) })
}

func (s shifter) monomials(all []poly.Monomial) []poly.Monomial {
	shifted := make([]poly.Monomial, len(all))
	for i, m := range all {
		for v, power := range m.Factors() {
			shifted[i] = shifted[i].Mul(poly.Power(v+int(s), power))
		}
	}
	return shifted
}

func (s shifter) generator(g Generator) Generator {
	return Generator{g.Name, s.poly(g.Poly), s.monomials(g.Basis)}
}
