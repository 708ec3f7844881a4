package guess

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/columns/cut"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// Point is a solution in floating point, with the value of the goal's slack.
type Point struct {
	X     []float64
	Value float64
}

// Settle solves a relaxation, and adds rows for its products until no row helps or isGood, if given, is content.
// It reports whether that ended in an optimum below the cutoff.
func Settle(ctx context.Context, r *relax.Relaxation, cutoff, tolerance float64, isGood func() bool) bool {
	const rounds = 60
	for round := 0; ; round++ {
		status := r.Solve(ctx, simplex.Limits{Cutoff: cutoff})
		switch {
		case status == simplex.Unbounded:
			r.Advance()
		case status != simplex.Optimal || r.Value() >= cutoff:
			return false
		case isGood != nil && isGood():
			return true
		}
		rows := cut.Products(r.Domain, r.X, tolerance, r.Slack(tolerance))
		if len(rows) == 0 || round == rounds {
			return status == simplex.Optimal
		}
		if round%4 == 3 {
			r.DropSlackCuts()
		}
		r.Add(rows...)
	}
}

// Integers looks depth first, in at most so many nodes, for the best point below a cutoff at which the integers are whole.
// Values differ by step at least, which may be 0. It ignores pairs, and leaves the domain as it was. The point has no X if none is found.
func Integers(ctx context.Context, r *relax.Relaxation, cutoff, step float64, nodes int) Point {
	s := enumeration{Relaxation: r, cutoff: cutoff, step: step * (1 - 1e-4), nodes: nodes}
	chain := r.Domain.Chain()
	s.visit(ctx)
	r.Domain.Move(chain)
	return s.best
}

type enumeration struct {
	*relax.Relaxation
	cutoff, step float64
	nodes        int
	best         Point
}

func (s *enumeration) visit(ctx context.Context) {
	d := s.Domain
	if s.nodes--; s.nodes < 0 || !d.Propagate(domain.Brisk) {
		return
	}
	if len(d.Form.Products) > 0 {
		s.Load(nil) // rows for products hold only within the bounds that they were made for
	}
	if !Settle(ctx, s.Relaxation, s.cutoff, cut.Fine, nil) {
		return
	}
	v, value := s.choose(), s.Value()
	if v < 0 {
		s.best = Point{slices.Clone(s.X), value}
		s.cutoff = value - max(s.step, 1e-9*(1+math.Abs(value)))
		return
	}
	chain, floor := d.Chain(), min(math.Floor(s.X[v]+Wholeness), d.Hi(v)-1)
	sides, limits := [2]form.Side{form.Upper(v), form.Lower(v)}, [2]float64{-floor, floor + 1}
	first := 0
	if s.X[v]-floor > 0.4 {
		first = 1
	}
	for _, i := range [2]int{first, 1 - first} {
		if value < s.cutoff {
			d.Move(chain)
			d.Impose(sides[i], limits[i], domain.Unproved)
			s.visit(ctx)
		}
	}
}

// Wholeness is the distance from an integer that counts as none.
const Wholeness = 1e-7

// choose returns the integer furthest from whole, or else one that is a factor of a wrong product, or -1.
func (s *enumeration) choose() int {
	d, best, furthest := s.Domain, -1, Wholeness
	for _, v := range d.Form.Integers {
		if distance := math.Abs(s.X[v] - math.Round(s.X[v])); distance > furthest {
			best, furthest = v, distance
		}
	}
	for i := 0; i < len(d.Form.Products) && best < 0; i++ {
		p := &d.Form.Products[i]
		for _, v := range [2]int{p.Left, p.Right} {
			if cut.Error(p, s.X) > Wholeness && d.IsWhole(v) && d.Lo(v) < d.Hi(v) {
				best = v
			}
		}
	}
	return best
}
