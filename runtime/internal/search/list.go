package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/listing"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/separate"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// listMoment lists the visit's moment relaxation, if the search is watched.
func (v *visit) listMoment() listing.Lazy {
	if v.Watch == nil {
		return nil
	}
	source, built := sourceOf(v.moment.View), v.moment.Relaxation
	return func() *listing.Relaxation { return source.List(built) }
}

// listProgram lists the piece as a linear or convex quadratic program, if the search is watched.
func (v *visit) listProgram() listing.Lazy {
	if v.Watch == nil {
		return nil
	}
	source, objective := sourceOf(v.view), v.Goal.Poly().Add(poly.Const(v.Reference))
	var rows []listing.Row
	for _, row := range relax.LinearRows(v.System) {
		rows = append(rows, rowOf(row))
	}
	return func() *listing.Relaxation {
		r := listing.Program(objective, rows, func(v int) listing.Variable { return listing.Variable{Name: source.Name(v)} })
		r.Source, r.Cutoff = source, source.Cutoff
		return r
	}
}

func rowOf(row piece.Row) listing.Row {
	return listing.Row{Name: row.Name, Poly: row.Poly(), Equality: row.Relation() == infer.Zero}
}

// sourceOf copies what it needs of the view's system, which goes on changing.
func sourceOf(view *piece.View) *listing.Scaled {
	s, problem := view.System, view.Problem
	var constant float64 // which a truncated objective has
	constant, problem.Objective = problem.Objective.SplitConstant()
	source := &listing.Scaled{Problem: &problem, Axes: view.Axes, Numbers: view.Variables, Name: s.Name, Offset: view.Value(constant), Scale: view.Scale}
	if s.IsBelow(s.Reference) {
		source.Cutoff = new(s.Reference)
	}
	for _, row := range view.Rows {
		listed := rowOf(row)
		listed.ToSecondOrder = view.IsTruncated() && listed.Poly.Degree() > 2
		source.Rows = append(source.Rows, listed)
	}
	return source
}

// Root returns a part's root before any search, or nil if propagation shows it to be empty. It has
// those cuts of the given loops that hold on all of it, and conditional lists the loops that have none such.
func Root(ctx context.Context, t *infer.Theory, part *load.Part, loops []tree.Loop) (source *listing.Scaled, conditional []int, err error) {
	s := &shared{theory: t, root: piece.New(t)}
	if !s.survey(ctx) {
		return nil, nil, nil
	}
	separator := separate.New(part, s.root.Domain)
	s.condition(ctx, part.Groups, part.Expressions())
	v := &visit{shared: s, node: &node{System: s.root.Clone()}}
	for k := 0; ; k++ {
		switch v.view = tighten(ctx, v.System); {
		case v.view == nil:
			return nil, conditional, nil
		case v.view.IsTooLarge():
			return nil, nil, scaled.ErrTooLarge
		case !v.view.IsFinite():
			return nil, nil, errors.New("its numbers overflow floating point")
		case k == len(loops):
			return sourceOf(v.view), conditional, nil
		}
		loop := loops[k]
		cuts := separator.Cuts(loop.Point, follower.Rival{Follower: loop.Follower, ForAll: loop.ForAll, Point: loop.Rival, Gain: loop.Gain})
		if !v.requireEverywhere(ctx, cuts, fmt.Sprint("cut ", k)) {
			conditional = append(conditional, k)
		}
	}
}

// requireEverywhere adds the cuts whose conditions hold on the whole piece, and reports whether there was one.
func (v *visit) requireEverywhere(ctx context.Context, cuts []*separate.Cut, name string) bool {
	var rows []*infer.Fact
	for _, cut := range cuts {
		p := cut.In(v.System)
		if p == nil {
			continue
		}
		var facts []*infer.Fact
		for _, condition := range p.Conditions {
			facts = append(facts, v.prove(ctx, condition))
		}
		if slices.Contains(facts, nil) {
			continue
		}
		if row := p.Conclude(facts); row != nil {
			rows = append(rows, row)
		}
	}
	for _, row := range rows {
		v.Require(piece.Row{Fact: row, Name: name})
	}
	return len(rows) > 0
}
