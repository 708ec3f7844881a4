package sdp

import (
	"math"

	"github.com/blv-lang/blv/runtime/sdp/internal/face"
	"github.com/blv-lang/blv/runtime/sdp/internal/ipm"
	"github.com/blv-lang/blv/runtime/sdp/internal/presolve"
)

// A trial is a run that claims nothing itself: it offers its iterates to the auditor.
type trial struct {
	run
	series *attempts
	view   *view
	face   *face.Face // nil for the whole cone

	track    track
	answered bool // the series' answer comes from this trial
}

func (a *attempts) newTrial(v *view, reduction *presolve.Reduction, f *face.Face) *trial {
	t := &trial{series: a, view: v, face: f, track: make(track, 0, defaultIterations)}
	t.run = run{Settings: a.settings, problem: v.Problem, reduction: reduction, team: a.team, bound: math.Inf(-1)}
	if f == nil {
		t.start(&reduction.Program)
	} else {
		t.start(&f.Program)
	}
	return t
}

// solve iterates until the series is settled or the run can go no further. If
// watchful, it pauses when the iterates drift, and reports that.
func (t *trial) solve(watchful bool) (drifts bool) {
	defer func() { t.series.iterations = t.iterations }()
	for t.iterations = t.series.iterations; ; t.iterations++ {
		now := t.measure()
		if t.track.add(now, t.solver.Tau); watchful && t.track.drifts() && !t.cutShort() {
			return true
		}
		t.report(now)
		t.noteRays(now)
		if t.cutShort() {
			break
		}
		if t.solver.Factor(); t.team.Cancelled() {
			break
		}
		if t.offerRays(now); !t.series.settled {
			t.seekInterior()
			t.offerIterate(now)
		}
		if t.series.settled || t.series.answer.Status == Optimal {
			return false
		}
		if t.futile(now) || !t.solver.Advance() {
			break
		}
	}
	t.finish()
	return false
}

// futile reports whether the run has stalled, or has solved a face from which no point leads.
func (t *trial) futile(now ipm.Measures) bool {
	towardsRay := t.track.collapses() && now.Collapse > collapsed
	return t.stalled(now) && !towardsRay || t.face != nil && t.illPosed(false) && t.distance(now) <= t.Tolerance
}

// illPosed reports whether small residuals are no evidence of an optimum. Iterates
// that run away, lie on a face or start far out have them too if the problem is weakly
// infeasible or has a duality gap. A strictly feasible point, of either side, rules both out.
func (t *trial) illPosed(runaway bool) bool {
	return !t.series.interior && (t.face != nil || t.view.origin != nil || runaway)
}

// seekInterior looks for such a point, a little before it is needed.
func (t *trial) seekInterior() {
	a, s := t.series, t.solver
	if !t.illPosed(t.track.slips()) {
		return
	}
	if y := s.ProjectPrimal(); y != nil {
		r := t.lift(y, s.Z, s.Tau)
		a.interior = t.leaveFace(&r, func() bool { return a.primalInterior(r.Y) })
	}
	if !a.interior && t.face == nil {
		z := s.Project(s.Tau)
		a.interior = z != nil && a.dualInterior(t.lift(s.Y, z, s.Tau).Dual)
	}
}

// direction restates a direction of the whole presolved program for the problem as given.
func (t *trial) direction(d []float64) []float64 {
	d = t.reduction.Lift(d, 0)
	t.view.lift(d, 0, nil)
	return d
}

// lift restates the solver's pair (y, z)/tau, or its rays if tau is 0, for the
// problem as given.
func (t *trial) lift(y, z []float64, tau float64) Result {
	if t.face != nil {
		y, z = t.face.Lift(y, z)
	}
	r, scale, weight := Result{Y: t.reduction.Lift(y, tau), Dual: t.problem.zeros()}, tau, 1.0
	if tau == 0 {
		scale, weight = 1, 0
	}
	for k, place := range t.reduction.Places {
		b := &t.problem.Blocks[k]
		b.eachPosition(func(row, col int) {
			if at := place.Position(row, col); at >= 0 {
				r.Dual[k][b.index(row, col)], r.Dual[k][b.index(col, row)] = z[at]/scale, z[at]/scale
			}
		})
	}
	t.view.lift(r.Y, weight, r.Dual)
	return r
}

func (t *trial) nearestIterate() Result {
	r := t.lift(t.best.y, t.best.z, t.best.tau)
	r.Objective, r.DualObjective = accurateDot(t.series.Cost, r.Y), t.best.Dual
	return r
}

// finish makes the most of a run that can go no further.
func (t *trial) finish() {
	a := t.series
	if e := optimalityError(t.best.Measures); t.face == nil && (e < a.distance || a.distance == math.Inf(1)) {
		a.nearest, a.distance = t.nearestIterate(), e
	}
	if a.answer.Status == Optimal || t.offerLastRays() || t.face != nil {
		return
	}
	if a.answer.Status == Unknown && t.nearOptimal() && !t.offer(t.best.y, t.best.z, t.best.tau, nearStandard) {
		a.suspected = NearOptimal
	}
	if t.ray.status != Unknown {
		a.suspected = t.ray.status
	}
}
