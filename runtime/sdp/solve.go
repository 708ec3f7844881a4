package sdp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/ipm"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/presolve"
)

// Solve solves a problem. It returns an error only for a malformed one: if ctx
// ends, it returns the best that it has. It does not change p, may be called
// from many goroutines, and gives the same result for the same Settings.
func Solve(ctx context.Context, p *Problem, s Settings) (Result, error) {
	if err := p.validate(); err != nil {
		return Result{}, fmt.Errorf("sdp: %w", err)
	}
	if p.audited() {
		return solveAudited(ctx, p, s.withDefaults()), nil
	}
	parts := p.split()
	r := &run{problem: &parts.Problem, Settings: s.withDefaults(), bound: math.Inf(-1)}
	status := r.solve(ctx)
	witness := r.witness(status, parts, p.Blocks, nil)
	if status == escaped {
		r = &run{problem: parts.confine(), Settings: r.Settings, bound: r.bound, iterations: r.iterations + 1, confined: true}
		status = r.solve(ctx)
		witness = r.witness(status, parts, p.Blocks, witness)
	}
	result := r.result(status)
	result.Witness = witness
	result.Dual = parts.join(p.Blocks, r.dual(status))
	return result, nil
}

// audited reports whether Y and Dual alone are evidence for the problem's status.
func (p *Problem) audited() bool { return p.Radius == nil && len(p.Equalities) == 0 }

// escaped ends a run that must start again within the box of radii.
const escaped Status = -1

func (r *run) solve(ctx context.Context) Status {
	p := r.problem
	if r.reduction = presolve.Reduce(ctx, p.homogeneous(ctx)); r.reduction == nil {
		return Unknown
	}
	if p.Radius != nil {
		r.certifier = newCertifier(p, r.reduction)
		r.unranged = slices.ContainsFunc(r.reduction.Unknowns, func(i int32) bool { return !ranged(p.Radius[i]) })
	}
	if r.inconsistent() {
		return PrimalInfeasible
	}
	r.team = dense.NewTeam(ctx, r.Threads)
	defer r.team.Close()
	r.start(&r.reduction.Program)
	return r.iterate()
}

func (r *run) start(p *lmi.Program) {
	r.solver = ipm.New(p, r.team)
	r.best.y, r.best.z = slices.Clone(r.solver.Y), slices.Clone(r.solver.Z)
}

// run is the state of one solve.
type run struct {
	Settings
	problem   *Problem
	reduction *presolve.Reduction
	certifier *certifier // nil if the problem has no Radius
	unranged  bool       // an unknown has no range, so only a repaired dual point proves much
	confined  bool       // the problem has the box of radii as its last block
	polished  bool
	team      *dense.Team
	solver    *ipm.Solver

	iterations int
	bound      float64
	proof      dualPoint // what gave the bound in this run; kept only for a Witness
	best       iterate
	ray        ray
	progress   progress
}

// iterate is a point kept for the result.
type iterate struct {
	y, z []float64
	tau  float64 // 0 until a point is kept
	ipm.Measures
}

func (r *run) iterate() Status {
	for ; ; r.iterations++ {
		now := r.measure()
		r.noteRays(now)
		r.certify(now)
		r.report(now)
		status := r.verdict(now)
		if (status == Unknown || status == DualInfeasible) && r.escaped(now) {
			return escaped
		}
		if status != Unknown {
			return status
		}
		if r.cutShort() || r.stalled(now) {
			return r.conclude(now)
		}
		if r.solver.Factor(); r.team.Cancelled() {
			return r.conclude(now)
		}
		if r.repair(now) {
			if status := r.verdict(now); status != Unknown {
				return status
			}
		}
		if !r.solver.Advance() {
			return r.conclude(now)
		}
	}
}

func (r *run) inconsistent() bool {
	conflict := r.reduction.Space.Conflict
	return conflict != nil && (r.certifier == nil || r.certifier.refutesEqualities(conflict))
}

// measure measures the current iterate, and keeps it if it is the best.
func (r *run) measure() ipm.Measures {
	now := r.solver.Measure()
	now.Primal += r.reduction.Offset
	now.Dual += r.reduction.Offset
	if r.best.tau == 0 || r.distance(now) < r.distance(r.best.Measures) {
		copy(r.best.y, r.solver.Y)
		copy(r.best.z, r.solver.Z)
		r.best.tau, r.best.Measures = r.solver.Tau, now
	}
	return now
}

func (r *run) report(now ipm.Measures) {
	if r.Progress != nil {
		r.Progress(Iteration{r.iterations, now.Primal, now.Dual, r.bound, now.PrimalError, now.DualError})
	}
}

func (r *run) result(status Status) Result {
	result := Result{Status: status, Bound: r.bound, Iterations: r.iterations, Y: make([]float64, len(r.problem.Cost))}
	if status == PrimalInfeasible && r.certifier != nil {
		result.Bound = math.Inf(1)
	}
	if r.solver == nil {
		return result
	}
	result.Y = r.reduction.Lift(r.best.y, r.best.tau)
	switch {
	case status == DualInfeasible && r.reduction.Descent != nil:
		result.Y = r.reduction.Descent
	case status == DualInfeasible:
		result.Y = r.reduction.Lift(r.ray.point, 0)
		dense.Scale(result.Y, -1/dense.Dot(r.problem.Cost, result.Y), result.Y)
	}
	result.Objective, result.DualObjective = dense.Dot(r.problem.Cost, result.Y), r.best.Dual
	return result
}

// dual returns the entries of the dual point, or of the ray that shows infeasibility.
func (r *run) dual(status Status) func(block, row, col int) float64 {
	if r.solver == nil {
		return func(_, _, _ int) float64 { return 0 }
	}
	z, scale := r.best.z, r.best.tau
	if status == PrimalInfeasible {
		z, scale = r.ray.point, -dense.Dot(r.reduction.Constant, r.ray.point)
	}
	return func(block, row, col int) float64 {
		if at := r.reduction.Places[block].Position(row, col); at >= 0 {
			return z[at] / scale
		}
		return 0
	}
}
