package exchange

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// lowerGap is the share of the follower's scale within which a bound accepts a reply.
const lowerGap = 1e-7

// mostLowerVisits ends a lower check that is not closing. An unfinished check is not a pass.
const mostLowerVisits = 3000

// cancellation is the share of its terms below which a sum at the leader's rounded point counts as zero.
const cancellation = 1e-14

// Check implements search.Follower.
func (b *Bilevel) Check(ctx context.Context, point system.Point, known []*search.Cut) search.Verdict {
	verdict, scale := b.lowerCheck(ctx, point)
	if verdict.Rival != nil {
		verdict.Cuts = slices.Concat(b.sosCuts(ctx, point, verdict.Rival, scale, known), b.cuts(point, verdict.Rival, scale))
	} else if faint, found := b.faintRefutation(ctx, point, known); found {
		return faint
	}
	verdict.Unbounded = verdict.Accepted && b.escapes(ctx, point)
	return verdict
}

// lowerCheck solves (Q_k), one independent part at a time. It also returns the scale of a rival's gain.
func (b *Bilevel) lowerCheck(ctx context.Context, point system.Point) (verdict search.Verdict, scale float64) {
	if b.restsOnRounding(point) {
		return verdict, 0
	}
	verdict.Accepted = true
	gain, rival := 0.0, slices.Clone(point)
	for _, part := range b.instanceAt(point).Components() {
		reply := b.improve(ctx, part, point)
		if reply.better != nil {
			for _, v := range part.Variables {
				rival[v] = reply.better[v]
			}
			if gain == 0 || reply.scale < scale {
				scale = reply.scale
			}
			gain += reply.gap
		}
		verdict.Accepted = verdict.Accepted && reply.accepted
		verdict.Gap += reply.gap
	}
	if gain > 0 {
		verdict.Rival, verdict.Gap = rival, gain
	}
	return verdict, scale
}

// improvement is the lower check of one part.
type improvement struct {
	accepted   bool
	better     system.Point
	gap, scale float64
}

func (b *Bilevel) improve(ctx context.Context, part system.System, point system.Point) improvement {
	// A check that has a rival goes on only briefly, to find a better one.
	const visitsOnceRefuted = 8
	if part.Objective.IsZero() {
		return improvement{accepted: true}
	}
	// Measured from the point's own value, a gain is not lost in the rounding of that value.
	value := point.Value(part.Objective)
	part.Objective = part.Objective.Sub(poly.Const(value))
	problem, err := b.lowerProblem(ctx, part)
	if err != nil {
		// An empty set here means that the point is its only member, up to rounding.
		return improvement{accepted: errors.Is(err, system.ErrEmpty) && isNearlyFeasible(part, point)}
	}
	problem.Start = point
	scale := problem.Scale(value.Float())
	settings := search.Settings{Gap: lowerGap * max(1, scale), MaxMemory: b.settings.MaxMemory / int64(b.settings.Threads), Threads: 1}
	own := problem.Incumbent(point, settings)
	refutes := func(rival *search.Incumbent) bool {
		gain := own.Value - rival.Value
		return gain > own.Tolerance || (gain > own.Tolerance*search.LeastGain/lowerGap && !b.isSameReply(point, rival.Point, part.Variables))
	}
	settings.Enough = func(s search.State) bool {
		return s.Visits >= mostLowerVisits || (s.Visits >= visitsOnceRefuted && refutes(s.Best))
	}
	result := search.Run(ctx, problem, settings)
	if refutes(result.Best) {
		return improvement{better: result.Best.Point, gap: own.Value - result.Best.Value, scale: scale}
	}
	return improvement{accepted: result.Ending == search.Proved, gap: max(0, own.Value-result.Bound)}
}

// isSameReply reports whether two replies differ by no more than rounding x opens up at a singular point.
func (b *Bilevel) isSameReply(point, rival system.Point, variables []int) bool {
	return all(variables, func(v int) bool { return math.Abs(point[v].Sub(rival[v]).Float()) <= touching*b.units()[v] })
}

// lowerProblem prepares one part of the follower's problem. The rows of K stay only
// if its set is compact: a follower with no minimizer has no KKT point to find.
func (b *Bilevel) lowerProblem(ctx context.Context, part system.System) (*search.Problem, error) {
	written := part
	written.Rows = slices.DeleteFunc(slices.Clone(part.Rows), func(row system.Row) bool { return row.Use == scaled.Implied })
	domain, err := search.Survey(ctx, written, interval.Space(len(b.Names)))
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(part.Variables, func(v int) bool { return !domain.Box[v].Bounded() }) {
		part = written
	}
	assemble := func(_ []machine.Activity, rows []system.Row) system.System {
		s := part
		s.Rows = slices.Concat(part.Rows, rows)
		return s
	}
	return &search.Problem{Domain: domain, Assemble: assemble, Name: b.Name}, nil
}

