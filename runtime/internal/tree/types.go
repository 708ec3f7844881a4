// Package tree is the branch and bound: its nodes, queue and incumbent. It has no numerics.
//
// An Engine visits a node. It may split the node's Cell as far as it likes, offer
// each new cell a bound, and ask for some to be visited later. A cell is closed
// only by a fact of package infer, and the final bound is those facts joined. So
// an engine that drops a cell leaves a gap, and never a false claim.
//
// Visits run in parallel, but each sees the state as it was when it began, and
// they are merged in that order. How many are in flight depends only on how
// many came before, so every number of threads gives the same result.
package tree

import (
	"context"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/listing"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Engine works on nodes whose state is an S.
type Engine[S any] interface {
	// Begin takes what a visit needs of the engine's shared state. Calls of Begin and Merge never overlap.
	Begin(cell *Cell[S], state S, best *Incumbent) Visit
}

// Visit is one step on one node. The tree may drop it, run or not, if its node has been closed meanwhile.
type Visit interface {
	// Run may be called on any goroutine. When ctx ends it returns soon, and leaves its cells with the bounds they have.
	Run(ctx context.Context)
	// Merge adds what the visit learnt to the engine's shared state.
	Merge() Findings
}

// Findings is what a visit found besides bounds.
type Findings struct {
	Best               *Incumbent
	Loops              []Loop
	Escape             *Escape
	Relaxations, Nodes int
}

// Incumbent is a feasible point, with the evidence that its replies are best.
type Incumbent struct {
	Point statement.Point
	Value poly.Rat
	// Gains has the most that each follower could still gain.
	Gains []float64
	// Exact says that every constraint holds exactly, and that no follower can gain.
	Exact   bool
	Proofs  []certificate.Nested
	Caveats []string
}

// Escape is the evidence that a problem is unbounded.
type Escape struct {
	statement.Path
	Proofs []certificate.Nested
}

// Loop records a candidate that a rival refuted, and the cut that followed.
type Loop struct {
	Point, Rival statement.Point
	Gain, Bound  float64
	Order        int
	Kind         string
	Extension    infer.Reply
	Cut          poly.Poly
	// Follower is the one that gains, or else -1, and ForAll is the constraint that fails.
	Follower, ForAll int
}

// Settings limit a search.
type Settings struct {
	// Tolerance says how near a bound must come to a point's value to close a node. It may be 0.
	Tolerance func(value poly.Rat) float64
	MaxOrder  int // 0 for no limit
	MaxMemory int64
	Threads   int
	// Best is a point that is already accepted, and Hint one to try first. Either may be nil.
	Best *Incumbent
	Hint []float64
	// Ties is set for a follower's own problem.
	Ties *Ties
	// Enough, if set, is asked after each visit whether to stop.
	Enough func(State) bool
	Watch  *Watch
}

// Ties says when a node of a follower's problem may be left Settled, though its bound falls short of the target.
type Ties struct {
	// Within is by how much it may.
	Within float64
	// Harmless reports whether the leader may treat every reply in a box as the one being checked.
	Harmless func(box interval.Box) bool
	// Assume is called when a reply that is not harmless is taken to tie, as no digit that is known ranks it.
	Assume func()
}

// Target returns the least bound that closes a node, given the best point.
func (s Settings) Target(best *Incumbent) poly.Rat { return s.below(best, 1) }

// Cutoff returns the objective from which on points are of no interest. It lies
// well inside the tolerance, so that the bound reported is nearer than it has to be.
func (s Settings) Cutoff(best *Incumbent) poly.Rat { return s.below(best, 1.0/8) }

func (s Settings) below(best *Incumbent, share float64) poly.Rat {
	return shortBelow(best.Value, share*s.Tolerance(best.Value))
}

// State is the search at one moment.
type State struct {
	Best *Incumbent // nil while there is none
	// Bound is the least proved bound of any node, rounded to nearest.
	Bound float64
	// Assumed has what the nodes closed so far assume, for a report on a search that did not end in time to give its proof.
	Assumed                                 []*infer.Fact
	Visits, Nodes, Open, Relaxations, Loops int
}

// Ending is why a search ended. The zero value claims nothing.
type Ending uint8

// The endings.
const (
	Interrupted Ending = iota // by the context, Settings.Enough or Settings.Watch
	Settled                   // an engine had its own reason to leave nodes open
	Stalled                   // the gap stopped closing
	Distant                   // what is left lies beyond the horizon
	Imprecise                 // floating point proposes nothing more
	TooLarge                  // a relaxation would pass the limit on memory
	OrderLimit                // a relaxation would pass the limit on order
	NoExtension               // the article's algorithm has no cut to make
	Unbounded                 // there is an Escape
	Closed                    // Proof is a contradiction, or meets the best point
)

// Result is the end state, with the record of the run.
type Result struct {
	State
	Ending Ending
	// Proof is goal - b ≥ 0 or a contradiction, in the root's case. It is nil if some node has no bound.
	Proof  *infer.Fact
	Escape *Escape
	Loops  []Loop
	Pieces []Piece
	// Watched is the relaxation that Settings.Watch asked for, or nil if its piece solved none.
	Watched listing.Lazy
}

// Piece is what became of a node.
type Piece struct {
	Parent            int
	Decision, Outcome string
	Bound, Relaxed    float64
	Order             int
}

// Solver searches a theory's statement, whose objective is the goal of the result's Proof.
type Solver func(ctx context.Context, t *infer.Theory, settings Settings) Result
