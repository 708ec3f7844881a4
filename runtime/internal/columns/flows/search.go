package flows

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/guess"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/simplex"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Solve searches by splitting the ranges of the leader's decisions.
func (n *Network) Solve(ctx context.Context, t *infer.Theory, check follower.Checker, settings tree.Settings) tree.Result {
	s := &search{Network: n, theory: t, check: check, settings: settings, relaxation: newRelaxation(n), reply: newReply(n), leader: n.leaderProgram()}
	s.root = make(infer.Box, len(n.statement.Variables))
	for j := range n.statement.Constraints {
		s.root.Tighten(s.whole(t.Constraint(j)))
	}
	for i, j := range n.rules {
		s.ruleFacts = append(s.ruleFacts, t.Constraint(j))
		if whole := t.Round(t.Constraint(j)); whole != nil {
			s.ruleFacts[i] = whole
			s.relaxation.lp.SetRowBounds(i, -whole.Poly().Constant().Float(), unbounded)
		}
	}
	root := tree.NewRoot[*node](t, n.statement.Objective)
	root.Open(&node{}, math.Inf(-1))
	enough := settings.Enough
	settings.Enough = func(state tree.State) bool { return (enough != nil && enough(state)) || s.isStuck }
	settings.Threads = 1 // proofs introduce variables, whose numbers must not depend on timing
	result := tree.Search(ctx, s, root, settings)
	if s.isStuck && result.Ending != tree.Closed && ctx.Err() == nil {
		result.Ending = tree.Imprecise
	}
	return result
}

type search struct {
	*Network
	theory   *infer.Theory
	check    follower.Checker
	settings tree.Settings
	root     infer.Box
	// ruleFacts has the leader's rules, rounded if they are on integers.
	ruleFacts []*infer.Fact

	relaxation *relaxation
	reply      *reply
	leader     *simplex.LP
	visits     int
	isStuck    bool
}

// node has the bounds that its splits have added, and its parent's basis.
type node struct {
	bounds []*infer.Fact
	basis  *simplex.Basis
}

// whole returns a fact, made tighter if it is a bound on an integer.
func (s *search) whole(f *infer.Fact) *infer.Fact {
	if v, _ := f.Bound(); v != exact.None && s.theory.IsInteger(v) {
		return s.theory.Round(form.Unit(f))
	}
	return f
}

type visit struct {
	*search
	cell   *tree.Cell[*node]
	node   *node
	best   *tree.Incumbent
	box    infer.Box
	limits interval.Box
}

// Begin implements tree.Engine.
func (s *search) Begin(cell *tree.Cell[*node], n *node, best *tree.Incumbent) tree.Visit {
	return &visit{search: s, cell: cell, node: n, best: best}
}

// Merge implements tree.Visit.
func (v *visit) Merge() tree.Findings { return tree.Findings{Best: v.best, Relaxations: 1} }

// Run implements tree.Visit.
func (v *visit) Run(ctx context.Context) {
	v.box, v.limits = slices.Clone(v.root), make(interval.Box, len(v.root))
	for _, bound := range v.node.bounds {
		v.box.Tighten(bound)
	}
	for _, x := range v.decisions {
		v.limits[x] = interval.Interval{Lo: v.box[x].Lo.End().Float(), Hi: v.box[x].Hi.End().Float()}
	}
	lp := v.relaxation.lp
	if v.visits++; v.node.basis != nil {
		lp.SetBasis(v.node.basis)
	}
	switch status := v.relaxation.solve(ctx, v.limits); {
	case ctx.Err() != nil:
		v.cell.Open(v.node, math.Inf(-1))
	case status == simplex.Infeasible:
		v.cell.Outcome = "the leader's constraints cannot be met"
		v.cell.Raise(v.theory.Combine(poly.Poly{}, v.box, v.ruleTerms(poly.Int(1))...))
		v.isStuck = !v.cell.IsEmpty()
	case status == simplex.Optimal:
		v.work(ctx, v.objective(lp.Objective()))
	default:
		v.isStuck = true
	}
}

// objective returns the leader's, from a value in units of the follower's gain.
func (v *visit) objective(value float64) float64 {
	return v.weight.Float()*value + v.statement.Objective.Constant().Float()
}

func (v *visit) isHopeless(value float64) bool {
	return v.best != nil && value >= v.settings.Cutoff(v.best).Float()
}

func (v *visit) work(ctx context.Context, value float64) {
	const reportEvery = 16
	v.cell.Solved(0, value, v.listed())
	if !v.isHopeless(value) {
		v.guess(ctx, slices.Clone(v.relaxation.lp.X()[:len(v.box)]))
	}
	// A proof costs more than a relaxation, so a node that stays open gets one only now and then, for the record.
	if v.isHopeless(value) || v.visits%reportEvery == 1 {
		v.prove()
	}
	if v.best != nil && v.cell.Reaches(v.settings.Target(v.best)) {
		v.cell.Outcome = "its relaxation meets the best point"
	} else if v.isStuck = v.theory.Variables() > poly.MaxVariable/2 || !v.split(value); v.isStuck {
		v.cell.Outcome = "left to another method"
	}
}

// ruleTerms returns the leader's rules, weighted by the relaxation's duals.
func (v *visit) ruleTerms(scale poly.Rat) (terms []infer.Term) {
	for i, rule := range v.ruleFacts {
		if y := v.relaxation.lp.Duals()[i]; y != 0 {
			terms = append(terms, infer.Scaled(scale.Mul(poly.Simplest(y, 1e-13*math.Abs(y))), rule))
		}
	}
	return terms
}

func (v *visit) prove() {
	cut := v.rounded(v.relaxation.flow(), v.limits).cut(v.theory, v.box)
	v.cell.Raise(v.theory.Combine(v.statement.Objective, v.box, append(v.ruleTerms(v.weight), infer.Scaled(v.weight, cut))...))
}

// split divides the range of the decision whose capacities are most underpaid, or of an integer that is not whole.
func (v *visit) split(value float64) bool {
	const margin = 0.1
	x, chosen, most := v.relaxation.lp.X(), exact.None, 1e-12*(1+math.Abs(value))
	for d, shortfall := range v.relaxation.shortfalls(v.limits) {
		if v.theory.IsInteger(d) && math.Abs(x[d]-math.Round(x[d])) > guess.Wholeness {
			shortfall = max(shortfall, 2e-12*(1+math.Abs(value)))
		}
		if shortfall > most && v.limits[d].Width() > 1e-9*v.limits[d].Magnitude() {
			chosen, most = d, shortfall
		}
	}
	if chosen == exact.None {
		return false
	}
	r := v.limits[chosen]
	at := poly.Simplest(r.Widen(-margin*r.Width()).Clamp(x[chosen]), 1e-9*r.Width())
	if v.theory.IsInteger(chosen) {
		at = at.Floor()
	}
	above, below := v.cell.Split(poly.Var(chosen).Sub(poly.Const(at)))
	v.cell.Outcome = "split"
	basis := v.relaxation.lp.Basis()
	for i, cell := range [2]*tree.Cell[*node]{above, below} {
		cell.Decision = fmt.Sprintf("%s %s %.6g", v.statement.Variables[chosen].Name, [2]string{">", "<="}[i], at.Float())
		cell.Open(&node{append(slices.Clip(v.node.bounds), v.whole(cell.Case().Hypothesis())), basis}, value)
	}
	return true
}
