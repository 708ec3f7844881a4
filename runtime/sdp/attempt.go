package sdp

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/face"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/presolve"
)

// attempts is a series of trials of one problem, in several views and on faces.
// Only the auditor gives a result its status.
type attempts struct {
	auditor
	settings   Settings
	iterations int

	answer     Result  // Unknown until the auditor passes one
	settled    bool    // nothing more need be tried
	nearest    Result  // the best iterate of any trial
	distance   float64 // its error
	suspected  Status
	unattained bool // the iterates drifted, and there is a recession
	interior   bool // the primal or the dual was found strictly feasible
}

// recentrings is how often the origin may move to the best point so far.
const recentrings = 2

// solveAudited solves a problem that has neither radii nor equalities. Pinning and
// splitting change no number, so the audit loses nothing by coming after them.
func solveAudited(ctx context.Context, p *Problem, s Settings) Result {
	pinned := p.pin()
	parts := pinned.split()
	r := attempt(ctx, &parts.Problem, s)
	dual := r.Dual
	r.Dual = pinned.unpin(parts.join(pinned.Blocks, func(block, row, col int) float64 {
		return dual[block][parts.Blocks[block].index(row, col)]
	}))
	if s.Witness {
		r.Witness = r.asWitness(p.Blocks)
	}
	return r
}

func attempt(ctx context.Context, p *Problem, s Settings) Result {
	team := dense.NewTeam(ctx, s.Threads)
	defer team.Close()
	a := attempts{auditor: auditor{p, sync.OnceValue(p.balance), team}, settings: s}
	a.nearest = Result{Y: make([]float64, len(p.Cost)), Dual: p.zeros()}
	a.distance = math.Inf(1)

	a.try(ctx, view{Problem: p})
	if !a.done() && a.units().matter(a.answer.Status) {
		a.try(ctx, view{Problem: p}.scaled(a.units()))
	}
	var origin []float64
	for k := 0; k < recentrings && !a.done() && !slices.Equal(origin, a.result().Y); k++ {
		origin = a.result().Y
		if centred, worthwhile := p.centred(origin); worthwhile {
			a.try(ctx, centred.scaled(centred.balance()))
		}
	}
	return a.result()
}

func (p *Problem) zeros() (matrices [][]float64) {
	for _, b := range p.Blocks {
		matrices = append(matrices, make([]float64, b.stored()))
	}
	return matrices
}

func (a *attempts) result() Result {
	r := a.answer
	if r.Status == Unknown {
		r = a.nearest
		r.Audit = &Audit{Suspected: a.suspected}
	}
	r.Bound, r.Iterations = math.Inf(-1), a.iterations
	return r
}

func (a *attempts) done() bool {
	return a.settled || a.answer.Status == Optimal ||
		a.iterations >= a.settings.MaxIterations || a.team.Cancelled()
}

// try solves a view: on a face if one is evident, or once the iterates drift,
// and as it stands if that fails. An answer that is not settled is searched for a slope.
func (a *attempts) try(ctx context.Context, v view) {
	if v.validate() != nil { // a coefficient overflowed
		return
	}
	reduction := presolve.Reduce(ctx, v.homogeneous(ctx))
	if reduction == nil {
		return
	}
	reduction.Offset += v.offset
	if reduction.Descent != nil || !affordsFace(&reduction.Program) {
		a.newTrial(&v, reduction, nil).solve(false)
		return
	}
	if d := a.evidentRecession(reduction.Unknowns); d != nil {
		if a.tryFace(&v, reduction, face.New(&reduction.Program, d, a.team)); a.done() {
			return
		}
	}
	whole := a.newTrial(&v, reduction, nil)
	drifts := whole.solve(true)
	if !drifts && (a.settled || !whole.answered) {
		return
	}
	limit := searchIterations
	if a.answer.Status == Optimal {
		limit = slopeIterations
	}
	f, iterations := face.Search(&reduction.Program, a.team, min(limit, (a.settings.MaxIterations-a.iterations)/2))
	a.iterations += iterations
	if f != nil && a.slopes(whole, f) || a.answer.Status == Optimal {
		return
	}
	a.unattained = a.unattained || drifts && f != nil
	if a.tryFace(&v, reduction, f); drifts && !a.settled && a.answer.Status != Optimal {
		whole.solve(false)
	}
}

// slightGain is the least slope along a recession that rounding does not explain.
const slightGain = 1e-11

// slopes reports whether the objective falls along a recession, too slightly for
// the iterates to follow. That rules out an optimum, even if it proves no descent.
func (a *attempts) slopes(t *trial, f *face.Face) bool {
	d := t.direction(f.Recession)
	if !t.offerDescent(d) && a.descends(&Result{Y: d}, slightGain) {
		a.answer, a.nearest, a.suspected, a.settled = Result{}, t.nearestIterate(), DualInfeasible, true
	}
	return a.settled
}

func (a *attempts) tryFace(v *view, reduction *presolve.Reduction, f *face.Face) {
	if f != nil {
		a.newTrial(v, reduction, f).solve(false)
	}
}

const (
	// A search for a recession may take searchIterations, or slopeIterations if it
	// only looks for a slope under an optimum.
	searchIterations = 20
	slopeIterations  = 6
	// Faces take several times the memory, so larger programs do without.
	faceUnknowns = 1 << 12
	faceEntries  = 1 << 22
)

func affordsFace(p *lmi.Program) bool {
	return len(p.Cost) <= faceUnknowns && len(p.Constant) <= faceEntries
}