func isNearlyFeasible(s system.System, point system.Point) bool {
	const rounding = 1e-12
	floats := point.Floats()
	return !slices.ContainsFunc(s.Rows, func(row system.Row) bool {
		c := scaled.Constraint{Poly: scaled.Round(row.Poly), Equality: row.Relation == system.Zero}
		return row.Use != scaled.Implied && c.Violation(floats) > rounding*c.Poly.SizeAt(floats)
	})
}

// instanceAt executes the routine of (Q_k) with the leader's variables fixed.
//
// The point may lie a rounding error outside the leader's domain, where the
// follower's set is empty and any reply would pass. So a constraint that depends
// on the leader and fails at the point is moved just far enough to hold.
func (b *Bilevel) instanceAt(point system.Point) system.System {
	s := b.Run(b.Problem.Check, make([]machine.Activity, len(b.constraints)), nil)
	// The compiler proves signs and regularity on U, which a rival is sure to be in only if the leader does not constrain y.
	keepK := !b.leaderConstrainsReply()
	var written, ofK []system.Row
	for _, row := range s.Rows {
		if row.OfK {
			row.Poly, row.Use, row.Degree = row.Poly.Substitute(b.leaderAt(point)), scaled.Implied, 0
			ofK = append(ofK, row)
			continue
		}
		fixed, exact := b.fix(row.Poly, point)
		if value := point.Value(fixed); !row.HoldsFor(value.Sign()) && !fixed.Equal(row.Poly) {
			fixed, exact = fixed.Sub(poly.Const(value)), false
		}
		row.Poly, keepK = fixed, keepK && exact
		written = append(written, row)
	}
	objective, exact := b.fix(s.Objective, point)
	s.Objective, s.Rows = objective.Sub(poly.Const(objective.Constant())), written
	if keepK && exact {
		s.Rows = append(s.Rows, ofK...)
	}
	return s
}

func (b *Bilevel) leaderAt(point system.Point) map[int]poly.Poly {
	values := map[int]poly.Poly{}
	for v := range b.Variables {
		if !b.IsFollower(v) {
			values[v] = poly.Const(point[v])
		}
	}
	return values
}

// fix substitutes the leader's variables. It drops the coefficients that cancel
// to rounding error, and reports whether there were none.
func (b *Bilevel) fix(p poly.Poly, point system.Point) (fixed poly.Poly, exact bool) {
	sizes := map[poly.Monomial]float64{}
	for _, t := range p.Terms() {
		size, rest := math.Abs(t.Coefficient.Float()), t.Monomial
		for v, e := range t.Monomial.Factors() {
			if !b.IsFollower(v) {
				size *= interval.Pow(math.Abs(point[v].Float()), e)
				rest, _ = rest.Quo(poly.Power(v, e))
			}
		}
		sizes[rest] += size
	}
	whole := p.Substitute(b.leaderAt(point))
	fixed = whole.Filter(func(m poly.Monomial) bool { return math.Abs(whole.Coefficient(m).Float()) > cancellation*sizes[m] })
	return fixed, len(fixed.Terms()) == len(whole.Terms())
}

// BestReply returns the point with a proved best reply to its leader's variables, or nil.
func BestReply(ctx context.Context, m *machine.Machine, settings search.Settings, point system.Point) system.Point {
	b := &Bilevel{Machine: m, settings: settings}
	lower := system.System{Variables: m.Followers, Objective: m.Lower.Objective.Substitute(b.leaderAt(point))}
	for _, c := range m.Lower.Constraints {
		c.Poly = c.Poly.Substitute(b.leaderAt(point))
		lower.Rows = append(lower.Rows, machine.RowOf(c))
	}
	settings.Gap, settings.Enough = lowerGap, func(s search.State) bool { return s.Visits >= mostLowerVisits/10 }
	reply := slices.Clone(point)
	for _, part := range lower.Components() {
		problem, err := b.lowerProblem(ctx, part)
		if err != nil {
			return nil
		}
		result := search.Run(ctx, problem, settings)
		if result.Ending != search.Proved || result.Best == nil {
			return nil
		}
		for _, v := range part.Variables {
			reply[v] = result.Best.Point[v]
		}
	}
	return reply
}
