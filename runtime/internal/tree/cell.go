package tree

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// Cell is a case of the proof, with the best bound known on it.
type Cell[S any] struct {
	// Decision, if set, makes the cell a piece of its own in the record; the others describe that piece.
	Decision, Outcome string
	solved            *solved

	goal  *goal
	scope *infer.Case
	bound bound

	parent   *Cell[S]
	children [2]*Cell[S]
	status   status
	ending   Ending // of a parked cell
	state    S
	estimate float64
	piece    int
	// sequence orders the open cells by age, and places has their indices in the queues.
	sequence int
	places   [2]int
}

type status uint8

const (
	parked status = iota // nobody will raise its bound
	waiting
	running
	divided
	finished // its bound is final, and its children are gone
)

type goal struct {
	theory *infer.Theory
	poly   poly.Poly
}

// bound is a fact goal - value ≥ 0, or a contradiction, or nil.
type bound struct {
	fact    *infer.Fact
	value   poly.Rat
	nearest float64
}

// boundOf returns no fact unless f bounds the goal.
func (g *goal) boundOf(f *infer.Fact) bound {
	if f.IsFalse() {
		return bound{fact: f, nearest: math.Inf(1)}
	}
	if f != nil {
		if difference := g.poly.Sub(f.Poly()); difference.Degree() == 0 {
			return bound{f, difference.Constant(), max(-math.MaxFloat64, min(difference.Constant().Float(), math.MaxFloat64))}
		}
	}
	return bound{nearest: math.Inf(-1)}
}

func (b bound) reaches(value poly.Rat) bool {
	return b.fact.IsFalse() || (b.fact != nil && b.value.Cmp(value) >= 0)
}

// NewRoot returns the cell of all feasible points, on which a polynomial is to be bounded.
func NewRoot[S any](t *infer.Theory, objective poly.Poly) *Cell[S] {
	return &Cell[S]{Decision: "root", goal: &goal{t, objective}, bound: bound{nearest: math.Inf(-1)}, ending: Imprecise, piece: -1}
}

// Case returns the cell's case.
func (c *Cell[S]) Case() *infer.Case { return c.scope }

// Bound returns the cell's bound, rounded to nearest: -Inf for none, and +Inf if the cell is empty.
func (c *Cell[S]) Bound() float64 { return c.bound.nearest }

// Reaches reports whether the goal is proved to be at least the value on the cell.
func (c *Cell[S]) Reaches(value poly.Rat) bool { return c.bound.reaches(value) }

// IsEmpty reports whether the cell is proved to hold no feasible point.
func (c *Cell[S]) IsEmpty() bool { return c.bound.fact.IsFalse() }

// Piece returns the number of the piece that a visit began in.
func (c *Cell[S]) Piece() int { return c.piece }

// Raise takes a fact as the cell's bound if it holds here and is a contradiction, or goal - b ≥ 0 for a better b. f may be nil.
func (c *Cell[S]) Raise(f *infer.Fact) bool {
	b := c.goal.boundOf(f)
	if b.fact == nil || f.Theory() != c.goal.theory || c.IsEmpty() || !c.scope.Within(f.Case()) || (!f.IsFalse() && c.bound.reaches(b.value)) {
		return false
	}
	c.bound = b
	return true
}

// Split divides the cell into p > 0 and -p ≥ 0. Each part's Case has its hypothesis.
func (c *Cell[S]) Split(p poly.Poly) (positive, rest *Cell[S]) {
	above, below := c.goal.theory.Split(c.scope, p)
	for i, hypothesis := range [2]*infer.Fact{above, below} {
		c.children[i] = &Cell[S]{goal: c.goal, scope: hypothesis.Case(), bound: c.bound, parent: c, ending: Imprecise, piece: c.piece}
	}
	c.status = divided
	return c.children[0], c.children[1]
}

// Below closes the part of the cell where the goal is at least cutoff. It returns the rest, whose hypothesis is cutoff - goal > 0.
func (c *Cell[S]) Below(cutoff poly.Rat) *Cell[S] {
	below, rest := c.Split(poly.Const(cutoff).Sub(c.goal.poly))
	rest.Raise(rest.scope.Hypothesis())
	return below
}

// Open asks for a visit to the cell, unless its bound closes it. The least estimate or bound, whichever is greater, goes first.
func (c *Cell[S]) Open(state S, estimate float64) {
	if c.status != divided {
		c.status, c.state, c.estimate = waiting, state, estimate
	}
}

// Park says why a cell that its bound does not close gets no further visit.
func (c *Cell[S]) Park(why Ending) {
	if c.status != divided {
		c.status, c.ending = parked, min(why, NoExtension)
	}
}

// proof joins the bounds of the cells below c.
func (c *Cell[S]) proof() bound {
	if c.status != divided {
		return c.bound
	}
	joined := c.goal.boundOf(c.goal.theory.Join(c.children[0].scope, c.children[0].proof().fact, c.children[1].proof().fact))
	if joined.fact == nil || (!joined.fact.IsFalse() && c.bound.reaches(joined.value)) {
		return c.bound
	}
	return joined
}

// shortBelow returns a number of few bits between value - margin and value - 7/8 of margin.
func shortBelow(value poly.Rat, margin float64) poly.Rat {
	if !(margin > 0x1p-900 && margin < math.MaxFloat64) {
		return value
	}
	_, exponent := math.Frexp(margin / 16)
	grid := poly.FromFloat(math.Ldexp(1, exponent))
	return value.Sub(poly.FromFloat(margin)).Quo(grid).Neg().Floor().Neg().Mul(grid)
}
