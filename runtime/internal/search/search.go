// Package search is the engine that suits any statement: branch and bound on
// pieces, around the article's exchange loop.
//
// Each visit tightens one piece, bounds it, looks for points near its relaxation's
// solution, and then closes it, or chooses among a cut, a split on an integer, on
// complementarity or on a factor, a tighter box, a higher order and a split of the
// box. A follower's own problem is searched in the same way, with no lower check.
package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/separate"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// shared is what the visits have in common. Only its last fields change, and only between visits.
type shared struct {
	tree.Settings
	theory    *infer.Theory
	check     *follower.Lower // nil for a nested statement
	root      *piece.System
	lower     *contact.Lower
	leaves    *heuristic.Leaves
	separator *separate.Separator
	objective scaled.Precise
	// unconditioned says that a nested search has yet to try for optimality conditions.
	unconditioned bool
	horizon       horizon

	cuts []*separate.Cut
	// work is the predicted time of all relaxations so far: a clock that is the same in every run.
	work   float64
	visits int
	// adrift is the first visit that left a piece with no bound beyond the horizon, with the best point far out too, or 0.
	adrift int
}

// Solve searches a part of a model.
func Solve(ctx context.Context, t *infer.Theory, part *load.Part, check *follower.Lower, settings tree.Settings) tree.Result {
	s := &shared{Settings: settings, theory: t, check: check, root: piece.New(t)}
	root := tree.NewRoot[*node](t, t.Statement().Objective)
	if s.survey(ctx) {
		s.separator, s.horizon = separate.New(part, s.root.Domain), newHorizon(s.root)
		s.condition(ctx, part.Groups, part.Expressions())
	}
	return s.run(ctx, root, root)
}

// SolveNested searches a follower's own problem for points under settings.Best. It is a tree.Solver.
func SolveNested(ctx context.Context, t *infer.Theory, settings tree.Settings) tree.Result {
	s := &shared{Settings: settings, theory: t, root: piece.New(t)}
	root := tree.NewRoot[*node](t, t.Statement().Objective)
	cell := root
	if settings.Best != nil {
		cell = root.Below(settings.Cutoff(settings.Best))
		s.root.Below(cell.Case().Hypothesis())
	}
	if s.root.Reduce(); !s.isConvex() {
		s.unconditioned = s.survey(ctx)
	}
	s.horizon = newHorizon(s.root)
	s.condition(ctx, nil, nil)
	return s.run(ctx, root, cell)
}

// conditionLate gives a nested search its optimality conditions, and reports whether it did. Most are settled
// by a relaxation or two without them. It is called before the first split, while this is the only piece.
func (v *visit) conditionLate(ctx context.Context) bool {
	if !v.unconditioned {
		return false
	}
	v.unconditioned = false
	if v.Reduce(); v.theory.Attained(v.WholeBox()) == nil {
		return false
	}
	v.root = v.Clone()
	v.condition(ctx, optimality.Groups(v.theory.Statement()), nil)
	v.System, v.contractions = v.root.Clone(), 0
	return true
}

func (s *shared) isConvex() bool {
	return s.root.Absurd != nil || (relax.IsPolyhedron(s.root) && relax.IsConvex(s.root.Goal.Poly()))
}

// survey finds the root's ranges and units, and reports whether it may have a point.
func (s *shared) survey(ctx context.Context) bool {
	if tighten(ctx, s.root) == nil {
		return false
	}
	s.root.Survey()
	return true
}

func (s *shared) condition(ctx context.Context, groups []optimality.Group, expressions []load.Expression) {
	// The multiplier of a root of high degree spans too many orders of magnitude to be of use. Cuts do its work.
	const highDegree = 12
	st := s.theory.Statement()
	groups = slices.DeleteFunc(slices.Clone(groups), func(g optimality.Group) bool {
		return len(st.Prices) == 0 && slices.ContainsFunc(g.Normalised, func(j int) bool { return st.Constraints[j].Poly.Degree() > highDegree })
	})
	s.lower = contact.NewLower(ctx, s.theory.Statement(), s.root.Domain, groups)
	tight, conditions := s.tightCones(groups), optimality.Of(s.theory, s.lower.Conditions())
	s.root.Condition(conditions)
	for i, pair := range s.root.Pairs {
		if atMost := tight[pair.Constraint]; atMost != nil {
			s.root.Activate(i, atMost)
		}
	}
	s.addExpressions(expressions, conditions)
	s.root.Reduce()
	s.leaves = &heuristic.Leaves{Root: s.root, Lower: s.lower}
}

func (s *shared) run(ctx context.Context, root, first *tree.Cell[*node]) tree.Result {
	s.objective = scaled.NewPrecise(s.theory.Statement().Objective)
	first.Open(&node{System: s.root.Clone(), lastBound: math.NaN()}, first.Bound())
	return tree.Search(ctx, s, root, s.Settings)
}

// Begin implements tree.Engine.
func (s *shared) Begin(cell *tree.Cell[*node], n *node, best *tree.Incumbent) tree.Visit {
	s.visits++
	return &visit{shared: s, cell: cell, node: n, best: best, known: best, cuts: slices.Clip(s.cuts), work: s.work, visits: s.visits, adrift: s.adrift}
}

// Merge implements tree.Visit. It shares the cuts, and records a refutation as a loop if one of its cuts is new.
func (v *visit) Merge() tree.Findings {
	found := tree.Findings{Escape: v.escape, Relaxations: v.relaxations}
	v.shared.adrift = cmp.Or(v.shared.adrift, v.adrift)
	if v.shared.work += v.spent; v.best != v.known {
		found.Best = v.best
	}
	for _, r := range v.refuted {
		before := len(v.shared.cuts)
		for _, cut := range r.cuts {
			if !slices.ContainsFunc(v.shared.cuts, cut.Same) {
				v.shared.cuts = append(v.shared.cuts, cut)
			}
		}
		if len(v.shared.cuts) > before {
			found.Loops = append(found.Loops, r.Loop)
		}
	}
	return found
}
