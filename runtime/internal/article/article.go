// Package article is Algorithm 3.3 of Nie, Wang, Ye and Zhong, which the plain
// method runs on the article's formulation in a compiled program.
//
// It works in floating point and assumes that the follower's minimizers are KKT
// points, so it only proposes: whatever is claimed of its point is proved elsewhere.
package article

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/article/internal/pop"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// mostLoops ends an exchange that converges only in the limit.
const mostLoops = 100

// exchange is Algorithm 3.3.
//
// Step 0 is the compiler's. It finds W and d with W·G = diag(d), so that each
// multiplier is φ/d, and writes the KKT set K into the routine of (P_k).
func (r *run) exchange(ctx context.Context, loops int) Ending {
	for range loops {
		// Step 1: solve (P_k), which minimizes F over U, K and the cuts so far.
		relaxed, ending := r.solveRelaxed(ctx)
		if ending != Solved {
			return ending
		}
		// Step 2: solve (Q_k) at each minimizer (x, y). Stop if y is a best reply.
		point, rival := r.checkReplies(ctx, relaxed)
		if ctx.Err() != nil {
			return Interrupted
		} else if rival == nil {
			return Solved
		}
		// Step 3: extend the rival z to a polynomial q, and cut with f(x, q) - f(x, y) ≥ 0.
		q, found := r.extend(ctx, point, *rival)
		if !found {
			return NoExtension
		}
		r.addCut(point, *rival, q)
	}
	return Stalled
}

// Settings limit a run.
type Settings struct {
	Gap       float64 // relative, between a point's value and that of its relaxation
	MaxOrder  int     // 0 for no limit
	MaxMemory int64
	Threads   int
	// Unproved, if set, is given the best point of a (P_k), in the model's variables, whenever a relaxation falls short of it.
	Unproved func(statement.Point)
}

// Ending is why a run ended. None is a proof.
type Ending uint8

// The endings.
const (
	Stalled     Ending = iota // the hierarchy or the exchange stopped converging
	Solved                    // the lower check accepted a minimizer of (P_k)
	Infeasible                // a relaxation looked infeasible
	Unbounded                 // (P_k) looked unbounded
	OrderLimit                // a relaxation would pass the limit on order
	TooLarge                  // or that on memory, or floating point
	NoExtension               // Step 3 found no q
	Interrupted               // by the context
	Refused                   // see Outcome.Err
)

// Outcome is the end of a run.
type Outcome struct {
	Ending Ending
	// Err says why a program was refused.
	Err error
	// Point is the last candidate, in the model's variables, or nil. Others are further minimizers that were accepted.
	Point  statement.Point
	Others []statement.Point
	Loops  []Loop
	// Order is that of the last relaxation of a (P_k), and Relaxations counts those.
	Order, Relaxations int
}

// Loop is one round of the exchange, in the variables of Program.Article, where both levels minimize.
type Loop struct {
	Bound    float64 // F_k
	LowerGap float64 // -v_k
	Order    int
	Point    []float64
	// The rest is empty if the reply was accepted. Rival and Extension have an entry for each follower variable.
	Rival         []float64
	Extension     []poly.Poly
	ExtensionKind string
	Cut           poly.Poly
}

// Refusal says why the algorithm cannot run a program, or is nil.
func Refusal(program *bytecode.Program) error {
	if beyond := program.Model.BeyondArticle(); beyond != "" {
		return fmt.Errorf("the plain method is the article's, which has no place for %s; use --method auto", beyond)
	}
	if program.Article == nil {
		return errors.New("the program was compiled without the article's formulation, which the plain method needs")
	}
	return nil
}

// Run runs the algorithm on a program with these values of its parameters.
func Run(ctx context.Context, program *bytecode.Program, parameters []poly.Rat, settings Settings) Outcome {
	if err := Refusal(program); err != nil {
		return Outcome{Ending: Refused, Err: err}
	}
	p, err := load(ctx, program.Article, parameters, settings)
	if err != nil {
		return Outcome{Ending: endingOf(err)}
	}
	r := &run{problem: p, settings: settings, variables: len(program.Model.Variables)}
	if r.Ending = r.exchange(ctx, mostLoops); r.Ending != Solved && ctx.Err() != nil {
		r.Ending = Interrupted
	}
	return r.Outcome
}

