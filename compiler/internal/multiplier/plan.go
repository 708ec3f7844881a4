package multiplier

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Sizes of a relaxation, in moments: solved at once, solved in about a minute, and out of reach.
const tiny, affordable, hopeless = 500, 5_000, 30_000

// plan is a solution W, with what it costs and how well K then describes the KKT points.
type plan struct {
	rows    []bytecode.Multiplier
	method  string
	order   int
	moments float64
	// blind counts the sampled points on faces of Z(x), for a generic x, where a d
	// vanishes though it need not. zeros counts all the points where one does.
	blind, zeros int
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

// The classes of plan, best first.
const (
	tight      = iota // K is the set of KKT points, and the relaxation is tiny
	signed            // every d has a sign, and none vanishes on a whole face
	faithful          // none vanishes on a whole face
	blind             // K says nothing on some face
	outOfReach        // the relaxation is not affordable
)

func (p *plan) class() int {
	switch {
	case p.moments > affordable:
		return outOfReach
	case p.blind > 0:
		return blind
	case p.worst >= unsigned:
		return faithful
	case p.worst > positive || p.moments > tiny:
		return signed
	}
	return tight
}

func (p *plan) rank() []int { return []int{p.class(), p.order, p.blind, p.total, p.zeros} }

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
	if p.worst > positive {
		p.blind, p.zeros = c.survey().zeros(rows)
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
