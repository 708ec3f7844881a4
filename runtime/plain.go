package runtime

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/internal/article"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

func (r *run) articleSettings() article.Settings {
	return article.Settings{Gap: r.Gap, MaxOrder: r.MaxOrder, MaxMemory: r.MaxMemory, Threads: r.Threads}
}

// plain runs the article's algorithm. That works in floating point and assumes
// KKT points, so the search then proves its answer, starting from its point.
func (r *run) plain(ctx context.Context) (article.Outcome, []tree.Result) {
	settings, best := r.articleSettings(), make([]*tree.Incumbent, len(r.Parts))
	settings.Unproved = func(point statement.Point) { r.keepBetter(ctx, best, r.changed(point)) }
	outcome := article.Run(ctx, r.program, r.parameters, settings)
	stops := map[article.Ending]tree.Ending{
		article.OrderLimit: tree.OrderLimit, article.TooLarge: tree.TooLarge, article.NoExtension: tree.NoExtension, article.Interrupted: tree.Interrupted,
	}
	if ending, stopped := stops[outcome.Ending]; stopped {
		parts := r.tracker.stop()
		for i := range parts {
			parts[i].Ending, parts[i].Best = ending, best[i]
		}
		return outcome, parts
	}
	if outcome.Point != nil {
		r.start = r.changed(outcome.Point)
	}
	return outcome, r.search(ctx)
}

// keepBetter keeps each part of a point that passes the lower check and is the best so far, for a run that stops short.
func (r *run) keepBetter(ctx context.Context, best []*tree.Incumbent, point statement.Point) {
	for part := range r.Parts {
		own := r.inPart(part, point)
		if best[part] != nil && own.Value(r.Parts[part].Objective).Cmp(best[part].Value) >= 0 {
			continue
		}
		if accepted := r.job(part).Checker().Check(ctx, own, nil).Accepted; accepted != nil {
			best[part] = accepted
		}
	}
}

// changed takes a point of the model into the variables of the search.
func (r *run) changed(point statement.Point) statement.Point {
	padded := make(statement.Point, len(r.Whole.Variables))
	copy(padded, point)
	return mapped(padded, r.Change.New)
}

// recordPlain gives a result the article's loops, and those of its other minimizers that pass the lower check.
func (r *run) recordPlain(ctx context.Context, result *Result, c claim, outcome article.Outcome) {
	result.Loops, result.Pieces = nil, nil
	for _, l := range outcome.Loops {
		result.Loops = append(result.Loops, Loop{
			Bound: inSense(r.sense(), l.Bound), LowerGap: l.LowerGap, Order: l.Order, Point: l.Point,
			Rival: l.Rival, Extension: l.Extension, ExtensionKind: l.ExtensionKind, Cut: l.Cut,
		})
	}
	if c.status != Optimal {
		return
	}
	const apart = 1e-6
	for _, other := range append([]statement.Point{outcome.Point}, outcome.Others...) {
		isNew := false
		for v := range other {
			isNew = isNew || math.Abs(other[v].Sub(c.point[v]).Float()) > apart*max(1, math.Abs(c.point[v].Float()))
		}
		if isNew && r.isOptimal(ctx, r.changed(other), c) {
			result.Alternatives = append(result.Alternatives, r.named(other, false))
		}
	}
}

func (r *run) isOptimal(ctx context.Context, point statement.Point, c claim) bool {
	for part := range r.Parts {
		if r.job(part).Checker().Check(ctx, r.inPart(part, point), nil).Accepted == nil {
			return false
		}
	}
	return statement.Closes(point.Value(r.Whole.Objective), *c.bound, r.Gap)
}
