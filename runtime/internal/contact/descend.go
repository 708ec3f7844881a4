package contact

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Lower is the followers' problems, by the groups of their optimality conditions.
type Lower struct {
	Groups []LowerGroup
	wholes []func() descent
}

// LowerGroup is a group with its place in the statement.
type LowerGroup struct {
	*Group
	Conditions optimality.Group
}

// NewLower prepares a statement's groups, and weights each normalised constraint so that its multiplier is of order one.
func NewLower(ctx context.Context, s *statement.Statement, d domain.Domain, groups []optimality.Group) *Lower {
	l := &Lower{}
	of := func(numbers []int) (constraints []statement.Constraint) {
		for _, j := range numbers {
			constraints = append(constraints, s.Constraints[j])
		}
		return constraints
	}
	for _, f := range s.Followers {
		continuous := slices.DeleteFunc(slices.Clone(f.Variables), func(v int) bool { return s.Variables[v].Integer })
		l.wholes = append(l.wholes, sync.OnceValue(func() descent { return newDescent(d, continuous, f.Objective, of(f.Constraints)) }))
	}
	typical := sync.OnceValue(func() []float64 {
		centre := make([]float64, len(d.Box))
		for v := range centre {
			centre[v] = d.Centre(v)
		}
		return l.Descend(ctx, centre)
	})
	for _, conditions := range groups {
		g := NewGroup(d, conditions.Variables, s.Followers[conditions.Follower].Objective, of(conditions.Constraints))
		conditions.Weights = nil
		for _, j := range conditions.Normalised {
			conditions.Weights = append(conditions.Weights, g.weight(slices.Index(conditions.Constraints, j), typical()))
		}
		l.Groups = append(l.Groups, LowerGroup{g, conditions})
	}
	return l
}

// weight guesses a constraint's multiplier: by the gradients at a typical reply if it is active there, and else by the sizes.
func (g *Group) weight(constraint int, typical []float64) poly.Rat {
	const vanishing = 1e-6
	c, slope := g.Contacts(typical)[constraint], floats.Norm(g.objective.Gradient(typical, g.Variables, g.Units), 2)
	if math.Abs(c.Distance) < Nearby && c.Length > vanishing*g.Sizes[constraint] && slope > vanishing*g.Size {
		return powerOfTwo(slope / c.Length)
	}
	return powerOfTwo(g.Size / g.Sizes[constraint])
}

func powerOfTwo(near float64) poly.Rat {
	if !(near > 1e-100 && near < 1e100) {
		return poly.Int(1)
	}
	return poly.FromFloat(math.Exp2(math.Trunc(math.Log2(near))))
}

// Conditions returns the groups for package optimality.
func (l *Lower) Conditions() (groups []optimality.Group) {
	for _, g := range l.Groups {
		groups = append(groups, g.Conditions)
	}
	return groups
}

// Descend returns the point after each follower in turn has moved to a local minimizer.
func (l *Lower) Descend(ctx context.Context, point []float64) []float64 {
	const roundsOfAGame = 6
	point = slices.Clone(point)
	for round := 0; round == 0 || (round < roundsOfAGame && len(l.wholes) > 1); round++ {
		for _, whole := range l.wholes {
			whole().run(ctx, point)
		}
	}
	return point
}

// Improve descends from a start for the first follower, and returns where it ends, and what that gains on another point.
func (l *Lower) Improve(ctx context.Context, start, other []float64) (point []float64, gain float64) {
	if point = slices.Clone(start); !l.wholes[0]().run(ctx, point) {
		return nil, 0
	}
	return point, l.wholes[0]().cost.Difference(other, point)
}

// descent is one follower's problem, with its own variables on the first axes.
type descent struct {
	domain.Domain
	own         int
	variables   []int
	cost        scaled.Precise
	objective   *scaled.Shifter
	constraints []*scaled.Shifter
	equalities  []bool
}

func newDescent(d domain.Domain, own []int, objective poly.Poly, constraints []statement.Constraint) descent {
	p, axisOf := descent{Domain: d, own: len(own), variables: slices.Clone(own)}, make([]int, len(d.Box))
	for v := range d.Box {
		if _, isOwn := slices.BinarySearch(own, v); !isOwn {
			p.variables = append(p.variables, v)
		}
	}
	for axis, v := range p.variables {
		axisOf[v] = axis
	}
	p.cost = scaled.NewPrecise(objective)
	p.objective, _ = scaled.NewShifter(objective, axisOf)
	for _, c := range constraints {
		if shifter, err := scaled.NewShifter(c.Poly, axisOf); err == nil {
			p.constraints, p.equalities = append(p.constraints, shifter), append(p.equalities, c.Equality)
		}
	}
	return p
}

func (p descent) run(ctx context.Context, point []float64) (found bool) {
	if p.own == 0 || p.objective == nil {
		return false
	}
	frame := make(scaled.Frame, len(p.variables))
	for axis, v := range p.variables {
		if frame[axis].Centre = point[v]; axis < p.own {
			frame[axis].Radius = p.Units[v]
		}
	}
	problem := scaled.Problem{Box: interval.Space(p.own)}
	_, problem.Objective = p.objective.In(frame).SplitConstant()
	problem.Objective, _ = problem.Objective.Normalised()
	for j, shifter := range p.constraints {
		if row, _ := shifter.In(frame).Normalised(); row.Degree() > 0 {
			problem.Constraints = append(problem.Constraints, scaled.Constraint{Poly: row, Equality: p.equalities[j]})
		}
	}
	t, found := local.Minimize(ctx, &problem, make([]float64, p.own))
	for axis, v := range p.variables[:p.own] {
		if found {
			point[v] = frame[axis].Value(t[axis])
		}
	}
	return found
}
