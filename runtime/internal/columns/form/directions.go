package form

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
)

// markDirections notes for each product in which directions an error would help the relaxation.
func (b *builder) markDirections() {
	gains := make([]bool, 2*len(b.Box)) // by the side that is too large
	costs := make([]float64, len(b.Box))
	for _, e := range b.Goal.Entries {
		gains[SideOf(e.Column, -e.Value)], costs[e.Column] = true, max(0, e.Value)
	}
	for _, row := range b.Rows {
		for _, e := range row.Entries {
			costs[e.Column] = 0
		}
	}
	for _, p := range b.Pairs {
		v := p.Gaps[1].Side.Variable()
		gains[Lower(v)], gains[Upper(v)] = true, true
	}
	for _, row := range slices.Concat(b.Rows, b.Identities) {
		hasLo, hasHi := true, row.Equality
		if row.Slack != exact.None {
			hasLo, hasHi = b.Box[row.Slack].Lo != nil || gains[Lower(row.Slack)], b.Box[row.Slack].Hi != nil || gains[Upper(row.Slack)]
		}
		for _, e := range row.Entries {
			side := SideOf(e.Column, e.Value)
			gains[side], gains[side.Opposite()] = gains[side] || hasLo, gains[side.Opposite()] || hasHi
		}
	}
	for _, d := range b.Discrete {
		for _, e := range d.Value.Entries {
			gains[SideOf(e.Column, -e.Value)] = true
		}
	}
	for i := range b.Products {
		p := &b.Products[i]
		r := b.Box[p.Variable]
		p.Over = gains[Lower(p.Variable)] || (r.Lo != nil && (!p.IsSquare() || r.Lo.End().Sign() > 0))
		p.Under = gains[Upper(p.Variable)] || r.Hi != nil
		if p.IsSquare() && r.Hi == nil {
			p.Cost = costs[p.Variable]
		}
	}
}
