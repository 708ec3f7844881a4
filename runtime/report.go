package runtime

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// report puts a claim in the model's own terms.
func (r *run) report(ctx context.Context, c claim, parts []tree.Result) *Result {
	final, unknown := r.tracker.total(), math.NaN()
	result := &Result{Status: c.status, Objective: unknown, Bound: final.Bound, LowerObjective: unknown, LowerGap: unknown, Elapsed: final.Elapsed}
	switch {
	case c.status == Infeasible || c.status == Unbounded:
		result.Bound = unknown
	case c.bound != nil && c.point != nil && c.bound.Cmp(c.objective) >= 0: // above it only by the rounding of the point
		result.Bound = inSense(r.sense(), c.objective.Float())
	case c.bound != nil:
		result.Bound = inSense(r.sense(), interval.Of(*c.bound).Lo)
	}
	if c.point != nil {
		r.describePoint(result, c, parts)
	}
	if c.status == Feasible || c.status == Unknown {
		result.Reason = reason(ctx, c.ending)
	}
	for i, part := range parts {
		switch {
		case c.status == Unbounded || (c.status == Infeasible && i != c.decisive):
		case part.Proof != nil:
			result.Caveats = append(result.Caveats, r.assumptions(i, part.Proof.Assumptions())...)
		case !math.IsNaN(result.Bound):
			result.Caveats = append(result.Caveats, r.assumptions(i, part.Assumed)...)
		}
	}
	if c.restsOnRounding {
		result.Caveats = append(result.Caveats, "one independent part is proved unbounded, but another has only a rounded point, so a certificate cannot show it")
	}
	r.record(result, parts)
	slices.Sort(result.Caveats)
	final.Bound = result.Bound
	result.Caveats, result.History = slices.Compact(result.Caveats), slices.Concat(r.tracker.history, []Progress{final})
	return result
}

// assumptions lists the bounds that a part's proof takes for granted.
func (r *run) assumptions(part int, assumed []*infer.Fact) (caveats []string) {
	for _, f := range assumed {
		v, lower := f.Bound()
		whole, relation := r.Parts[part].Origin.Variables[v], "<="
		if lower {
			relation = ">="
		}
		name := r.Written.Variables[whole].Name
		if image, changes := r.Change.New[whole]; changes {
			name = image.Format(func(w int) string { return r.Written.Variables[w].Name })
		}
		caveats = append(caveats, fmt.Sprintf("the bound assumes that %s %s %.6g, as no range was proved; give the variables bounds", name, relation, f.End().Float()))
	}
	return caveats
}

func reason(ctx context.Context, ending tree.Ending) string {
	switch ending {
	case tree.Stalled:
		return "the gap stopped closing; bound the variables more tightly, or accept a larger --gap"
	case tree.Distant:
		return "the search reached values far beyond the model's own scale, so the model may be unbounded or its optimum not attained; bound the variables"
	case tree.Imprecise, tree.Closed:
		return "floating point cannot close the rest of the gap; accept a larger --gap"
	case tree.TooLarge:
		return "a relaxation would not fit in memory, and was not built; raise --max-memory, or lower the model's degree"
	case tree.OrderLimit:
		return "the model needs a higher order than is allowed; raise --max-order"
	case tree.NoExtension:
		return "no polynomial extension of the follower's better reply was found; use --method auto, which needs none"
	default:
		if errors.Is(context.Cause(ctx), ErrMemoryLimit) {
			return "the memory limit was reached; raise --max-memory, or accept a larger --gap"
		}
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			return "the time limit was reached; raise --time-limit, bound the variables more tightly, or accept a larger --gap"
		}
		return "the run was interrupted; run it again for longer, or accept a larger --gap"
	}
}

func (r *run) describePoint(result *Result, c claim, parts []tree.Result) {
	gains := make([]float64, len(r.Written.Followers))
	result.Exact = true
	for _, part := range parts {
		for k, gain := range part.Best.Gains {
			gains[k] += gain
		}
		result.Exact, result.Caveats = result.Exact && part.Best.Exact, append(result.Caveats, part.Best.Caveats...)
	}
	result.Objective, result.Variables = inSense(r.sense(), c.objective.Float()), r.named(c.point, result.Exact)
	players := r.model.Players()
	for k, player := range players {
		if len(player.Variables) == 0 {
			continue
		}
		value := r.evaluate(player.Objective, c.point)
		if k == 0 {
			result.LowerGap = 0
		}
		if result.LowerGap = max(result.LowerGap, gains[k]); len(players) == 1 {
			result.LowerObjective = value
		}
		if len(players) > 1 || player.Name != "" {
			result.Followers = append(result.Followers, FollowerResult{player.Name, value, gains[k]})
		}
	}
	result.Multipliers = r.multipliers(c.point)
}

// evaluate returns one of the model's polynomials at a point.
func (r *run) evaluate(p poly.Poly, point statement.Point) float64 {
	return point.Value(p.Substitute(statement.Binding(r.parameters))).Float() + 0
}

func (r *run) named(point statement.Point, withFractions bool) []Value {
	floats := point.Floats()
	values := make([]Value, len(r.model.Symbols))
	for i, symbol := range r.model.Symbols {
		values[i] = Value{Name: symbol.Name, Vector: symbol.Vector, Columns: symbol.Columns, Elements: slices.Clip(floats[symbol.First : symbol.First+symbol.Len])}
		for _, element := range point[symbol.First : symbol.First+symbol.Len] {
			if withFractions {
				values[i].Fractions = append(values[i].Fractions, element.String())
			}
		}
	}
	return values
}
