package piece

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Pair is a complementarity: Slack ≥ 0, Variable ≥ 0, and their Product is 0.
// Slack is a follower's constraint, or for an equality the multiplier of the other sign.
type Pair struct {
	Constraint, Variable int
	Slack, Sign, Product *infer.Fact
}

// Activity is how a pair is decided.
type Activity uint8

// The activities.
const (
	Open     Activity = iota
	Active            // the slack is 0
	Inactive          // the multiplier is 0
)

// IsLeaf reports whether every pair is decided.
func (s *System) IsLeaf() bool { return !slices.Contains(s.Activity, Open) }

// Activate decides pair i by the fact -Slack ≥ 0.
func (s *System) Activate(i int, atMost *infer.Fact) {
	s.decide(i, Active, derive.Vanishing(s.Pairs[i].Slack, atMost))
}

// Release decides pair i by the fact Slack > 0.
func (s *System) Release(i int, positive *infer.Fact) {
	pair := s.Pairs[i]
	if s.refute(positive) {
		return
	}
	s.slack[i] = positive
	s.Require(Row{Fact: positive, Name: s.Theory.Statement().Constraints[pair.Constraint].Name})
	s.decide(i, Inactive, derive.Quotient(pair.Product, poly.Var(pair.Variable), positive))
	s.curve(pair.Constraint)
}

// Relieve decides pair i by the fact -Variable ≥ 0.
func (s *System) Relieve(i int, atMost *infer.Fact) {
	s.decide(i, Inactive, derive.Vanishing(s.Pairs[i].Sign, atMost))
}

func (s *System) decide(i int, a Activity, zero *infer.Fact) {
	s.Activity[i] = a
	s.Rows = slices.DeleteFunc(s.Rows, func(r Row) bool { return r.Until == i+1 })
	s.Require(Row{Fact: zero, Name: s.Theory.Statement().Constraints[s.Pairs[i].Constraint].Name})
}

// settle decides the pairs that need no split.
func (s *System) settle() {
	for i, pair := range s.Pairs {
		if s.Activity[i] != Open || s.Absurd != nil {
			continue
		}
		slack, multiplier := pair.Slack.Poly(), poly.Var(pair.Variable)
		if s.Images.Apply(slack).IsZero() {
			s.decide(i, Active, nil)
		} else if positive := s.Positive(slack); positive != nil {
			s.Release(i, positive)
		} else if image := s.Image(pair.Variable); image.IsZero() {
			s.decide(i, Inactive, nil)
		} else if image.DegreeIn(s.isHidden) > 0 {
			continue
		} else if positive := s.Positive(multiplier); positive != nil && !s.refute(positive) {
			s.decide(i, Active, derive.Quotient(pair.Product, slack, positive))
		}
	}
}

// curve adds the second-order condition of each variable of a constraint that is now free to move by itself.
func (s *System) curve(constraint int) {
	st := s.Theory.Statement()
	k := st.Constraints[constraint].Owner
	for _, v := range st.Constraints[constraint].Poly.Variables() {
		if st.Variables[v].Owner == k {
			s.Curve(k, infer.Reply{v: poly.Const(poly.Int(1))})
		}
	}
}

// Curve adds that follower k's objective does not curve down along a direction, if every constraint that it changes is slack.
func (s *System) Curve(k int, direction infer.Reply) bool {
	moves := func(v int) bool { return !direction[v].IsZero() }
	st := s.Theory.Statement()
	if st.Followers[k].Objective.DegreeIn(moves) < 2 {
		return false
	}
	var slack []*infer.Fact
	for i, pair := range s.Pairs {
		if c := st.Constraints[pair.Constraint]; c.Owner == k && c.Poly.DegreeIn(moves) > 0 {
			if s.slack[i] == nil {
				return false
			}
			slack = append(slack, s.slack[i])
		}
	}
	curvature := s.Theory.Curvature(k, direction, slack...)
	s.Require(Row{Fact: curvature, Name: "curvature", Use: scaled.Optional})
	return curvature != nil
}

// IsLoose reports whether every constraint of its owner that mentions v is known to be slack.
func (s *System) IsLoose(v int) bool {
	st := s.Theory.Statement()
	if st.Variables[v].Integer {
		return false
	}
	for _, j := range st.Followers[st.Variables[v].Owner].Constraints {
		if st.Constraints[j].Poly.DegreeIn(func(w int) bool { return w == v }) == 0 {
			continue
		}
		i := slices.IndexFunc(s.Pairs, func(p Pair) bool { return p.Constraint == j })
		if i < 0 || s.slack[i] == nil || st.Constraints[j].Equality {
			return false
		}
	}
	return true
}
