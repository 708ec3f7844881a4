package runtime

import (
	"time"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Status is what a run claims; docs/guarantees.md says what each one proves.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
	Feasible   Status = "feasible"
	Unknown    Status = "unknown"
)

// Result is the outcome of a run, in the model's own names, units and sense.
// A number that is not known is NaN.
type Result struct {
	Status         Status
	Reason         string   // for Feasible and Unknown: what stopped the run, and what to try
	Caveats        []string // what the status assumes and has not established
	Objective      float64
	Bound          float64
	LowerObjective float64
	LowerGap       float64   // the most that the follower could still gain
	Variables      []Value   // in order of declaration; empty without a point
	Multipliers    []Value   // of the labelled lower constraints
	Alternatives   [][]Value // other optimal points that extraction found
	Loops          []Loop
	Pieces         []Piece
	History        []Progress
	Elapsed        time.Duration
	// Exact says that the point meets every constraint exactly, and that its replies are exactly best.
	Exact bool
	// Followers has an entry for each follower, if there are several or they have names.
	Followers []FollowerResult
}

// FollowerResult is one follower's objective at the point, and the most that it could still gain.
type FollowerResult struct {
	Name           string
	Objective, Gap float64
}

// Value is a named scalar, vector or matrix.
type Value struct {
	Name     string
	Vector   bool
	Elements []float64
	Columns  int // of a matrix, whose elements lie by rows; else 0
	// Fractions has the elements of an exact point, such as "-3/4".
	Fractions []string
}

// Loop is one round of the exchange: a candidate, its lower check and, if that
// refuted it, the cut. Points and polynomials are in the variables of the
// problem that it ran on: Program.Parts[Part], or Program.Article under Plain.
// A program with no Parts has one, which is its Model.
type Loop struct {
	Part          int
	Bound         float64 // F_k: the bound on this part's objective at the time
	LowerGap      float64 // -v_k
	Order         int
	Point         []float64   // (x, y)
	Rival         []float64   // z, for each follower variable; empty if no follower has a better reply
	Extension     []poly.Poly // q, likewise
	ExtensionKind string
	Cut           poly.Poly // nonnegative on the feasible set, where q is feasible
}

// Piece is a region of the search, and what became of it.
type Piece struct {
	Part     int
	ID       int    // from 0 within the part
	Parent   int    // -1 for the root
	Decision string // what sets it apart from its parent
	Bound    float64
	Order    int    // of its strongest relaxation; 0 if it needed no SDP
	Outcome  string // why it was closed or split, or "open"
	// Relaxed is the value of the strongest relaxation that was solved here, in the
	// units of Bound. It is NaN if there was none, or it was stopped early.
	Relaxed float64
}

// Kind is the kind of program that a relaxation is.
type Kind string

// The kinds. All are given as SDPs: the first two have rows of size 1, and one moment block for any quadratic terms.
const (
	LinearProgram    Kind = "linear"
	QuadraticProgram Kind = "quadratic" // convex, with linear rows
	MomentRelaxation Kind = "moment"
)

// Relaxation is one relaxation, as inspection and export show it.
type Relaxation struct {
	Kind  Kind
	Order int // 0 unless it is a MomentRelaxation
	// Solved says that Solve, with the same options, solves this very one at the selected piece.
	Solved bool
	// Notes are sentences on how it relates to that run, and on what its value bounds.
	Notes []string
	// Removed names the variables that were fixed, or solved for from a linear equation.
	Removed []string
	// Variables are those of the polynomials below. Each stands for the
	// problem's variable of that name, less Centre, over Radius.
	Variables []ScaledVariable
	// The model's objective, or this part's share of it, is Offset + Scale·Objective.
	Objective     poly.Poly
	Offset, Scale float64
	Ideal         []Generator
	Module        []Generator // starts with the moment blocks, whose generator is 1
	// Moments are the SDP's unknowns, in order. The monomial 1 is not among them.
	Moments []poly.Monomial

	sdp *sdp.Problem
}

// ScaledVariable is a variable that a moment relaxation maps to [-1, 1], if it has a range. The other kinds have no Centre, and are never Ranged.
type ScaledVariable struct {
	Name           string
	Centre, Radius float64
	Ranged         bool
	// StandsFor is the product or sum that a linear program replaces by this variable, if any.
	StandsFor string
}

// Generator is a member of the ideal or of the quadratic module.
type Generator struct {
	Name string
	// Poly is in the relaxation's variables before scaling: the author's units.
	Poly poly.Poly
	// Basis indexes a module member's block, or multiplies an ideal's generator.
	Basis []poly.Monomial
}
