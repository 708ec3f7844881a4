package multiplier

import (
	"context"
	"sync"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
)

const (
	// The work for each way of solving a group, and for one way over all groups.
	mostWork, sharedWork = 1_000_000, 4_000_000
	// highestDegree bounds the degree of a field. Parameters count towards it.
	highestDegree = 5
)

// Article gives each of p's groups the best expressions that can be found, with the signs of d on U.
func Article(ctx context.Context, model *bytecode.Model, p *bytecode.Problem, regions sign.Regions) {
	pass := newPass(ctx, p, regions, work.Crowding(len(p.Groups)))
	budget := min(mostWork, sharedWork/max(len(p.Groups), 1))
	if algebra.Count(len(p.Variables), 4) > hopeless { // only order 1 is within reach, and rows for that are found at once
		budget /= 20
	}
	order := half(algebra.Degree(p.Upper.Objective))
	for _, c := range algebra.Constraints(p) {
		order = max(order, half(algebra.Degree(c.Poly)))
	}
	for i := 0; i < len(p.Groups) && ctx.Err() == nil; i++ {
		g := &p.Groups[i]
		// With hundreds of groups, no choice of expressions brings the one relaxation within reach.
		if len(g.Constraints) == 0 || pass.isPriced(g) || pass.crowding > 1 {
			pass.cheaply(g)
			continue
		}
		c := contest{pass: pass, group: g, budget: budget, baseOrder: max(order, 1)}
		c.run(model)
		c.award()
	}
}

func half(degree int) int { return (degree + 1) / 2 }

// contest compares the ways of solving one group.
type contest struct {
	*pass
	group     *bytecode.Group
	budget    int
	baseOrder int // that F and U need
	best      *plan
	survey    func() *survey
}

// run tries the ways in turn, each with a budget of its own, until no d can be better.
func (c *contest) run(model *bytecode.Model) {
	start := func() *system { return c.newSystem(work.New(c.ctx, c.budget), c.group, c.regions.U) }
	s := start()
	if s == nil {
		return
	}
	c.survey = sync.OnceValue(func() *survey { return c.newSurvey(start(), c.group) })
	if c.fromAuthor(s, model) {
		return
	}
	order, solvable := s.easiestFirst(highestDegree)
	if solvable {
		c.rowByRow(s, order, bytecode.Nonnegative)
		c.share(start(), (*sign.Cone).Find, byElimination)
		c.share(start(), (*sign.Cone).FindSquares, bySquares)
		if want, worthwhile := c.wanted(c.baseOrder, bySquares); worthwhile {
			s = start()
			s.squares = true
			c.rowByRow(s, order, want)
		}
	}
	if solvable && (c.best == nil || c.best.class() > signed) {
		if rows, found := start().allLowest(nil); found {
			c.offer(rows, byElimination)
		}
	}
	if c.best == nil || c.best.class() >= blind {
		if rows, found := start().adjugate(); found {
			c.offer(rows, byAdjugate)
		}
	}
}

// rowByRow offers the rows that each have the least degree at which their d has the wanted sign.
func (c *contest) rowByRow(s *system, order []int, want bytecode.Sign) {
	rows := make([]bytecode.Multiplier, len(order))
	if s.fill(rows, order, highestDegree, want) {
		c.offer(rows, s.method)
	}
}

// fromAuthor offers the supplied rows, with the others derived, and reports whether there were any.
func (c *contest) fromAuthor(s *system, model *bytecode.Model) bool {
	supplied := s.supplied(model, c.problem, *c.group)
	if len(supplied) == 0 {
		return false
	}
	rows := make([]bytecode.Multiplier, len(s.constraints))
	for j, m := range supplied {
		rows[j] = m
	}
	method := byAuthor
	if len(supplied) < len(rows) {
		method += " and " + byElimination
		s.fillRest(rows, highestDegree)
	}
	rows, found := c.newSystem(work.New(c.ctx, c.budget), c.group, c.regions.U).allLowest(rows)
	if found {
		c.offer(rows, method)
	}
	return c.best != nil
}

// allLowest returns the given rows, with each that is missing at its lowest degree.
func (s *system) allLowest(given []bytecode.Multiplier) (rows []bytecode.Multiplier, found bool) {
	rows = make([]bytecode.Multiplier, len(s.constraints))
	copy(rows, given)
	for j := range rows {
		if rows[j].W == nil {
			if rows[j], found = s.lowest(j, highestDegree); !found {
				return nil, false
			}
		}
	}
	return rows, true
}

// share looks for one denominator for all rows, at rising degree, while that could beat the best plan.
func (c *contest) share(s *system, find finder, method string) {
	slope, curve := 0, 0
	for _, derivative := range s.objective {
		slope = max(slope, algebra.Degree(derivative))
	}
	for _, g := range s.constraints {
		curve = max(curve, algebra.Degree(g))
	}
	for degree := 0; degree <= highestDegree && !s.meter.Spent(); degree++ {
		want, worthwhile := c.wanted(half(degree+slope+curve), method)
		if !worthwhile {
			return
		}
		if rows, found := s.shared(degree, want, find); found {
			c.offer(rows, method)
		}
	}
}

// wanted returns the sign that a plan of about the given order needs in order to beat the best, if any would do.
func (c *contest) wanted(order int, method string) (want bytecode.Sign, worthwhile bool) {
	best := c.best
	switch {
	case best == nil:
		return bytecode.Nonnegative, true
	case best.worst <= positive:
		return bytecode.Positive, best.worst > constant && order <= best.order && method == byElimination
	case best.class() > signed:
		return bytecode.Nonnegative, order <= best.order || c.moments(order) <= affordable
	case order <= best.order && method == byElimination:
		return bytecode.Nonnegative, true
	}
	return bytecode.Positive, (order <= best.order || c.moments(order) <= tiny) && !c.survey().degenerate
}

// award gives the group the best plan, unless variables for its multipliers would be far smaller.
func (c *contest) award() {
	g := c.group
	kept := algebra.Count(len(c.roles)+len(g.Constraints), 2*(c.baseOrder+1))
	switch {
	case c.best == nil:
		g.Method = keptCostly
	case c.best.moments > max(hopeless, kept):
		g.Method = keptLarge
	default:
		g.Multipliers, g.Method = c.best.rows, c.best.method
	}
	g.Regular = c.isRegular()
}

func (c *contest) isRegular() bool {
	g := *c.group
	if len(c.curved(&g)) == 0 || c.regions.Replies.IsU() && g.Multipliers != nil && c.best.worst <= positive {
		return true
	}
	c.cheaply(&g)
	return g.Regular
}
