package moment

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Family is the polynomials Members[0] + Σ w[i]·Members[i+1], to be made nonnegative or zero.
type Family struct {
	Members  []scaled.Poly
	Equality bool
}

// MakeNonnegative looks for weights w that put every family in the truncated
// ideal and quadratic module of the problem's constraints. The answer is
// approximate, and is not sought if it is predicted to take more than seconds.
//
// It solves the dual, which is one moment relaxation for each family, joined by
// a pair of rows for each weight; those rows' multipliers are the weights.
func MakeNonnegative(ctx context.Context, over scaled.Problem, families []Family, seconds float64) (weights []float64, found bool) {
	const largestWeight, shortfall = 50, 1e-6
	over.Objective = nil
	for _, f := range families {
		over.Objective = append(over.Objective, slices.Concat(f.Members...)...)
	}
	plan := NewPlan(&over, Level{Shape: Article})
	if len(families) == 0 || plan.Seconds*math.Pow(float64(len(families)), 2) > seconds {
		return nil, false
	}
	r := plan.Build(ctx)
	count := len(families[0].Members) - 1
	// Unknown i < count is at least the size of weight i's row.
	joint := sdp.Problem{Cost: slices.Repeat([]float64{largestWeight}, count), Blocks: []sdp.Block{{Size: 2 * count, Diagonal: true}}}
	for i := range 2 * count {
		joint.Blocks[0].Entries = append(joint.Blocks[0].Entries, sdp.Entry{Matrix: i/2 + 1, Row: i, Col: i, Value: 1})
	}
	for _, f := range families {
		r.appendFamily(&joint, f, 1)
		if f.Equality {
			r.appendFamily(&joint, f, -1)
		}
	}
	result, err := sdp.Solve(ctx, &joint, sdp.Settings{Threads: 1})
	if err != nil || count == 0 || (result.Status != sdp.Optimal && result.Status != sdp.NearOptimal) || result.Objective < -shortfall {
		return nil, false
	}
	for i := range count {
		weights = append(weights, result.Dual[0][2*i+1]-result.Dual[0][2*i])
	}
	return weights, true
}

// appendFamily adds a copy of the relaxation whose total mass is an unknown of at most 1.
func (r *Relaxation) appendFamily(joint *sdp.Problem, f Family, sign float64) {
	mass := len(joint.Cost)
	joint.Cost = append(joint.Cost, make([]float64, 1+len(r.Moments))...)
	form := func(p scaled.Poly, add func(unknown int, coefficient float64)) {
		add(mass, sign*r.linearForm(poly.Monomial{}, p, func(unknown int, c float64) { add(mass+1+unknown, sign*c) }))
	}
	form(f.Members[0], func(unknown int, c float64) { joint.Cost[unknown] += c })
	for i, member := range f.Members[1:] {
		form(member, func(unknown int, c float64) {
			joint.Blocks[0].Entries = append(joint.Blocks[0].Entries,
				sdp.Entry{Matrix: unknown + 1, Row: 2 * i, Col: 2 * i, Value: c},
				sdp.Entry{Matrix: unknown + 1, Row: 2*i + 1, Col: 2*i + 1, Value: -c})
		})
	}
	joint.Blocks = append(joint.Blocks, sdp.Block{Size: 1, Diagonal: true, Entries: []sdp.Entry{{Value: -1}, {Matrix: mass + 1, Value: -1}}})
	for _, block := range r.sdp.Blocks {
		block.Entries = slices.Clone(block.Entries)
		for k, e := range block.Entries {
			if e.Matrix == 0 {
				block.Entries[k].Value = -e.Value
			}
			block.Entries[k].Matrix += mass + 1
		}
		joint.Blocks = append(joint.Blocks, block)
	}
	for _, row := range r.sdp.Equalities {
		shifted := sdp.Equality{Index: []int{mass}, Value: append([]float64{-row.Target}, row.Value...)}
		for _, unknown := range row.Index {
			shifted.Index = append(shifted.Index, mass+1+unknown)
		}
		joint.Equalities = append(joint.Equalities, shifted)
	}
}