type run struct {
	*problem
	Outcome
	settings  Settings
	variables int // of the model
	cuts      []pop.Row
	current   Loop
}

func endingOf(err error) Ending {
	if errors.Is(err, pop.ErrEmpty) {
		return Infeasible
	}
	return TooLarge
}

func (s Settings) limits() pop.Limits {
	return pop.Limits{MaxOrder: s.MaxOrder, MaxMemory: s.MaxMemory, Threads: s.Threads}
}

// solveRelaxed returns the minimizers of (P_k).
func (r *run) solveRelaxed(ctx context.Context) ([]pop.Candidate, Ending) {
	view, err := r.execute(r.Relaxed, r.cuts).View(r.domain)
	if err != nil {
		r.Point = nil
		return nil, endingOf(err)
	}
	// The variation keeps the gap independent of units; the usual max(1, |value|) keeps a generous box from loosening it.
	variation := r.domain.Size(r.objective, func(int) bool { return true })
	gap := func(value float64) float64 { return r.settings.Gap * min(variation, max(1, math.Abs(value))) }
	goal := pop.Goal{Order: r.Relaxed.Order, Gap: gap}
	if r.settings.Unproved != nil {
		goal.Short = func(c pop.Candidate) { r.settings.Unproved(r.inModel(c.Point)) }
	}
	m := view.Minimize(ctx, goal, r.settings.limits())
	r.current, r.Order, r.Relaxations = Loop{Bound: m.Bound, Order: m.Order}, m.Order, r.Relaxations+m.Relaxations
	if len(m.Candidates) > 0 {
		r.Point = r.inModel(m.Candidates[0].Point)
	} else if m.Ending == pop.Infeasible {
		r.Point = nil
	}
	return m.Candidates, [...]Ending{
		pop.Stalled: Stalled, pop.Converged: Solved, pop.Infeasible: Infeasible, pop.Unbounded: Unbounded,
		pop.OrderLimit: OrderLimit, pop.TooLarge: TooLarge, pop.Interrupted: Interrupted,
	}[m.Ending]
}

// checkReplies keeps the minimizers whose reply is best. If there are none, it returns one with its rival.
func (r *run) checkReplies(ctx context.Context, minimizers []pop.Candidate) (refuted pop.Candidate, rival *pop.Candidate) {
	var accepted []statement.Point
	for _, c := range minimizers {
		better, gap := r.solveLower(ctx, c)
		switch {
		case ctx.Err() != nil:
			return c, nil
		case better == nil:
			if accepted = append(accepted, r.inModel(c.Point)); len(accepted) == 1 {
				r.current.Point, r.current.LowerGap = c.Point[:len(r.Variables)].Floats(), gap
			}
		case rival == nil && accepted == nil:
			refuted, rival = c, better
			r.current.Point, r.current.LowerGap = c.Point[:len(r.Variables)].Floats(), gap
		}
	}
	if accepted == nil {
		return refuted, rival
	}
	r.Point, r.Others, r.Loops = accepted[0], accepted[1:], append(r.Loops, r.current)
	return refuted, nil
}

func (r *run) addCut(point, rival pop.Candidate, q extension) {
	// This covers the rounding of q's numbers many times over, so that the cut spares an optimum that lies on it.
	const roundingSlack = 1e-10
	loop := r.current
	loop.ExtensionKind, loop.Cut = q.kind, r.f.Substitute(q.images).Sub(r.f)
	if q.inexact || !point.Exact || !rival.Exact {
		slack := roundingSlack * r.lowerScale(point.Point.Value(r.f).Float())
		loop.Cut = loop.Cut.Add(poly.Const(poly.Simplest(slack, slack/10)))
	}
	for _, v := range r.followers {
		loop.Rival, loop.Extension = append(loop.Rival, rival.Point[v].Float()), append(loop.Extension, q.images[v])
	}
	r.cuts, r.Loops = append(r.cuts, pop.Row{Name: fmt.Sprintf("cut %d", len(r.cuts)), Poly: loop.Cut}), append(r.Loops, loop)
}

func (r *run) inModel(point statement.Point) statement.Point {
	values := make(statement.Point, r.variables)
	for _, share := range r.Shares {
		values[share.Variable] = values[share.Variable].Add(point.Value(r.bind(share.Value)))
	}
	return values
}
