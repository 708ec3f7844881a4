package exchange

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// mostLoops ends an exchange that converges only in the limit.
const mostLoops = 100

// Plain is Algorithm 3.3 of the article. Step 0, the multiplier expressions and
// the set K, is the compiler's: it is the routine that (P_k) is assembled from.
func (b *Bilevel) Plain(ctx context.Context) search.Result {
	run := &plainRun{Bilevel: b}
	run.result.Bound = math.Inf(-1)
	for range mostLoops {
		// Step 1: solve (P_k). Step 2: check each minimizer against (Q_k).
		refuted, ending := run.solveRelaxed(ctx)
		if refuted == nil {
			return run.end(ending)
		}
		// Step 3: extend the rival z to a polynomial q, and cut with f(x, q) - f(x, y) ≥ 0.
		cut := run.globalCut(ctx, refuted)
		if cut == nil {
			return run.end(search.NoExtension)
		}
		run.addCut(refuted, cut)
	}
	return run.end(search.Stalled)
}

type plainRun struct {
	*Bilevel
	cuts   []system.Row
	result search.Result
}

// refutation is a minimizer of (P_k) that failed the lower check.
type refutation struct {
	point   system.Point
	verdict search.Verdict
	scale   float64
}

func (r *plainRun) addCut(refuted *refutation, cut *search.Cut) {
	refuted.verdict.Cuts = []*search.Cut{cut}
	r.result.Loops = append(r.result.Loops, search.Loop{Point: refuted.point, Verdict: refuted.verdict, Bound: r.result.Bound, Order: r.result.Order})
	r.result.State.Loops++
	r.cuts = CutRows(r.result.Loops)
}

func (r *plainRun) end(ending search.Ending) search.Result {
	r.result.Ending = ending
	root := search.Record{Parent: -1, Decision: "root", Outcome: "open", Bound: r.result.Bound, Order: r.result.Order}
	if ending == search.Proved {
		root.Outcome = "its bound meets the best point"
		if r.result.Best == nil {
			root.Outcome = "its relaxation is infeasible"
		}
	}
	r.result.Pieces = []search.Record{root}
	return r.result
}

// globalCut returns a cut that holds on all of U: from a closed form, or else from the SOS program (4.4).
func (r *plainRun) globalCut(ctx context.Context, refuted *refutation) *search.Cut {
	const sosSeconds = 2
	point, rival := refuted.point, refuted.verdict.Rival
	slots := r.fillSlots(point, rival)
	parts := make([]extension, len(r.Groups))
	for group := range r.Groups {
		found := false
		for _, e := range r.extensions(group, slots, point, rival) {
			if parts[group], found = r.provedOnU(ctx, e); found {
				break
			}
		}
		if !found {
			if parts[group], found = r.sosExtension(ctx, group, point, rival, sosSeconds); !found {
				return nil
			}
		}
	}
	cut := r.cutOf(join(parts), refuted.scale)
	if cut.Within != nil {
		gain, _, ok := cut.Within(r.domain.Box)
		if cut.Gain, cut.Within = gain, nil; !ok || point.Value(gain).Sign() >= 0 {
			return nil
		}
	}
	return cut
}
