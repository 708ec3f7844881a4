// Package engine searches one independent part of a model, by whichever engine suits it.
package engine

import (
	"context"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Job is a part with all that its search needs.
type Job struct {
	Part     *load.Part
	Options  infer.Options
	Settings tree.Settings
	// Parts counts those of the model, among which a follower's tolerance is shared.
	Parts int
}

// Checker returns the part's lower check.
func (j Job) Checker() *follower.Lower {
	return &follower.Lower{Statement: j.Part.Statement, Options: j.Options, Settings: j.Settings, Solve: Nested, Share: 1 / float64(j.Parts)}
}

// Solve searches the part.
func (j Job) Solve(ctx context.Context) tree.Result {
	check := j.Checker()
	general := func(ctx context.Context, t *infer.Theory, settings tree.Settings) tree.Result {
		return search.Solve(ctx, t, j.Part, check, settings)
	}
	if !columns.Suits(j.Part.Statement) || prefersMoments(j.Part.Statement) {
		return general(ctx, infer.New(j.Part.Statement, j.Options), j.Settings)
	}
	return orElse(ctx, columns.Solve(ctx, infer.New(j.Part.Statement, j.Options), check, j.Settings), j.Part.Statement, j.Options, j.Settings, general)
}

// prefersMoments reports whether a small statement has a follower whose objective curves in
// its integers. The cuts of its rivals are then weak in a linear program.
func prefersMoments(s *statement.Statement) bool {
	const fewVariables = 30
	for k, f := range s.Followers {
		owns := s.OwnedBy(k)
		isWhole := func(v int) bool { return owns(v) && s.Variables[v].Integer }
		if len(s.Variables) <= fewVariables && f.Objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, isWhole) }).DegreeIn(owns) > 1 {
			return true
		}
	}
	return false
}

// Nested searches a problem of one level that a lower check poses. It is a tree.Solver.
func Nested(ctx context.Context, t *infer.Theory, settings tree.Settings) tree.Result {
	if !columns.Suits(t.Statement()) {
		return search.SolveNested(ctx, t, settings)
	}
	first := columns.Solve(ctx, t, nil, settings)
	if first.Best != settings.Best {
		return first // a rival is all that was asked for
	}
	return orElse(ctx, first, t.Statement(), t.Options(), settings, search.SolveNested)
}

// orElse hands a search that an engine gave up to another, with its best point, and keeps the better bound.
func orElse(ctx context.Context, first tree.Result, s *statement.Statement, options infer.Options, settings tree.Settings, other tree.Solver) tree.Result {
	if first.Ending == tree.Closed || first.Ending == tree.Unbounded || first.Ending == tree.Interrupted || settings.Watch.Sees(first) {
		return first
	}
	settings.Best, settings.Watch = first.Best, settings.Watch.After(len(first.Pieces))
	second := other(ctx, infer.New(s, options), settings)
	if second.Ending != tree.Unbounded && first.Bound > second.Bound {
		second.Bound, second.Proof = first.Bound, first.Proof
	}
	return second.After(first, "all of it again, by moment relaxations")
}

// Tolerance returns how near a bound must come to a value of a statement's objective. The objective's variation
// makes that independent of units; the usual max(1, |value|) keeps a generous box from loosening it.
func Tolerance(s *statement.Statement, gap float64) func(value poly.Rat) float64 {
	variation := domain.Of(s).Variation(s.Objective, domain.Every)
	return func(value poly.Rat) float64 {
		if size := max(1, value.Abs().Float()); !(variation < size) {
			return gap * size
		}
		return gap * variation
	}
}
