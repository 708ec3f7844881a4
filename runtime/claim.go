package runtime

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// claim is what a run has established about the model as it was written, with every level minimizing.
type claim struct {
	status Status
	// ending is the gravest reason for which a part stopped short, or tree.Closed.
	ending tree.Ending
	bound  *poly.Rat // nil unless every part has a proof
	// changed is the point in the variables that the search used, and point in the model's. Both are nil if there is none.
	changed, point statement.Point
	objective      poly.Rat
	// decisive is the part that is infeasible, or unbounded.
	decisive int
	// restsOnRounding says that one part is unbounded while another has only a rounded point, through which no exact curve passes.
	restsOnRounding bool
}

// claimOf checks the parts' results together, once, against the model as written.
func (r *run) claimOf(parts []tree.Result) claim {
	c := claim{status: Unknown, ending: tree.Closed}
	if c.decisive = slices.IndexFunc(parts, func(p tree.Result) bool { return p.Proof.IsFalse() }); c.decisive >= 0 {
		c.status = Infeasible
		return c
	}
	c.decisive = slices.IndexFunc(parts, func(p tree.Result) bool { return p.Escape != nil })
	bound, changed := &poly.Rat{}, make(statement.Point, len(r.Whole.Variables))
	for i, part := range parts {
		if part.Ending < tree.Unbounded && (c.ending == tree.Closed || part.Ending > c.ending) {
			c.ending = part.Ending
		}
		if part.Proof == nil || bound == nil {
			bound = nil
		} else {
			*bound = bound.Add(boundOf(r.Parts[i].Statement, part.Proof))
		}
		switch {
		case changed == nil || i == c.decisive:
		case part.Best == nil:
			changed = nil
		default:
			c.restsOnRounding = c.restsOnRounding || (c.decisive >= 0 && !part.Best.Exact)
			for n, v := range r.Parts[i].Origin.Variables {
				changed[v] = part.Best.Point[n]
			}
		}
	}
	if c.bound = bound; changed == nil {
		c.restsOnRounding = false
		return c
	}
	if c.decisive >= 0 {
		c.status, c.changed, c.bound = Unbounded, changed, nil
		return c
	}
	point := mapped(changed, r.Change.Old)
	if r.Written.Violation(point) > statement.FeasibilityTolerance {
		c.ending = tree.Imprecise
		return c
	}
	c.status, c.changed, c.point, c.objective = Feasible, changed, point, point.Value(r.Written.Objective)
	if bound != nil && statement.Closes(c.objective, *bound, r.Gap) {
		c.status = Optimal
	}
	return c
}

// boundOf returns b from a proof of objective - b ≥ 0.
func boundOf(s *statement.Statement, proof *infer.Fact) poly.Rat {
	return s.Objective.Constant().Sub(proof.Poly().Constant())
}

// mapped takes a point through one direction of a change of variables.
func mapped(point statement.Point, images map[int]poly.Poly) statement.Point {
	image := slices.Clone(point)
	for v, p := range images {
		image[v] = point.Value(p)
	}
	return image
}
