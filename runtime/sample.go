package runtime

import (
	"context"
	"fmt"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/engine"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/listing"
	"github.com/blv-lang/blv/runtime/internal/multipliers"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Reply is a best reply of the follower.
type Reply struct {
	Point      []float64 // the model's variables
	Objective  float64   // the leader's
	Admissible bool      // it meets the upper constraints
}

// Sample returns best replies to the given values of the model's leader
// variables: none if the follower has none or there are several followers, and not always all that tie.
func Sample(ctx context.Context, program *bytecode.Program, options Options, leader []float64) ([]Reply, error) {
	options.Method = Auto
	r, err := newRun(program, options)
	if err != nil {
		return nil, err
	}
	point, err := r.leaderPoint(leader)
	if err != nil || len(r.Written.Followers) > 1 {
		return nil, err
	}
	for k := range r.Written.Followers {
		for _, part := range r.Written.Replies(k, point) {
			settings := tree.Settings{Tolerance: engine.Tolerance(part, r.Gap), MaxOrder: r.MaxOrder, MaxMemory: r.MaxMemory, Threads: 1}
			reply := engine.Nested(ctx, infer.New(part, infer.Options{}), settings)
			if reply.Ending != tree.Closed || reply.Best == nil {
				return nil, ctx.Err()
			}
			for i, v := range part.Origin.Variables {
				point[v] = reply.Best.Point[i]
			}
		}
	}
	upper := len(r.model.Upper.Constraints)
	if !meets(r.Written.Constraints[upper:upper+len(r.model.Lower.Constraints)], point) {
		return nil, nil
	}
	if len(r.Written.Prices) > 0 {
		all := multipliers.At(ctx, r.Written, point)
		for _, price := range r.Written.Prices {
			if value := all[price.Constraint]; math.Abs(value) < math.MaxFloat64 {
				point[price.Variable] = poly.FromFloat(value)
			}
		}
	}
	return []Reply{{point[:len(r.model.Variables)].Floats(), r.evaluate(r.model.Upper.Objective, point), meets(r.Written.Constraints[:upper], point)}}, nil
}

func (r *run) leaderPoint(leader []float64) (statement.Point, error) {
	point, count := make(statement.Point, len(r.Written.Variables)), 0
	for v, variable := range r.model.Variables {
		if variable.Role != bytecode.Leader {
			continue
		}
		if count++; count <= len(leader) {
			if math.IsNaN(leader[count-1]) || math.IsInf(leader[count-1], 0) {
				return nil, fmt.Errorf("the value of %s is not finite", variable.Name)
			}
			point[v] = listing.Short(leader[count-1])
		}
	}
	if count != len(leader) {
		return nil, fmt.Errorf("the leader has %d variables, but %d values were given", count, len(leader))
	}
	return point, nil
}

func meets(constraints []statement.Constraint, point statement.Point) bool {
	return (&statement.Statement{Constraints: constraints}).Violation(point) <= statement.FeasibilityTolerance
}
