// Package search is the best-first branch and bound around the exchange loop.
//
// A piece is a set of decisions and a box. Each visit bounds one piece, looks
// for points near its relaxation's solution, and then closes it, or chooses
// among a cut, a split on complementarity, a tighter box, a higher order and a
// split of the box. The follower's own problem is solved by the same search,
// with no Follower.
//
// Visits run in parallel, but each sees the state as it was when it started and
// they are merged in that order, so a given thread count gives one result.
package search

import (
	"context"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// Problem is what to search.
type Problem struct {
	*Domain
	// Assemble returns the system of the piece with these decisions and further rows.
	Assemble func(activity []machine.Activity, rows []system.Row) system.System
	Activity []machine.Activity // of the root
	Name     func(v int) string
	Follower Follower     // nil for a problem of one level
	Start    system.Point // a feasible point, if one is known
}

// Follower is the search's view of the lower level. Its methods are called concurrently.
type Follower interface {
	// Settle returns the activity with each constraint that cannot vanish on the box made slack, and whether there was one.
	Settle(box interval.Box, activity []machine.Activity) ([]machine.Activity, bool)
	// Branch chooses an open constraint to decide, given a point of a relaxation.
	Branch(point []float64, activity []machine.Activity) Branching
	// Descend returns the point after the follower has moved to a local minimizer.
	Descend(ctx context.Context, point []float64) []float64
	// Polish returns a good stationary point with this one's active set, the leader free or pinned.
	Polish(ctx context.Context, point []float64, pinned bool) (system.Point, bool)
	// Check is the lower check. The cuts made so far suggest rivals.
	Check(ctx context.Context, point system.Point, known []*Cut) Verdict
}

// Branching is a way to decide one lower constraint.
type Branching struct {
	Constraint int
	Choices    []Choice
	// Violated says that the point is in none of the choices.
	Violated bool
}

// Choice is one side of a Branching.
type Choice struct {
	Activity machine.Activity
	Name     string
	// Rescales lists the multipliers that it normalises afresh, whose ranges so far no longer hold.
	Rescales []int
}

// Verdict is the result of a lower check. A reply is accepted on a bound and
// refuted by a rival; an unfinished check does neither.
type Verdict struct {
	Accepted bool
	// Gap bounds the follower's gain if the reply is accepted, and is the rival's gain if there is one.
	Gap   float64
	Rival system.Point
	Cuts  []*Cut
	// Unbounded says that feasible points from this one on have objectives without limit.
	Unbounded bool
}

// Cut says that Gain ≥ 0 at every feasible point where all Conditions are ≥ 0.
type Cut struct {
	Kind       string
	Extension  []poly.Poly // q
	Gain       poly.Poly   // f(x, q) - f(x, y)
	Conditions []poly.Poly // q is feasible for the follower
	// Scale is the size of the follower's objective.
	Scale float64
	// Delicate says that the rival is near a singular point of the follower's set,
	// where a condition that fails by a little can make the cut wrong by much more.
	Delicate bool
	// Within is set if that holds only after a correction that depends on the
	// box. It returns the corrected gain and conditions, if the box is small enough.
	Within func(box interval.Box) (gain poly.Poly, conditions []poly.Poly, ok bool)
}

// Settings limit a search.
type Settings struct {
	Gap       float64
	MaxOrder  int // 0 for no limit
	MaxMemory int64
	Threads   int
	// Enough, if set, is asked after each visit whether to stop.
	Enough func(State) bool
}

// State is the search at one moment.
type State struct {
	Best         *Incumbent // nil while there is none
	Bound        float64
	Visits, Open int
	Relaxations  int
	Loops        int
}

// Incumbent is a feasible point.
type Incumbent struct {
	Point    system.Point
	Value    float64
	LowerGap float64
	// Tolerance is how near a bound must come to prove it optimal.
	Tolerance float64
}

// Mark tells a view where the incumbent lies, if there is one.
func (best *Incumbent) Mark(view *system.View) {
	if best != nil {
		view.Known = view.Coordinates(best.Point.Floats())
	}
}

// Ending is why a search ended.
type Ending uint8

// The endings.
const (
	Proved      Ending = iota // optimal, or infeasible if there is no incumbent
	Unbounded                 // by a follower's verdict
	Interrupted               // by the context, or by Settings.Enough
	Stalled                   // the gap stopped closing
	Distant                   // what is left lies beyond the horizon
	Imprecise                 // floating point cannot tell more
	TooLarge                  // a relaxation would pass the limit on memory
	OrderLimit                // a relaxation would pass the limit on order
	NoExtension               // the article's algorithm has no cut to make
)

// Result is the end state, with the record of the run.
type Result struct {
	State
	Ending Ending
	Loops  []Loop
	Pieces []Record
	// Order is that of the relaxation that last raised the bound.
	Order int
	// Others are further optimal points.
	Others []system.Point
}

// Loop records a refuted point.
type Loop struct {
	Point   system.Point
	Verdict Verdict
	Bound   float64
	Order   int
}

// Record is what became of a piece.
type Record struct {
	Parent            int
	Decision, Outcome string
	Bound             float64
	Order             int
}
