package runtime

import (
	"context"
	"fmt"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/exchange"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// Reply is a best reply of the follower.
type Reply struct {
	Point      []float64 // the model's variables
	Objective  float64   // the leader's
	Admissible bool      // it meets the upper constraints
}

// Sample returns best replies to the given values of the model's leader
// variables: none if the follower has none, and not always all that tie.
func Sample(ctx context.Context, program *bytecode.Program, options Options, leader []float64) ([]Reply, error) {
	options.Method = Auto
	r, err := newRun(program, options)
	if err != nil {
		return nil, err
	}
	given, err := r.leaderPoint(leader)
	if err != nil {
		return nil, err
	}
	points := make([]system.Point, len(r.machines))
	for part, m := range r.machines {
		own := make(system.Point, len(m.Names))
		for v, definition := range m.Definitions {
			own[v] = given.Value(definition)
		}
		if points[part] = exchange.BestReply(ctx, m, r.settings(), own); points[part] == nil {
			return nil, ctx.Err()
		}
	}
	point := r.recover(points)
	if !r.meets(r.model.Lower, point) {
		return nil, nil
	}
	floats := point.Floats()
	r.setPrices(point, r.fitMultipliers(floats, false))
	return []Reply{{point.Floats(), r.evaluate(r.model.Upper.Objective, point), r.meets(r.model.Upper, point)}}, nil
}

func (r *run) leaderPoint(leader []float64) (system.Point, error) {
	point, count := make(system.Point, len(r.model.Variables)), 0
	for v, variable := range r.model.Variables {
		if variable.Role != bytecode.Leader {
			continue
		}
		if count++; count <= len(leader) {
			if math.IsNaN(leader[count-1]) || math.IsInf(leader[count-1], 0) {
				return nil, fmt.Errorf("the value of %s is not finite", variable.Name)
			}
			point[v] = short(leader[count-1])
		}
	}
	if count != len(leader) {
		return nil, fmt.Errorf("the leader has %d variables, but %d values were given", count, len(leader))
	}
	return point, nil
}

func (r *run) setPrices(point system.Point, multipliers []float64) {
	for v, variable := range r.model.Variables {
		if variable.Role == bytecode.Dual && !math.IsNaN(multipliers[variable.Prices]) {
			point[v] = poly.FromFloat(multipliers[variable.Prices])
		}
	}
}

func (r *run) meets(level bytecode.Level, point system.Point) bool {
	const rounding = 1e-9
	floats := point.Floats()
	for _, c := range level.Constraints {
		row := scaled.Constraint{Poly: scaled.Round(r.bound(c.Poly)), Equality: c.Equality}
		if row.Violation(floats) > rounding*max(row.Poly.SizeAt(floats), rounding*row.Poly.Norm()) {
			return false
		}
	}
	return true
}
