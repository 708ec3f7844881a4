package form

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/snap"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Problem is the form of a whole statement, with what ties the two together.
type Problem struct {
	Form
	// Objective is the statement's in terms of the goal's slack, and Link is the fact that their difference is zero.
	Objective poly.Poly
	Link      *infer.Fact
	// Simplified is the objective with fewer products, and equals it wherever the replies are best.
	Simplified poly.Poly
	// Written is the goal with the objective's products as they are written, if Simplified has squares in their place.
	Written *Row
	// Absurd is a constraint that is plainly false, if there is one.
	Absurd *infer.Fact
	// Conditions are what a point must meet besides the pairs: the constraints as written, and stationarity.
	Conditions  []*infer.Fact
	Multipliers []infer.Multiplier
	// Decisions lists the leader's variables on which a follower's replies depend.
	Decisions []int
	// Identities are rows that strong duality implies. They only strengthen the relaxation.
	Identities []*Row
	// Lower lists the rows that are the followers' constraints and stationarity.
	Lower []*Row
	// IsCurved says that the followers' objectives curve in each of their variables.
	IsCurved bool
	// HasLowerProducts says that a follower's constraint is not linear.
	HasLowerProducts bool
	// Bases has the linear forms in the statement's variables that are squared, by their variables.
	Bases map[int]poly.Poly
	// Discrete has the followers that choose integers.
	Discrete []Discrete
}

// Corrected returns x with each product's variable at its true value.
func (p *Problem) Corrected(x []float64) []float64 {
	if len(p.Products) > 0 {
		x = slices.Clone(x)
	}
	for i := range p.Products {
		x[p.Products[i].Variable] = p.Products[i].At(x)
	}
	return x
}

// GoalAt returns the true value of the goal's slack, whatever the products' variables are.
func (p *Problem) GoalAt(x []float64) float64 {
	value, _ := p.Goal.At(p.Corrected(x))
	return value
}

// IsFaithful reports whether the constraints that hold at x also hold with the products at their true values.
func (p *Problem) IsFaithful(x []float64) bool {
	if len(p.Products) == 0 {
		return true
	}
	if p.HasLowerProducts {
		x = slices.Clone(x)
		p.Complete(x)
		if slices.ContainsFunc(p.Pairs, func(pair Pair) bool { return pair.Violation(x) > 0 }) {
			return false
		}
	}
	return p.Admits(x)
}

// Admits reports whether x, with its products at their true values, meets the rows and the box but for rounding.
func (p *Problem) Admits(x []float64) bool {
	const tolerance = 1e-8
	x = p.Corrected(x)
	isOutside := func(v int, value, size float64) bool {
		r := p.Box.Interval(v)
		return max(r.Lo-value, value-r.Hi) > tolerance*(1+size)
	}
	isAstray := func(v int) bool { return isOutside(v, x[v], math.Abs(x[v])) }
	if slices.ContainsFunc(p.Columns, isAstray) || slices.ContainsFunc(p.Products, func(w Product) bool { return isAstray(w.Variable) }) {
		return false
	}
	return !slices.ContainsFunc(p.Rows, func(row *Row) bool {
		value, size := row.At(x)
		if row.Slack != exact.None {
			return isOutside(row.Slack, value, size)
		}
		return math.Abs(value) > tolerance*(1+size)
	})
}

// Task returns the task of making x exact. It holds each pair's lesser gap at zero.
func (p *Problem) Task(x []float64) snap.Task {
	s := p.Theory.Statement()
	task := snap.Task{X: x[:slices.Max(p.Columns)+1], Whole: p.Integers}
	for _, f := range p.Conditions {
		task.Conditions = append(task.Conditions, snap.Condition{Poly: f.Poly(), Equality: f.Relation() == infer.Zero})
	}
	for i := range p.Pairs {
		gaps, c := &p.Pairs[i].Gaps, s.Constraints[p.Pairs[i].Constraint]
		zero := gaps[0].Poly
		if gaps[1].At(x) < gaps[0].At(x) {
			if zero = c.Poly; c.Equality {
				zero = gaps[1].Poly
			}
		}
		task.Conditions = append(task.Conditions, snap.Condition{Poly: zero, Equality: true})
	}
	return task
}

// Tangents returns the rows that touch the goal's squares at a point of the statement.
func (p *Problem) Tangents(point statement.Point) (rows []*Row) {
	for i := range p.Products {
		w := &p.Products[i]
		if base, isDefined := p.Bases[w.Left]; w.IsSquare() && w.Under && isDefined {
			rows = append(rows, w.ExactTangent(point.Value(base).Sub(w.Centre)))
		} else if w.IsSquare() && w.Under && w.Left < len(point) {
			rows = append(rows, w.ExactTangent(point[w.Left].Sub(w.Centre)))
		}
	}
	return rows
}

// IsTrue reports whether x, which has this value in a relaxation, is feasible with its products
// at their true values, and is then worse by no more than a slack.
func (p *Problem) IsTrue(x []float64, value, slack float64) bool {
	return p.GoalAt(x) <= value+slack && p.IsFaithful(x)
}

// Greedy returns x with each decision that is a price in the objective at the bound that would pay if the quantities stayed.
// It returns nil if there is no such decision.
func (p *Problem) Greedy(x []float64) (greedy []float64) {
	s := p.Theory.Statement()
	slopes := map[int]float64{}
	for _, t := range s.Objective.Terms() {
		if price, quantity := factorsOf(t.Monomial); isMixed(s, t.Monomial) {
			if s.Variables[price].Owner != statement.Leader {
				price, quantity = quantity, price
			}
			slopes[price] += t.Coefficient.Float() * (x[quantity] + 1e-6) // none may be sold yet
		}
	}
	for _, v := range p.Decisions {
		end := p.Box.Interval(v).Lo
		if slopes[v] < 0 {
			end = p.Box.Interval(v).Hi
		}
		if slopes[v] != 0 && !math.IsInf(end, 0) {
			if greedy == nil {
				greedy = slices.Clone(x)
			}
			greedy[v] = end
		}
	}
	return greedy
}

// Complete sets the variables that stand for linear forms and products to their true values.
func (p *Problem) Complete(x []float64) {
	for v, base := range p.Bases {
		x[v], _ = Promised(base, nil).At(x)
	}
	copy(x, p.Corrected(x))
	for _, row := range p.Rows {
		if row.Slack != exact.None {
			x[row.Slack], _ = row.At(x)
		}
	}
}
