// Package exchange is the bilevel side of the runtime: the lower check, the
// extensions that turn a refutation into a cut, and the article's loop.
//
// Bilevel.Plain is Algorithm 3.3. Bilevel.Auto hands the same steps to the
// search, as its Follower.
package exchange

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// Bilevel is one problem, ready to be solved.
type Bilevel struct {
	*machine.Machine
	domain   *search.Domain
	settings search.Settings

	objective   scaled.Poly   // f
	constraints []scaled.Poly // g
	ranges      []*scaled.Shifter
	sizes       []float64 // of each g, in the follower's variables
	// replies is the follower's problem, with the leader's variables left for a box to fix.
	replies *system.Reduced
	// replyBox holds every reply, even one that an upper constraint forbids.
	replyBox interval.Box
	leaves   sync.Map // an activity's text → func() *leaf
}

// New finds the problem's ranges. It fails with system.ErrEmpty if U is empty, or with scaled.ErrTooLarge.
func New(ctx context.Context, m *machine.Machine, settings search.Settings) (*Bilevel, error) {
	domain, err := search.Survey(ctx, m.Admissible(), m.Box())
	if err != nil {
		return nil, err
	}
	m.Calibrate(domain.Size)
	b := &Bilevel{Machine: m, domain: domain, settings: settings, objective: scaled.Round(m.Lower.Objective)}
	lower := system.System{Variables: m.Admissible().Variables, Objective: m.Lower.Objective}
	for _, c := range m.Lower.Constraints {
		shifter, err := scaled.NewShifter(c.Poly, nil)
		if err != nil {
			return nil, err
		}
		b.constraints, b.ranges = append(b.constraints, scaled.Round(c.Poly)), append(b.ranges, shifter)
		b.sizes = append(b.sizes, domain.Size(c.Poly, m.Followers))
		lower.Rows = append(lower.Rows, machine.RowOf(c))
	}
	verbatim := &system.Reducer{Units: domain.Reducer.Units, Verbatim: true}
	if b.replies, err = verbatim.Reduce(lower, b.pin(domain.Box, make([]float64, len(domain.Box)))); err != nil {
		return nil, err
	}
	b.replyBox = slices.Clone(domain.Box)
	if b.leaderConstrainsReply() {
		for _, v := range m.Followers {
			b.replyBox[v] = interval.All()
		}
		b.replies.Tighten(b.replyBox, math.Inf(1))
	}
	return b, nil
}

func (b *Bilevel) leaderConstrainsReply() bool {
	return slices.ContainsFunc(b.Upper.Constraints, func(c bytecode.Constraint) bool { return c.Poly.DegreeIn(b.IsFollower) > 0 })
}

// Failed is the result for a problem that New refused.
func Failed(err error) search.Result {
	if errors.Is(err, system.ErrEmpty) {
		root := search.Record{Parent: -1, Decision: "root", Outcome: err.Error(), Bound: math.Inf(1)}
		return search.Result{State: search.State{Bound: math.Inf(1)}, Pieces: []search.Record{root}}
	}
	return search.Result{State: search.State{Bound: math.Inf(-1)}, Ending: search.TooLarge}
}

// Auto solves the problem by the search.
func (b *Bilevel) Auto(ctx context.Context) search.Result {
	problem := &search.Problem{
		Domain: b.domain, Activity: b.Root(), Name: b.Name,
		Assemble: func(activity []machine.Activity, rows []system.Row) system.System {
			return b.Run(b.Relaxed, activity, rows)
		},
		Follower: b,
	}
	return search.Run(ctx, problem, b.settings)
}

// RelaxedView returns (P_k) with the given cuts, as written, scaled to the problem's ranges.
func (b *Bilevel) RelaxedView(cuts []system.Row) (*system.View, error) {
	box := slices.Clone(b.domain.Box)
	verbatim := &system.Reducer{Units: b.units(), Verbatim: true}
	reduced, err := verbatim.Reduce(b.Run(b.Relaxed, b.Root(), cuts), box)
	if err != nil {
		return nil, err
	}
	view, possible := reduced.Tighten(box, math.Inf(1))
	if !possible {
		return reduced.View(b.domain.Box), nil
	}
	return view, nil
}

func (b *Bilevel) units() []float64 { return b.domain.Reducer.Units }
