package runtime

import (
	"context"
	"errors"
	"fmt"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/exchange"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Selection names one relaxation of a program.
type Selection struct {
	Part  int // 0 under Plain
	Order int // 0 for the lowest
	Loop  int // k: the relaxation of (P_k), with the cuts of the first k loops
}

// Relax builds a relaxation of (P_k), solving as far as its cuts require. Under
// Auto it is that of the search's root.
func Relax(ctx context.Context, program *bytecode.Program, options Options, selection Selection) (*Relaxation, error) {
	r, err := newRun(program, options)
	if err != nil {
		return nil, err
	}
	problems := program.Parts
	if r.Method == Plain {
		problems = []bytecode.Problem{*program.Article}
	}
	if selection.Part < 0 || selection.Part >= len(problems) || selection.Order < 0 || selection.Loop < 0 {
		return nil, fmt.Errorf("there is no relaxation of part %d, order %d, loop %d", selection.Part+1, selection.Order, selection.Loop)
	}
	m := machine.Load(&problems[selection.Part], r.parameters, r.Method == Plain)
	view, err := r.relaxedView(ctx, m, selection)
	if err != nil {
		return nil, err
	}
	level := moment.Level{Shape: moment.Full, Order: selection.Order}
	if r.Method == Plain {
		level.Shape = moment.Article
	}
	if level.Order > poly.MaxDegree/2 {
		return nil, fmt.Errorf("order %d is too high to build", level.Order)
	}
	plan := moment.NewPlan(&view.Problem, level)
	if selection.Order != 0 && plan.Order != selection.Order {
		return nil, fmt.Errorf("order %d is too low for the model's degree; the lowest is %d", selection.Order, plan.Order)
	}
	if plan.Bytes > r.MaxMemory {
		return nil, fmt.Errorf("the relaxation of order %d needs about %d MiB, which is over the memory limit; choose a lower order or raise --max-memory", plan.Order, plan.Bytes>>20)
	}
	built := plan.Build(ctx)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return r.describeRelaxation(m, view, built), nil
}

func (r *run) relaxedView(ctx context.Context, m *machine.Machine, selection Selection) (*system.View, error) {
	settings := search.Settings{Gap: r.Gap, MaxOrder: r.MaxOrder, MaxMemory: r.MaxMemory, Threads: 1, Enough: func(s search.State) bool { return s.Loops >= selection.Loop }}
	problem, err := exchange.New(ctx, m, settings)
	var loops []search.Loop
	if selection.Loop > 0 && err == nil {
		if r.Method == Plain {
			loops = problem.Plain(ctx).Loops
		} else {
			loops = problem.Auto(ctx).Loops
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if len(loops) < selection.Loop {
			return nil, &LoopError{Requested: selection.Loop, Last: len(loops)}
		}
	}
	var view *system.View
	if err == nil {
		view, err = problem.RelaxedView(exchange.CutRows(loops[:selection.Loop]))
	}
	if err == nil && !view.Finite() {
		err = errors.New("its numbers overflow floating point")
	}
	if err != nil {
		return nil, fmt.Errorf("no relaxation is built for this model: %w", err)
	}
	return view, nil
}

// LoopError says that a part's run ends before the selected loop.
type LoopError struct{ Requested, Last int }

func (e *LoopError) Error() string {
	return fmt.Sprintf("there is no loop %d: the run ends in loop %d", e.Requested, e.Last)
}

func (r *run) describeRelaxation(m *machine.Machine, view *system.View, built *moment.Relaxation) *Relaxation {
	out := &Relaxation{Order: built.Order, Moments: built.Moments, Offset: r.sense()*view.Offset + 0, Scale: r.sense() * view.Scale}
	out.sdp, _ = built.SDP(view.Objective)
	renumbered, unscaled := map[int]poly.Poly{}, map[int]poly.Poly{}
	for axis, v := range view.Reduced.Variables {
		frame := view.Frame[axis]
		out.Variables = append(out.Variables, ScaledVariable{m.Name(v), frame.Centre, frame.Radius, frame.Range.Bounded()})
		renumbered[v] = poly.Var(axis)
		if frame.Radius > 0 {
			unscaled[axis] = poly.Var(axis).Sub(poly.Const(short(frame.Centre))).Scale(short(frame.Radius).Inv())
		}
	}
	out.Objective = exactly(view.Objective)
	describe := func(t moment.Truncated) Generator {
		if t.Source >= 0 {
			row := view.Reduced.Rows[t.Source]
			return Generator{row.Name, row.Poly.Substitute(renumbered), t.Basis}
		}
		return Generator{t.Name, exactly(t.Poly).Substitute(unscaled), t.Basis}
	}
	for _, t := range built.Ideal {
		out.Ideal = append(out.Ideal, describe(t))
	}
	for _, t := range built.Module {
		out.Module = append(out.Module, describe(t))
	}
	return out
}

// short rounds away the last digits, which are rounding error, for display.
func short(v float64) poly.Rat { return poly.Simplest(v, 1e-11*max(v, -v)) }

func exactly(p scaled.Poly) poly.Poly {
	terms := make([]poly.Term, len(p))
	for i, t := range p {
		terms[i] = poly.Term{Coefficient: short(t.Coefficient), Monomial: t.Monomial}
	}
	return poly.FromTerms(terms)
}

// SDP returns the semidefinite program, whose unknown i is Moments[i] and whose
// block j is Module[j]. The model's objective is Offset + Scale times its value.
// The result must not be changed.
func (r *Relaxation) SDP() *sdp.Problem { return r.sdp }
