package runtime

import (
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// record appends a part's loops and pieces.
func (r *run) record(result *Result, part int, run tree.Result) {
	for _, loop := range run.Loops {
		recorded := Loop{
			Part: part, Bound: inSense(r.sense(), loop.Bound), LowerGap: loop.Gain, Order: loop.Order,
			Point: loop.Point.Floats(), ExtensionKind: loop.Kind, Cut: loop.Cut,
		}
		for v, variable := range r.Parts[part].Variables {
			if variable.Owner < 0 {
				continue
			}
			image, moves := loop.Extension[v]
			if !moves {
				image = poly.Var(v)
			}
			recorded.Rival, recorded.Extension = append(recorded.Rival, loop.Rival[v].Float()), append(recorded.Extension, image)
		}
		result.Loops = append(result.Loops, recorded)
	}
	order := 0
	for id, p := range run.Pieces {
		order = max(order, p.Order)
		result.Pieces = append(result.Pieces, Piece{
			Part: part, ID: id, Parent: p.Parent, Decision: p.Decision, Outcome: p.Outcome, Order: p.Order,
			Bound: inSense(r.sense(), p.Bound), Relaxed: inSense(r.sense(), p.Relaxed),
		})
	}
	if best := run.Best; best != nil && run.Ending != tree.Unbounded {
		accepted := Loop{Part: part, Bound: inSense(r.sense(), run.Bound), Order: order, Point: best.Point.Floats()}
		for _, gain := range best.Gains {
			accepted.LowerGap = max(accepted.LowerGap, gain)
		}
		result.Loops = append(result.Loops, accepted)
	}
}
