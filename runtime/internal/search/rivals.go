package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/separate"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// refutation is a loop with its cuts.
type refutation struct {
	tree.Loop
	cuts []*separate.Cut
}

func (v *visit) refute(point statement.Point, rival follower.Rival) []*separate.Cut {
	cuts := v.separator.Cuts(point, rival)
	if len(cuts) > 0 {
		loop := tree.Loop{
			Point: point, Rival: rival.Point, Gain: rival.Gain, Follower: rival.Follower, ForAll: rival.ForAll,
			Order: v.cell.Order(), Kind: cuts[0].Kind, Extension: cuts[0].Reply, Cut: cuts[0].Gain,
		}
		v.refuted, v.cuts = append(v.refuted, refutation{loop, cuts}), append(v.cuts, cuts...)
	}
	return cuts
}

// refuteLocally descends from the earlier rivals that come nearest to beating a point, and returns the cuts of
// one that then does. That is far quicker than a lower check, and a cut is proved when it is placed, whatever its rival.
func (v *visit) refuteLocally(ctx context.Context, values []float64) []*separate.Cut {
	const tries, near, clearly, same = 3, 0.05, 1e-9, 1e-3
	st := v.theory.Statement()
	if len(st.Followers) != 1 || len(st.Prices) > 0 {
		return nil
	}
	type start struct {
		point []float64
		gain  float64
	}
	var starts []start
	for _, cut := range v.cuts {
		if gain := cut.Share(values); cut.Follows() && gain < near {
			starts = append(starts, start{cut.ReplyAt(values), gain})
		}
	}
	slices.SortStableFunc(starts, func(a, b start) int { return cmp.Compare(a.gain, b.gain) })
	tried := [][]float64{values}
	for _, s := range starts {
		if len(tried) > tries {
			break
		}
		if slices.ContainsFunc(tried, func(other []float64) bool { return v.Domain.Apart(s.point, other) < same }) {
			continue
		}
		tried = append(tried, s.point)
		if z, gain := v.lower.Improve(ctx, s.point, values); gain > clearly*v.cuts[0].Size && v.isFeasibleReply(z) {
			point := pointOf(values[:len(st.Variables)])
			cuts := v.refute(point, follower.Rival{ForAll: -1, Point: pointOf(z[:len(point)]), Gain: gain})
			if slices.ContainsFunc(cuts, func(c *separate.Cut) bool { return c.Refutes(values, clearly/2, 0) }) {
				return cuts
			}
		}
	}
	return nil
}

// isFeasibleReply reports whether a point is beside its one follower's set. At a double root a
// descent strays far outside within its tolerance, and gains there what no reply does.
func (v *visit) isFeasibleReply(values []float64) bool {
	const near = 1e-9 // units
	st := v.theory.Statement()
	own := &statement.Statement{}
	for _, j := range st.Followers[0].Constraints {
		own.Constraints = append(own.Constraints, st.Constraints[j])
	}
	return v.Domain.Distance(own, pointOf(values[:len(st.Variables)])) <= near
}

func pointOf(values []float64) statement.Point {
	point := make(statement.Point, len(values))
	for i, value := range values {
		point[i] = poly.FromFloat(value)
	}
	return point
}
