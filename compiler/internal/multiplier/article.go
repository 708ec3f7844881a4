package multiplier

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const (
	// The work for each way of solving a group, and for one way over all groups.
	mostWork, leastWork, sharedWork = 1_500_000, 10_000, 15_000_000
	// highestDegree bounds the degree of a field. Parameters count towards it.
	highestDegree = 5

	// Sizes of a relaxation, in moments: solved at once, solved in about a minute, and out of reach.
	tiny, affordable, hopeless = 500, 5_000, 30_000
)

// Article gives each of p's groups the best expressions that can be found, with the signs of d on U.
func Article(ctx context.Context, model *bytecode.Model, p *bytecode.Problem, regions sign.Regions) {
	pass := newPass(ctx, p, regions)
	budget := min(mostWork, max(leastWork, sharedWork/max(len(p.Groups), 1)))
	order := half(algebra.Degree(p.Upper.Objective))
	for _, c := range algebra.Constraints(p) {
		order = max(order, half(algebra.Degree(c.Poly)))
	}
	for i := range p.Groups {
		g := &p.Groups[i]
		if len(g.Constraints) == 0 || pass.isPriced(g) {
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
}

// plan is a solution W, with what it costs and how well K then describes the KKT points.
type plan struct {
	rows    []bytecode.Multiplier
	method  string
	order   int
	moments float64
	// worst and total are over the rows' grades.
	worst grade
	total int
}

// grade says where a denominator may vanish. There K says nothing, so lower is better.
type grade int

const (
	constant grade = iota
	positive
	zeroForSomeX
	zeroForSomeY
	unsigned
	trivial
)

// run tries the ways in turn, each with a budget of its own, until no d can be better.
func (c *contest) run(model *bytecode.Model) {
	start := func() *system { return c.newSystem(work.New(c.ctx, c.budget), c.group, c.regions.U) }
	s := start()
	if s == nil || c.fromAuthor(s, model) {
		return
	}
	order, solvable := s.easiestFirst(highestDegree)
	if solvable {
		rows := make([]bytecode.Multiplier, len(order))
		if s.fill(rows, order, highestDegree, bytecode.Nonnegative) {
			c.offer(rows, byElimination)
		}
		c.share(start(), (*sign.Cone).Find, byElimination, constant)
		c.share(start(), (*sign.Cone).FindSquares, bySquares, positive)
	}
	if solvable && (c.best == nil || c.best.moments > affordable) {
		if rows, found := start().allLowest(nil); found {
			c.offer(rows, byElimination)
		}
	}
	if c.best == nil {
		if rows, found := start().adjugate(); found {
			c.offer(rows, byAdjugate)
		}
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
func (c *contest) share(s *system, find finder, method string, enough grade) {
	slope, curve := 0, 0
	for _, derivative := range s.objective {
		slope = max(slope, algebra.Degree(derivative))
	}
	for _, g := range s.constraints {
		curve = max(curve, algebra.Degree(g))
	}
	for degree := 0; degree <= highestDegree && !s.meter.Spent(); degree++ {
		want := bytecode.Nonnegative
		if c.best != nil {
			order := half(degree + slope + curve)
			if c.best.worst <= enough || order > c.best.order && (c.best.worst <= positive || c.moments(order) > tiny) {
				return
			}
			if c.best.worst < unsigned && (order > c.best.order || method == bySquares) {
				want = bytecode.Positive
			}
		}
		if rows, found := s.shared(degree, want, find); found {
			c.offer(rows, method)
		}
	}
}

func (c *contest) moments(order int) float64 { return algebra.Count(len(c.roles), 2*order) }

func (c *contest) offer(rows []bytecode.Multiplier, method string) {
	g := *c.group
	g.Multipliers = rows
	conditions, ok := c.follower.Rows(c.ctx, g)
	if !ok {
		return
	}
	p := &plan{rows: rows, method: method, order: c.baseOrder}
	for _, row := range conditions {
		p.order = max(p.order, half(algebra.Degree(row.Poly)))
	}
	p.moments = c.moments(p.order)
	for _, m := range rows {
		grade := c.grade(m, len(g.Variables))
		p.worst, p.total = max(p.worst, grade), p.total+int(grade)
	}
	if c.best == nil || slices.Compare(p.rank(), c.best.rank()) < 0 {
		c.best = p
	}
}

func (c *contest) grade(m bytecode.Multiplier, variables int) grade {
	switch {
	case !slices.ContainsFunc(m.W[:variables], func(entry poly.Poly) bool { return !entry.IsZero() }):
		return trivial
	case m.Sign == bytecode.Unsigned:
		return unsigned
	case m.D.Degree() == 0:
		return constant
	case m.Sign == bytecode.Positive:
		return positive
	case c.roles.Degree(m.D) == 0:
		return zeroForSomeX
	}
	return zeroForSomeY
}

// rank orders plans: within reach, then exact and tiny, then signed, then by order, then by zeros.
func (p *plan) rank() []int {
	class := 3
	switch {
	case p.moments > affordable:
	case p.worst <= positive && p.moments <= tiny:
		class = 0
	case p.worst < unsigned:
		class = 1
	default:
		class = 2
	}
	return []int{class, p.order, p.total}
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
	if c.regions.Replies.IsU() && g.Multipliers != nil && c.best.worst <= positive {
		return true
	}
	if len(c.curved(&g)) == 0 {
		return true
	}
	c.cheaply(&g)
	return g.Regular
}
