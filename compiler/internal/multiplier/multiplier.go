// Package multiplier derives the expressions λ = φ/d from W·G = diag(d), group by group.
//
// Split a row of W into a, with an entry for each follower variable, and b, with
// one for each constraint. Column l then reads a·∇g + b·g = 0 for g = g_l. So a is
// a vector field tangent to every constraint but the row's own, and b follows by
// division. Those conditions are linear in a's coefficients, and are solved by
// Gaussian elimination at rising degree (fields.go). The denominators of one degree
// are a linear space, in which package sign looks for a good one (search.go).
// However a row was found, it is multiplied into G before it is used.
package multiplier

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/kkt"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// What Group.Method and Multiplier.Why say.
const (
	unconstrained = "no constraint, so no multiplier"
	byElimination = "Gaussian elimination"
	bySquares     = "the sum-of-squares program (4.2)"
	byAdjugate    = "the adjugate"
	byAuthor      = "supplied rows"
	hasIntegers   = "none: it has an integer variable"
	keptPriced    = "kept as variables: the upper level uses one"
	keptIrregular = "kept as variables: a minimizer is not proved to be a KKT point"
	keptCostly    = "kept as variables: no expressions of low degree were found"
	keptLarge     = "kept as variables: the expressions would need too large a relaxation"
	unproved      = "no sign is proved"
)

// The search formulation is compiled for every solve, so it gets little work and low degrees.
const (
	curvedWork, curvedDegree = 25_000, 3 // to prove a group regular
	restWork, restDegree     = 5_000, 2  // for its other rows
)

// pass is what the groups of one problem share.
type pass struct {
	ctx      context.Context
	problem  *bytecode.Problem
	roles    algebra.Roles
	follower kkt.Follower
	regions  sign.Regions
	priced   map[int]bool
	crowding int // see work.Crowding
}

func newPass(ctx context.Context, p *bytecode.Problem, regions sign.Regions, crowding int) *pass {
	return &pass{ctx, p, p.Variables, kkt.NewFollower(p), regions, algebra.Roles(p.Variables).Priced(), crowding}
}

// Part decides which of p's groups are regular, and gives those their
// expressions where that is cheap. The signs of d hold for all replies.
func Part(ctx context.Context, p *bytecode.Problem, regions sign.Regions, crowding int) {
	pass := newPass(ctx, p, regions, crowding)
	for i := 0; i < len(p.Groups) && ctx.Err() == nil; i++ {
		pass.cheaply(&p.Groups[i])
	}
}

// curved returns the places in g of the constraints that are not affine in y.
func (p *pass) curved(g *bytecode.Group) (places []int) {
	for place, j := range g.Constraints {
		if p.roles.Degree(p.follower.Constraints[j].Poly) > 1 {
			places = append(places, place)
		}
	}
	return places
}

func (p *pass) isPriced(g *bytecode.Group) bool {
	return slices.ContainsFunc(g.Constraints, func(j int) bool { return p.priced[j] })
}

// cheaply rests on this: a minimizer has Fritz John multipliers of which λ0 or one
// of a curved constraint is not zero, as affine constraints need no qualification.
// If λ0 = 0 then G·λ = 0, so d·λ = 0. Hence λ0 > 0 where each curved constraint has d > 0.
func (p *pass) cheaply(g *bytecode.Group) {
	if p.roles.AnyInteger(g.Variables) {
		g.Method = hasIntegers
		return
	}
	curved := p.curved(g)
	if len(g.Constraints) == 0 {
		g.Regular, g.Method = true, unconstrained
		return
	}
	rows := make([]bytecode.Multiplier, len(g.Constraints))
	s := p.newSystem(work.New(p.ctx, curvedWork/p.crowding), g, p.regions.Replies)
	g.Regular = len(curved) == 0 || p.hasSlaterPoint(g) || s != nil && s.fillPositive(rows, curved)
	switch {
	case p.isPriced(g):
		g.Method = keptPriced
	case !g.Regular:
		g.Method = keptIrregular
	case s == nil || !s.fillCheaply(rows, restWork/p.crowding):
		g.Method = keptCostly
	default:
		g.Multipliers, g.Method = rows, s.method
	}
}

// fillPositive tries the program (4.2) only with the work that elimination leaves, as it costs more.
func (s *system) fillPositive(rows []bytecode.Multiplier, curved []int) bool {
	if s.fill(rows, curved, curvedDegree, bytecode.Positive) {
		return true
	}
	s.squares = true
	return s.fill(rows, curved, curvedDegree, bytecode.Positive)
}

func (s *system) fillCheaply(rows []bytecode.Multiplier, units int) bool {
	s.squares = false
	s.meter.Limit(units)
	return s.fillRest(rows, restDegree)
}

// fill sets the given rows, in order, to multipliers of the wanted sign. It reports whether all were found.
func (s *system) fill(rows []bytecode.Multiplier, order []int, highest int, want bytecode.Sign) bool {
	for _, j := range order {
		if rows[j].W != nil {
			continue
		}
		m, found := s.signed(j, highest, want, rows)
		if !found {
			return false
		}
		rows[j] = m
	}
	return true
}

func (s *system) fillRest(rows []bytecode.Multiplier, highest int) bool {
	order, ok := s.easiestFirst(highest)
	return ok && s.fill(rows, order, highest, bytecode.Nonnegative)
}
