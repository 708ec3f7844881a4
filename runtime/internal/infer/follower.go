package infer

import (
	"maps"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Reply gives new values, as polynomials, to some of one owner's variables. The others stay as they are.
type Reply map[int]poly.Poly

func (q Reply) moves(v int) bool {
	_, moves := q[v]
	return moves
}

func (q Reply) cite(step Step) Step {
	step.Variables = slices.Sorted(maps.Keys(q))
	for _, v := range step.Variables {
		step.Polys = append(step.Polys, q[v])
	}
	return step
}

func (t *Theory) isReply(q Reply, owns func(v int) bool) bool {
	for v, p := range q {
		if !owns(v) || !t.knows(p) || (t.IsInteger(v) && !t.IsWhole(p)) {
			return false
		}
	}
	return true
}

// shows reports whether the constraint, with this polynomial, is a true constant or one of the facts.
func shows(facts []*Fact, c statement.Constraint, p poly.Poly) bool {
	if p.Degree() == 0 && relationOf(c).HoldsFor(p.Constant().Sign()) {
		return true
	}
	return slices.ContainsFunc(facts, func(f *Fact) bool {
		return f != nil && (f.relation == Zero || !c.Equality) && f.Poly().Equal(p)
	})
}

// optimality begins a step that takes follower k to reply best.
func (t *Theory) optimality(rule Rule, k int, facts []*Fact) (Step, bool) {
	step := Step{Rule: rule, Index: k, Facts: facts}
	if t.statement.Nested {
		step.Facts = append(slices.Clip(facts), t.attained.Load())
	}
	return step, k >= 0 && k < len(t.statement.Followers)
}

// Attained lets the rules below be used on a nested statement. The box must
// bound the follower's variables, resting on no hypothesis but perhaps c - objective > 0.
// Then if any point is below c, a minimizer exists. The fact returned says
// nothing, but its case is where those rules apply.
func (t *Theory) Attained(box Box) *Fact {
	step := Step{Rule: RuleAttained}
	for v, variable := range t.statement.Variables {
		if r, _ := box.ends(v); variable.Owner != statement.Leader {
			step.Ranges = append(step.Ranges, r.Lo, r.Hi)
		}
	}
	basis, valid := t.ground(&step)
	if !valid || !t.statement.Nested || t.attained.Load() != nil {
		return nil
	}
	if c := basis.scope; c != nil && (c.parent != nil || c.hypothesis.Poly().Add(t.statement.Objective).Degree() > 0) {
		return nil
	}
	token := t.conclude(step, poly.Poly{}, Nonnegative)
	if !t.attained.CompareAndSwap(nil, token) {
		return nil
	}
	return token
}

// Exchange is the article's cut: f(x, q) - f(x, y) ≥ 0, if q is feasible for
// follower k. The facts must show each of its constraints at q, unless q leaves that as it is.
func (t *Theory) Exchange(k int, q Reply, facts ...*Fact) *Fact {
	step, valid := t.optimality(RuleExchange, k, facts)
	if !valid || !t.isReply(q, t.statement.OwnedBy(k)) {
		return nil
	}
	follower := t.statement.Followers[k]
	for _, j := range follower.Constraints {
		c := t.statement.Constraints[j]
		if c.Poly.DegreeIn(q.moves) == 0 {
			continue
		}
		if moved := c.Poly.Substitute(q); !moved.Equal(c.Poly) && !shows(facts, c, moved) {
			return nil
		}
	}
	return t.conclude(q.cite(step), follower.Objective.Substitute(q).Sub(follower.Objective), Nonnegative)
}

// Instance concludes each constraint of the body of ForAll k at q, which gives
// a value to all its variables. The facts must show each constraint of its set at q.
func (t *Theory) Instance(k int, q Reply, facts ...*Fact) []*Fact {
	if k < 0 || k >= len(t.statement.ForAlls) {
		return nil
	}
	all := t.statement.ForAlls[k]
	if len(q) != len(all.Variables) || !t.isReply(q, func(v int) bool { return slices.Contains(all.Variables, v) }) {
		return nil
	}
	for _, c := range all.Where {
		if !shows(facts, c, c.Poly.Substitute(q)) {
			return nil
		}
	}
	claims := make([]claim, len(all.Body))
	for i, c := range all.Body {
		claims[i] = claim{c.Poly.Substitute(q), relationOf(c)}
	}
	return t.concludeAll(q.cite(Step{Rule: RuleInstance, Index: k, Facts: facts}), claims)
}

// Curvature concludes that follower k's objective does not curve down along a
// constant direction d. Each of its constraints must be constant along d, or be among the facts as strictly slack.
func (t *Theory) Curvature(k int, d Reply, slack ...*Fact) *Fact {
	step, valid := t.optimality(RuleCurvature, k, slack)
	for v, rate := range d {
		valid = valid && t.statement.OwnedBy(k)(v) && !t.IsInteger(v) && rate.Degree() == 0
	}
	if !valid {
		return nil
	}
	along := func(p poly.Poly) (slope poly.Poly) {
		for v, derivative := range exact.Gradient(p, d.moves) {
			slope = slope.Add(derivative.Mul(d[v]))
		}
		return slope
	}
	follower := t.statement.Followers[k]
	for _, j := range follower.Constraints {
		c := t.statement.Constraints[j]
		isSlack := func(f *Fact) bool { return f != nil && f.relation == Positive && f.Poly().Equal(c.Poly) }
		if !along(c.Poly).IsZero() && (c.Equality || !slices.ContainsFunc(slack, isSlack)) {
			return nil
		}
	}
	return t.conclude(d.cite(step), along(along(follower.Objective)), Nonnegative)
}
