package runtime

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
)

const kktCaveat = "the plain method assumes that every minimizer of the follower is a KKT point"

// report joins the parts' results, in the model's own terms.
func (r *run) report(ctx context.Context, parts []search.Result) *Result {
	final, unknown := r.tracker.total(), math.NaN()
	result := &Result{
		Status: statusOf(parts), Objective: unknown, Bound: final.Bound, LowerObjective: unknown, LowerGap: unknown,
		History: append(r.tracker.history, final), Elapsed: final.Elapsed,
	}
	switch result.Status {
	case Infeasible, Unbounded:
		result.Bound = unknown
	case Optimal, Feasible:
		r.describePoint(result, parts)
	case Unknown:
	}
	if result.Status == Feasible || result.Status == Unknown {
		result.Reason = reason(ctx, parts)
	}
	if r.Method == Plain && len(r.machines[0].Followers) > 0 {
		result.Caveats = []string{kktCaveat}
	}
	for part := range parts {
		r.record(result, part, parts[part])
	}
	return result
}

func statusOf(parts []search.Result) Status {
	some := func(holds func(search.Result) bool) bool { return slices.ContainsFunc(parts, holds) }
	switch {
	case some(isInfeasible):
		return Infeasible
	case some(func(p search.Result) bool { return p.Best == nil }):
		return Unknown
	case some(func(p search.Result) bool { return p.Ending == search.Unbounded }):
		return Unbounded
	case some(func(p search.Result) bool { return p.Ending != search.Proved }):
		return Feasible
	}
	return Optimal
}

func reason(ctx context.Context, parts []search.Result) string {
	ending := search.Proved
	for _, part := range parts {
		ending = max(ending, part.Ending)
	}
	switch ending {
	case search.Stalled:
		return "the gap stopped closing; bound the variables more tightly, or accept a larger --gap"
	case search.Distant:
		return "the search reached values far beyond the model's own scale, so the model may be unbounded or its optimum not attained; bound the variables"
	case search.Imprecise:
		return "floating point cannot close the rest of the gap; accept a larger --gap"
	case search.TooLarge:
		return "a relaxation would not fit in memory, and was not built; raise --max-memory, or lower the model's degree"
	case search.OrderLimit:
		return "the model needs a higher order than is allowed; raise --max-order"
	case search.NoExtension:
		return "no polynomial extension of the follower's better reply was found; use --method auto, which needs none"
	default:
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			return "the time limit was reached; raise --time-limit, bound the variables more tightly, or accept a larger --gap"
		}
		return "the run was interrupted; run it again for longer, or accept a larger --gap"
	}
}

func (r *run) describePoint(result *Result, parts []search.Result) {
	points := make([]system.Point, len(parts))
	result.LowerGap = 0
	for i, part := range parts {
		points[i] = part.Best.Point
		result.LowerGap += part.Best.LowerGap
	}
	point := r.recover(points)
	result.Objective, result.Variables = r.evaluate(r.model.Upper.Objective, point), r.named(point)
	if slices.ContainsFunc(r.model.Variables, func(v bytecode.Variable) bool { return v.Role == bytecode.Follower }) {
		result.LowerObjective = r.evaluate(r.model.Lower.Objective, point)
	} else {
		result.LowerGap = math.NaN()
	}
	result.Multipliers = r.multipliers(point)
	for _, other := range parts[0].Others {
		result.Alternatives = append(result.Alternatives, r.named(r.recover([]system.Point{other})))
	}
}

// recover returns the model's variables, given a point of each part.
func (r *run) recover(points []system.Point) system.Point {
	point := make(system.Point, len(r.model.Variables))
	for part, m := range r.machines {
		for _, share := range m.Shares {
			point[share.Variable] = point[share.Variable].Add(points[part].Value(share.Value))
		}
	}
	return point
}

// bound returns one of the model's polynomials with the parameters set.
func (r *run) bound(p poly.Poly) poly.Poly { return p.Substitute(machine.Binding(r.parameters)) }

func (r *run) evaluate(p poly.Poly, point system.Point) float64 {
	return point.Value(r.bound(p)).Float()
}

func (r *run) named(point system.Point) []Value {
	floats := point.Floats()
	values := make([]Value, len(r.model.Symbols))
	for i, symbol := range r.model.Symbols {
		values[i] = Value{Name: symbol.Name, Vector: symbol.Vector, Columns: symbol.Columns, Elements: slices.Clip(floats[symbol.First : symbol.First+symbol.Len])}
	}
	return values
}

// record appends a part's loops and pieces.
func (r *run) record(result *Result, part int, run search.Result) {
	m := r.machines[part]
	for _, loop := range run.Loops {
		cut, rival := loop.Verdict.Cuts[0], make([]float64, len(m.Followers))
		for i, v := range m.Followers {
			rival[i] = loop.Verdict.Rival[v].Float()
		}
		result.Loops = append(result.Loops, Loop{
			Part: part, Bound: inSense(r.sense(), loop.Bound), LowerGap: loop.Verdict.Gap, Order: loop.Order,
			Point: loop.Point[:len(m.Variables)].Floats(), Rival: rival, Extension: cut.Extension, ExtensionKind: cut.Kind, Cut: cut.Gain,
		})
	}
	if best := run.Best; best != nil && run.Ending != search.Unbounded {
		result.Loops = append(result.Loops, Loop{
			Part: part, Bound: inSense(r.sense(), run.Bound), LowerGap: best.LowerGap, Order: run.Order, Point: best.Point[:len(m.Variables)].Floats(),
		})
	}
	for id, p := range run.Pieces {
		result.Pieces = append(result.Pieces, Piece{
			Part: part, ID: id, Parent: p.Parent, Decision: p.Decision, Bound: inSense(r.sense(), p.Bound), Order: p.Order, Outcome: p.Outcome, Relaxed: math.NaN(),
		})
	}
}
