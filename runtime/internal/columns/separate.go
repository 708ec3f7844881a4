package columns

import (
	"github.com/blv-lang/blv/runtime/internal/columns/cut"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// separate returns rows that the relaxation's solution violates. Away from a leaf it soon stops.
func (v *visit) separate(round int, isLeaf bool) []*form.Row {
	const eager, hopeful, negligible = 2, 6, 0.2
	tolerance, slack := cut.Coarse, v.Slack(cut.Coarse)
	if v.best != nil && v.Status == simplex.Optimal {
		slack = negligible * (v.cutoff - v.Value())
	}
	switch {
	case isLeaf && v.Status == simplex.Optimal && len(v.followers) == 0 && v.problem.IsTrue(v.X, v.Value(), v.Slack(cut.Fine)):
		return v.fromPool()
	case isLeaf && v.problem.GoalAt(v.X) < v.cutoff:
		tolerance, slack = cut.Fine, 0
	case isLeaf:
		tolerance = cut.Fine
	case round >= hopeful || (round >= eager && v.problem.GoalAt(v.X) < v.cutoff):
		return nil
	}
	return append(v.fromPool(), cut.Products(v.Domain, v.X, tolerance, slack)...)
}

// fromPool returns a few of the pool's cuts that the solution violates. A long pool is searched only at its ends.
func (v *visit) fromPool() []*form.Row {
	const recent = 400
	count, early := 3+len(v.problem.Rows)/8, min(len(v.pool), recent+len(v.problem.Rows))
	return append(cut.Violated(v.pool[:early], v.X, count), cut.Violated(v.pool[max(early, len(v.pool)-recent):], v.X, count)...)
}
