package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/separate"
)

func (v *visit) deepest(cut *separate.Cut, tolerance float64) (depth float64) {
	for _, probe := range v.probes {
		depth = max(depth, cut.Depth(probe, tolerance))
	}
	return depth
}

// violatedCuts returns the few cuts that the probes violate most, of those that the piece can gain from.
// One whose conditions only just hold comes last: splitting on those would
// leave the probe on the edge of a piece without the cut.
func (v *visit) violatedCuts() []*separate.Cut {
	const most, onTheEdge, faintest = 18, 1e-3, 1e-22
	merit := map[*separate.Cut]float64{}
	var violated []*separate.Cut
	for _, cut := range v.cuts {
		depth := v.deepest(cut, separate.Nearly)
		if depth <= faintest {
			continue
		}
		if allowance, isPlaced := v.allowance(cut); !isPlaced || allowance > depth*cut.Size/2 {
			violated, merit[cut] = append(violated, cut), max(onTheEdge*depth, v.deepest(cut, separate.Clearly))
		}
	}
	slices.SortStableFunc(violated, func(a, b *separate.Cut) int { return cmp.Compare(merit[b], merit[a]) })
	if sure := slices.IndexFunc(violated, func(c *separate.Cut) bool { return !c.Drifts() && !c.Opportune }); sure >= most {
		violated[most-1] = violated[sure]
	}
	return violated[:min(len(violated), most)]
}

// pendingCut is a cut with a fact for each of its conditions that the piece guarantees.
type pendingCut struct {
	*separate.Placement
	facts []*infer.Fact
}

// placeCuts adds the violated cuts that hold on the whole piece, and reports
// whether there was one. It also returns the best that holds on only a part.
func (v *visit) placeCuts(ctx context.Context) (placed bool, partial *pendingCut) {
	const most = 6
	usable := 0
	for _, cut := range v.violatedCuts() {
		if usable >= most && (placed || partial != nil) {
			break
		}
		p := cut.In(v.System)
		if p == nil {
			continue
		}
		// An allowance that takes most of the cut's depth leaves the work to a smaller box.
		if before, isPlaced := v.allowance(cut); !(p.Allowance <= 0.75*v.deepest(cut, separate.Nearly)*cut.Size) || (isPlaced && p.Allowance > before/2) {
			continue
		}
		usable++
		pending := &pendingCut{p, make([]*infer.Fact, len(p.Conditions))}
		for i, condition := range p.Conditions {
			if pending.facts[i] = v.Nonnegative(condition); pending.facts[i] == nil && !cut.Opportune && (v.IsLeaf() || cut.IsClosedForm()) {
				pending.facts[i] = v.prove(ctx, condition)
			}
			if pending.facts[i] == nil && (cut.Opportune || partial != nil) {
				break
			}
		}
		if !slices.Contains(pending.facts, nil) {
			placed = pending.addTo(v.node) || placed
		} else if partial == nil && !cut.Opportune {
			partial = pending
		}
	}
	return placed, partial
}

func (p *pendingCut) addTo(n *node) bool {
	row := p.Conclude(p.facts)
	n.place(p.Cut, p.Allowance)
	n.Require(piece.Row{Fact: row, Name: "cut"})
	return row != nil
}

// prove returns p ≥ 0 on the whole piece, or nil.
func (v *visit) prove(ctx context.Context, p poly.Poly) *infer.Fact {
	const clearlyNegative = -1e-6
	image := v.Images.Apply(p)
	shape := infer.NewShape(image)
	normalised, _ := v.view.Scaled(shape).Normalised()
	if slices.ContainsFunc(v.starts, func(t []float64) bool { return normalised.At(t) < clearlyNegative }) {
		return nil
	}
	f := relax.Linearised(v.System, image).Nonnegative(ctx, image)
	if f == nil && v.moment != nil && v.IsLeaf() && (image.Degree() > 1 || !relax.IsPolyhedron(v.System)) {
		v.relaxations, v.spent = v.relaxations+1, v.spent+v.moment.Seconds
		if solved := v.moment.Minimize(ctx, shape, 0); solved.Value() >= 0 {
			f = derive.Weakened(solved.Proof(), image)
		}
	}
	return v.Unreduce(f, p)
}

// splitOnCut makes a piece for each condition to be the first that fails, and one where the cut holds.
func (v *visit) splitOnCut(p *pendingCut) {
	v.cell.Outcome = "split on where a cut holds"
	cell, holds := v.cell, v.child()
	for i, condition := range p.Conditions {
		if p.facts[i] != nil {
			continue
		}
		var fails *cellOfNode
		fails, cell = cell.Split(condition.Neg())
		n := holds.child()
		n.place(p.Cut, 0)
		v.open(fails, n, "extension infeasible")
		p.facts[i] = cell.Case().Hypothesis()
		holds.Require(piece.Row{Fact: p.facts[i], Name: "extension feasible"})
	}
	p.addTo(holds)
	cell.Decision = "the extension is feasible"
	cell.Open(holds, v.estimate)
}
